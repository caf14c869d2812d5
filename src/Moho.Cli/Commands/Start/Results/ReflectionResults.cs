using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class ReflectionResults
{
    /// <summary>Writes the tables into the results folder, and returns the object for the JSON.</summary>
    public static object Save(ReflectionFindings reflections, string folder) => new { };
}
