using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Reflection;
using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class MatrixCommand() : MohoCommand(
    CommandGroup.FlatLayers, "Contour one phase's times by the positions of shot and station.", "examples/cssp-synthetic --phase PmP --figure result/matrix.png")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder whose sites have positions.");
    private readonly Option<string?> phase = CommonOptions.Phase();
    private readonly Option<double?> reduce = Positive("--reduce", "V", "Reduction velocity, km/s (default: that of the best line or hyperbola).", 100);
    private readonly DatumOptions datum = new();
    private readonly Option<double?> interval = Positive("--interval", "S", "Between contours, in s, or s² for a reflection.");
    private readonly Option<string?> table = CommonOptions.OutFile("the position and value of each pick (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the matrix");

    protected override void Run(CommandRun run)
    {
        var survey = SurveyFiles.Read(run.Get(input));
        var names = survey.Picks.PhaseNames();
        var chosen = run.Get(phase)
            ?? (names.Count <= 1 ? names.FirstOrDefault() : throw new InputException($"A matrix shows one phase. Choose from {Prose.List(names, 12)} with --phase."));
        var matrix = new TravelTimeMatrix(datum.Apply(run, survey, LinePicks.Of(survey, chosen)), run.Get(reduce));
        run.Warn([.. survey.Warnings, .. matrix.Line.Warnings]);
        run.Warn(matrix.IsDense
            ? []
            : [new Warning("sparse", "Contours need many shots and stations along one line, and this survey has few. Trust only the colours at the dots.")]);
        var unit = matrix.IsSquared ? "s²" : "s";
        run.Line($"{matrix.Line.Phase}: {Prose.Count(matrix.Points.Count, "pick")}; {(matrix.IsSquared ? "T² − X²/V²" : "T − X/V")} at {matrix.VelocityKmS:0.###} km/s "
            + $"runs from {matrix.Points.Min(point => point.Value):G3} to {matrix.Points.Max(point => point.Value):G3} {unit}.");
        run.Json(new
        {
            phase = matrix.Line.Phase,
            velocity_km_s = matrix.VelocityKmS,
            unit,
            points = matrix.Points.Select(p =>
                new { shot = p.Pick.Pick.Shot, station = p.Pick.Pick.Station, shot_km = p.Pick.ShotKm, station_km = p.Pick.StationKm, value = p.Value }),
        });
        if (run.Get(table) is { } target)
        {
            TableWriter.Write(OutputGuard.Safe(target, run.Get(input)),
                $"shot,station,shot_km,station_km,range_km,time_s,{(matrix.IsSquared ? "reduced_s2" : "reduced_s")}", matrix.Points.Select(p =>
                new object?[] { p.Pick.Pick.Shot, p.Pick.Pick.Station, p.Pick.ShotKm, p.Pick.StationKm, p.Pick.Pick.RangeKm, p.Pick.Pick.TimeS, p.Value }));
            run.Note($"Wrote {target}");
        }

        run.SaveFigure(run.Get(figure), () => MatrixFigure.Draw(matrix, survey.IsNearSurface, run.Get(interval), datum.DepthKm(run)));
        if (run.Get(figure) is null)
        {
            run.Line("Add --figure matrix.png to draw it.");
        }
    }
}
