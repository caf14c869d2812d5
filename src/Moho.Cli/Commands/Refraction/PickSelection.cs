using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Surveys;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>Reads a survey or a bare table of ranges and times, and keeps the picks that the options choose.</summary>
internal sealed class PickSelection : IOptionSet
{
    private readonly Option<string?> phase = CommonOptions.Phase();
    private readonly Option<string[]> shots = MohoCommand.Repeated("--shot", "IDS", "Use only these shots: names, runs such as D2..D10, or starts such as D*, separated by commas.");
    private readonly Option<string[]> stations = MohoCommand.Repeated("--station", "IDS", "Use only these stations, named in the same way.");
    private readonly Option<GatherSide?> side = MohoCommand.Choice<GatherSide>("--side", "Use only the picks to this side of the gather's own shot or station.");
    private readonly Option<double[]?> ranges = CommonOptions.Ranges();

    /// <summary>The survey, holding only the chosen picks.</summary>
    public Survey Read(CommandRun run, string path, bool refractionsOnly = true) => Select(run, SurveyFiles.ReadSource(path, needsSites: false), refractionsOnly);

    /// <param name="refractionsOnly">Leaves out reflections, S waves and ignored phases, unless a phase is named.</param>
    public Survey Select(CommandRun run, SurveySource source, bool refractionsOnly, SiteKind? centre = null)
    {
        var survey = source.Assemble(isLastUse: true);
        run.Warn(survey.Warnings);
        var picks = OfPhase(run, survey, run.Get(phase), refractionsOnly);
        picks = Named(picks, run.Get(shots), pick => pick.Shot, "shot");
        picks = Named(picks, run.Get(stations), pick => pick.Station, "station");
        picks = run.Get(ranges) is [var min, var max] ? [.. picks.Where(pick => pick.RangeKm >= min && pick.RangeKm <= max)] : picks;
        picks = run.Get(side) is { } chosen ? PickGathers.OnSide(picks, centre ?? PickGathers.Centre(picks), chosen) : picks;
        return picks.Count == 0 ? throw new InputException("no pick is left by this selection. Widen it; --ranges is in km.", source.PicksPath)
            : picks.Count == survey.AllPicks.Count ? survey
            : survey.With(picks: picks);
    }

    private static IReadOnlyList<Pick> OfPhase(CommandRun run, Survey survey, string? name, bool refractionsOnly)
    {
        var names = survey.Picks.PhaseNames();
        if (name is not null)
        {
            return survey.Picks.OfPhase(name) is { Count: > 0 } found ? found
                : throw new InputException($"No pick has phase '{name}'. {(names.Count > 0 ? $"The phases are {Prose.List(names, 12)}." : "These picks have no phases; leave out --phase.")}");
        }

        var unwanted = names.Where(other => !Phases.IsRefractedP(other) || survey.Settings.IgnoredPhases.Contains(other, StringComparer.OrdinalIgnoreCase)).ToHashSet();
        if (!refractionsOnly || unwanted.Count == 0 || survey.Picks.Where(pick => !unwanted.Contains(pick.Phase ?? "")).ToList() is not { Count: > 0 } first)
        {
            return survey.Picks;
        }

        run.Line($"Picks of {Prose.List(unwanted)} are left out; --phase selects them.");
        return first;
    }

    private static IReadOnlyList<Pick> Named(IReadOnlyList<Pick> picks, string[]? lists, Func<Pick, string> site, string noun)
    {
        if (lists is null or [])
        {
            return picks;
        }

        var ids = picks.Select(site).Distinct().ToList();
        var chosen = lists.SelectMany(list => ids.Contains(list) ? [list] : list.Split(',', StringSplitOptions.TrimEntries))
            .SelectMany(pattern => ids.FindAll(id => Matches(pattern, id)) is { Count: > 0 } found
                ? found
                : throw new InputException($"No {noun} of the selected picks matches '{pattern}'. There are {Prose.List(ids, 12)}.")).ToHashSet();
        return [.. picks.Where(pick => chosen.Contains(site(pick)))];
    }

    private static bool Matches(string pattern, string id)
    {
        if (pattern.Split("..") is [var from, var to] && Numbered(from) is var (prefix, first) && Numbered(to) is var (_, last))
        {
            return Numbered(id) is var (start, number) && start.Equals(prefix, StringComparison.OrdinalIgnoreCase) && number >= Math.Min(first, last) && number <= Math.Max(first, last);
        }

        return pattern.EndsWith('*') ? id.StartsWith(pattern[..^1], StringComparison.OrdinalIgnoreCase) : id.Equals(pattern, StringComparison.OrdinalIgnoreCase);
    }

    // C54A counts as C54.
    private static (string Prefix, long Number)? Numbered(string id)
    {
        var stem = id[..(id.AsSpan().LastIndexOfAnyInRange('0', '9') + 1)];
        var prefix = stem[..(stem.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1)];
        return long.TryParse(stem.AsSpan(prefix.Length), out var number) ? (prefix, number) : null;
    }
}
