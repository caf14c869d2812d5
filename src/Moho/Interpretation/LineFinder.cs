using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <param name="Survey">The part of the survey on the line, with positions along it.</param>
internal sealed record SurveyLine(Profile Profile, Survey Survey, bool IsFromRanges = false);

/// <summary>Chooses the profiles along which to draw sections.</summary>
internal static class LineFinder
{
    private const int LeastSites = 4, MaxLines = 12;
    private const string Override = "[[profiles]] in survey.toml";

    public static IReadOnlyList<SurveyLine> Find(Survey survey, Notes notes)
    {
        if (survey.Settings.Profiles.Count > 0)
        {
            return [.. survey.Settings.Profiles.Select(definition =>
            {
                var profile = Profile.Through(survey, definition.Through, definition.Name);
                return new SurveyLine(profile, profile.Flatten(survey, definition.HalfWidthKm ?? 0.1 * profile.LengthKm));
            })];
        }

        var observed = survey.Picks.SelectMany(pick => new[] { survey.ShotOf(pick), survey.StationOf(pick) }).ToHashSet(ReferenceEqualityComparer.Instance);
        var located = survey.Sites.Where(site => observed.Contains(site) && survey.Map.Locate(site) is not null).ToList();
        if (2 * located.Count < observed.Count && RangeLine.Place(survey) is { } placed)
        {
            notes.Assume("Most sites have no coordinates, so they were placed along one straight line by their ranges.", "Give coordinates in the sites table.");
            var line = Profile.Fit(placed, name: "line");
            return [new(line, line.Flatten(placed), IsFromRanges: true)];
        }

        bool IsLine(IEnumerable<Site> sites) => sites.Select(survey.Map.Locate).Distinct().Take(LeastSites).Count() == LeastSites;
        var named = located.Where(site => site.Line is not null).GroupBy(site => site.Line!).Where(IsLine).ToList();
        if (named.Count > MaxLines)
        {
            notes.Warn("many-lines", $"Sections are drawn for the {MaxLines} largest of {named.Count} lines. Name the ones wanted under {Override}.");
        }

        var lines = named.Count > 0 && !survey.Map.IsLinear ? Distinct(survey, named)
            : IsLine(located) ? [Straight(survey, located, named is [var only] ? only.Key : "line")]
            : [];
        if (lines.Count == 0)
        {
            notes.Warn("no-profile", "No section is drawn, since too few sites have positions and their ranges do not put them on one line. Give coordinates in the sites table.");
        }
        else if (!survey.Map.IsLinear)
        {
            notes.Assume($"Sections follow the best straight line through {(named.Count > 0 ? "each named line" : "the sites")}, and take in the sites near it. Picks keep their true ranges.", Override);
        }

        return lines;
    }

    // A line that lies along a larger one is already part of that one's section.
    private static List<SurveyLine> Distinct(Survey survey, List<IGrouping<string, Site>> named)
    {
        var lines = new List<SurveyLine>();
        foreach (var members in named.OrderByDescending(line => line.Count()).Take(MaxLines))
        {
            var line = Straight(survey, [.. members], members.Key);
            if (!lines.Exists(larger => line.Survey.Sites.Count(site => larger.Survey.FindSite(site.Id, site.Kind) is not null) >= 0.9 * line.Survey.Sites.Count))
            {
                lines.Add(line);
            }
        }

        return [.. lines.OrderBy(line => named.FindIndex(members => members.Key == line.Profile.Name))];
    }

    // The line takes in its own sites and others as near to it, up to half its length beyond each end. Stations are scarce, and may lie farther off.
    private static SurveyLine Straight(Survey survey, List<Site> members, string name)
    {
        var profile = Profile.Fit(survey, members, name);
        var scatterKm = Statistics.Quantile(members.Select(site => Math.Abs(profile.Project(site)!.Value.OffLineKm)), 0.95);
        var halfWidthKm = Math.Clamp(1.5 * scatterKm, 0.06 * profile.LengthKm, 0.15 * profile.LengthKm);
        var flat = profile.Flatten(survey, Math.Max(halfWidthKm, 0.12 * profile.LengthKm));
        var middleKm = profile.StartKm + profile.LengthKm / 2;
        bool IsNear(Site site) => Math.Abs(site.XKm!.Value - middleKm) <= profile.LengthKm
            && (site.Kind == SiteKind.Station || Math.Abs(profile.Project(site)!.Value.OffLineKm) <= halfWidthKm);
        return new(profile, flat.With(flat.Sites.Where(IsNear), flat.AllPicks.Where(pick => IsNear(flat.ShotOf(pick)) && IsNear(flat.StationOf(pick)))));
    }
}
