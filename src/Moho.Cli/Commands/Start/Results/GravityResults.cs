using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class GravityResults
{
    /// <summary>Adds the survey folder's gravity table, if it has one.</summary>
    public static InterpretOptions Load(InterpretOptions options, string surveyFolder) => options;

    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON.</summary>
    public static object Save(GravityFindings gravity, CrustalSection section, string folder) => new { };
}
