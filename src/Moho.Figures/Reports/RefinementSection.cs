using Moho.Figures.Interpretation;
using Moho.Figures.Layered;
using Moho.Interpretation;

namespace Moho.Figures.Reports;

internal static class RefinementSection
{
    /// <summary>Null when there is nothing to show.</summary>
    public static ReportSection? Build(Findings findings)
    {
        var lines = findings.Sections.Where(section => section.Refinement is not null).Select(section => (Section: section, Refined: section.Refinement!)).ToList();
        return lines.Count == 0 ? null : new("Ray tracing")
        {
            Findings = [.. lines.Where(line => line.Refined.Nodes.Count > 0).Select(line => Verdict(line.Section.Title, line.Refined))],
            Paragraphs =
            [
                "Time terms take each layer to be uniform and nearly level. Here rays were traced through each profile's time-term model to the picks that run along the line, "
                + "and its boundaries, velocities and gradients were then fitted to them together. The errors include the trade between velocity and depth.",
                .. lines.Select(line => Details(line.Section.Title, line.Refined)),
            ],
            Figures = [.. lines.SelectMany(line => Figures(line.Section, line.Refined, SectionFigures.FileLabel(line.Section, findings)))],
            Tables = [.. lines.Select(line => new ReportTable(
                $"Fit by phase along {line.Section.Title}",
                ["Phase", "Picks", "True rays", "Diffracted", "RMS (ms)", "χ²"],
                [.. line.Refined.After.ByPhase.Select(row => new[] { row.Phase, $"{row.Fit.Picks}", $"{row.Fit.TrueRays}", $"{row.Fit.Diffracted}", Milliseconds(row.Fit.RmsS), $"{row.Fit.Chi2:F2}" })]))],
        };
    }

    /// <summary>The fit lowers χ², which weights the picks, so the plain rms may stay or even rise.</summary>
    public static string MisfitChange(double beforeS, double afterS) => Milliseconds(beforeS) == Milliseconds(afterS)
        ? $"leaves the misfit at {Milliseconds(afterS)} ms rms"
        : $"{(afterS < beforeS ? "lowers" : "changes")} the misfit from {Milliseconds(beforeS)} to {Milliseconds(afterS)} ms rms";

    private static string Milliseconds(double seconds) => (1000 * seconds) switch { < 0.995 and var ms => $"{ms:F2}", < 9.95 and var ms => $"{ms:F1}", var ms => $"{ms:F0}" };

    private static IEnumerable<Figure> Figures(CrustalSection section, Refinement refined, string label) =>
    [
        .. refined.Nodes.Count > 0 ? [InversionFigures.Refined(section, refined, $"refined-{label}")] : Array.Empty<Figure>(),
        RayFigures.Rays(refined.Model, refined.After, name: $"rays-{label}"),
    ];

    private static string Verdict(string name, Refinement refined)
    {
        var verdict = $"Along {name}, ray tracing {MisfitChange(refined.Before.RmsS, refined.After.Fit.RmsS)}";
        return refined.Moho is { Points: [_, ..] points }
            ? $"{verdict}, and puts the Moho {points.Min(point => point.DepthKm.Value):F1} to {points.Max(point => point.DepthKm.Value):F1} km deep, "
                + $"with a standard error of about {Numerics.Statistics.Median(points.Select(point => point.DepthKm.StandardError ?? 0)):F1} km"
                + (refined.After.Picks.Any(pick => Surveys.Phases.IsReflection(pick.Pick.Phase)) ? "." : ", from refractions alone.")
            : $"{verdict}.";
    }

    private static string Details(string name, Refinement refined) =>
        $"Along {name}, {refined.After.Picks.Count:N0} of {Prose.Count(refined.PicksOnLine, "pick")} were used, and {refined.Outliers.Count:N0} set aside as blunders. "
        + (refined.Nodes.Count == 0 ? $"The time-term model, with χ² {refined.Before.Chi2:F2}, was kept." : $"χ² goes from {refined.Before.Chi2:F2} to {refined.After.Fit.Chi2:F2}.");
}
