using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class PlusMinusCommand() : MohoCommand(
    CommandGroup.Refraction, "Find a refractor's depth under each site of a reversed line.", "examples/reversed-spread --figure result/plusminus.png")
{
    private readonly Argument<string> input = Input("SURVEY", "Picks from both ends of a line.");
    private readonly ReversedOptions reversed = new();
    private readonly CoverOptions cover = new();
    private readonly Option<double?> velocity = CommonOptions.Velocity("The refractor's velocity, km/s (default: from the minus times).");
    private readonly Option<double?> reciprocal = Positive("--reciprocal", "S", "The time from end to end, s (default: observed, or else extrapolated).", 1e4);
    private readonly Option<string?> table = CommonOptions.OutFile("the delays and depths (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the times and the refractor");

    public override string Details => "By default the ends are the two gathers farthest apart, and the cover velocity is that of their direct waves.";

    protected override void Run(CommandRun run)
    {
        var (survey, line) = reversed.Read(run, run.Get(input));
        var result = PlusMinus.Solve(line, new()
        {
            CoverVelocityKmS = cover.Get(run),
            VelocityKmS = run.Get(velocity) is { } speed ? new(speed, null) : null,
            ReciprocalTimeS = run.Get(reciprocal) is { } time ? new(time, null) : null,
        });
        var units = new DisplayUnits(survey.IsNearSurface);
        run.Warn(result.Warnings);
        run.Line($"Refractor: {units.Velocity(result.VelocityKmS)} {units.VelocityUnit}{(result.CoverVelocityKmS is { } above ? $", under cover of {units.Velocity(above)}" : "")}");
        run.Line($"Time from {line.A} to {line.B}: {units.Time(result.ReciprocalTimeS)} {units.TimeUnit}\n");
        run.LongTable(
            $"Site|From {line.A.Replace('|', ' ')} ({units.LengthUnit})|Minus time ({units.TimeUnit})|Delay ({units.TimeUnit})|Depth ({units.LengthUnit})",
            result.Sites.Select(site => new[] { site.Id, units.Length(site.XKm), units.Time(site.MinusS), units.Time(site.DelayS), units.Depth(site.DepthKm) }),
            result.Sites.Count);
        run.Json(new
        {
            velocity_km_s = result.VelocityKmS.Value,
            velocity_se_km_s = result.VelocityKmS.StandardError,
            cover_velocity_km_s = result.CoverVelocityKmS?.Value,
            reciprocal_s = result.ReciprocalTimeS.Value,
            reciprocal_se_s = result.ReciprocalTimeS.StandardError,
            sites = result.Sites.Select(site => new
            {
                id = site.Id,
                x_km = site.XKm,
                minus_s = site.MinusS,
                delay_s = site.DelayS.Value,
                delay_se_s = site.DelayS.StandardError,
                depth_km = site.DepthKm?.Value,
                depth_se_km = site.DepthKm?.StandardError,
            }),
        });
        run.SaveTable(run.Get(table), run.Get(input), "id,x_km,minus_s,delay_s,delay_se_s,depth_km,depth_se_km", result.Sites.Select(site =>
            new object?[] { site.Id, site.XKm, site.MinusS, site.DelayS.Value, site.DelayS.StandardError, site.DepthKm?.Value, site.DepthKm?.StandardError }));
        run.SaveFigure(run.Get(figure), () => ReversedFigures.PlusMinus(result, units.IsNearSurface));
    }
}
