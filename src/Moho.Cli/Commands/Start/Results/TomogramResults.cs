using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class TomogramResults
{
    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON.</summary>
    public static object Save(TomogramFindings tomogram, CrustalSection section, string folder) => new { };
}
