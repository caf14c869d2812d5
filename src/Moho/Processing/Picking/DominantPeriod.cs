using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>Finds the period at which arrivals stand out best. It is the picker's only scale, so a hammer line and a crustal one are alike to it.</summary>
internal static class DominantPeriod
{
    private const int MostTraces = 32, MostSamples = 1 << 15;
    private const double Step = 1.4142135623730951;

    /// <summary>From each trace's loudest stretch against its quiet ones, before anything is picked.</summary>
    public static double OfLoudest(IReadOnlyList<Trace> traces) => Best([.. Sample(traces).Select(AroundPeak)], (_, filtered, periodS) =>
    {
        var powers = PickTrace.WindowPowers(Signal.RunningEnergy(filtered.Samples), 0, (int)Math.Ceiling(2 * periodS / filtered.IntervalS));
        return (powers.Max(), Statistics.Quantile(powers, 0.25));
    });

    /// <summary>From what follows each onset against what comes before it. The window is fixed, so that a long period cannot reach a later, louder wave.</summary>
    public static double OfOnsets(IReadOnlyList<(Trace Trace, double TimeS)> onsets, double roughPeriodS)
    {
        var sample = Sample(onsets);
        var cut = sample.ConvertAll(onset => onset.Trace.Between(onset.TimeS - 20 * roughPeriodS, onset.TimeS + 4 * roughPeriodS));
        return Best(cut, (i, filtered, periodS) =>
        {
            var after = filtered.Between(sample[i].TimeS, sample[i].TimeS + 0.75 * (periodS + roughPeriodS)).Samples;
            var before = filtered.Between(filtered.FirstSampleS, sample[i].TimeS - roughPeriodS / 4).Samples;
            return (Math.Pow(Signal.Rms(after), 2), Math.Pow(Signal.Rms(before), 2));
        }, roughPeriodS / 6, 3 * roughPeriodS);
    }

    private static List<T> Sample<T>(IReadOnlyList<T> items) => [.. Enumerable.Range(0, Math.Min(items.Count, MostTraces)).Select(i => items[(int)((i + 0.5) * items.Count / Math.Min(items.Count, MostTraces))])];

    private static Trace AroundPeak(Trace trace)
    {
        if (trace.Samples.Length <= MostSamples)
        {
            return trace;
        }

        var centred = Filters.Demean(trace).Samples;
        var peak = centred.AsSpan().IndexOfAny(Signal.Peak(centred), -Signal.Peak(centred));
        return trace.Between(trace.TimeOf(peak - MostSamples / 2), trace.TimeOf(peak + MostSamples / 2));
    }

    /// <summary>Scans half-octave steps. Contrast alone would choose an empty band with no noise in it, so the signal's own power counts too.</summary>
    private static double Best(List<Trace> traces, Func<int, Trace, double, (double Signal, double Noise)> measure, double shortestS = 0, double longestS = double.PositiveInfinity)
    {
        var first = Math.Max(4 * traces.Max(trace => trace.IntervalS), shortestS);
        var last = Math.Min(Statistics.Median(traces.Select(trace => trace.Samples.Length * trace.IntervalS)) / 8, longestS);
        var periods = Enumerable.Range(0, 40).Select(i => first * Math.Pow(Step, i)).TakeWhile((period, i) => i == 0 || period <= last).ToArray();
        var scores = new double[periods.Length];
        foreach (var (i, trace) in traces.Index())
        {
            var levels = Array.ConvertAll(periods, period => measure(i, trace with { Samples = new Butterworth(1 / (Step * period), Step / period, 3, trace.IntervalS).Apply(trace.Samples) }, period));
            var floor = 1e-4 * levels.Max(level => level.Signal) + 1e-300;
            var own = Array.ConvertAll(levels, level => Math.Log(1 + level.Signal / (level.Noise + floor)) + 0.5 * Math.Log(Math.Max(level.Signal - 2 * level.Noise, 0) + floor));

            // No trace may outvote the others, whatever its noise.
            var best = own.Max();
            scores = [.. scores.Zip(own, (sum, score) => sum + Math.Max(score - best, -4))];
        }

        var peak = Array.IndexOf(scores, scores.Max());
        return periods[peak] * Math.Pow(Step, peak > 0 && peak < periods.Length - 1 ? Signal.PeakShift(scores[peak - 1], scores[peak], scores[peak + 1]) : 0);
    }
}
