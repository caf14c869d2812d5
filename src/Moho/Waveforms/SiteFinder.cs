using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Waveforms;

/// <summary>
/// Finds the shots, or the stations, behind a set of traces. Headers often number channels rather than places, so a position
/// outranks a name; a sites table outranks both.
/// </summary>
internal sealed class SiteFinder(IReadOnlyList<Trace> traces, SiteKind kind, IReadOnlyList<Site> table)
{
    private readonly List<Site> listed = [.. table.Where(site => site.Kind == kind)];

    /// <summary>The sites whose position came from the table.</summary>
    public HashSet<Site> Moved { get; } = [];

    /// <summary>The names that the table does not have.</summary>
    public List<string> Unlisted { get; } = [];

    /// <summary>One site for each trace; traces from the same place share it.</summary>
    public Site[] Find(bool usesPositions)
    {
        var stated = traces.Select(trace => Stated(trace, usesPositions)).ToArray();
        var channels = ChannelNumbers();
        var groups = Enumerable.Range(0, stated.Length).GroupBy(i => KeyOf(stated[i], traces[i], channels[i])).Select(group => group.ToList()).ToList();
        var hasOwnNames = groups.All(group => group.All(i => stated[i].Id.Length > 0 && stated[i].Id == stated[group[0]].Id))
            && groups.DistinctBy(group => stated[group[0]].Id).Count() == groups.Count;
        var names = hasOwnNames ? groups.ConvertAll(group => stated[group[0]].Id) : Invent(groups, stated);
        var byName = listed.DistinctBy(site => site.Id, StringComparer.OrdinalIgnoreCase).ToDictionary(site => site.Id, StringComparer.OrdinalIgnoreCase);
        var byNumber = listed.ToLookup(site => Digits(site.Id));
        var sites = new Site[stated.Length];
        foreach (var (group, name) in groups.Zip(names))
        {
            var site = stated[group[0]] with { Id = name };
            var trustsName = hasOwnNames || !site.HasPosition || !char.IsAsciiDigit(name[0]);
            var match = (trustsName ? byName.GetValueOrDefault(name) : null) ?? AtSamePlace(site)
                ?? (trustsName && Digits(name) is { Length: > 0 } number && byNumber[number].Count() == 1 ? byNumber[number].First() : null);
            site = match is null ? site : Merge(site, match);
            if (match is { HasPosition: true })
            {
                Moved.Add(site);
            }
            else if (match is null && table.Count > 0)
            {
                Unlisted.Add(name);
            }

            group.ForEach(i => sites[i] = site);
        }

        return sites;
    }

    /// <summary>So that station 7 of a header can find R007 in a table.</summary>
    private static string Digits(string name) => string.Concat(name.Where(char.IsAsciiDigit)).TrimStart('0');

    private static Site Merge(Site header, Site row) =>
        (row.HasPosition ? row : row with { Latitude = header.Latitude, Longitude = header.Longitude, EastingKm = header.EastingKm, NorthingKm = header.NorthingKm, XKm = header.XKm }) with
        {
            ElevationKm = row.ElevationKm ?? (row.WaterDepthKm is null ? header.ElevationKm : null),
            WaterDepthKm = row.WaterDepthKm ?? header.WaterDepthKm,
            ShotDepthKm = row.ShotDepthKm ?? header.ShotDepthKm,
        };

    private static (double, double) PlaceOf(Site site) => (Math.Round(site.XKm ?? site.EastingKm ?? site.Longitude ?? 0, 7), Math.Round(site.NorthingKm ?? site.Latitude ?? 0, 7));

    /// <summary>Repeated shots at one place stay apart; channels at one place are one station.</summary>
    private (string?, (double, double)) KeyOf(Site site, Trace trace, int channel) =>
        kind == SiteKind.Shot ? (site.Id.Length > 0 ? site.Id : trace.File, PlaceOf(site))
        : site.HasPosition ? (null, PlaceOf(site))
        : (site.Id.Length > 0 ? site.Id : $"#{channel}", default);

    /// <summary>Each trace's place in its shot's record, which is all that tells unnamed stations apart.</summary>
    private int[] ChannelNumbers()
    {
        var counts = new Dictionary<(string?, string?), int>();
        return [.. traces.Select(trace => counts[(trace.File, trace.Shot)] = counts.GetValueOrDefault((trace.File, trace.Shot)) + 1)];
    }

    private Site Stated(Trace trace, bool usesPositions)
    {
        var (site, name, xKm) = kind == SiteKind.Shot ? (trace.ShotSite, trace.Shot, trace.ShotXKm) : (trace.StationSite, trace.Station, trace.StationXKm);
        site = (site ?? new("", kind)) with { Id = name ?? "", Kind = kind };
        return site with { XKm = usesPositions && site.EastingKm is null && site.Latitude is null ? xKm : null };
    }

    /// <summary>Shots keep their names, with a suffix where a few repeat. Otherwise the files' names if each site has its own file, or numbers in order of position.</summary>
    private List<string> Invent(List<List<int>> groups, Site[] stated)
    {
        var given = groups.ConvertAll(group => stated[group[0]].Id);
        if (kind == SiteKind.Shot && given.TrueForAll(name => name.Length > 0) && given.Distinct().Count() > 0.6 * groups.Count)
        {
            var uses = new Dictionary<string, int>();
            return given.ConvertAll(name => (uses[name] = uses.GetValueOrDefault(name) + 1) == 1 ? name : $"{name}~{uses[name]}");
        }

        var stems = groups.ConvertAll(group => group.All(i => traces[i].File == traces[group[0]].File) ? Path.GetFileNameWithoutExtension(traces[group[0]].File) ?? "" : "");
        if (stems.All(stem => stem.Length > 0) && stems.Distinct().Count() == groups.Count)
        {
            return stems;
        }

        var names = new string[groups.Count];
        foreach (var (rank, group) in Enumerable.Range(0, groups.Count).OrderBy(group => PlaceOf(stated[groups[group][0]])).Index())
        {
            names[group] = $"{rank + 1}";
        }

        return [.. names];
    }

    /// <summary>The listed site that is within 50 m and much nearer than any other.</summary>
    private Site? AtSamePlace(Site site)
    {
        var near = listed.Where(row => !(Math.Abs(row.Latitude - site.Latitude ?? 0) + Math.Abs(row.Longitude - site.Longitude ?? 0) > 0.05))
            .Select(row => (Row: row, Km: SiteMap.Between(site, row, Ellipsoid.Wgs84)?.RangeKm ?? double.PositiveInfinity)).OrderBy(pair => pair.Km).Take(2).ToList();
        return near is [{ Km: < 0.05 } best, ..] && (best.Km < 1e-5 || (near.Count > 1 && best.Km < 0.1 * near[1].Km)) ? best.Row : null;
    }
}
