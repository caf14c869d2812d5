using System.Collections.ObjectModel;
using Moho.Surveys;

namespace Moho.Checking;

public enum Severity
{
    /// <summary>Cannot be right, and would spoil a result.</summary>
    Error,

    /// <summary>Deserves a look.</summary>
    Warning,
}

/// <summary>Something wrong with a survey. It points at a pick or a site where it can.</summary>
public sealed record CheckFinding(Severity Severity, string Code, string Problem, string Remedy, Pick? Pick = null, Site? Site = null);

public sealed record CheckOptions
{
    /// <summary>How far a stated range may differ from the coordinates'. By default 0.5 % of it, or 0.1 % of the survey's long ranges if that is more.</summary>
    public double? RangeToleranceKm { get; init; }

    /// <summary>For picks with no uncertainty. By default 50 ms, or 1 ms in a near-surface survey.</summary>
    public double? PickErrorS { get; init; }

    /// <summary>Firing times let the ship's speed test its fixes.</summary>
    public IReadOnlyDictionary<string, ShotLog> Shots { get; init; } = ReadOnlyDictionary<string, ShotLog>.Empty;
}

/// <summary>Finds what goes wrong in real tables, in time that grows in step with their size.</summary>
public static class SurveyCheck
{
    /// <summary>Errors come first.</summary>
    public static IReadOnlyList<CheckFinding> Run(Survey survey, CheckOptions? options = null)
    {
        options ??= new();
        var picks = new PickChecks(survey, options);
        CheckFinding[] findings =
        [
            .. picks.Duplicates(), .. picks.Ranges(), .. picks.Times(), .. picks.Reciprocals(), .. ShipTrack.BadFixes(survey, options.Shots), .. Sites(survey), .. Settings(survey),
        ];
        return [.. findings.OrderBy(finding => finding.Severity)];
    }

    private static IEnumerable<CheckFinding> Sites(Survey survey)
    {
        foreach (var site in survey.Sites)
        {
            if (site is { WaterDepthKm: > 0, ElevationKm: > 0.05 })
            {
                yield return new(Severity.Warning, "site-depths", $"{site.Id} has a water depth and yet stands {1000 * site.ElevationKm:0.#} m above sea level.", "The height is ignored for the ground; below sea level it is negative.", Site: site);
            }
            else if (site.WaterDepthKm > 0 && site.ShotDepthKm > 1.05 * site.WaterDepthKm + 0.002)
            {
                yield return new(Severity.Warning, "site-depths", $"{site.Id} was fired at {1000 * site.ShotDepthKm:0.#} m in {1000 * site.WaterDepthKm:0.#} m of water.", "Check that the two are not swapped.", Site: site);
            }
        }

        foreach (var spellings in survey.Sites.GroupBy(site => (site.Kind, site.Id.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant())).Where(group => group.Count() > 1))
        {
            yield return new(Severity.Warning, "duplicate-site", $"{Prose.List(spellings.Select(site => $"'{site.Id}'"))} differ only in case or spaces, and count as different sites.", "Use one spelling if they are one.", Site: spellings.Last());
        }
    }

    private static IEnumerable<CheckFinding> Settings(Survey survey)
    {
        var settings = survey.Settings;
        var known = survey.Sites.Select(site => site.Id).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var named = settings.Ties.SelectMany(tie => new[] { (Id: tie.A, Role: "a tie"), (Id: tie.B, Role: "a tie") })
            .Concat(settings.FixedTerms.Select(term => (Id: term.Site, Role: "a fixed term")))
            .Concat(settings.Profiles.SelectMany(profile => profile.Through.Select(id => (Id: id, Role: $"profile '{profile.Name}'"))));
        return named.Where(name => !known.Contains(name.Id)).Distinct()
            .Select(name => new CheckFinding(Severity.Error, "unknown-site", $"survey.toml names '{name.Id}' in {name.Role}, and there is no such site.", "Correct the name."));
    }
}
