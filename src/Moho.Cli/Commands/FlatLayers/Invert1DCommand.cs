using System.CommandLine;
using Moho.Cli.Commands.Refraction;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.Rays.Flat;
using Moho.Formats.Models;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.Rays.Flat;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class Invert1DCommand() : MohoCommand(
    CommandGroup.FlatLayers, "Fit a flat-layered model to picks of several phases.",
        "examples/nasp-shelf --start examples/models/nasp-line-d.csv --station IGS1 --shot D2..D23 --free h3,v3,v4")
{
    private readonly Argument<string> input = Input("PICKS", "A picks table or a survey folder.");
    private readonly Option<string?> start = Required(Text("--start", "MODEL", "The starting model, which sets the layers and names the phases."));
    private readonly Option<string?> free = Text("--free", "NAME,...",
        "Solve for these: h2 is layer 2's thickness, v2 its top velocity, k2 its gradient (default: every h and v).");
    private readonly Option<string?> hold = Text("--hold", "NAME,...", "Keep these at their starting values.");
    private readonly Option<string?> map = Text("--map", "X,Y", "Map the misfit over two parameters, such as v3,h3.");
    private readonly Option<double[]?> mapX = Numbers("--map-x", "FROM:TO:STEP", "The values of the first (default: five standard errors either way).");
    private readonly Option<double[]?> mapY = Numbers("--map-y", "FROM:TO:STEP", "The values of the second.");
    private readonly PickSelection selection = new();
    private readonly FlatOptions flat = new();
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<string?> folder = CommonOptions.OutFolder("the fitted model, residuals, misfit map and figures");

    protected override void Run(CommandRun run)
    {
        var model = Model1DFiles.Read(run.Get(start)!);
        var survey = selection.Read(run, run.Get(input), refractionsOnly: false);
        var pair = run.Get(map) is { } text ? FlatOptions.List(text) is { Length: 2 } two
            ? two : throw new InputException("--map takes two parameters, such as v3,h3.") : [];
        var wanted = run.Get(free) is { } names ? FlatOptions.List(names).Concat(pair) : pair.Length > 0
            ? LayerParameter.Usual(model).Select(parameter => parameter.Name).Concat(pair) : null;
        var fit = LayerFit.Solve(model, survey, wanted, FlatOptions.List(run.Get(hold) ?? ""), flat.Read(run), run.Cancellation);
        var misfit = pair is [var x, var y] ? fit.Map(x, y, run.Get(mapX), run.Get(mapY), run.Progress, run.Cancellation) : null;
        var units = new DisplayUnits(survey.IsNearSurface);
        run.Warn(fit.Warnings);
        Print(run, fit, units);
        FlatOptions.Report(run, fit.Comparison, units);
        if (misfit is not null)
        {
            Summarise(run, misfit);
        }

        if (run.Get(folder) is { } target)
        {
            Save(run, target, fit, model, misfit, units);
        }
    }

    private static void Print(CommandRun run, LayerFit fit, DisplayUnits units)
    {
        var solved = fit.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value);
        Estimate Value(char kind, int layer) => solved.GetValueOrDefault($"{kind}{layer + 1}", new(new LayerParameter(kind, layer).In(fit.Model), null));
        run.Table($"Layer|Top velocity ({units.VelocityUnit})|Gradient (1/s)|Thickness ({units.LengthUnit})|Base ({units.LengthUnit})",
            fit.Model.Layers.Select((layer, i) => new[]
        {
            $"{i + 1}", $"{Value('v', i).Scaled(units.Factor)}", layer.VpBottomKmS is null ? "" : $"{Value('k', i)}",
            layer.ThicknessKm > 0 ? $"{Value('h', i).Scaled(units.Factor)}" : "", layer.ThicknessKm > 0 ? $"{fit.DepthsKm[i].Scaled(units.Factor)}" : "",
        }));
        var pairs = fit.Parameters.Index()
            .SelectMany(a => fit.Parameters.Index().Take(a.Index).Select(b => (a: b.Item.Name, b: a.Item.Name, correlation: fit.Correlation(a.Index, b.Index)))).ToList();
        var strong = pairs.Where(one => Math.Abs(one.correlation) > 0.9).OrderByDescending(one => Math.Abs(one.correlation))
            .Select(one => $"{one.a} with {one.b} ({one.correlation:0.00})").ToList();
        run.Line(strong.Count > 0 ? $"Strong trade-offs: {Prose.List(strong, 4)}.\n" : "");
        run.Json(new
        {
            parameters = fit.Parameters.Select(parameter =>
                new { name = parameter.Name, start = parameter.Start, value = parameter.Value.Value, se = parameter.Value.StandardError }),
            correlations = pairs.Select(one => new { one.a, one.b, one.correlation }),
            layers = fit.Model.Layers.Select((layer, i) => new
            {
                thickness_km = layer.ThicknessKm,
                vp_km_s = layer.VpKmS,
                vp_bottom_km_s = layer.VpBase,
                base_km = layer.ThicknessKm > 0 ? fit.DepthsKm[i].Value : double.NaN,
                base_se_km = layer.ThicknessKm > 0 ? fit.DepthsKm[i].StandardError : null,
            }),
        });
    }

    private static void Summarise(CommandRun run, MisfitMap misfit)
    {
        var inside = misfit.X.Index().SelectMany(x => misfit.Y.Where((_, j) => misfit.RmsS[x.Index][j] <= misfit.Limit95S).Select(y => (X: x.Item, Y: y))).ToList();
        if (inside.Count > 0)
        {
            run.Line($"On the map, the 95 % region spans {misfit.XName} from {inside.Min(node => node.X):G4} to {inside.Max(node => node.X):G4} "
                + $"and {misfit.YName} from {inside.Min(node => node.Y):G4} to {inside.Max(node => node.Y):G4}.");
        }

        if (inside.Exists(node => node.X == misfit.X[0] || node.X == misfit.X[^1] || node.Y == misfit.Y[0] || node.Y == misfit.Y[^1]))
        {
            run.Warn(new Warning("open-valley", "The 95 % region runs off the edge of the map. Widen it with --map-x and --map-y."));
        }

        run.Json(new
        {
            map = new
            {
                x_name = misfit.XName,
                x = misfit.X,
                y_name = misfit.YName,
                y = misfit.Y,
                rms_s = misfit.RmsS,
                reaches_picks = misfit.Reaches,
                limit_95_s = misfit.Limit95S
            }
        });
    }

    private void Save(CommandRun run, string target, LayerFit fit, LayeredModel1D first, MisfitMap? misfit, DisplayUnits units)
    {
        string File(string name) => OutputGuard.Safe(Path.Combine(target, name), run.Get(input), run.Get(start));
        var (modelPath, residualsPath, mapPath) = (File("model.csv"), File("residuals.csv"), File("misfit-map.csv"));
        Model1DFiles.Write(fit.Model, modelPath);
        FlatOptions.WriteResiduals(residualsPath, fit.Comparison);
        var rays = new FlatRays(fit.Model, fit.Comparison.Geometry);
        var picked = fit.Comparison.Residuals.Select(residual => residual.Pick.Phase).OfType<string>().Distinct().SelectMany(phase => rays.Find(phase) ?? []);
        var farthestKm = 1.03 * fit.Comparison.Residuals.Max(residual => residual.Pick.RangeKm);
        List<Figure> figures = [FlatFigures.Times(fit.Model, [.. rays.Branches().Concat(picked).DistinctBy(branch => (branch.Code, branch.NearestKm))],
            farthestKm, fit.Comparison, run.Get(reduce), first)];
        if (misfit is not null)
        {
            TableWriter.Write(mapPath, [misfit.XName, misfit.YName, "rms_s", "reaches_picks"],
                misfit.X.SelectMany((x, i) => misfit.Y.Select((y, j) => new object?[] { x, y, misfit.RmsS[i][j], misfit.Reaches[i][j] })));
            figures.Add(FlatFigures.Misfit(misfit, units.IsNearSurface));
        }

        run.SaveFigures(target, figures);
        run.Note($"Wrote the model, tables and figures to {target}");
    }
}
