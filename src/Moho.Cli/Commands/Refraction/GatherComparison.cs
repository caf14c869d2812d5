using Moho.Cli.Hosting;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

/// <summary>Prints several lines, the test of whether they share a slope, and their mean velocities.</summary>
internal static class GatherComparison
{
    private const int MostForPairs = 40;
    private const double Significance = 0.05;

    public static void Print(CommandRun run, IReadOnlyList<(string Name, LineFit Line)> fits, DisplayUnits units)
    {
        run.LongTable($"Line|{RefractionOutput.Headings(units)}", fits.Select(fit => (string[])[fit.Name, .. RefractionOutput.Cells(fit.Line, units)]), fits.Count);
        var common = LineComparison.Pool([.. fits.Select(fit => fit.Line)]);

        // A line through two picks has no error to be weighted by.
        var withErrors = fits.Where(fit => fit.Line.SigmaS is not null).ToList();
        var means = LineComparison.Average([.. (withErrors.Count > 0 ? withErrors : fits).Select(fit => fit.Line.VelocityKmS)]);
        (string Key, string Label, Estimate? VelocityKmS)[] averages =
        [
            ("common-slope", "One slope, separate intercepts", common.VelocityKmS), ("plain", "Plain mean", means.Plain),
            ("by-error", "Mean weighted by 1/σ", means.ByError), ("by-variance", "Mean weighted by 1/σ²", means.ByVariance),
        ];
        var pairs = fits.SelectMany((a, i) => fits.Skip(fits.Count > MostForPairs ? fits.Count : i + 1).Select(b => (A: a.Name, B: b.Name, Test: LineComparison.Slopes(a.Line, b.Line))))
            .Where(pair => pair.Test is not null).ToList();
        run.Json(new
        {
            lines = fits.Select(fit => RefractionOutput.Json(fit.Line, fit.Name)),
            averages = averages.Select(average => new { kind = average.Key, velocity_km_s = average.VelocityKmS?.Value, velocity_se_km_s = average.VelocityKmS?.StandardError }),
            equal_slopes_probability = common.Probability,
            comparisons = pairs.Select(pair => new { a = pair.A, b = pair.B, sigmas = pair.Test!.Value.Sigmas, probability = pair.Test.Value.Probability }),
        });
        if (fits.Count < 2)
        {
            return;
        }

        run.Line();
        run.Table($"Average|Velocity ({units.VelocityUnit})", averages.Where(a => a.VelocityKmS is not null).Select(a => new[] { a.Label, units.Velocity(a.VelocityKmS!.Value) }));
        if (common.Probability is { } chance)
        {
            run.Line($"\nThe slopes {(chance < Significance ? "differ" : "agree within their errors")} (F test, p {(chance < 0.001 ? "< 0.001" : $"= {chance:0.000}")}).");
        }

        // With many pairs some would differ by chance, so the level is shared among them.
        if (pairs.Where(pair => pair.Test!.Value.Probability < Significance / pairs.Count).ToList() is { Count: > 0 } different)
        {
            run.Line($"Pairs that differ: {Prose.List(different.Select(pair => $"{pair.A}/{pair.B} ({Math.Abs(pair.Test!.Value.Sigmas):0.0} σ)"))}.");
        }
    }
}
