using System.Numerics;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Synthetics.Wavenumber;
using Moho.Waveforms;

namespace Moho.Synthetics;

/// <summary>The size of one phase on one trace: the peak of the envelope, in the trace's unit.</summary>
public sealed record PhaseAmplitude(string Phase, double OffsetKm, double TimeS, double Amplitude)
{
    /// <summary>Another phase arrives within the window, so the amplitude is that of both.</summary>
    public bool IsMixed { get; init; }
}

/// <summary>Where PmP is strongest, against the critical distance of ray theory.</summary>
/// <param name="CriticalKm">For a gradational Moho, the near cusp.</param>
/// <param name="StrongKm">The offsets over which the amplitude is within 10 % of its peak.</param>
public sealed record PmpPeak(double CriticalKm, double PeakKm, (double From, double To) StrongKm, double FrequencyHz, IReadOnlyList<PhaseAmplitude> Curve)
{
    /// <summary>What to take from an observed peak's offset to get the critical distance.</summary>
    public double ShiftKm => PeakKm - CriticalKm;
}

/// <summary>Amplitude-distance curves, of synthetic or observed gathers.</summary>
public static class Amplitudes
{
    /// <summary>Measures a phase on every trace that has an offset and records it. Anything else in the same window is measured with it.</summary>
    /// <param name="timeS">The phase's travel time to a trace; null where it does not arrive.</param>
    /// <param name="wavelet">Sets the window: the strong part of the pulse, and a quarter of a cycle on each side.</param>
    public static IReadOnlyList<PhaseAmplitude> Measure(Gather gather, string phase, Func<Trace, double?> timeS, Wavelet wavelet)
    {
        var (core, margin) = (wavelet.Core, 0.25 / wavelet.DominantHz);
        var found = new PhaseAmplitude?[gather.Traces.Count];
        Threads.For(found.Length, i =>
        {
            var trace = gather.Traces[i];
            if (trace is { OffsetKm: { } offset, IntervalS: > 0 } && timeS(trace) is { } time
                && time + core.FromS >= trace.FirstSampleS && time + core.ToS <= trace.LastSampleS)
            {
                found[i] = new(phase, offset, time, Math.Abs(trace.Scale) * EnvelopePeak(trace, time + core.FromS - margin, time + core.ToS + margin, 40 * margin));
            }
        });
        return [.. found.OfType<PhaseAmplitude>().OrderBy(point => point.OffsetKm)];
    }

    /// <summary>Measures the earliest arrival of every phase that has a time at a trace's offset.</summary>
    public static IReadOnlyList<PhaseAmplitude> Curves(Gather gather, IEnumerable<(string Phase, double OffsetKm, double TimeS)> arrivals, Wavelet wavelet)
    {
        var byOffset = arrivals.ToLookup(arrival => Math.Round(arrival.OffsetKm, 6));
        var reachS = wavelet.Core.ToS - wavelet.Core.FromS + 0.5 / wavelet.DominantHz;
        double? TimeS(string phase, Trace trace) =>
            byOffset[Math.Round(trace.OffsetKm!.Value, 6)].Where(arrival => arrival.Phase == phase).Min(arrival => (double?)arrival.TimeS);
        return
        [
            .. byOffset.SelectMany(place => place).Select(arrival => arrival.Phase).Distinct()
                .SelectMany(phase => Measure(gather, phase, trace => TimeS(phase, trace), wavelet))
                .Select(point => point with { IsMixed = byOffset[Math.Round(point.OffsetKm, 6)].Any(other =>
                    other.Phase != point.Phase && Math.Abs(other.TimeS - point.TimeS) < reachS) }),
        ];
    }

    /// <summary>The one factor that best brings observed amplitudes to the level of synthetic ones: their median ratio. NaN if they share no offset.</summary>
    internal static double Scale(IReadOnlyList<PhaseAmplitude> observed, IReadOnlyList<PhaseAmplitude> synthetic) =>
        Statistics.Median(observed.Where(point => point.Amplitude > 0)
        .Join(synthetic, seen => (seen.Phase, Math.Round(seen.OffsetKm, 4)), made =>
            (made.Phase, Math.Round(made.OffsetKm, 4)), (seen, made) => made.Amplitude / seen.Amplitude));

    /// <summary>Computes PmP alone, from half to two and a half times its critical distance, and finds its peak. Sampling options are ignored.</summary>
    public static PmpPeak FindPmpPeak(
        LayeredModel1D model, ReflectivityOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var rays = RaysFor(model, options);
        var branches = rays.Find("PmP") ?? [];
        var criticalKm = branches.Min(branch => branch.CriticalKm) ?? branches.Where(branch => branch.InterceptS is null).Min(branch => (double?)branch.NearestKm);
        if (criticalKm is not > 0 || !double.IsFinite(criticalKm.Value))
        {
            throw new UndeterminedException("no-critical-point",
                "This model has no Moho with a critical point: that needs a mantle of about 7.6 km/s or more, faster than every layer above it.");
        }

        var offsetsKm = Interpolation.Spaced(0.5 * criticalKm.Value, 2.5 * criticalKm.Value, 121);
        var wavelet = options.Wavelet ?? Wavelet.Ricker(Recording.DefaultFrequencyHz(offsetsKm[^1]));
        double TimeS(double x) => branches.Min(branch => branch.Earliest(x)?.TimeS) ?? branches.Select(branch => branch.Extended(x)).MinBy(end => end.GapKm).TimeS;
        var reductionKmS = (offsetsKm[^1] - offsetsKm[0]) / (TimeS(offsetsKm[^1]) - TimeS(offsetsKm[0]));
        var reduced = Array.ConvertAll(offsetsKm, x => TimeS(x) - x / reductionKmS);
        double intervalS = 0.04 / wavelet.DominantHz, startS = reduced.Min() + wavelet.StartS - 4 / wavelet.DominantHz;
        var gather = Reflectivity.Compute(model, offsetsKm, options with
        {
            Wavelet = wavelet,
            Components = [.. options.Components.Take(1)],
            ZoneTopKm = options.ZoneTopKm
                ?? model.TopDepthsKm[rays.Naming.Resolve("PmP").Min(family => family.Layer + (family.Kind == Rays.RayKind.Reflected ? 1 : 0))],
            ReductionKmS = reductionKmS,
            StartS = startS,
            IntervalS = intervalS,
            Samples = (int)((reduced.Max() + wavelet.EndS + 4 / wavelet.DominantHz - startS) / intervalS),
        }, progress, cancellation);
        return PeakOf(Measure(gather, "PmP", trace => TimeS(trace.OffsetKm!.Value), wavelet), criticalKm.Value, wavelet.DominantHz);
    }

    /// <summary>The rays between the source and receivers that the options place in a flat model.</summary>
    internal static FlatRays RaysFor(LayeredModel1D model, SyntheticOptions options) =>
        new(model, new()
        {
            SourceDepthKm = ReflectivityPlan.SourceDepthKm(model, options),
            ReceiverDepthKm = options.ReceiverDepthKm
            ?? ReflectivityPlan.SeaBedKm(model)
        });

    // The nearest offsets may be stronger still under a weak step, so the peak is sought from near the critical point outwards.
    private static PmpPeak PeakOf(IReadOnlyList<PhaseAmplitude> curve, double criticalKm, double frequencyHz)
    {
        var (best, peak) = curve.Index().Where(point => point.Item.OffsetKm > 0.9 * criticalKm).MaxBy(point => point.Item.Amplitude);
        if (best == curve.Count - 1 || curve[best - 1].Amplitude > peak.Amplitude)
        {
            throw new UndeterminedException(
                "no-peak", $"At {frequencyHz:G3} Hz PmP has no peak between its critical distance, {criticalKm:F1} km, and 2.5 times that. Try a higher frequency.");
        }

        var shift = Signal.PeakShift(curve[best - 1].Amplitude, peak.Amplitude, curve[best + 1].Amplitude) * (curve[1].OffsetKm - curve[0].OffsetKm);
        double End(IEnumerable<PhaseAmplitude> outwards) => outwards.TakeWhile(point => point.Amplitude >= 0.9 * peak.Amplitude).Last().OffsetKm;
        return new(criticalKm, peak.OffsetKm + shift, (End(curve.Take(best + 1).Reverse()), End(curve.Skip(best))), frequencyHz, curve);
    }

    // The analytic signal is interpolated fourfold, so that a peak between samples is not missed.
    private static double EnvelopePeak(Trace trace, double fromS, double toS, double contextS)
    {
        const int Finer = 4;
        var piece = trace.Between(fromS - contextS, toS + contextS);
        var length = Fourier.Length(2 * piece.Samples.Length);
        var analytic = new Complex[Finer * length];
        Signal.Transform(piece.Samples, length)[1..^1].CopyTo(analytic.AsSpan(1));
        Fourier.Inverse(analytic);
        int Index(double timeS) => (int)Math.Clamp(Math.Round(Finer * piece.SampleAt(timeS)), 0, analytic.Length - 1);
        return 2 * Finer * analytic[Index(fromS)..(Index(toS) + 1)].Max(value => value.Magnitude);
    }
}
