using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats.Surveys;
using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>Changes to the times for one run, from columns of the picks table or from a table of time terms.</summary>
internal sealed class TimeAdjustments : IOptionSet
{
    private readonly Option<string[]> add = MohoCommand.Repeated("--add", "COLUMN", "Add this column of the picks table, such as correction_s, to the times.");
    private readonly Option<string[]> subtract = MohoCommand.Repeated("--subtract", "COLUMN", "Subtract this column from the times.");
    private readonly Option<string?> terms = MohoCommand.Text("--shot-terms", "FILE", "Subtract each shot's time term, from a table of site and term_s such as timeterms writes.");

    /// <summary>The same list when nothing was asked for.</summary>
    public IReadOnlyList<Pick> Apply(CommandRun run, IReadOnlyList<Pick> picks, string picksPath)
    {
        var columns = (run.Get(add) ?? []).Select(name => (Name: name, Sign: 1)).Concat((run.Get(subtract) ?? []).Select(name => (Name: name, Sign: -1))).ToList();
        if (columns.Count == 0 && picks.SelectMany(pick => pick.Extra).Where(cell => cell.Value != "0").Select(cell => cell.Key).Distinct().FirstOrDefault(IsCorrection) is { } unused)
        {
            run.Warn(new Warning("unused-correction", $"Column '{unused}' is not applied: the times are fitted as they stand. Use --add {unused} or --subtract {unused} to apply it."));
        }

        foreach (var (name, sign) in columns)
        {
            var values = SurveyLogs.ReadPickColumn(picksPath, name);
            picks = [.. picks.Select(pick => pick with
            {
                TimeS = pick.TimeS + sign * (values.TryGetValue(pick.SourceLine, out var value) ? value : throw new InputException($"{name} is empty. Write 0 for no correction.", picksPath, pick.SourceLine)),
            })];
        }

        return run.Get(terms) is { } path ? WithoutShotTerms(picks, path) : picks;
    }

    private static bool IsCorrection(string heading) =>
        new Column("correction_s", Units.Time, "corr time_correction static statics subtract add datum_correction shot_term").Match(Column.Normalise(heading)) is not null;

    private static List<Pick> WithoutShotTerms(IReadOnlyList<Pick> picks, string path)
    {
        var terms = SurveyLogs.ReadShotTerms(path);
        var hasOnePhase = terms.SelectMany(site => site).DistinctBy(term => term.Phase).Count() == 1;
        return [.. picks.Select(pick => terms[pick.Shot].Where(term => hasOnePhase || Phases.Same(term.Phase, pick.Phase)).ToList() is [var found, ..]
            ? pick with { TimeS = pick.TimeS - found.TermS }
            : throw new InputException($"there is no {(hasOnePhase ? "" : $"{pick.Phase} ")}term for shot {pick.Shot}. Add one, or leave the shot out.", path))];
    }
}
