using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Figures.Waveforms;

/// <summary>A trace as it stands in a section: its swing, in trace spacings, is (sample - Level) × Factor.</summary>
/// <param name="ShiftS">Travel time less reduced time.</param>
internal sealed record PlacedTrace(Trace Trace, double X, double ShiftS, double Level, double Factor);

/// <summary>Settles what the options leave open, and places and scales the traces.</summary>
internal sealed class SectionLayout
{
    private readonly bool movesShot;

    public SectionLayout(Gather gather, SectionOptions options)
    {
        var traces = gather.Traces.Where(trace => trace.Samples.Length > 0 && trace.KnownIntervalS > 0).ToList();
        if (traces.Count == 0)
        {
            throw new InputException("there are no traces to draw.");
        }

        movesShot = Gathers.FullestKind(traces) == GatherKind.Station;
        var isSpread = gather.HasOffsets && traces.DistinctBy(trace => trace.OffsetKm).Count() > traces.Count / 2;
        Axis = options.Axis ?? (isSpread ? SectionAxis.Offset : SectionAxis.Trace);
        ReductionKmS = options.ReductionKmS ?? UsualReduction(gather);
        if (ReductionKmS > 0 && traces.Exists(trace => trace.OffsetKm is null))
        {
            throw new InputException("reduced time needs offsets, and the headers give none. Give the geometry, or no reduction.", traces[0].File);
        }

        WindowS = options.WindowS ?? UsualWindow(traces, options, gather.IsNearSurface);
        var placed = traces.Select((trace, i) => Measure(trace, XOf(trace, i), options.Amplitude)).OrderBy(trace => trace.X).ToList();
        if (!(WindowS.ToS > WindowS.FromS) || traces.TrueForAll(trace => trace.LastSampleS - ShiftOf(trace) < WindowS.FromS || trace.FirstSampleS - ShiftOf(trace) > WindowS.ToS))
        {
            var (first, last) = (traces.Min(trace => trace.FirstSampleS - ShiftOf(trace)), traces.Max(trace => trace.LastSampleS - ShiftOf(trace)));
            throw new InputException($"the window holds no samples. The traces run from {first:G4} to {last:G4} s{(ReductionKmS > 0 ? " of reduced time" : "")}.");
        }

        Spacing = Gathers.MedianStep(placed.Select(trace => trace.X)) ?? (Axis == SectionAxis.Trace ? 1 : Math.Max(Math.Abs(placed[0].X) / 10, 0.001));
        Spacing = Math.Max(Spacing, (placed[^1].X - placed[0].X) / (4 * placed.Count));
        Style = options.Style ?? ((placed[^1].X - placed[0].X) / Spacing > 260 ? SectionStyle.Image : SectionStyle.Area);

        // Until here, Factor has held the size of each trace's swings.
        var common = Statistics.Quantile(placed.Select(trace => trace.Factor * Weight(trace.Trace, options.Amplitude)), 0.8);
        double Factor(PlacedTrace trace) => options.Amplitude == SectionAmplitude.Equalised ? 1 / trace.Factor : Weight(trace.Trace, options.Amplitude) / common;
        Traces = placed.ConvertAll(trace => trace with { Factor = double.IsFinite(Factor(trace)) ? options.Gain * Factor(trace) : 0 });
    }

    public SectionAxis Axis { get; }

    public SectionStyle Style { get; }

    public double ReductionKmS { get; }

    public (double FromS, double ToS) WindowS { get; }

    public double Spacing { get; }

    /// <summary>From left to right.</summary>
    public IReadOnlyList<PlacedTrace> Traces { get; }

    public double ShiftOf(double offsetKm) => ReductionKmS > 0 ? Math.Abs(offsetKm) / ReductionKmS : 0;

    /// <summary>None for a short line, or where the traces end before any wave could arrive and so must be reduced already.</summary>
    private static double UsualReduction(Gather gather)
    {
        var farthest = gather.HasOffsets ? gather.Traces.MaxBy(trace => Math.Abs(trace.OffsetKm!.Value))! : null;
        var rangeKm = Math.Abs(farthest?.OffsetKm ?? 0);
        return rangeKm < 15 || farthest!.LastSampleS < rangeKm / 8 ? 0 : rangeKm > 180 ? 8 : 6;
    }

    private static double Weight(Trace trace, SectionAmplitude amplitude) => amplitude switch
    {
        SectionAmplitude.True => trace.Scale * Math.Abs(trace.OffsetKm ?? 1),
        SectionAmplitude.Common => trace.Scale,
        _ => 1,
    };

    private double ShiftOf(Trace trace) => ShiftOf(trace.OffsetKm ?? 0);

    private (double, double) UsualWindow(List<Trace> traces, SectionOptions options, bool isNearSurface)
    {
        var (from, to) = (traces.Min(trace => trace.FirstSampleS - ShiftOf(trace)), traces.Max(trace => trace.LastSampleS - ShiftOf(trace)));
        if (ReductionKmS > 0)
        {
            // Leave out the corners that only the nearest or farthest traces reach.
            from = Math.Max(from, Math.Min(isNearSurface ? -0.1 * to : ReductionKmS < 7 ? -6 : -1, to - (to - from) / 4));
            to = isNearSurface ? to : Math.Min(to, Math.Max(from, 0) + 16);
        }

        var names = traces.Select(trace => (trace.Shot, trace.Station)).ToHashSet();
        var picked = options.Picks.Select(pick => pick.TimeS - ShiftOf(pick.Trace))
            .Concat(options.SurveyPicks.Where(pick => names.Contains((pick.Shot, pick.Station))).Select(pick => pick.TimeS - ShiftOf(pick.RangeKm))).DefaultIfEmpty(0).Max();
        return isNearSurface && picked > 0 && 2 * picked > from ? (Math.Max(from, -0.1 * picked), Math.Min(to, 2 * picked)) : (from, Math.Max(to, from + traces[0].IntervalS));
    }

    private double XOf(Trace trace, int index) => Axis switch
    {
        SectionAxis.Offset => trace.OffsetKm,
        SectionAxis.Position => movesShot ? trace.ShotXKm : trace.StationXKm,
        SectionAxis.Midpoint => Gathers.MidpointKm(trace),
        _ => index + 1,
    } ?? throw new InputException($"the headers give no {Axis.ToString().ToLowerInvariant()} for trace {trace.Number}. Give the geometry, or draw against trace number.", trace.File);

    /// <summary>Equalising clips a rare large swing, so that it does not hide everything else on its trace.</summary>
    private PlacedTrace Measure(Trace trace, double x, SectionAmplitude amplitude)
    {
        var shiftS = ShiftOf(trace);
        var shown = trace.Between(WindowS.FromS + shiftS, WindowS.ToS + shiftS).Samples;
        var level = Signal.Mean(trace.Samples);
        var centred = Signal.Scaled(shown, 1, level);
        var peak = Signal.Peak(centred);
        return new(trace, x, shiftS, level, amplitude == SectionAmplitude.Equalised ? Math.Min(peak, 4 * Signal.Rms(centred)) : peak);
    }
}
