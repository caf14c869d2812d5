using Moho.Numerics;
using Moho.Processing;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Waveforms;
using Moho.Workbench.Editing;

namespace Moho.Workbench.Routes;

/// <summary>Which traces to show, how to process them, and which model goes with them.</summary>
internal sealed record SectionQuery(int Site, string? Channel = null, double? LowHz = null, double? HighHz = null,
    double? AgcS = null, int Line = 0, double? FrequencyHz = null);

/// <summary>The gathers of the Records view, and the model's times across them.</summary>
internal static class Sections
{
    private const long MostSamples = 200_000_000;
    private const int MostCurvePoints = 240;

    public static List<string> Channels(Snapshot snapshot, int site) =>
        [.. snapshot.Observations.TracesOf(snapshot.SiteAt(site)).Select(trace => trace.Channel ?? "").Distinct()];

    /// <summary>One channel of a site's traces as recorded, in order of offset; by default the vertical.</summary>
    public static Gather Raw(Snapshot snapshot, SectionQuery query)
    {
        var (site, channels) = (snapshot.SiteAt(query.Site), Channels(snapshot, query.Site));
        var channel = channels.Find(name => name == query.Channel) ?? channels.Find(name => name.EndsWith('Z')) ?? channels.FirstOrDefault();
        var traces = snapshot.Observations.TracesOf(site).Where(trace => (trace.Channel ?? "") == channel).OrderBy(trace => trace.OffsetKm).ToList();
        return traces.Sum(trace => (long)trace.Samples.Length) > MostSamples
            ? throw new InputException($"This gather has over {MostSamples:N0} samples, which is more than a page can hold. Cut or resample it with 'moho process'.")
            : new(traces) { Name = $"{site.Kind} {site.Id}" };
    }

    /// <summary>Filtered causally, so that no energy moves ahead of an onset.</summary>
    public static Gather Filtered(Gather gather, SectionQuery query) =>
        gather.Map(trace => query.LowHz > 0 || query.HighHz > 0
            ? Filters.BandPass(Filters.Demean(trace), query.LowHz ?? 0, query.HighHz ?? 0)
            : Filters.Demean(trace));

    public static Gather Shown(Gather gather, SectionQuery query) => query.AgcS is > 0 and var windowS
        ? Filtered(gather, query).Map(trace => Gains.Agc(trace, windowS))
        : Filtered(gather, query);

    /// <summary>The site at the end of a trace that is not the gather's own.</summary>
    public static int OtherEnd(Snapshot snapshot, int site, Trace trace) =>
        snapshot.SiteAt(site).Kind == SiteKind.Shot ? snapshot.Index.SiteOf(trace.Station, SiteKind.Station) : snapshot.Index.SiteOf(trace.Shot, SiteKind.Shot);

    /// <summary>The far ends of a site's traces on a line, with their signed offsets. Where there are no traces, those of its picks.</summary>
    public static List<(int Site, double OffsetKm)> Spread(Snapshot snapshot, SectionQuery query, int most)
    {
        var (sites, gather) = (snapshot.LineAt(query.Line).Sites, Raw(snapshot, query));
        var sign = snapshot.SiteAt(query.Site).Kind == SiteKind.Shot ? 1 : -1;
        double Signed(int pick, int other) => Math.CopySign(snapshot.PickAt(pick).RangeKm, sign * (sites[other]?.XKm - sites[query.Site]?.XKm) ?? 1);
        var ends = gather.Traces.Count > 0
            ? gather.Traces.Select(trace => (Site: OtherEnd(snapshot, query.Site, trace), OffsetKm: trace.OffsetKm ?? double.NaN))
            : snapshot.Index.PicksOf(query.Site)
                .Select(pick => snapshot.Index.OtherEnd(pick, query.Site) is var other ? (Site: other, OffsetKm: Signed(pick, other)) : default);
        var placed = ends.Where(end => end.Site >= 0 && sites[end.Site] is not null && sites[query.Site] is not null && double.IsFinite(end.OffsetKm))
            .DistinctBy(end => end.Site).OrderBy(end => end.OffsetKm).ToList();
        return [.. placed.Where((_, i) => i % (1 + placed.Count / most) == 0)];
    }

    /// <summary>The model's times for the first arrival and for each of the survey's phases.</summary>
    public static List<(int Phase, (double OffsetKm, Arrival2D Arrival)[] Points)> Curves(Snapshot snapshot, SectionQuery query, CancellationToken cancellation)
    {
        if (snapshot.Lines.Count == 0 || snapshot.LineAt(query.Line) is not { } line || snapshot.ModelOn(line) is not { } model
            || Spread(snapshot, query, MostCurvePoints) is not [_, ..] spread)
        {
            return [];
        }

        var (home, index) = (line.Sites[query.Site]!, snapshot.Index);
        Pick Wanted(string? phase, (int Site, double OffsetKm) end) =>
            (home.Kind == SiteKind.Shot ? new Pick(home.Id, line.Sites[end.Site]!.Id, 0, Math.Abs(end.OffsetKm))
                : new(line.Sites[end.Site]!.Id, home.Id, 0, Math.Abs(end.OffsetKm))) with
            { Phase = phase };
        var survey = new Survey(spread.Select(end => line.Sites[end.Site]!)
            .Append(home), index.Phases.SelectMany(phase => spread.Select(end => Wanted(phase, end))));
        var traced = new LayeredTracer(model).Trace(survey, snapshot.Project.Phases, null, null, cancellation).Picks;
        return [.. traced.Chunk(spread.Count)
            .Select((picks, phase) => (Phase: phase, Points: spread.Zip(picks, (end, pick) => (end.OffsetKm, pick.Arrival)).ToArray()))
            .Where(curve => curve.Points.Any(point => point.Arrival.Status != ArrivalStatus.Lost))];
    }

    /// <summary>
    /// The picks with shot and station exchanged: those of the site of the other kind that stands where this one does,
    /// each at the offset of its far end. They should lie on this gather's arrivals.
    /// </summary>
    public static IEnumerable<(double OffsetKm, Pick Pick)> Reciprocals(Snapshot snapshot, SectionQuery query)
    {
        if (snapshot.Lines.Count == 0 || snapshot.LineAt(query.Line).Sites is not { } sites || Spread(snapshot, query, int.MaxValue) is not [_, _, ..] spread)
        {
            return [];
        }

        var (home, byPosition) = (sites[query.Site]!, spread.Select(end => (end.Site, XKm: sites[end.Site]!.XKm!.Value, end.OffsetKm))
            .OrderBy(end => end.XKm).DistinctBy(end => end.XKm).ToList());
        var reachKm = 0.6 * Gathers.MedianStep(byPosition.Select(end => end.XKm)) ?? 0;
        double ApartKm(int site) => snapshot.Survey.Between(snapshot.SiteAt(site), snapshot.SiteAt(query.Site))?.RangeKm ?? double.PositiveInfinity;
        var twins = byPosition.Select(end => end.Site).Where(site => ApartKm(site) <= reachKm && Math.Abs(sites[site]!.DepthKm - home.DepthKm) <= 2 * reachKm)
            .OrderBy(ApartKm).Take(1);
        var direction = Math.Sign(Statistics.Median(byPosition.Select(end => end.OffsetKm * (end.XKm - home.XKm!.Value))));

        // The far end says which side; the pick's own range allows for the twin standing a little apart.
        return twins.SelectMany(twin => snapshot.Index.PicksOf(twin).Select(pick => (Far: snapshot.Index.OtherEnd(pick, twin), Pick: snapshot.PickAt(pick))))
            .Where(end => end.Far != query.Site && sites[end.Far] is not null && !end.Pick.Excluded)
            .Select(end => (Math.CopySign(end.Pick.RangeKm, direction * (sites[end.Far]!.XKm!.Value - home.XKm!.Value)), end.Pick));
    }
}
