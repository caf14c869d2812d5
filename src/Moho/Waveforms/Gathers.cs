namespace Moho.Waveforms;

/// <summary>What the traces of a gather share.</summary>
public enum GatherKind
{
    Shot,
    Station,
    Midpoint,
    Distance,
}

/// <summary>Sorts traces into gathers, on their measured positions (Lewis 1986).</summary>
public static class Gathers
{
    /// <summary>Every gather of one kind, each in order of offset (of midpoint, for common distances).</summary>
    /// <param name="kind">By default shots or stations, whichever gives the fuller gathers.</param>
    /// <param name="binKm">The width of a midpoint or distance bin; by default the usual spacing of the traces.</param>
    public static IReadOnlyList<Gather> Sort(IReadOnlyList<Trace> traces, GatherKind? kind = null, double? binKm = null)
    {
        var by = kind ?? FullestKind(traces);
        if (kind is null && traces.Count > 1 && traces.DistinctBy(trace => trace.Shot).Count() == traces.Count && traces.DistinctBy(trace => trace.Station).Count() == traces.Count)
        {
            // Some programs put a running number in both fields, so that only the file holds traces together.
            return [.. traces.GroupBy(trace => trace.File).Select(file => Ordered(file, by, Path.GetFileName(file.Key)))];
        }

        if (by is GatherKind.Shot or GatherKind.Station)
        {
            return [.. traces.GroupBy(trace => by == GatherKind.Shot ? trace.Shot : trace.Station)
                .OrderBy(group => by == GatherKind.Shot ? group.First().ShotXKm : group.First().StationXKm)
                .Select(group => Ordered(group, by, group.Key is null ? null : $"{by} {group.Key}"))];
        }

        var widthKm = binKm ?? SpacingKm(traces);
        return [.. traces.GroupBy(trace => Math.Round(ValueOf(trace, by) / widthKm)).OrderBy(bin => bin.Key).Select(bin => Ordered(bin, by, $"{by} {bin.Key * widthKm + 0.0:G6} km"))];
    }

    /// <summary>The traces whose midpoint, or whose distance, lies in a bin about a chosen value.</summary>
    internal static Gather About(IReadOnlyList<Trace> traces, GatherKind kind, double centreKm, double? binKm = null)
    {
        var halfKm = (binKm ?? SpacingKm(traces)) / 2;
        return Ordered(traces.Where(trace => Math.Abs(ValueOf(trace, kind) - centreKm) <= halfKm * (1 + 1e-9)), kind, $"{kind} {centreKm:G6} ± {halfKm:G3} km");
    }

    internal static GatherKind FullestKind(IReadOnlyList<Trace> traces)
    {
        var (shots, stations) = (traces.DistinctBy(trace => trace.Shot).Count(), traces.DistinctBy(trace => trace.Station).Count());
        return stations < shots ? GatherKind.Station : GatherKind.Shot;
    }

    internal static double? MidpointKm(Trace trace) => (trace.ShotXKm + trace.StationXKm) / 2;

    /// <summary>The median step between different values; null when there are no two.</summary>
    internal static double? MedianStep(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        var steps = sorted.Zip(sorted.Skip(1), (a, b) => b - a).Where(step => step > 1e-9).ToList();
        return steps.Count > 0 ? Numerics.Statistics.Median(steps) : null;
    }

    private static double SpacingKm(IReadOnlyList<Trace> traces) =>
        MedianStep(Sort(traces).MaxBy(gather => gather.Traces.Count)?.Traces.Select(trace => trace.OffsetKm ?? 0) ?? []) ?? 1;

    private static double ValueOf(Trace trace, GatherKind kind) => (kind == GatherKind.Midpoint ? MidpointKm(trace) : trace.OffsetKm is { } offset ? Math.Abs(offset) : null)
        ?? throw new InputException($"sorting by {kind.ToString().ToLowerInvariant()} needs positions, and the headers give none. Give a sites table.", trace.File);

    private static Gather Ordered(IEnumerable<Trace> traces, GatherKind kind, string? name) =>
        new([.. traces.OrderBy(trace => kind == GatherKind.Distance ? MidpointKm(trace) : trace.OffsetKm)]) { Name = name };
}
