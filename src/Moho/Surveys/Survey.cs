using Moho.Geodesy;

namespace Moho.Surveys;

/// <summary>
/// Sites and picks. A shot and a station may share an id (shot 1, station 1), so look sites up with
/// <see cref="ShotOf"/> and <see cref="StationOf"/>.
/// </summary>
public sealed class Survey
{
    private readonly Dictionary<string, Site> shots = [], stations = [];
    private SiteMap? map;

    /// <summary>A site that the picks name but the list lacks is added, with no position.</summary>
    public Survey(IEnumerable<Site> sites, IEnumerable<Pick> picks, SurveySettings? settings = null)
    {
        var all = sites.Where(site => OfKind(site.Kind).TryAdd(site.Id, site)).ToList();
        var listed = all.Select(site => site.Id).ToHashSet();
        Pick[] every = [.. picks];
        List<string> newShots = [], newStations = [];
        var (lastShot, hasExcluded) = ((string?)null, false);

        // One pass, since a million picks do not fit in the processor's cache.
        foreach (var pick in every)
        {
            if (!ReferenceEquals(pick.Shot, lastShot) && !listed.Contains(pick.Shot) && !shots.ContainsKey(pick.Shot))
            {
                shots[pick.Shot] = new(pick.Shot, SiteKind.Shot);
                newShots.Add(pick.Shot);
            }

            if (!listed.Contains(pick.Station) && !stations.ContainsKey(pick.Station))
            {
                stations[pick.Station] = new(pick.Station, SiteKind.Station);
                newStations.Add(pick.Station);
            }

            (lastShot, hasExcluded) = (pick.Shot, hasExcluded || pick.Excluded);
        }

        Sites = [.. all, .. newShots.Select(id => shots[id]), .. newStations.Select(id => stations[id])];
        AllPicks = every;
        Picks = hasExcluded ? Array.FindAll(every, pick => !pick.Excluded) : every;
        Settings = settings ?? new();
    }

    public IReadOnlyList<Site> Sites { get; }

    /// <summary>The picks in use.</summary>
    public IReadOnlyList<Pick> Picks { get; }

    /// <summary>Every pick, the excluded ones too.</summary>
    public IReadOnlyList<Pick> AllPicks { get; }

    public SurveySettings Settings { get; }

    /// <summary>What was noticed while reading the files.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>True for a survey under 2 km long, which is shown in metres and milliseconds.</summary>
    public bool IsNearSurface => Picks.Count > 0 && Picks.All(pick => pick.RangeKm < 2);

    internal SiteMap Map => map ??= new(Sites, Settings.Ellipsoid);

    /// <summary>The site with this id, of the preferred kind if both exist.</summary>
    public Site? FindSite(string id, SiteKind preferred = SiteKind.Station) =>
        OfKind(preferred).TryGetValue(id, out var site) || (preferred == SiteKind.Shot ? stations : shots).TryGetValue(id, out site) ? site : null;

    public Site ShotOf(Pick pick) => FindSite(pick.Shot, SiteKind.Shot) ?? new(pick.Shot, SiteKind.Shot);

    public Site StationOf(Pick pick) => FindSite(pick.Station) ?? new(pick.Station, SiteKind.Station);

    /// <summary>Range and azimuth from coordinates; null unless both sites have the same kind of position.</summary>
    public Geodesic? Between(Site from, Site to) => SiteMap.Between(from, to, Settings.Ellipsoid);

    /// <summary>A copy with some parts replaced.</summary>
    public Survey With(IEnumerable<Site>? sites = null, IEnumerable<Pick>? picks = null, SurveySettings? settings = null) =>
        new(sites ?? Sites, picks ?? AllPicks, settings ?? Settings) { Warnings = Warnings };

    private Dictionary<string, Site> OfKind(SiteKind kind) => kind == SiteKind.Shot ? shots : stations;
}
