using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class ResidualsCommand() : MohoCommand(
    CommandGroup.Refraction, "Profile the delay under the shots at a fixed velocity.", "examples/wise --phase Pg --velocity 6 --cover-velocity 3.9 --figure result/residuals.png")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder or picks table.");
    private readonly PickSelection selection = new();
    private readonly Option<double?> velocity = Required(CommonOptions.Velocity("The reference velocity, km/s."));
    private readonly Option<double?> cover = Positive("--cover-velocity", "V", "Turn each shot's delay into a thickness of sediment of this velocity, km/s.", 20);
    private readonly Option<double?> stationDelay = Number("--station-delay", "S", "The part of each residual that belongs to the station, s (default 0).");
    private readonly Option<string?> table = CommonOptions.OutFile("each shot's delay and sediment (CSV), which 'correct --sediment' reads");
    private readonly Option<string?> figure = CommonOptions.FigureFile("each station's profile");

    protected override void Run(CommandRun run)
    {
        var survey = selection.Read(run, run.Get(input));
        var profile = ResidualProfile.Of(survey, survey.Picks, run.Get(velocity)!.Value, run.Get(cover), run.Get(stationDelay) ?? 0);
        var units = new DisplayUnits(survey.IsNearSurface);
        run.Warn(profile.Warnings);
        run.LongTable(
            $"Shot|Position ({units.LengthUnit})|Picks|Delay ({units.TimeUnit})|{(run.Get(cover) is null ? "" : $"Sediment ({units.LengthUnit})")}",
            profile.Shots.Select(shot => new[] { shot.Shot, shot.XKm is { } x ? units.Length(x) : "", $"{shot.Picks}", units.Time(shot.DelayS), units.Depth(shot.SedimentKm) }),
            profile.Shots.Count);
        run.Json(new
        {
            velocity_km_s = profile.VelocityKmS,
            shots = profile.Shots.Select(shot => new
            {
                id = shot.Shot,
                x_km = shot.XKm,
                picks = shot.Picks,
                delay_s = shot.DelayS.Value,
                delay_se_s = shot.DelayS.StandardError,
                sediment_km = shot.SedimentKm?.Value,
                sediment_se_km = shot.SedimentKm?.StandardError,
            }),
        });
        run.SaveTable(run.Get(table), run.Get(input), "id,x_km,picks,delay_s,delay_se_s,sediment_km", profile.Shots.Select(shot =>
            new object?[] { shot.Shot, shot.XKm, shot.Picks, shot.DelayS.Value, shot.DelayS.StandardError, shot.SedimentKm is { } sediment ? Math.Max(0, sediment.Value) : null }));
        run.SaveFigure(run.Get(figure), () => LineFigures.Residuals(survey.Picks, profile, units.IsNearSurface));
    }
}
