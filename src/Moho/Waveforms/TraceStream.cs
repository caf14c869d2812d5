namespace Moho.Waveforms;

/// <summary>Work on more traces than fit in memory.</summary>
internal static class TraceStream
{
    /// <summary>Changes traces in parallel, about a megabyte at a time so that they stay in the cache and die young, and keeps their order.</summary>
    public static IEnumerable<Trace> Map(IEnumerable<Trace> traces, Func<Trace, Trace> change, CancellationToken cancellation)
    {
        var (batch, samples) = (new List<Trace>(), 0L);
        foreach (var trace in traces.Append(null))
        {
            if (trace is not null)
            {
                batch.Add(trace);
                samples += trace.Samples.Length + 64;
            }

            if (trace is null || samples > 1 << 18)
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var changed in new Gather(batch).Map(change).Traces)
                {
                    yield return changed;
                }

                (batch, samples) = ([], 0);
            }
        }
    }
}
