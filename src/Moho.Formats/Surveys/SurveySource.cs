using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>A survey's tables as read, before picks are joined to sites.</summary>
internal sealed record SurveySource(string? PicksPath, List<Pick> Picks, string? SitesPath, List<(Site Site, int Line)> Sites, SurveySettings Settings, List<Warning> Warnings)
{
    /// <summary>Joins picks to sites, and fills in ranges and azimuths.</summary>
    /// <param name="faults">When given, faults are collected here and the rest of the survey is returned, instead of throwing at the first.</param>
    /// <param name="isLastUse">The survey may take this source's picks for its own, without copying them.</param>
    public Survey Assemble(List<(string Code, InputException Error)>? faults = null, bool isLastUse = false)
    {
        void Fail(string code, InputException error) => (faults ?? throw error).Add((code, error));
        var warnings = Warnings.ToList();
        var sites = new Survey(DistinctSites(Fail, warnings), [], Settings);
        var spellings = sites.Sites.Select(site => site.Id).Distinct().GroupBy(id => id, StringComparer.OrdinalIgnoreCase)
            .Where(group => group.Count() == 1).ToDictionary(group => group.Key, group => group.Key, StringComparer.OrdinalIgnoreCase);
        var picks = new Pick[Picks.Count];
        var isSound = new bool[picks.Length];
        const int Block = 20_000;
        Threads.For((picks.Length + Block - 1) / Block, block =>
        {
            for (var i = block * Block; i < Math.Min(picks.Length, (block + 1) * Block); i++)
            {
                picks[i] = Locate(Picks[i], sites, spellings, isLastUse);
                isSound[i] = picks[i].AzimuthDeg is not null;
            }
        });

        var unknown = new HashSet<string>();
        var unranged = new List<Pick>();
        for (var i = 0; i < picks.Length; i++)
        {
            if (isSound[i])
            {
                continue;
            }

            var pick = picks[i];
            var stranger = SitesPath is null || pick.Excluded ? null : sites.FindSite(pick.Shot) is null ? pick.Shot : sites.FindSite(pick.Station) is null ? pick.Station : null;
            if (stranger is not null && (faults is not null || double.IsNaN(pick.RangeKm)) && !unknown.Contains(stranger))
            {
                Fail("unknown-site", new($"site '{stranger}' is not in {Path.GetFileName(SitesPath)}. Correct the name, or add the site.", PicksPath, pick.SourceLine));
            }

            _ = stranger is not null && unknown.Add(stranger);
            if (double.IsNaN(pick.RangeKm) && !pick.Excluded)
            {
                unranged.Add(pick);
                picks[i] = pick with { Excluded = true, IsIncomplete = true };
            }
        }

        if (unranged.Count > 0 && picks.All(pick => pick.Excluded))
        {
            throw new InputException("no pick has a range. Add a range_km column, or a sites.csv with positions in the same folder.", PicksPath, unranged[0].SourceLine);
        }

        if (unranged.Count > 0)
        {
            warnings.Add(new("no-range", $"{PicksPath}: {Prose.Count(unranged.Count, "pick")} left out, having neither a range nor two located sites (line {Prose.List(unranged.Select(pick => $"{pick.SourceLine}"))})."));
        }

        if (unknown.Count > 0 && faults is null)
        {
            warnings.Add(new("unknown-site", $"{SitesPath} does not list {Prose.List(unknown)}. Their picks are used with the given ranges; check the spelling."));
        }

        if (UnitFault(picks) is { } fault)
        {
            Fail("wrong-unit", new(fault, PicksPath));
        }

        return new(sites.Sites, picks, Settings) { Warnings = warnings };
    }

    private static Pick Locate(Pick pick, Survey sites, Dictionary<string, string> spellings, bool isLastUse)
    {
        if (sites.Sites.Count == 0)
        {
            return pick;
        }

        var shot = sites.FindSite(pick.Shot, SiteKind.Shot) ?? sites.FindSite(spellings.GetValueOrDefault(pick.Shot, ""), SiteKind.Shot);
        var station = sites.FindSite(pick.Station) ?? sites.FindSite(spellings.GetValueOrDefault(pick.Station, ""));
        var path = shot is null || station is null ? null : sites.Between(shot, station);
        var (shotId, stationId) = (shot?.Id ?? pick.Shot, station?.Id ?? pick.Station);
        return (isLastUse && shotId == pick.Shot && stationId == pick.Station ? pick : pick with { Shot = shotId, Station = stationId }).Located(path);
    }

    // A wrong unit would otherwise give a confident answer that is out by a thousand.
    private static string? UnitFault(Pick[] picks)
    {
        var sample = Enumerable.Range(0, Math.Min(picks.Length, 2000)).Select(i => picks[picks.Length <= 2000 ? i : (int)((long)i * picks.Length / 2000)])
            .Where(pick => !pick.Excluded && pick.TimeS > 0 && pick.RangeKm > 0).ToList();
        var speed = Statistics.Median(sample.Select(pick => pick.RangeKm / pick.TimeS));

        // Metres and milliseconds taken for km and s give the right velocities, but those of soil over many km.
        var slow = sample.FindAll(pick => pick.RangeKm > 5 && pick.TimeS > 1.1 * pick.RangeKm && Phases.IsRefractedP(pick.Phase));
        return speed > 40 ? $"range over time is typically {speed:N0} km/s, which no wave reaches. If distances are in metres, head them range_m or x_m; reduced times must be restored."
            : speed < 0.03 ? $"range over time is typically {speed:G2} km/s, slower than any seismic wave. If times are in milliseconds, head them time_ms."
            : slow.Count >= Math.Max(5, 0.1 * sample.Count) ? $"many picks are slower than any P wave over such a range, as {slow[0].RangeKm:G4} km in {slow[0].TimeS:G4} s. "
                + "If the table is in metres and milliseconds, say so in its headings: range_m or x_m, and time_ms."
            : null;
    }

    private List<Site> DistinctSites(Action<string, InputException> fail, List<Warning> warnings)
    {
        var first = new Dictionary<(string, SiteKind), (Site Site, int Line)>();
        foreach (var (site, line) in Sites)
        {
            if (!first.TryAdd((site.Id, site.Kind), (site, line)) && first[(site.Id, site.Kind)] is var earlier)
            {
                if (earlier.Site with { Extra = site.Extra } == site)
                {
                    warnings.Add(new("duplicate-site", $"{SitesPath}, line {line}: '{site.Id}' repeats line {earlier.Line}, and is read once."));
                }
                else
                {
                    fail("duplicate-site", new($"'{site.Id}' is already on line {earlier.Line}, with other values. Remove one row, or rename one site.", SitesPath, line));
                }
            }
        }

        return [.. first.Values.Select(entry => entry.Site)];
    }
}
