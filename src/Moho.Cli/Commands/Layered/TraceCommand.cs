using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Layered;
using Moho.Formats.Rayinvr;
using Moho.Rays.Layered;

namespace Moho.Cli.Commands.Layered;

internal sealed class TraceCommand() : MohoCommand(CommandGroup.Modelling, "Trace rays to every pick through a 2-D layered model.", "examples/rayinvr-basin --out result/trace --figures")
{
    private readonly ProfileInput input = new();
    private readonly Option<string?> folder = CommonOptions.OutFolder("times.csv, and tx.out for a RAYINVR folder");
    private readonly Option<bool> figures = Flag("--figures", "Also draw rays.png (the model with rays, and times over picks) and coverage.png in that folder.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the model with rays, and times over picks");
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<bool> paths = Flag("--paths", "Also write every ray's points to paths.csv in that folder.");

    public override string Details =>
        "The search needs no tuning. A pick in a shadow gets the time of the quickest path round the obstacle, marked as diffracted; any other pick with no time has its reason in times.csv.";

    public override Action? WarmUp => LayeredTracer.WarmUp;

    protected override void Run(CommandRun run)
    {
        var (target, drawsAll, savesPaths) = (run.Get(folder), run.Get(figures), run.Get(paths));
        if (target is null && (drawsAll || savesPaths))
        {
            throw new InputException("--figures and --paths write into a folder. Name it with --out.");
        }

        var (project, model) = input.Read(run);
        var options = new TraceOptions { Paths = drawsAll || savesPaths || run.Get(figure) is not null };
        var result = new LayeredTracer(model).Trace(project.Survey, project.Phases, options, run.Progress, run.Cancellation);
        run.SaveFigure(run.Get(figure), () => RayFigures.Rays(model, result, run.Get(reduce)));
        if (target is null)
        {
            TraceOutput.Print(run, project, result);
            return;
        }

        var written = TraceOutput.Save(project, result, target, meanwhile: () => TraceOutput.Print(run, project, result));
        if (savesPaths)
        {
            TraceTables.WritePaths(result, Path.Combine(target, "paths.csv"));
            written.Add("paths.csv");
        }

        if (drawsAll)
        {
            run.SaveFigures(target, [RayFigures.Rays(model, result, run.Get(reduce)), RayFigures.Coverage(model, result)]);
            written.AddRange("rays.png", "coverage.png");
        }

        run.Note($"Wrote {Prose.List(written)} to {target}");
    }
}
