using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

internal sealed class MinusCommand() : MohoCommand(
    CommandGroup.Refraction, "Find refractor velocity from minus times on a crooked line.", "examples/wise --phase Pg --ends BARRA,S-JURA --scan 5:6.4:0.05 --figure result/minus.png")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder or picks table.");
    private readonly ReversedOptions reversed = new();
    private readonly Option<bool> offEnd = Flag("--off-end", "Also use sites that do not lie between the ends.");
    private readonly Option<double[]?> scan = Numbers("--scan", "FROM:TO:STEP", "Also give the misfit at these velocities, km/s.", min: double.Epsilon, max: 20);
    private readonly Option<bool> pairs = Flag("--pairs", "Also give the velocity between each pair of common sites.");
    private readonly Option<double?> error = CommonOptions.PickError();
    private readonly Option<string?> table = CommonOptions.OutFile("the velocities between pairs of common sites (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the minus times, or the velocities of all the pairs of ends");

    public override string Details => "Without --ends, every pair of gathers with sites in common between them is solved. --error sets the errors of the pairs; by default the scatter does.";

    protected override void Run(CommandRun run)
    {
        var survey = reversed.Select(run, run.Get(input));
        var units = new DisplayUnits(survey.IsNearSurface);
        var all = Solve(run, survey);
        var trials = run.Get(scan);
        var between = all.ConvertAll(minus => run.Get(pairs) || run.Get(table) is not null ? minus.Pairs(run.Get(error)) : []);
        var best = all.ConvertAll(minus => trials is null ? ((double VelocityKmS, double SumOfSquaresS2)?)null : minus.Scan(trials).MinBy(trial => trial.SumOfSquaresS2));
        run.Warn(all.SelectMany(minus => minus.Warnings));
        if (best.Exists(found => found?.VelocityKmS is { } velocity && (velocity == trials!.Min() || velocity == trials!.Max())))
        {
            run.Warn(new Warning("scan-edge", "A best velocity lies at the end of the scan, so the true minimum may lie beyond. Widen it."));
        }

        run.LongTable($"Ends|Sites|Velocity ({units.VelocityUnit})|Scatter ({units.TimeUnit})|{(trials is null ? "|" : "Best in scan|Sum of squares (s²)")}", all.Zip(best, (minus, found) => new[]
        {
            $"{minus.Line.A}, {minus.Line.B}", $"{minus.Fit.Count}", units.Velocity(minus.VelocityKmS), units.Time(minus.Fit.SigmaS),
            found is null ? "" : units.Velocity(found.Value.VelocityKmS), $"{found?.SumOfSquaresS2:G4}",
        }), all.Count);
        if (run.Get(pairs))
        {
            run.Line();
            run.LongTable($"Ends|Pair|Position ({units.LengthUnit})|Mean range ({units.LengthUnit})|Velocity ({units.VelocityUnit})", all.SelectMany((minus, i) => between[i].Select(pair => new[]
            {
                $"{minus.Line.A}, {minus.Line.B}", $"{pair.First}, {pair.Second}", units.Length(pair.XKm), units.Length(pair.MeanRangeKm), units.Velocity(pair.VelocityKmS),
            })), between.Sum(list => list.Count));
        }

        var only = all is [var single] ? single.VelocityKmS : (Estimate?)null;
        run.Json(new { velocity_km_s = only?.Value, velocity_se_km_s = only?.StandardError, lines = all.Select((minus, i) => Json(minus, trials ?? [], best[i], between[i])) });
        run.SaveTable(run.Get(table), run.Get(input), "end_a,end_b,first,second,x_km,range_km,velocity_km_s,velocity_se_km_s", all.SelectMany((minus, i) => between[i].Select(pair =>
            new object?[] { minus.Line.A, minus.Line.B, pair.First, pair.Second, pair.XKm, pair.MeanRangeKm, pair.VelocityKmS.Value, pair.VelocityKmS.StandardError })));
        run.SaveFigure(run.Get(figure), () => only is { Value: var velocity }
            ? ReversedFigures.Minus(all[0], all[0].Scan(trials ?? Interpolation.Spaced(0.85 * velocity, 1.15 * velocity, 61)), between[0], units.IsNearSurface)
            : ReversedFigures.Minus(all, survey));
    }

    private static object Json(MinusTimes minus, double[] trials, (double VelocityKmS, double SumOfSquaresS2)? best, IReadOnlyList<PairVelocity> pairs) => new
    {
        end_a = minus.Line.A,
        end_b = minus.Line.B,
        sites = minus.Line.Common.Select(site => site.Id),
        velocity_km_s = minus.VelocityKmS.Value,
        velocity_se_km_s = minus.VelocityKmS.StandardError,
        sigma_s = minus.Fit.SigmaS,
        scan_velocity_km_s = best?.VelocityKmS,
        scan_sum_s2 = best?.SumOfSquaresS2,
        scan = minus.Scan(trials).Select(trial => new { velocity_km_s = trial.VelocityKmS, sum_s2 = trial.SumOfSquaresS2 }),
        pairs = pairs.Select(pair => new
        {
            first = pair.First,
            second = pair.Second,
            x_km = pair.XKm,
            mean_range_km = pair.MeanRangeKm,
            velocity_km_s = pair.VelocityKmS.Value,
            velocity_se_km_s = pair.VelocityKmS.StandardError,
        }),
    };

    private List<MinusTimes> Solve(CommandRun run, Survey survey) => reversed.Ends(run) is { } ends
        ? [MinusTimes.Of(ReversedLine.Of(survey, ends, run.Get(offEnd)))]
        : [.. MinusTimes.All(survey, run.Get(offEnd))];
}
