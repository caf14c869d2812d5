using Moho.Geodesy;

namespace Moho.Surveys;

/// <summary>
/// Sites and picks. A shot and a station may share an id (shot 1, station 1), so look sites up with
/// <see cref="ShotOf"/> and <see cref="StationOf"/>.
/// </summary>
public sealed class Survey
{
    private readonly Dictionary<(string Id, SiteKind Kind), Site> sitesByKey = [];
    private SiteMap? map;

    /// <summary>A site that the picks name but the list lacks is added, with no position.</summary>
    public Survey(IEnumerable<Site> sites, IEnumerable<Pick> picks, SurveySettings? settings = null)
    {
        var all = sites.Where(site => sitesByKey.TryAdd((site.Id, site.Kind), site)).ToList();
        var listed = all.Select(site => site.Id).ToHashSet();
        AllPicks = [.. picks];
        foreach (var (kind, ids) in new[] { (SiteKind.Shot, AllPicks.Select(p => p.Shot)), (SiteKind.Station, AllPicks.Select(p => p.Station)) })
        {
            foreach (var id in ids.Distinct().Where(id => !listed.Contains(id)))
            {
                all.Add(sitesByKey[(id, kind)] = new(id, kind));
            }
        }

        Sites = all;
        Picks = AllPicks.Any(pick => pick.Excluded) ? [.. AllPicks.Where(pick => !pick.Excluded)] : AllPicks;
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
        sitesByKey.GetValueOrDefault((id, preferred)) ?? sitesByKey.GetValueOrDefault((id, preferred == SiteKind.Shot ? SiteKind.Station : SiteKind.Shot));

    public Site ShotOf(Pick pick) => FindSite(pick.Shot, SiteKind.Shot) ?? new(pick.Shot, SiteKind.Shot);

    public Site StationOf(Pick pick) => FindSite(pick.Station) ?? new(pick.Station, SiteKind.Station);

    /// <summary>Range and azimuth from coordinates; null unless both sites have the same kind of position.</summary>
    public Geodesic? Between(Site from, Site to) => SiteMap.Between(from, to, Settings.Ellipsoid);

    /// <summary>A copy with some parts replaced.</summary>
    public Survey With(IEnumerable<Site>? sites = null, IEnumerable<Pick>? picks = null, SurveySettings? settings = null) =>
        new(sites ?? Sites, picks ?? AllPicks, settings ?? Settings) { Warnings = Warnings };
}
