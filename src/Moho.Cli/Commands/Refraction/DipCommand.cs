using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class DipCommand() : MohoCommand(CommandGroup.Refraction, "Find the dip, velocity and depth of a plane refractor.", "examples/reversed-spread --figure result/dip.png")
{
    private readonly Argument<string?> input = OptionalInput("SURVEY", "Picks from both ends of a line; or give --velocities.");
    private readonly Option<double[]?> velocities = Numbers("--velocities", "V,V", "The apparent velocities from ends A and B, km/s.", 2, double.Epsilon, 1000);
    private readonly Option<double[]?> intercepts = Numbers("--intercepts", "S,S", "The intercepts at ends A and B, s.", 2, -1e4, 1e4);
    private readonly Option<double[]?> velocityErrors = Numbers("--velocity-errors", "V,V", "Standard errors of the velocities, km/s.", 2, 0);
    private readonly Option<double[]?> interceptErrors = Numbers("--intercept-errors", "S,S", "Standard errors of the intercepts, s.", 2, 0);
    private readonly Option<double?> length = Positive("--line-length", "KM", "With --intercepts: the distance from A to B, for the reversed interval.", 1e5);
    private readonly CoverOptions cover = new();
    private readonly Option<double?> wedge = Positive("--wedge", "V", "False dip: the wedge of this velocity in the cover that would imitate the dip, km/s.", 20);
    private readonly ReversedOptions reversed = new();
    private readonly Option<string?> figure = CommonOptions.FigureFile("the lines and the refractor, from picks");

    public override string Details => "By default the ends are the two gathers farthest apart, and the cover velocity is that of their direct waves. Dip is positive when the refractor deepens from A to B.";

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        if (path is null ? run.Get(velocities) is null || cover.Get(run) is null || run.Get(figure) is not null : (run.Get(velocities) ?? run.Get(intercepts)) is not null || run.Get(length) is not null)
        {
            throw new InputException("Give either SURVEY, or --cover-velocity and --velocities. A figure needs the survey.");
        }

        if (path is null)
        {
            var speeds = RefractionOutput.WithErrors(run.Get(velocities), run.Get(velocityErrors));
            var times = RefractionOutput.WithErrors(run.Get(intercepts), run.Get(interceptErrors));
            var solved = DippingRefractor.Solve(cover.Get(run)!.Value, speeds[0], speeds[1], times is [var a, _] ? a : null, times is [_, var b] ? b : null, run.Get(length));
            Print(run, solved, "A", "B", new(Math.Max(solved.UnderA?.VerticalKm.Value ?? 1, solved.UnderB?.VerticalKm.Value ?? 1) < 0.2));
            return;
        }

        var (survey, line) = reversed.Read(run, path);
        var plane = DippingRefractor.Solve(line, cover.Get(run));
        Print(run, plane, line.A, line.B, new(survey.IsNearSurface));
        run.SaveFigure(run.Get(figure), () => ReversedFigures.Dip(line, plane, survey.IsNearSurface));
    }

    private static object End(Estimate apparentKmS, EndDepth? depth) => new
    {
        apparent_velocity_km_s = apparentKmS.Value,
        apparent_velocity_se_km_s = apparentKmS.StandardError,
        depth_km = depth?.VerticalKm.Value,
        depth_se_km = depth?.VerticalKm.StandardError,
        perpendicular_km = depth?.PerpendicularKm.Value,
        perpendicular_se_km = depth?.PerpendicularKm.StandardError,
    };

    private void Print(CommandRun run, DippingRefractor plane, string a, string b, DisplayUnits units)
    {
        run.Warn(plane.Warnings);
        run.Line($"Refractor: {units.Velocity(plane.VelocityKmS)} {units.VelocityUnit}, under cover of {units.Velocity(plane.CoverKmS)}");
        var sense = Math.Abs(plane.DipDeg.Value) <= 2 * (plane.DipDeg.StandardError ?? 0) ? "which cannot be told from level" : $"deepening towards {(plane.DipDeg.Value < 0 ? a : b)}";
        run.Line($"Dip: {plane.DipDeg.Scaled(plane.DipDeg.Value < 0 ? -1 : 1).ToString(2)}°, {sense}\n");
        run.Table($"End|Apparent velocity ({units.VelocityUnit})|{(plane.UnderA is null ? "|" : $"Depth ({units.LengthUnit})|Perpendicular ({units.LengthUnit})")}",
        [
            [a, units.Velocity(plane.FromAKmS), units.Depth(plane.UnderA?.VerticalKm), units.Depth(plane.UnderA?.PerpendicularKm)],
            [b, units.Velocity(plane.FromBKmS), units.Depth(plane.UnderB?.VerticalKm), units.Depth(plane.UnderB?.PerpendicularKm)],
        ]);
        if (plane.ReversedKm is var (from, to))
        {
            run.Line($"\nTruly reversed from {units.Length(from)} to {units.Length(to)} {units.LengthUnit} from {a}.");
        }

        var slope = run.Get(wedge) is { } wedgeKmS ? plane.FalseDipSlope(wedgeKmS) : (Estimate?)null;
        if (slope is { } thickening)
        {
            run.Line($"False dip: a level refractor would look the same under a wedge that thickens towards {(thickening.Value < 0 ? a : b)} by {thickening.Scaled(thickening.Value < 0 ? -1000 : 1000)} m per km.");
        }

        run.Json(new
        {
            velocity_km_s = plane.VelocityKmS.Value,
            velocity_se_km_s = plane.VelocityKmS.StandardError,
            dip_deg = plane.DipDeg.Value,
            dip_se_deg = plane.DipDeg.StandardError,
            critical_angle_deg = plane.CriticalAngleDeg.Value,
            cover_velocity_km_s = plane.CoverKmS.Value,
            ends = new[] { End(plane.FromAKmS, plane.UnderA), End(plane.FromBKmS, plane.UnderB) },
            reversed_km = plane.ReversedKm is var (start, stop) ? new[] { start, stop } : null,
            wedge_slope = slope?.Value,
            wedge_slope_se = slope?.StandardError,
        });
    }
}
