using Moho.Surveys;

namespace Moho.Waveforms;

/// <summary>The traces of a survey, each tied to a named shot and station.</summary>
public sealed class Recordings
{
    private IReadOnlyList<Gather>? gathers;

    private Recordings(IReadOnlyList<Trace> traces, Survey survey, IReadOnlyList<Warning> warnings) => (Traces, Survey, Warnings) = (traces, survey, warnings);

    /// <summary>In the order given. Each has its names, its sites and, where positions allow, a signed offset and places along the line.</summary>
    public IReadOnlyList<Trace> Traces { get; }

    /// <summary>The sites and settings, with no picks.</summary>
    public Survey Survey { get; }

    /// <summary>Shot gathers or station gathers, whichever are fuller.</summary>
    public IReadOnlyList<Gather> Gathers => gathers ??= Waveforms.Gathers.Sort(Traces);

    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>Takes geometry from the headers, and from the survey's sites where they match by name or by position.</summary>
    public static Recordings Of(Gather all, Survey? survey = null)
    {
        var table = survey?.Sites ?? [];
        var hasGeometry = all.Traces.Any(trace => trace.OffsetKm is not (null or 0) || trace.StationXKm is not (null or 0));
        var traces = hasGeometry ? PlaceLoneGather(all.Traces, table) : all.Traces;
        SiteFinder shotFinder = new(traces, SiteKind.Shot, table), stationFinder = new(traces, SiteKind.Station, table);
        var (shots, stations) = (shotFinder.Find(hasGeometry), stationFinder.Find(hasGeometry));
        var isMap = shots.Concat(stations).Any(site => site.EastingKm is not null);
        var isMarine = shots.Any(shot => shot.WaterDepthKm > 0 || shot is { ElevationKm: null, ShotDepthKm: > 0 });
        var tidy = shots.Concat(stations).Distinct().ToDictionary(site => site, site => Tidy(site, isMap, isMarine));
        var sites = new Survey(tidy.Values.OrderBy(site => site.Kind).ThenBy(site => site.XKm).Concat(table), [], survey?.Settings);
        var along = PlacesAlongLine(sites, [.. tidy.Values]);
        var hasSigns = traces.Any(trace => trace.OffsetKm < 0);
        var located = traces.Select((trace, i) =>
        {
            var (shot, station) = (tidy[shots[i]], tidy[stations[i]]);
            var stated = !hasGeometry || shotFinder.Moved.Contains(shots[i]) || stationFinder.Moved.Contains(stations[i]) ? null : trace.OffsetKm;
            var offset = stated ?? sites.Between(shot, station)?.RangeKm ?? (hasGeometry ? trace.OffsetKm : null);
            var direction = stated is not null && hasSigns ? null : along[station] - along[shot];
            return trace with
            {
                ShotSite = shot,
                StationSite = station,
                Shot = null,
                Station = null,
                ShotXKm = along[shot],
                StationXKm = along[station],
                OffsetKm = offset is { } size && direction is { } sign ? Math.CopySign(size, sign) : offset,
            };
        });

        var unlisted = shotFinder.Unlisted.Select(name => $"shot {name}").Concat(stationFinder.Unlisted.Select(name => $"station {name}")).ToList();
        var lacksDepths = stations.Any(station => station.WaterDepthKm > 0) && shots.All(shot => shot is { WaterDepthKm: null, ElevationKm: null });
        Warning?[] noticed =
        [
            unlisted.Count > 0 ? new("sites-unlisted", $"The sites table lacks {Prose.List(unlisted, 4)}, so what the headers say of them was used.") : null,
            lacksDepths ? new("no-water-depths", "The stations are at sea, but no shot has a water depth, so the water would be modelled as rock. Give water_depth_m in a sites table.") : null,
        ];
        return new([.. located], sites, [.. all.Warnings, .. noticed.OfType<Warning>()]);
    }

    /// <summary>The survey with these picks. Those on traces of unknown range are kept, but excluded.</summary>
    public Survey ToSurvey(IEnumerable<TracePick> picks) => Survey.With(picks: picks.Select(ToPick));

    internal Pick ToPick(TracePick pick)
    {
        var trace = pick.Trace;
        var path = trace is { ShotSite: { } shot, StationSite: { } station } ? Survey.Between(shot, station) : null;
        var rangeKm = Math.Abs(trace.OffsetKm ?? double.NaN);
        var decimals = Math.Clamp(2 - (int)Math.Floor(Math.Log10(pick.UncertaintyS)), 3, 12);
        return new(trace.Shot ?? "", trace.Station ?? "", Math.Round(pick.TimeS, decimals), rangeKm)
        {
            Phase = pick.Phase,
            UncertaintyS = Math.Round(pick.UncertaintyS, decimals),
            RangeIsComputed = Math.Abs(path?.RangeKm - rangeKm ?? 1) < 1e-9,
            AzimuthDeg = trace.ShotSite?.XKm is null ? path?.AzimuthDeg : null,
            Excluded = double.IsNaN(rangeKm),
            Extra = new Dictionary<string, string> { ["file"] = Path.GetFileName(trace.File) ?? "", ["trace"] = $"{trace.Number}", ["snr"] = FormattableString.Invariant($"{pick.SignalToNoise:0.0}") },
        };
    }

    /// <summary>One shot with offsets alone is put at zero on its own line.</summary>
    private static IReadOnlyList<Trace> PlaceLoneGather(IReadOnlyList<Trace> traces, IReadOnlyList<Site> table) =>
        table.Count == 0 && traces.All(trace => trace is { OffsetKm: not null, ShotXKm: null, ShotSite: null or { HasPosition: false } })
        && traces.DistinctBy(trace => trace.Shot ?? trace.File).Count() == 1
            ? [.. traces.Select(trace => trace with { ShotXKm = 0, StationXKm = trace.OffsetKm })]
            : traces;

    private static Site Tidy(Site site, bool isMap, bool isMarine)
    {
        // A header cannot tell a line from a map position whose northing is zero.
        site = isMap && site is { EastingKm: null, Latitude: null, XKm: not null } ? site with { EastingKm = site.XKm, NorthingKm = 0, XKm = null } : site;
        return isMarine && site is { Kind: SiteKind.Station, WaterDepthKm: null, ElevationKm: < 0 } ? site with { WaterDepthKm = -site.ElevationKm } : site;
    }

    private static Dictionary<Site, double?> PlacesAlongLine(Survey survey, List<Site> sites)
    {
        var mapped = sites.FindAll(site => site.XKm is null && site.HasPosition);
        try
        {
            var line = mapped.Count > 1 ? Profile.Fit(survey, mapped) : null;
            return sites.ToDictionary(site => site, site => site.XKm ?? line?.Project(site)?.XKm);
        }
        catch (UndeterminedException)
        {
            return sites.ToDictionary(site => site, site => site.XKm);
        }
    }
}
