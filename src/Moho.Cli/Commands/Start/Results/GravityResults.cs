using Moho.Cli.Commands.PotentialFields;
using Moho.Formats.PotentialFields;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class GravityResults
{
    /// <summary>Adds the survey folder's gravity table, if it has one.</summary>
    public static InterpretOptions Load(InterpretOptions options, string surveyFolder) =>
        GravityFiles.FindIn(surveyFolder) is { } path ? options with { Gravity = GravityFiles.ReadMap(path) } : options;

    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON.</summary>
    public static object Save(GravityFindings gravity, CrustalSection section, string folder)
    {
        GravityOutput.Write(gravity.Fit, Path.Combine(folder, "gravity-fit.csv"));
        return new
        {
            readings = gravity.Fit.Observed.Readings.Count,
            rms_mgal = gravity.Fit.RmsMgal,
            observed_rms_mgal = gravity.Fit.ObservedRmsMgal,
            agrees = gravity.Agrees,
            adjusted_rms_mgal = gravity.Adjusted?.RmsMgal,
            densities = GravityOutput.Densities(gravity.Adjusted ?? gravity.Fit),
            isostatic_rms_mpa = gravity.Isostasy.RmsMpa,
        };
    }
}
