using Moho.Rays.Layered;
using Moho.Waveforms;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Traces, recorded and synthetic, and what is drawn over them.</summary>
internal static class RecordRoutes
{
    public static void Map(Router router, Session session)
    {
        router.Post<SectionQuery>("section", (query, _) => Recorded(session.Current, query));
        router.Post<SectionQuery>("synthetic", (query, cancellation) => Synthetic(session.Current, query, cancellation));
        router.Post<SectionQuery>("overlay", (query, cancellation) => Overlay(session.Current, query, cancellation));
    }

    private static Reply Recorded(Snapshot snapshot, SectionQuery query) => Pack(snapshot, query, Sections.Shown(Sections.Raw(snapshot, query), query));

    private static Reply Synthetic(Snapshot snapshot, SectionQuery query, CancellationToken cancellation) =>
        Pack(snapshot, query, SyntheticSection.Compute(snapshot, query, cancellation));

    private static object Overlay(Snapshot snapshot, SectionQuery query, CancellationToken cancellation) => new
    {
        reciprocals = Sections.Reciprocals(snapshot, query)
            .Select(twin => new { offset = twin.OffsetKm, time = twin.Pick.TimeS, phase = snapshot.Index.PhaseOf(twin.Pick.Phase) }),
        curves = Sections.Curves(snapshot, query, cancellation).Select(curve => new
        {
            phase = curve.Phase,
            offset = curve.Points.Select(point => point.OffsetKm),
            time = curve.Points.Select(point => point.Arrival.TimeS),
            isRay = curve.Points.Select(point => point.Arrival.Status == ArrivalStatus.Ray),
        }),
    };

    /// <summary>Each trace is scaled to fill 16 bits.</summary>
    private static Reply Pack(Snapshot snapshot, SectionQuery query, Gather gather)
    {
        var (traces, hasOffsets) = (gather.Traces, gather.HasOffsets);
        var samples = new short[traces.Sum(trace => trace.Samples.Length)];
        var next = 0;
        foreach (var trace in traces)
        {
            var peak = Signal.Peak(trace.Samples);
            var factor = peak > 0 ? short.MaxValue / (double)peak : 0;
            foreach (var sample in trace.Samples)
            {
                samples[next++] = (short)(sample * factor);
            }
        }

        string[] notes = hasOffsets
            ? []
            : ["The headers give no offsets, so traces are set side by side and their picks are left out of every fit. Give the geometry with --shot-x and --spread, or in sites.csv."];
        return Reply.Samples(
            new
            {
                site = query.Site,
                channels = Sections.Channels(snapshot, query.Site),
                channel = traces.FirstOrDefault()?.Channel ?? "",
                hasOffsets,
                other = traces.Select(trace => Sections.OtherEnd(snapshot, query.Site, trace)),
                offset = traces.Select((trace, i) => hasOffsets ? trace.OffsetKm : i + 1),
                start = traces.Select(trace => trace.FirstSampleS),
                interval = traces.Select(trace => trace.IntervalS),
                length = traces.Select(trace => trace.Samples.Length),
                notes = gather.Warnings.ForPage().Concat(notes).Concat(Doubts(traces)),
            },
            samples);
    }

    private static IEnumerable<string> Doubts(IReadOnlyList<Trace> traces) => SurveyRoutes.LooksReduced(traces)
        ? ["The far traces end before any wave could arrive, so their times are probably reduced already. Before picking, open them with --reduced and that velocity."]
        : [];
}
