namespace Moho.Waveforms;

/// <summary>Traces that are viewed or processed together.</summary>
public sealed record Gather(IReadOnlyList<Trace> Traces)
{
    /// <summary>What the traces have in common, such as "Shot 12".</summary>
    public string? Name { get; init; }

    /// <summary>What was noticed while reading or processing them.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>True when every offset is known and under 2 km, so that metres and milliseconds suit.</summary>
    public bool IsNearSurface => Traces.All(trace => Math.Abs(trace.OffsetKm ?? 0) < 2 && trace.LastSampleS < 5);

    /// <summary>False when offsets are missing, or all zero as in a file whose geometry was never filled in.</summary>
    internal bool HasOffsets => Traces.All(trace => trace.OffsetKm is not null) && Traces.Any(trace => trace.OffsetKm != 0);

    /// <summary>Changes every trace, in parallel.</summary>
    public Gather Map(Func<Trace, Trace> change)
    {
        var changed = new Trace[Traces.Count];
        Threads.For(changed.Length, i => changed[i] = change(Traces[i]));
        return this with { Traces = changed };
    }
}
