using Moho.Cli.Commands.FlatLayers;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class ReflectionResults
{
    /// <summary>Writes the tables into the results folder, and returns the object for the JSON.</summary>
    public static object Save(ReflectionFindings reflections, string folder)
    {
        ReflectionOutput.WriteDepths(Path.Combine(folder, "reflectors.csv"), reflections.Reflectors.Select(fit => (fit.Line.Phase, fit.Depths)));
        return new { reflectors = reflections.Reflectors.Select(ReflectionOutput.Json) };
    }
}
