using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Layered;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Formats.PotentialFields;
using Moho.Formats.Rayinvr;
using Moho.Inversion;
using Moho.Models;
using Moho.PotentialFields;
using Moho.Rays.Layered;

namespace Moho.Cli.Commands.Layered;

internal sealed class InvertCommand() : MohoCommand(CommandGroup.Modelling, "Fit the free nodes of a 2-D layered model to the picks, with errors.", "examples/rayinvr-basin --out result/invert")
{
    private readonly ProfileInput input = new();
    private readonly Option<string?> folder = CommonOptions.OutFolder("model.json, nodes.csv and times.csv, and v.in, f.in and tx.out for a RAYINVR folder");
    private readonly Option<bool> figures = Flag("--figures", "Also draw model.png, rays.png and coverage.png in that folder.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the final model with its errors, and the misfit by step");
    private readonly FreeNodes free = new();
    private readonly Option<bool> poisson = Flag("--poisson", "Also solve for each layer's Poisson's ratio, from S and converted phases.");
    private readonly Option<double?> damping = Number("--damping", "D", "Damping of each step (default: dmpfct in d.in, or 1).", 0, 1e9);
    private readonly Option<double?> smoothing = Number("--smoothing", "W", "Weight against rough changes to the model (default 0.5; 0 for none).", 0, 1e6);
    private readonly Option<double?> velocityError = Number("--velocity-error", "V", "How far velocities may be wrong, km/s (default: velunc in d.in, or 0.2).", 1e-6, 20);
    private readonly Option<double?> depthError = Number("--depth-error", "KM", "How far depths may be wrong (default: bndunc in d.in, or 1/20 of the model's height).", 1e-6, 1e4);
    private readonly Option<int?> iterations = Integer("--iterations", "N", "At most this many steps (default 20). With 0, only errors are worked out.", 0, 1000);
    private readonly Option<bool> plain = Flag("--no-robust", "Give outliers their full weight.");
    private readonly Option<string?> gravity = Text("--gravity", "FILE", "Also fit this gravity table (x_km along the model).");
    private readonly Option<double?> gravityError = Number("--gravity-error", "MGAL", "Uncertainty of gravity readings that have none (default 5).", 1e-6, 1e4);

    public override string Details =>
        "Each step is searched along, lost picks are charged for, boundaries are kept from crossing, and the inversion stops when there is no more to gain.";

    protected override void Run(CommandRun run)
    {
        var target = run.Get(folder);
        if (target is null && run.Get(figures))
        {
            throw new InputException("--figures writes into a folder. Name it with --out.");
        }

        input.Protect(run, target);
        var (project, start) = input.Read(run);
        start = free.Apply(run, start);
        var observed = run.Get(gravity) is { } path ? GravityFiles.Read(path) : null;
        var result = LayeredInversion.Run(project.Survey, start, Options(run, project, observed), run.Progress, run.Cancellation);
        Print(run, project, result);
        if (observed is not null)
        {
            var (before, after) = (Gravity.Fit(start, observed).RmsMgal, Gravity.Fit(result.Model, observed).RmsMgal);
            run.Warn(observed.Warnings);
            run.Line($"Gravity misfit: {before:0.0#} mGal before, {after:0.0#} after.");
            run.Json(new { gravity = new { start_rms_mgal = before, rms_mgal = after } });
        }

        run.SaveFigure(run.Get(figure), () => InversionFigures.Model(start, result));
        if (target is not null)
        {
            Save(run, project, start, result, target);
        }
    }

    private static void Print(CommandRun run, ProfileProject project, LayeredInversionResult result)
    {
        run.Table("Step|Traced|Rms (ms)|Chi-squared", result.Iterations.Select(step => new[] { $"{step.Iteration}", $"{step.Traced}", $"{1000 * step.RmsS:F1}", $"{step.Chi2:F3}" }));
        run.Line(result.Stop switch
        {
            StopReason.Fitted => "The picks are fitted to within their uncertainties.\n",
            StopReason.Converged => "Further steps gain nothing.\n",
            _ => "The allowed steps were used.\n",
        });
        TraceOutput.Print(run, project, result.Trace);
        run.Line();
        run.Table("Free nodes|Count|Resolved|Least|Greatest|Median error", result.Nodes.GroupBy(node => (node.Kind, node.Index)).Select(line => new[]
        {
            InversionFigures.NameOf(line.Key.Kind, line.Key.Index), $"{line.Count()}", $"{line.Count(node => node.Resolution >= 0.5)}",
            $"{line.Min(node => node.Value.Value):G4}", $"{line.Max(node => node.Value.Value):G4}",
            line.Select(node => node.Value.StandardError).OfType<double>().ToList() is [_, ..] errors ? $"{Numerics.Statistics.Median(errors):G2}" : "",
        }));
        run.Warn(result.Warnings);
        run.Json(new
        {
            stop = result.Stop,
            iterations = result.Iterations.Select(step => new { iteration = step.Iteration, traced = step.Traced, rms_s = step.RmsS, chi2 = step.Chi2, step_length = step.StepLength }),
            nodes = result.Nodes.Select(node => new
            {
                kind = node.Kind,
                layer = node.Index + 1,
                x_km = node.XKm,
                start = node.Start,
                value = node.Value.Value,
                se = node.Value.StandardError,
                resolution = node.Resolution,
                picks = node.Hits,
            }),
        });
    }

    private LayeredInversionOptions Options(CommandRun run, ProfileProject project, GravityProfile? observed)
    {
        var usual = new LayeredInversionOptions();
        return new()
        {
            Phases = project.Phases,
            Damping = run.Get(damping) ?? project.Priors.Damping ?? usual.Damping,
            Smoothing = run.Get(smoothing) ?? usual.Smoothing,
            VelocityErrorKmS = run.Get(velocityError) ?? project.Priors.VelocityErrorKmS ?? usual.VelocityErrorKmS,
            DepthErrorKm = run.Get(depthError) ?? project.Priors.DepthErrorKm,
            MaxIterations = run.Get(iterations) ?? usual.MaxIterations,
            FreesPoissonRatios = run.Get(poisson),
            IsRobust = !run.Get(plain),
            OtherData = observed is null ? [] : [run.Get(gravityError) is { } error ? new GravityData(observed, error) : new GravityData(observed)],
            Paths = run.Get(figures),
        };
    }

    private void Save(CommandRun run, ProfileProject project, LayeredModel2D start, LayeredInversionResult result, string target)
    {
        Model2DFiles.Write(result.Model, Path.Combine(target, ProfileFiles.ModelName));
        TraceTables.WriteNodes(result.Nodes, Path.Combine(target, "nodes.csv"));
        List<string> written = [ProfileFiles.ModelName, "nodes.csv", .. TraceOutput.Save(project, result.Trace, target)];
        if (project.Rows is not null)
        {
            run.Warn(RayinvrFiles.WriteModel(result.Model, Path.Combine(target, "v.in"), project.IsWide));
            written.AddRange(result.Model.FloatingReflectors.Count > 0 ? ["v.in", "f.in"] : ["v.in"]);
        }

        if (run.Get(figures))
        {
            run.SaveFigures(target, [InversionFigures.Model(start, result), RayFigures.Rays(result.Model, result.Trace), RayFigures.Coverage(result.Model, result.Trace)]);
            written.AddRange("model.png", "rays.png", "coverage.png");
        }

        run.Note($"Wrote {Prose.List(written, 20)} to {target}");
    }
}
