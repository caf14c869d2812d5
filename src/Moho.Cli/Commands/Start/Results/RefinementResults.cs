using Moho.Formats.Rayinvr;
using Moho.Formats.Tables;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start.Results;

internal static class RefinementResults
{
    /// <summary>Writes the files into the profile's own folder, and returns the object for the JSON.</summary>
    public static object Save(Refinement refinement, CrustalSection section, string folder)
    {
        var (before, after) = (refinement.Before, refinement.After.Fit);
        TraceTables.WriteTimes(new(section.Survey.With(picks: refinement.After.Picks.Select(traced => traced.Pick)), [], refinement.Model), refinement.After, Path.Combine(folder, "times.csv"));
        TraceTables.WriteNodes(refinement.Nodes, Path.Combine(folder, "nodes.csv"));
        TableWriter.Write(Path.Combine(folder, "ray-outliers.csv"), "shot,station,phase,time_s,residual_s", refinement.Outliers.Select(object?[] (outlier) =>
            [outlier.Pick.Shot, outlier.Pick.Station, outlier.Pick.Phase, outlier.Pick.TimeS, Math.Round(outlier.ResidualS, 6)]));
        return new
        {
            is_refined = refinement.Nodes.Count > 0,
            places_moho = refinement.Moho is not null,
            picks = after.Picks,
            traced = after.Traced,
            outliers = refinement.Outliers.Count,
            start_rms_s = before.RmsS,
            start_chi2 = before.Chi2,
            rms_s = after.RmsS,
            chi2 = after.Chi2,
        };
    }
}
