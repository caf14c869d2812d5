using Moho.Formats.Tomography;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class TomogramResults
{
    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON; null if there is no tomogram.</summary>
    public static object? Save(TomogramFindings findings, CrustalSection section, string folder)
    {
        if (findings.Tomogram is not { } tomogram)
        {
            return null;
        }

        folder = Path.Combine(folder, "tomogram");
        foreach (var (name, write) in TomogramFiles.Of(tomogram))
        {
            write(Path.Combine(folder, name));
        }

        return new { picks = tomogram.Picks.Count, traced = tomogram.Traced, rms_s = tomogram.RmsS, chi2 = tomogram.Chi2, covered = tomogram.Coverage.Fraction, folder };
    }
}
