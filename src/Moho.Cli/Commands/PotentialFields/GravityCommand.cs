using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.PotentialFields;
using Moho.Formats.PotentialFields;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.PotentialFields;

namespace Moho.Cli.Commands.PotentialFields;

internal sealed class GravityCommand() : MohoCommand(
    CommandGroup.Synthetics, "Compute a model's gravity, fit its densities, or test its isostasy.", "examples/gravity/bodies.txt --x -60:80:10")
{
    private readonly FieldOptions field = new();
    private readonly Option<DensityRelation?> relation = Choice<DensityRelation>("--relation", "Density from velocity (default nafe-drake).");
    private readonly Option<double?[]?> densities = Parsed<double?[]?>(
        "--densities", "D,...", "A density for each layer, or contrast for each polygon, g/cm³; leave one empty to keep it.",
        text => [.. text.Split(',').Select(item => item.Length == 0 ? null : (double?)ParseNumber(item, -25, 25))]);
    private readonly Option<double?> bouguer = Positive("--bouguer", "D", "Give the Bouguer anomaly for this density, g/cm³, in place of the free-air one.", 5);
    private readonly Option<string?> observed = Text("--observed", "FILE", "A table of x_km and bouguer_mgal or free_air_mgal to compare with.");
    private readonly Option<string?> fit = Text("--fit", "all|N,...", "Fit the densities of these layers or polygons, counted from 1.");
    private readonly Option<GravityBackground?> background = Choice<GravityBackground>("--background", "The background to fit (default constant).");
    private readonly Option<bool> isostasy = Flag("--isostasy", "Compare the loads of the model's columns.");
    private readonly Option<double?> compensation = Positive(
        "--compensation-depth", "KM", "The level at which loads are compared (default: the model's base).", 1000);
    private readonly Option<string?> file = CommonOptions.OutFile("the anomaly (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the anomaly and the densities");

    public override string Details => "A velocity model carries on level beyond its ends, and its anomaly is zero for a flat Earth like its left end.";

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(file), run.Get(figure)], field.Path(run), run.Get(observed));
        var readings = ReadObserved(run);
        var model = ReadModel(run, readings);
        if (readings is null)
        {
            Forward(run, model);
            return;
        }

        var isAll = string.Equals(run.Get(fit), "all", StringComparison.OrdinalIgnoreCase);
        var chosen = isAll || run.Get(fit) is not { } list ? [] : ParseNumbers(list, 1, 1e6).Select(number => number % 1 == 0 ? (int)number - 1 : -1).ToArray();
        var result = Gravity.Fit(model, readings, new() { Background = run.Get(background) ?? default, FitsAll = isAll, FreeParts = chosen }, run.Cancellation);
        GravityOutput.Print(run, result);
        var balance = Balance(run, result.Model, readings.Points);
        if (run.Get(file) is { } path)
        {
            GravityOutput.Write(result, path);
            run.Note($"Wrote {path}");
        }

        run.SaveFigure(run.Get(figure), () => GravityFigures.Fit(result, balance: balance));
    }

    private void Forward(CommandRun run, DensityModel model)
    {
        var points = field.Points(run, model, hasMargins: model.Top is null);
        var anomaly = Gravity.Anomaly(model, points, run.Cancellation);
        run.Json(new { points = points.Zip(anomaly, (point, value) => new { x_km = point.XKm, gz_mgal = value }) });
        if (run.Get(file) is null && run.Get(figure) is null)
        {
            run.Table("x (km)|Anomaly (mGal)", points.Zip(anomaly, (point, value) => new[] { $"{point.XKm}", $"{value:F4}" }));
        }

        run.Line($"The anomaly runs from {anomaly.Min():G4} to {anomaly.Max():G4} mGal.");
        var balance = Balance(run, model, points);
        if (run.Get(file) is { } path)
        {
            var heading = run.Get(bouguer) is null ? "gz_mgal" : "bouguer_mgal";
            TableWriter.Write(path, $"x_km,height_km,{heading}{(balance is null ? "" : ",load_mpa")}", points
                .Select((point, i) =>
                    (object?[])[point.XKm, -model.DepthOf(point), anomaly[i], .. balance is null ? [] : new object[] { balance.Columns[i].PressureMpa }]));
            run.Note($"Wrote {path}");
        }

        run.SaveFigure(run.Get(figure), () => GravityFigures.Anomaly(model, points, anomaly, balance));
    }

    private GravityProfile? ReadObserved(CommandRun run)
    {
        if (run.Get(observed) is not { } path)
        {
            return run.Get(fit) is null && run.Get(background) is null
                ? null
                : throw new InputException("--fit and --background need readings: give --observed FILE.");
        }

        var table = field.HasPositions(run) ? throw new InputException("The positions come from the observed table, so leave out --x.") : GravityFiles.Read(path);
        return table with
        {
            Readings = [.. table.Readings.Select(reading =>
            reading with { Point = new(reading.Point.XKm, field.HeightKm(run) ?? reading.Point.HeightKm) })]
        };
    }

    private DensityModel ReadModel(CommandRun run, GravityProfile? readings)
    {
        var given = run.Get(densities);
        var options = new DensityOptions { Relation = run.Get(relation) ?? default, DensitiesGCm3 = given, BouguerDensityGCm3 = run.Get(bouguer) };
        options = readings?.Matching(options) ?? options;
        return field.Read(run) switch
        {
            List<Body> when run.Get(relation) is not null || run.Get(bouguer) is not null =>
                throw new InputException("--relation and --bouguer are for velocity models. Polygons carry their own density contrasts."),
            List<Body> bodies when given is not null && given.Length != bodies.Count =>
                throw new InputException($"Give --densities one contrast for each of the {Prose.Count(bodies.Count, "polygon")}."),
            List<Body> bodies => DensityModel.Of(bodies.Select((body, i) => body with { DensityContrastGCm3 = given?[i] ?? body.DensityContrastGCm3 })),
            _ when given?.Any(density => density < 0) == true => throw new InputException("Layers take whole densities, not contrasts, so none may be negative."),
            GridModel grid => DensityModel.Of(grid, options),
            var layered => DensityModel.Of((LayeredModel2D)layered, options),
        };
    }

    private IsostaticBalance? Balance(CommandRun run, DensityModel model, FieldPoint[] points)
    {
        if (!run.Get(isostasy) && run.Get(compensation) is null)
        {
            return null;
        }

        var balance = Gravity.Isostasy(model, [.. points.Select(point => point.XKm)], run.Get(compensation));
        var worst = balance.Columns.MaxBy(column => Math.Abs(column.PressureMpa));
        run.Line($"At {balance.CompensationDepthKm:G4} km depth the load varies by {balance.RmsMpa:F1} MPa rms: "
            + $"{(balance.IsBalanced ? "close to" : "out of")} local isostatic balance.");
        run.Line($"The worst column, at {worst.XKm:G5} km, is {Math.Abs(worst.PressureMpa):F1} MPa too {(worst.PressureMpa > 0 ? "heavy" : "light")}. "
            + $"A Moho {Math.Abs(worst.ExcessMassGCm3Km) / 0.4:F1} km {(worst.PressureMpa > 0 ? "deeper" : "shallower")} would balance it, "
                + $"for a contrast of 0.4 g/cm³.");
        run.Json(new
        {
            isostasy = new
            {
                compensation_depth_km = balance.CompensationDepthKm,
                rms_mpa = balance.RmsMpa,
                balanced = balance.IsBalanced,
                columns = balance.Columns.Select(column => new { x_km = column.XKm, load_mpa = column.PressureMpa }),
            },
        });
        return balance;
    }
}
