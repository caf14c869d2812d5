using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class AirgunCommand() : MohoCommand(
    CommandGroup.Refraction, "Map a refractor from close shots between two stations.", "examples/airgun-line --cover-velocity 4 --delays 0.186,0.186 --figure result/airgun.png")
{
    private readonly Argument<string> input = Input("SURVEY", "Closely spaced shots recorded at both ends of their line.");
    private readonly ReversedOptions reversed = new();
    private readonly CoverOptions cover = new();
    private readonly Option<double[]?> delays = Numbers("--delays", "DA,DB", "The time term of each end, s (default: half its intercept).", 2, 0, 1e3);
    private readonly Option<double[]?> delayErrors = Numbers("--delay-errors", "DA,DB", "Their standard errors, s.", 2, 0, 1e3);
    private readonly Option<int?> window = Integer("--window-shots", "N", "Shots in each local fit of apparent velocity (default 11).", 3, 1001);
    private readonly Option<bool> asPublished = Flag("--as-published", "Use Summers's plain mean of velocities, with no allowance for dip.");
    private readonly Option<int?> seed = CommonOptions.Seed();
    private readonly Option<string?> table = CommonOptions.OutFile("the depths and velocities (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the velocity and the two depth profiles");

    public override string Details => "Correct the times for the water first. Errors come from solving again with simulated picks.";

    protected override void Run(CommandRun run)
    {
        var (survey, line) = reversed.Read(run, run.Get(input));
        var options = new AirgunOptions { CoverVelocityKmS = cover.Get(run), IsAsPublished = run.Get(asPublished), Seed = run.Get(seed) ?? 1 };
        var result = ReversedAirgun.Solve(
            line,
            options with { DelaysS = RefractionOutput.WithErrors(run.Get(delays), run.Get(delayErrors)) is [var a, var b] ? (a, b) : null, WindowShots = run.Get(window) ?? options.WindowShots },
            run.Cancellation);
        var units = new DisplayUnits(survey.IsNearSurface);
        run.Warn(result.Warnings);
        run.Line($"The depth profiles from {line.A} and {line.B} differ by {units.Depth(new(result.DisagreementKm, null))} {units.LengthUnit} rms.\n");
        string Nearest(IReadOnlyList<RefractionPoint> points, double xKm) => units.Depth(points.MinBy(point => Math.Abs(point.XKm - xKm))!.DepthKm);
        run.Table(
            $"Position ({units.LengthUnit})|Velocity ({units.VelocityUnit})|Depth from A ({units.LengthUnit})|Depth from B ({units.LengthUnit})",
            result.Velocities.Where((_, i) => i % (1 + result.Velocities.Count / 20) == 0)
                .Select(node => new[] { units.Length(node.XKm), units.Velocity(node.VelocityKmS), Nearest(result.FromA, node.XKm), Nearest(result.FromB, node.XKm) }));
        var points = result.FromA.Select(point => (End: line.A, Point: point)).Concat(result.FromB.Select(point => (End: line.B, Point: point))).ToList();
        run.Json(new
        {
            disagreement_km = result.DisagreementKm,
            iterations = result.Iterations,
            velocities = result.Velocities.Select(node => new { x_km = node.XKm, velocity_km_s = node.VelocityKmS.Value, velocity_se_km_s = node.VelocityKmS.StandardError }),
            depths = points.Select(p => new { end = p.End, x_km = p.Point.XKm, depth_km = p.Point.DepthKm.Value, se_km = p.Point.DepthKm.StandardError, apparent_velocity_km_s = p.Point.ApparentVelocityKmS }),
        });
        run.SaveTable(run.Get(table), run.Get(input), "end,x_km,depth_km,depth_se_km,velocity_km_s,velocity_se_km_s",
        [
            .. points.Select(p => new object?[] { p.End, p.Point.XKm, p.Point.DepthKm.Value, p.Point.DepthKm.StandardError, null, null }),
            .. result.Velocities.Select(node => new object?[] { null, node.XKm, null, null, node.VelocityKmS.Value, node.VelocityKmS.StandardError }),
        ]);
        run.SaveFigure(run.Get(figure), () => ReversedFigures.Airgun(line, result, units.IsNearSurface));
    }
}
