using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Formats.Tomography;
using Moho.Inversion;
using Moho.Tomography;

namespace Moho.Cli.Commands.Tomography;

internal sealed class TomoCommand() : MohoCommand(CommandGroup.Modelling, "Invert first arrivals and reflections for a velocity section.", "examples/hammer-line --out result/hammer")
{
    private readonly Argument<string> picks = Input("PICKS", "A survey folder or table, a pyGIMLi .sgt file or tomo2d picks.");
    private readonly Option<string?> folder = CommonOptions.OutFolder("the model, its grids, residuals and figures");
    private readonly TomographySettings settings = new();
    private readonly Option<double?> chi2 = Number("--chi2", "X", "The chi-squared to aim at (default 1); 0 fits all that is not noise.", 0, 1e6);
    private readonly Option<double[]?> checkerboard = Numbers("--checkerboard", "W,H[,PERCENT]", "Also test resolution, with squares W by H km.", min: 1e-6);
    private readonly Option<double[]?> contours = Numbers("--contour", "V,...", "Also write layers.json, a layered model bounded by these contours, km/s.", min: 0.01, max: 20);
    private readonly Option<FigureFormat?> figureFormat = Choice<FigureFormat>("--figure-format", "The kind of figure to write (default png).");
    private readonly Option<int?> seed = CommonOptions.Seed();

    public override string Details =>
        "With only picks it chooses the grid, the starting model and the smoothing, and seeks the smoothest model that fits to chi-squared 1. 'moho ensemble' adds error bars.";

    protected override void Run(CommandRun run)
    {
        if (run.Get(checkerboard) is { Length: not (2 or 3) } || run.Get(contours) is { Length: > 30 })
        {
            throw new InputException("--checkerboard takes a width and a height in km, and perhaps a percentage; --contour takes at most 30 velocities.");
        }

        if (run.Get(folder) is not null && run.Get(figureFormat) != FigureFormat.None && Threads.Limit > 1)
        {
            // Any failure will recur, and be reported, when the real figures are drawn.
            _ = Task.Run(TomographyFigures.WarmUp);
        }

        var survey = settings.ReadPicks(run, run.Get(picks)).Survey;
        var tomogram = TravelTimeTomography.Invert(survey, settings.Read(run) with { TargetChi2 = run.Get(chi2) ?? 1 }, run.Progress, run.Cancellation);
        run.Warn(tomogram.Warnings);
        var test = run.Get(checkerboard) is [var width, var height, .. var percent]
            ? Checkerboard.Test(tomogram, width, height, percent is [var size] ? size / 100 : null, run.Get(seed) ?? 1, run.Progress, run.Cancellation)
            : null;
        var layers = run.Get(contours) is { } velocities ? tomogram.Model.ToLayers(velocities) : null;
        Print(run, tomogram, test);
        if (run.Get(folder) is not { } target)
        {
            run.Line("Give --out DIR to keep the model and its figures.");
            return;
        }

        var files = TomogramFiles.Of(tomogram).ToList();
        List<(string, Func<Figure>)> figures = [("tomogram", () => TomographyFigures.Section(tomogram)), ("fit", () => TomographyFigures.Fit(tomogram))];
        if (test is not null)
        {
            files.Add(("checkerboard.xyz", path => GridFiles.WriteXyz(tomogram.Model, path, ("pattern", test.Pattern), ("recovered", test.Recovered))));
            figures.Add(("checkerboard", () => TomographyFigures.Checkerboard(tomogram, test)));
        }

        if (layers is not null)
        {
            files.Add(("layers.json", path => Model2DFiles.Write(layers, path)));
        }

        run.Json(new { files = TomographyOutput.Write(run, target, [run.Get(picks), .. settings.Files(run)], files, run.Get(figureFormat) ?? FigureFormat.Png, figures) });
    }

    private static void Print(CommandRun run, Tomogram tomogram, Checkerboard? test)
    {
        var (model, lengths) = (tomogram.Model, tomogram.Lengths);
        var (scale, unit) = tomogram.Survey.IsNearSurface ? (1000, "m") : (1, "km");
        string Length(double km) => $"{scale * km:0.#}";
        run.Line($"Grid of {model.Columns} × {model.Rows} nodes, {Length(model.X[^1] - model.X[0])} {unit} long and {Length(model.Below[^1])} {unit} deep; rays cover {100 * tomogram.Coverage.Fraction:0} % of it.");
        run.Line($"Correlation lengths, top to bottom: {Length(lengths.TopWidthKm)} to {Length(lengths.BottomWidthKm)} {unit} across, {Length(lengths.TopHeightKm)} to {Length(lengths.BottomHeightKm)} {unit} down.");
        run.Table("Step|Traced|Rms (ms)|Chi-squared", tomogram.Iterations.Select(step => new[] { $"{step.Iteration}", $"{step.Traced}", $"{1000 * step.RmsS:0.00}", $"{step.Chi2:0.00}" }));
        run.Line(double.IsNaN(tomogram.Smoothing) ? "These are the times of the starting model." : tomogram.Stop switch
        {
            StopReason.Fitted => "The picks are fitted to within their uncertainties.",
            StopReason.Converged => "Stopped: further steps gain next to nothing.",
            _ => "Stopped at the limit of iterations.",
        });
        var reflectors = model.Reflectors.Select((reflector, index) => new
        {
            phase = reflector.Phase,
            depths = model.X.Select((x, column) => new { x_km = x, depth_km = reflector.Depth.At(x), covered = tomogram.Coverage.Reflectors[index][column] >= RayCoverage.Enough }).ToList(),
        }).ToList();
        foreach (var reflector in reflectors)
        {
            var seen = reflector.depths.FindAll(node => node.covered);
            var depths = seen.ConvertAll(node => node.depth_km - (tomogram.Survey.IsNearSurface ? model.SurfaceAt(node.x_km) : 0));
            run.Line(seen.Count == 0 ? $"Too few rays touch the reflector of {reflector.phase} to place it."
                : $"The reflector of {reflector.phase} is {Length(depths.Min())} to {Length(depths.Max())} {unit} deep where rays touch it.");
        }

        if (test is not null)
        {
            run.Line($"A checkerboard of {Length(test.WidthKm)} by {Length(test.HeightKm)} {unit} comes back with a correlation of {test.Correlation:0.00} (0.7 is good).");
        }

        run.Json(new
        {
            picks = tomogram.Picks.Count,
            traced = tomogram.Traced,
            rms_s = tomogram.RmsS,
            chi2 = tomogram.Chi2,
            stop = tomogram.Stop,
            iterations = tomogram.Iterations.Select(step => new { iteration = step.Iteration, traced = step.Traced, rms_s = step.RmsS, chi2 = step.Chi2 }),
            outliers = tomogram.Picks.Count(pick => pick.IsOutlier),
            assumed_error_s = tomogram.AssumedErrorS,
            smoothing = tomogram.Smoothing,
            smooth_x_km = new[] { lengths.TopWidthKm, lengths.BottomWidthKm },
            smooth_z_km = new[] { lengths.TopHeightKm, lengths.BottomHeightKm },
            grid = new { columns = model.Columns, rows = model.Rows, x_min_km = model.X[0], x_max_km = model.X[^1], depth_km = model.Below[^1], covered = tomogram.Coverage.Fraction },
            reflectors,
            checkerboard = test is null ? null : new { width_km = test.WidthKm, height_km = test.HeightKm, amplitude = test.Amplitude, correlation = test.Correlation },
        });
    }
}
