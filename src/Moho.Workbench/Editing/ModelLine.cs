using Moho.Interpretation;
using Moho.Surveys;

namespace Moho.Workbench.Editing;

/// <summary>A profile on which a model can be built.</summary>
/// <param name="Profile">Null where there are too few sites to draw one through.</param>
/// <param name="Sites">For each of the survey's sites, the same with its position along the line; null if it is off the line.</param>
/// <param name="Suffix">What sets this line's files apart from those of the others.</param>
internal sealed record ModelLine(string Name, Profile? Profile, IReadOnlyList<Site?> Sites, string Suffix)
{
    public string ModelName => $"model{Suffix}.json";

    public string TomogramName => $"tomogram{Suffix}.mesh";

    /// <summary>A lone line has the positions that the commands give it, so that they can use its model.json.</summary>
    public static IReadOnlyList<ModelLine> Find(Survey survey)
    {
        var placed = survey.Sites.Where(site => site.HasPosition).ToList();
        var hasExtent = placed.Select(survey.Map.Locate).OfType<Geodesy.MapPoint>().Distinct().Skip(1).Any();
        if (survey.Settings.Profiles.Count == 0 && (placed.Count > 0 || survey.Sites.Count == 0) && placed.TrueForAll(site => site.XKm is not null))
        {
            return [Of(survey, "line", hasExtent ? Profile.Fit(survey) : null, placed, "")];
        }

        var everyPick = survey.With(picks: survey.AllPicks.Where(pick => double.IsFinite(pick.RangeKm + pick.TimeS)).Select(pick => pick with { Excluded = false }));
        var found = everyPick.Picks.Count > 0 || survey.Settings.Profiles.Count > 0 ? LineFinder.Find(everyPick, new()) : [];
        if (found.Count > 1)
        {
            var labels = found.Select(line =>
                string.Concat(line.Profile.Name.Take(30).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-'))).ToList();
            return [.. found.Select((line, i) =>
                Of(survey, line.Profile.Name, line.Profile, line.Survey.Sites, $"@{labels[i]}{(labels.IndexOf(labels[i]) == i ? "" : $"-{i}")}"))];
        }

        if (found is [{ IsFromRanges: true } ranged])
        {
            return [Of(survey, "line", null, ranged.Survey.Sites, "")];
        }

        var definition = survey.Settings.Profiles.SingleOrDefault();
        var profile = definition is not null ? found[0].Profile : hasExtent ? Profile.Fit(survey, name: "line") : null;
        return profile is null ? [] : [Of(survey, profile.Name, profile, profile.Flatten(survey, definition?.HalfWidthKm ?? double.PositiveInfinity).Sites, "")];
    }

    /// <summary>Those of some picks that are in use and have both ends on the line, with their indices.</summary>
    public (int[] Indices, Survey Survey) Select(Snapshot snapshot, IEnumerable<int> picks)
    {
        var (index, all) = (snapshot.Index, snapshot.Survey.AllPicks);
        int[] kept = [.. picks.Where(pick => !all[pick].Excluded && Sites[index.Shots[pick]] is not null && Sites[index.Stations[pick]] is not null)];
        var ends = kept.SelectMany(pick => new[] { index.Shots[pick], index.Stations[pick] }).Distinct();
        return (kept, new(ends.Select(site => Sites[site]!), kept.Select(pick => all[pick]), snapshot.Survey.Settings with { Profiles = [] }));
    }

    private static ModelLine Of(Survey survey, string name, Profile? profile, IEnumerable<Site> onLine, string suffix)
    {
        var byKey = onLine.Where(site => site.XKm is not null).ToDictionary(site => (site.Id, site.Kind));
        return new(name, profile, [.. survey.Sites.Select(site => byKey.GetValueOrDefault((site.Id, site.Kind)))], suffix);
    }
}
