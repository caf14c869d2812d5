using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.PotentialFields;
using Moho.Formats.PotentialFields;
using Moho.Formats.Tables;
using Moho.PotentialFields;

namespace Moho.Cli.Commands.PotentialFields;

internal sealed class BasinCommand() : MohoCommand(
    CommandGroup.Synthetics, "Find a basin's floor from gravity, and the delays that it causes.", "examples/gravity/basin.csv --contrast -0.3 --velocities 3.0,5.8")
{
    private readonly Argument<string> input = Input("GRAVITY", "A table of x_km and bouguer_mgal.");
    private readonly Option<double?> contrast = Required(Number("--contrast", "D", "Density of the fill less that of the basement, g/cm³.", -3, 3));
    private readonly Option<BasinRegional?> regional = Choice<BasinRegional>("--regional", "The field to remove first (default: a line through the ends).");
    private readonly Option<double?> uncertainty = Number(
        "--gravity-error", "MGAL", "Uncertainty of readings that state none (default: from their roughness).", 1e-6, 1e3);
    private readonly Option<double[]?> velocities = Numbers(
        "--velocities", "V,V[,V]", "Of the fill, the basement and any deeper refractor, km/s: also give a refracted ray's delay.", min: double.Epsilon, max: 20);
    private readonly Option<string?> file = CommonOptions.OutFile("the floor and the delays (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the fit and the floor");

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(file), run.Get(figure)], run.Get(input));
        var options = new BasinOptions(run.Get(contrast)!.Value) { Regional = run.Get(regional) ?? default, UncertaintyMgal = run.Get(uncertainty) };
        var basin = Gravity.InvertBasin(GravityFiles.Read(run.Get(input)), options, run.Cancellation);
        var rows = basin.Floor.Select(node => (node.XKm, Thickness: node.ThicknessKm, Delay: run.Get(velocities) switch
        {
            null => (Estimate?)null,
            [var fill, var basement] => node.DelayS(fill, basement),
            [var fill, var basement, var refractor] => node.DelayS(fill, basement, refractor),
            _ => throw new InputException("Give --velocities as the fill's and the basement's, and then the refractor's if it lies deeper."),
        })).ToList();

        if (run.Get(file) is { } path)
        {
            TableWriter.Write(path, "x_km,thickness_km,thickness_se_km,delay_s,delay_se_s", rows
                .Select(row => new object?[] { row.XKm, row.Thickness.Value, row.Thickness.StandardError, row.Delay?.Value, row.Delay?.StandardError }));
            run.Note($"Wrote {path}");
        }
        else if (run.Get(figure) is null)
        {
            run.Table("x (km)|Thickness (km)|Delay (s)", rows.Select(row => new[] { $"{row.XKm}", $"{row.Thickness}", $"{row.Delay}" }));
        }

        var deepest = rows.MaxBy(row => row.Thickness.Value);
        var delayText = deepest.Delay is { } delay ? $", a delay of {delay} s" : "";
        run.Line($"The fill is thickest at {deepest.XKm} km: {deepest.Thickness} km{delayText}. The misfit is {basin.RmsMgal:G3} mGal rms.");
        run.Line("Errors take the contrast and the regional field as exact: a contrast 10 % smaller makes the fill over 10 % thicker.");
        run.Warn(basin.Warnings);
        run.Json(new
        {
            rms_mgal = basin.RmsMgal,
            floor = rows.Select(row => new
            {
                x_km = row.XKm,
                thickness_km = row.Thickness.Value,
                thickness_se_km = row.Thickness.StandardError,
                delay_s = row.Delay?.Value,
                delay_se_s = row.Delay?.StandardError
            }),
        });
        run.SaveFigure(run.Get(figure), () => GravityFigures.Basin(basin));
    }
}
