using System.CommandLine;
using Moho.Checking;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Surveys;

namespace Moho.Cli.Commands.Surveys;

internal sealed class CheckCommand() : MohoCommand(CommandGroup.Surveys, "Find mistakes in a survey's tables.", "examples/wise")
{
    private const int MostOfAKind = 10;

    private readonly Argument<string> input = Input("SURVEY", "A survey folder or picks table.");
    private readonly Option<double?> tolerance = Positive("--range-tolerance", "KM", "How far a range may differ from the coordinates' (default: about 0.5 %).");
    private readonly Option<double?> error = CommonOptions.PickError();
    private readonly Option<bool> strict = Flag("--strict", "Fail on warnings as well as errors.");
    private readonly Option<bool> showsAll = Flag("--all", $"List every finding, not just the first {MostOfAKind} of each kind.");

    public override string Details =>
        "It looks for unknown and duplicate sites, duplicate picks, ranges that disagree with coordinates, impossible velocities, times far off the trend, reciprocal times that differ and bad ship fixes. The exit code is 2 if it finds an error.";

    protected override void Run(CommandRun run)
    {
        var source = SurveyFiles.ReadSource(run.Get(input));
        var (survey, findings) = source.Check(new() { RangeToleranceKm = run.Get(tolerance), PickErrorS = run.Get(error) });
        var errors = findings.Count(found => found.Severity == Severity.Error);
        var shots = survey.Picks.DistinctBy(pick => pick.Shot).Count();
        var stations = survey.Picks.DistinctBy(pick => pick.Station).Count();
        run.Line($"{Prose.Count(survey.Picks.Count, "pick")} from {Prose.Count(shots, "shot")} at {Prose.Count(stations, "station")}.");
        foreach (var kind in findings.GroupBy(found => (found.Severity, found.Code)))
        {
            var shown = run.Get(showsAll) ? kind.Count() : MostOfAKind;
            run.Line($"\n{(kind.Key.Severity == Severity.Error ? "error" : "warning")}: {kind.Key.Code} ({kind.Count():N0})");
            kind.Take(shown).ToList().ForEach(found => run.Line($"  {found.Text}"));
            if (kind.Count() > shown)
            {
                run.Line($"  … and {kind.Count() - shown:N0} more; --all lists them.");
            }

            kind.Select(found => found.Remedy).OfType<string>().Distinct().ToList().ForEach(remedy => run.Line($"  {remedy}"));
        }

        run.Line(findings.Count == 0 ? "Nothing is wrong that can be seen in the tables." : $"\n{Prose.Count(errors, "error")} and {Prose.Count(findings.Count - errors, "warning")}.");
        run.Json(new
        {
            picks = survey.Picks.Count,
            shots,
            stations,
            errors,
            findings = findings.Select(found => new { severity = found.Severity, code = found.Code, file = found.File, line = found.Line, message = found.Message, remedy = found.Remedy }),
        });
        run.Warn(run.IsJson ? findings.Select(found => new Warning(found.Code, found.Text)) : []);
        run.ExitCode = errors > 0 || (run.Get(strict) && findings.Count > 0) ? App.BadInput : App.Success;
    }
}
