using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Refraction;
using Moho.Formats.Models;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class LayersCommand() : MohoCommand(
    CommandGroup.Refraction, "Find flat layers from intercepts, crossovers or picks.", "--velocities 5.0,6.1,8.0 --intercepts 0.62,5.5 --intercept-errors 0.05,0.15")
{
    private readonly Argument<string?> input = OptionalInput("PICKS", "First arrivals to split into branches; or give --velocities.");
    private readonly Option<double[]?> velocities = Numbers("--velocities", "V,...", "The top layer, then each refractor downward, km/s.", min: double.Epsilon, max: 20);
    private readonly Option<double[]?> intercepts = Numbers("--intercepts", "S,...", "Each refractor's intercept time, s.", min: -1e4, max: 1e4);
    private readonly Option<double[]?> crossovers = Numbers("--crossovers", "KM,...", "Or the range at which each refractor overtakes the last, km.", min: 0, max: 1e5);
    private readonly Option<double[]?> velocityErrors = Numbers("--velocity-errors", "V,...", "A standard error for each velocity, km/s.", min: 0);
    private readonly Option<double[]?> interceptErrors = Numbers("--intercept-errors", "S,...", "A standard error for each intercept, s.", min: 0);
    private readonly Option<double[]?> crossoverErrors = Numbers("--crossover-errors", "KM,...", "A standard error for each crossover, km.", min: 0);
    private readonly Option<double[]?> thicknesses = Numbers("--thicknesses", "KM,...", "Known thicknesses of the top layers, which then need no intercepts.", min: 0, max: 1e4);
    private readonly Option<bool> subtractFirst = Flag("--subtract-first", "Take the first branch's own intercept from the others (Holder); with --intercepts, list it first.");
    private readonly Option<double?> unseen = Positive("--unseen", "V", "Give the least depth of a layer of this velocity that gave no first arrival, km/s.", 20);
    private readonly Option<double?> lastRange = Positive("--last-range", "KM", "With --unseen and --velocities: the longest range with a clear first arrival.", 1e5);
    private readonly CoverOptions cover = new();
    private readonly BranchFinder finder = new();
    private readonly Option<string?> model = CommonOptions.OutFile("the layers as a 1-D model (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the layers, and the branches if there are picks");

    public override string Details => "A thin fast layer that gives no first arrival makes the depths below it too small, and a slow layer makes them too great. The errors cover neither.";

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        Option<double[]?>[] numbers = [velocities, intercepts, crossovers, velocityErrors, interceptErrors, crossoverErrors, thicknesses];
        if (path is null ? run.Get(velocities) is null || cover.Get(run) is not null : numbers.Any(option => run.Get(option) is not null) || run.Get(lastRange) is not null)
        {
            throw new InputException("Give either PICKS, with --cover-velocity if need be, or --velocities with --intercepts or --crossovers.");
        }

        LayerSolution solution;
        if (path is null)
        {
            solution = FromNumbers(run);
            var isShallow = solution.Layers[^1].TopKm.Value + (solution.MinimumThicknessKm?.Value ?? 0) < 0.2;
            Print(run, solution, new(isShallow));
            run.SaveFigure(run.Get(figure), () => LineFigures.Layers(solution, isShallow));
        }
        else
        {
            var (survey, split) = finder.Find(run, path);
            solution = InterceptLayers.FromLines([.. split.Branches.Select(branch => branch.Line)], cover.Get(run), run.Get(subtractFirst), run.Get(unseen));
            run.Line();
            Print(run, solution, new(survey.IsNearSurface));
            run.SaveFigure(run.Get(figure), () => LineFigures.Branches(survey.Picks, split, finder.Reduction(run, survey), survey.IsNearSurface, solution));
        }

        run.Save(run.Get(model), path, target => Model1DFiles.Write(solution.ToModel(), target));
    }

    private static void Print(CommandRun run, LayerSolution solution, DisplayUnits units)
    {
        run.Warn(solution.Warnings);
        run.Table($"Layer|Velocity ({units.VelocityUnit})|Top ({units.LengthUnit})|Thickness ({units.LengthUnit})", solution.Layers.Select((layer, k) =>
            new[] { $"{k + 1}", units.Velocity(layer.VelocityKmS), units.Depth(layer.TopKm), units.Depth(layer.ThicknessKm) }));
        if (solution.MinimumThicknessKm is { } least)
        {
            run.Line($"The deepest layer is at least {units.Depth(least)} {units.LengthUnit} thick, or the faster one would have been seen.");
        }

        run.Json(new
        {
            layers = solution.Layers.Select(layer => new
            {
                velocity_km_s = layer.VelocityKmS.Value,
                velocity_se_km_s = layer.VelocityKmS.StandardError,
                top_km = layer.TopKm.Value,
                top_se_km = layer.TopKm.StandardError,
                thickness_km = layer.ThicknessKm?.Value,
                thickness_se_km = layer.ThicknessKm?.StandardError,
            }),
            minimum_thickness_km = solution.MinimumThicknessKm?.Value,
            minimum_thickness_se_km = solution.MinimumThicknessKm?.StandardError,
        });
    }

    private LayerSolution FromNumbers(CommandRun run)
    {
        var speeds = RefractionOutput.WithErrors(run.Get(velocities), run.Get(velocityErrors));
        var times = RefractionOutput.WithErrors(run.Get(intercepts), run.Get(interceptErrors));
        var distances = RefractionOutput.WithErrors(run.Get(crossovers), run.Get(crossoverErrors));
        if ((times.Length > 0 && distances.Length > 0) || run.Get(unseen) is null != run.Get(lastRange) is null || (run.Get(subtractFirst) && times.Length == 0))
        {
            throw new InputException("Give --intercepts or --crossovers, not both. --subtract-first needs intercepts, and --unseen goes with --last-range.");
        }

        var options = new LayerOptions
        {
            KnownThicknessesKm = RefractionOutput.WithErrors(run.Get(thicknesses), null),
            FirstInterceptS = run.Get(subtractFirst) ? times[0] : null,
            Unseen = run.Get(unseen) is { } faster ? (faster, run.Get(lastRange)!.Value) : null,
        };

        // People often list the direct wave's zero intercept too.
        var listsFirst = run.Get(subtractFirst) || (times.Length == speeds.Length && times[0].Value == 0);
        return distances.Length > 0 ? InterceptLayers.FromCrossovers(speeds, distances, options) : InterceptLayers.FromIntercepts(speeds, listsFirst ? times[1..] : times, options);
    }
}
