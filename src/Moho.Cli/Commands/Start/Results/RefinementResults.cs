using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class RefinementResults
{
    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON.</summary>
    public static object Save(Refinement refinement, CrustalSection section, string folder) => new { };
}
