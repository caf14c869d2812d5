using Moho.Figures.Reflection;
using Moho.Interpretation;
using Moho.Numerics;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Figures.Reports;

internal static class ReflectionSection
{
    private const int MostMatrices = 4;

    /// <summary>Null when there is nothing to show.</summary>
    public static ReportSection? Build(Findings findings)
    {
        var units = new DisplayUnits(findings.Survey.IsNearSurface);
        List<Figure> matrices = [.. DenseMatrices(findings.Survey).Select(matrix => MatrixFigure.Draw(matrix, units.IsNearSurface))];
        if (findings.Reflections is not { } found)
        {
            return matrices.Count == 0 ? null : new("Travel-time matrices") { Figures = matrices };
        }

        return new("Reflections")
        {
            Findings = [.. found.Reflectors.Select(fit => Sentence(fit, units)), .. Gain(findings, found, units)],
            Paragraphs =
            [
                "First arrivals miss fast rock low in the crust, but a reflection crosses all of it. "
                    + "Its times are fitted with rays through the cover and a layered crust, "
                + "to the point where each truly reflects. Several shapes of crust are tried, and their disagreement is part of every error.",
                .. Intervals(found, units),
            ],
            Figures = [.. found.Reflectors.SelectMany(fit =>
                new[] { ReflectorFigures.Section(fit, findings.Survey, RefractionPoints(findings, found, fit)),
                ReflectorFigures.Times(fit, units.IsNearSurface) }), .. matrices],
            Tables = [.. found.Reflectors.SelectMany(fit => Tables(fit, units))],
        };
    }

    private static string Sentence(ReflectorFit fit, DisplayUnits units) =>
        $"{Prose.Count(fit.Residuals.Count, $"{fit.Line.Phase} pick")} put {(Reflections.IsMoho(fit.Line.Phase) ? "the Moho" : "a reflector")} "
            + $"at a mean depth of {units.Length(fit.MeanDepthKm)} {units.LengthUnit}"
        + $"{(fit.Depths.Count > 1 ? $" ({units.Length(fit.Depths.Min(depth => depth.DepthKm.Value))} to {units.Length(fit.Depths.Max(depth => depth.DepthKm.Value))} along the line)" : "")}"
        + $", under rock with a mean velocity of {fit.VelocityKmS.Scaled(units.Factor)} {units.VelocityUnit}.";

    private static IEnumerable<string> Gain(Findings findings, ReflectionFindings found, DisplayUnits units)
    {
        var after = findings.Sites.Where(crust => crust.Moho is not null).ToDictionary(crust => crust.Site, crust => crust.Moho!.DepthKm.Value);
        if (found.WithoutReflections.Where(crust => after.ContainsKey(crust.Site)).ToList() is { Count: > 0 } sites)
        {
            var leastKm = Statistics.Median(sites.Select(crust => crust.Moho!.DepthKm.Value));
            var bestKm = Statistics.Median(sites.Select(crust => after[crust.Site]));
            yield return $"Without them, Pn gives only a minimum depth under {Prose.Count(sites.Count, "site")}, with a median of {units.Length(leastKm)} {units.LengthUnit}. "
                + $"With them it gives an estimate, with a median of {units.Length(bestKm)} {units.LengthUnit}"
                + (bestKm > leastKm ? "." : ": no deeper, so they show no fast rock that the first arrivals missed.");
        }
    }

    private static IEnumerable<string> Intervals(ReflectionFindings found, DisplayUnits units) =>
        from pair in found.Reflectors.Zip(found.Reflectors.Skip(1))
        let interval = Reflections.Attempt(() => IntervalVelocity.Between(pair.First, pair.Second))
        where interval is not null
        select $"Between the {pair.First.Line.Phase} and {pair.Second.Line.Phase} reflectors the "
            + $"velocity is {interval.ByDepthKmS.Scaled(units.Factor)} {units.VelocityUnit}.";

    // The Pn depths under the sites that lie along the reflector's line, with and without the reflections.
    private static List<(string Label, IReadOnlyList<(double XKm, double DepthKm)> Points)> RefractionPoints(Findings findings,
        ReflectionFindings found, ReflectorFit fit)
    {
        List<(double, double)> Along(IEnumerable<SiteCrust> crusts) =>
        [
            .. from crust in crusts
               let place = fit.Line.Profile?.Project(crust.Site)
               where crust.Moho is { IsInterpolated: false } && place is { } at && Math.Abs(at.OffLineKm) < 0.05 * fit.Line.Profile!.LengthKm
                   && at.XKm >= fit.Line.Profile.StartKm && at.XKm <= fit.Line.Profile.StartKm + fit.Line.Profile.LengthKm
               select (place!.Value.XKm, crust.Moho!.DepthKm.Value),
        ];
        return fit == found.Moho ? [("Pn alone (minimum)", Along(found.WithoutReflections)), ("site depths with PmP", Along(findings.Sites))] : [];
    }

    private static IEnumerable<ReportTable> Tables(ReflectorFit fit, DisplayUnits units) =>
    [
        new($"Shapes of crust tried above {fit.Line.Phase}",
            ["Shape", "Probability", $"Mean velocity ({units.VelocityUnit})", $"Mean depth ({units.LengthUnit})", $"Rms ({units.TimeUnit})"],
            [.. fit.Trials.Select(trial =>
                new[] { trial.Name, $"{trial.Probability:0.00}", units.Velocity(trial.VelocityKmS), units.Length(trial.MeanDepthKm), units.Time(trial.RmsS) })]),
        new($"Depths from {fit.Line.Phase} ({units.LengthUnit})", ["Position", "Depth", "Fold"],
            [.. fit.Depths.Select(depth => new[] { double.IsNaN(depth.XKm) ? "unknown" : units.Length(depth.XKm), units.Length(depth.DepthKm), $"{depth.Fold}" })]),
    ];

    private static IEnumerable<TravelTimeMatrix> DenseMatrices(Survey survey) => survey.Picks.PhaseNames()
        .Where(phase => survey.Picks.OfPhase(phase).Count >= 100)
        .Select(phase => Reflections.Attempt(() => new TravelTimeMatrix(LinePicks.Of(survey, phase))))
        .OfType<TravelTimeMatrix>().Where(matrix => matrix.IsDense).Take(MostMatrices);
}
