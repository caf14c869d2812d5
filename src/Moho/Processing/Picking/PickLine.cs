using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>The live traces of one channel of a gather, and what their geometry says about where arrivals can be.</summary>
internal sealed class PickLine
{
    private const double WaterKmS = 1.5;

    /// <summary>No wave in the crust or upper mantle is faster.</summary>
    private const double FastestKmS = 9.5;

    private bool hasTravelTimes;

    private PickLine(List<Trace> traces) => (Traces, HasRanges) = (traces, new Gather(traces).HasOffsets);

    public IReadOnlyList<Trace> Traces { get; }

    public bool HasRanges { get; }

    /// <summary>Null when no trace is alive.</summary>
    public static PickLine? Of(Gather gather, PickOptions? options)
    {
        if (options?.FrequencyHz is { } hz && gather.Traces.FirstOrDefault(trace => !(hz > 0 && hz < 0.5 / trace.KnownIntervalS)) is { } coarse)
        {
            throw new InputException($"the frequency must lie between 0 and {0.5 / coarse.IntervalS:G4} Hz, the highest that these traces hold.", coarse.File);
        }

        var live = gather.Traces.Where(PickTrace.IsUsable).ToList();
        var chosen = options?.Channel is { } wanted
            ? live.FindAll(trace => trace.Channel?.EndsWith(wanted, StringComparison.OrdinalIgnoreCase) == true)
            : [.. live.GroupBy(trace => (trace.Shot, trace.Station)).SelectMany(pair => pair.GroupBy(trace => trace.Channel).MinBy(channel => Preference(channel.Key))!)];
        return chosen.Count > 0 ? new(chosen) : null;
    }

    /// <summary>Warnings about picks that cannot be travel times.</summary>
    public static IEnumerable<Warning> Doubts(Gather gather, List<TracePick> picks)
    {
        if (gather.HasOffsets && picks.Count(pick => pick.TimeS + 3 * pick.UncertaintyS < Math.Abs(pick.Trace.OffsetKm!.Value) / FastestKmS) > picks.Count / 4)
        {
            yield return new("times-too-early", "Many picks are earlier than any wave could arrive. The traces may be reduced (give --reduced V) or start after the shot (give --first-sample S).");
        }

        if (picks.Count < gather.Traces.Where(PickTrace.IsUsable).DistinctBy(trace => (trace.Shot, trace.Station, trace.OffsetKm)).Count() / 4)
        {
            yield return new("few-picks", "On some gathers most traces got no pick. If arrivals can be seen there, give their --frequency to 'moho pick', or pick them with 'moho open'.");
        }

        var sides = picks.Where(_ => gather.HasOffsets).GroupBy(pick => pick.Trace.OffsetKm >= 0).Select(side => side.Select(pick => Math.Abs(pick.Trace.OffsetKm!.Value)).Order().ToList());
        var spacing = Gathers.MedianStep(gather.Traces.Select(trace => trace.OffsetKm ?? 0)) ?? 0;
        if (sides.Any(ranges => ranges.Zip(ranges.Skip(1)).Any(pair => pair.Second - pair.First > Math.Max(0.25 * pair.Second, 8 * spacing))))
        {
            yield return new("picks-resume", "On some gathers the first arrival fades and picks resume much farther out. Those may belong to a later phase; look at the sections.");
        }
    }

    /// <summary>The traces on each side of the shot or station, from near to far.</summary>
    public List<List<Onset>> Sides(double periodS)
    {
        var ready = new PickTrace[Traces.Count];
        Threads.For(ready.Length, i => ready[i] = new(Traces[i], periodS));
        if (!HasRanges)
        {
            return [[.. ready.Select((trace, i) => new Onset(trace, i, 0))]];
        }

        hasTravelTimes = !LooksReduced(ready);
        var usualDelayS = Statistics.Median(Traces.Select(DelayOf));
        return [.. ready.GroupBy(trace => trace.Source.OffsetKm >= 0).OrderBy(side => side.Key)
            .Select(side => side.Select(trace => new Onset(trace, Math.Abs(trace.Source.OffsetKm!.Value), DelayOf(trace.Source) - usualDelayS)).OrderBy(onset => onset.X).ToList())];
    }

    /// <summary>The slopes that first arrivals may have, in seconds for each unit of X.</summary>
    public (double Low, double High) Slopes(List<Onset> side)
    {
        // Soil can be slower than sound in air, but only sensors a few metres apart follow it. On a long line water is the slowest.
        var slowest = Math.Clamp(0.06 / (Gathers.MedianStep(side.Select(onset => onset.X)) ?? 1), 0.75, 8);
        return HasRanges ? (-slowest * (hasTravelTimes ? 0.03 : 0.3), slowest) : (-3 * side[0].Trace.PeriodS, 3 * side[0].Trace.PeriodS);
    }

    /// <summary>A search for each side, which has found what energy alone can show.</summary>
    public (List<FirstBreakSearch> Searches, List<Onset> Onsets) Search(double periodS, CancellationToken cancellation)
    {
        var sides = Sides(periodS);
        var searches = sides.ConvertAll(side => new FirstBreakSearch(side, Slopes(side), HasRanges, hasTravelTimes ? 1 / FastestKmS : null, cancellation));
        searches.ForEach(search => search.FindByEnergy());
        return (searches, [.. searches.SelectMany(search => search.Measure())]);
    }

    /// <summary>Whether a pick has the time of the straight path through the sea.</summary>
    public bool IsWaterWave(Onset onset)
    {
        var (shot, station) = (onset.Trace.Source.ShotSite, onset.Trace.Source.StationSite);
        if (!HasRanges || shot is null || station is not { WaterDepthKm: > 0 })
        {
            return false;
        }

        var shotDepthKm = shot is { WaterDepthKm: null, ElevationKm: null } ? shot.ShotDepthKm ?? 0 : shot.DepthKm;
        var directS = double.Hypot(onset.X, station.DepthKm - shotDepthKm) / WaterKmS;
        return Math.Abs(onset.TimeS - directS) < 0.02 * directS + onset.Trace.PeriodS / 2;
    }

    /// <summary>Reduced traces end, or neighbours among them share an arrival, before any wave could have come.</summary>
    private static bool LooksReduced(PickTrace[] traces)
    {
        static double SoonestS(PickTrace trace) => Math.Abs(trace.Source.OffsetKm!.Value) / FastestKmS;

        // Traces that start later the farther out they lie were cut along a reduction velocity, and so carry true times.
        var (nearest, farthest) = (traces.MinBy(SoonestS)!, traces.MaxBy(SoonestS)!);
        if (farthest.Source.FirstSampleS - nearest.Source.FirstSampleS > 0.5 * (SoonestS(farthest) - SoonestS(nearest)))
        {
            return false;
        }

        var early = traces.OrderBy(trace => trace.Source.OffsetKm).Select(trace => trace.ArrivalBefore(SoonestS(trace))).ToList();
        var shared = early.Zip(early.Skip(1)).Count(pair => Math.Abs(pair.First - pair.Second) < 2 * traces[0].PeriodS);
        return shared > 2 + traces.Length / 100 || traces.Count(trace => trace.Source.LastSampleS < SoonestS(trace)) > traces.Length / 10;
    }

    private static int Preference(string? channel) => channel?.ToUpperInvariant() switch { [.., 'Z'] => 0, [.., 'H' or 'P'] => 1, _ => 2 };

    /// <summary>Roughly what water under a shot, and height, add to a wave through the crust. Taking it off smooths the curve over rough ground.</summary>
    private static double DelayOf(Trace trace)
    {
        static double Of(Surveys.Site? site) => site is null ? 0 : 0.64 * Math.Max(site.GroundDepthKm - site.DepthKm, 0) - 0.15 * site.GroundDepthKm;
        return Of(trace.ShotSite) + Of(trace.StationSite);
    }
}
