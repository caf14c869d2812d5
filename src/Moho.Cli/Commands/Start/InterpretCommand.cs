using System.CommandLine;
using Moho.Cli.Commands.Refraction;
using Moho.Cli.Commands.Start.Results;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.Reports;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Surveys;
using Moho.Interpretation;

namespace Moho.Cli.Commands.Start;

internal sealed class InterpretCommand() : MohoCommand(CommandGroup.Start, "Go from a survey to velocities, depths, sections and a report.", "examples/nasp-shelf --out result")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder, a file of picks (a table, .sgt or tomo2d), or a folder of recordings to pick.");
    private readonly Option<string?> folder = Required(CommonOptions.OutFolder("report.html, the tables, the models and the figures"));
    private readonly NetworkOptions network = new();
    private readonly Option<double?> cover = CommonOptions.CoverVelocity();
    private readonly Option<double?> crust = Positive("--crust-velocity", "V", "Mean velocity from the basement to the Moho, km/s, if known.", 7.6);
    private readonly Option<bool> robust = Flag("--robust", "Let outliers barely count.");
    private readonly Option<bool> quick = Flag("--quick", "Stop at the time-term sections: no ray tracing or tomography.");

    public override string Details => "No setting is needed. The report lists every assumption that was made, and how to override it. "
        + "A later run into the same folder keeps your corrections to the picks, sites, settings and models there.";

    public override Action? WarmUp => Figure.WarmUp;

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        var results = new ResultFolder(run.Get(folder)!);
        var picked = PickedRecordings.AreAt(path) ? new PickedRecordings(path, results, run) : null;
        var survey = picked?.Survey ?? PickFiles.Read(path);
        run.Warn(survey.Warnings);
        var settings = network.Apply(run, survey, phase: null);
        settings = settings with { CoverVelocityKmS = run.Get(cover) ?? settings.CoverVelocityKmS, CrustVelocityKmS = run.Get(crust) ?? settings.CrustVelocityKmS };
        var options = new InterpretOptions { IsRobust = run.Get(robust) || picked is not null, IsQuick = run.Get(quick), Models = results.CorrectedModels() };
        var findings = Interpreter.Run(survey.With(settings: settings), Directory.Exists(path) ? GravityResults.Load(options, path) : options, run.Progress, run.Cancellation);

        run.Progress.Report(new("Writing the report"));
        var report = new Report(findings, Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))), picked?.Recordings);
        var reportPath = Path.Combine(results.Folder, "report.html");
        run.Json(FindingsResults.Save(findings, results));
        if (picked is null)
        {
            results.Save("labelled-picks.csv", target => PickTable.Write(findings.Survey.AllPicks, target));
        }

        run.SaveFigures(Path.Combine(results.Folder, "figures"), report.Figures, "png", "svg", "pdf");
        AtomicFile.WriteText(reportPath, report.ToHtml());
        run.Json(new { report = reportPath });

        var units = new DisplayUnits(survey.IsNearSurface);
        run.Table($"Refractor|Velocity ({units.VelocityUnit})|Picks|Rms ({units.TimeUnit})", findings.Refractors.Select(r => new[]
        {
            r.Phase + (r.IsApparent ? " (apparent)" : ""), units.Velocity(r.VelocityKmS), $"{r.Solution.Residuals.Count:N0}", units.Time(r.Solution.RmsS),
        }));
        run.Line();
        report.Summary.Skip(findings.Refractors.Count > 0 ? 1 : 0).ToList().ForEach(run.Line);
        run.Line($"\nReport: {reportPath} (it lists {Prose.Count(findings.Assumptions.Count, "assumption")})");
        run.Warn([.. findings.Warnings, .. results.Warnings]);
    }
}
