using System.Numerics;
using System.Runtime.CompilerServices;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>
/// Times the onsets along one ridge. Each trace is aligned with its neighbours by correlation, and the onset is read from
/// a stack of as many of them as the noise demands, so a weak trace is timed on the same part of the wave as a strong one.
/// </summary>
internal sealed class OnsetTimer
{
    /// <summary>Windows are resampled to this many points a period.</summary>
    public const int Points = 24;

    /// <summary>The ratio of power to noise above which a trace shows its own onset.</summary>
    private const double ClearRatio = 20;
    private const double LeadPeriods = 3, TailPeriods = 0.6;

    private readonly IReadOnlyList<Onset> run;
    private readonly double periodS, noisePeriods;
    private readonly double[] times, breaks, ratios, noise, correlations;
    private readonly bool isMatched;

    private OnsetTimer(IReadOnlyList<Onset> rough, double noisePeriods, WaveletMatch? match)
    {
        (this.noisePeriods, periodS, isMatched) = (noisePeriods, rough[0].Trace.PeriodS, match is not null);
        run = [.. rough.Select(Centred)];
        var isClear = run.Select(onset => onset.Trace.PowerRatio(onset.TimeS, noisePeriods) > ClearRatio).ToArray();
        var smooth = run.Select((onset, i) => isClear[i] ? onset : onset with { TimeS = Smoothed(i) }).ToList();
        breaks = new RidgeSharpener(smooth, isClear, noisePeriods).Times(match);

        // Without a waveform to match, a weak trace is taken to lie as far from the ridge as the clear ones near it do.
        var shifts = smooth.Select((onset, i) => isClear[i] ? breaks[i] - onset.TimeS : (double?)null).ToList();
        times = [.. smooth.Select((onset, i) => isClear[i] || isMatched ? breaks[i] : onset.TimeS + Statistics.Median(Around(shifts, i, 6, withOwn: false).OfType<double>().DefaultIfEmpty(0)))];
        noise = [.. run.Select((onset, i) => Math.Sqrt(onset.Trace.NoisePower(times[i], noisePeriods)))];
        ratios = [.. run.Select((onset, i) => onset.Trace.PowerRatio(times[i], noisePeriods))];
        correlations = new double[run.Count];
    }

    /// <summary>The onsets that can be seen, timed and with their uncertainties.</summary>
    public static List<Onset> Measure(IReadOnlyList<Onset> run, double noisePeriods, WaveletMatch? match = null)
    {
        var timer = new OnsetTimer(run, noisePeriods, match);
        for (var sweep = 0; sweep < 3 && run.Count > 1; sweep++)
        {
            timer.Align();
        }

        var measured = Enumerable.Range(0, run.Count).Select(timer.Measure).ToList();
        var mended = timer.WithoutSpikes(measured);
        return [.. mended.Where((_, i) => timer.IsSeen(mended, i))];
    }

    /// <summary>The trace from one time to another, both in periods from an onset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Window(Trace trace, double timeS, double periodS, double from, double to)
    {
        var values = new double[(int)Math.Round((to - from) * Points) + 1];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = trace.ValueAt(timeS + (from + (double)i / Points) * periodS);
        }

        return values;
    }

    /// <summary>The usual error of a time read through noise, with a floor for the sampling and for the meaning of "onset".</summary>
    public static double Uncertainty(Trace trace, double periodS, double signalToNoise, double stackSignalToNoise) =>
        periodS * new Vector4((float)(0.3 * trace.IntervalS / periodS), 0.05f, (float)(0.15 / Math.Max(signalToNoise, 0.5)), (float)(0.5 / Math.Max(stackSignalToNoise, 1))).Length();

    private List<T> Around<T>(IReadOnlyList<T> items, int i, int reach, bool withOwn) =>
        [.. Enumerable.Range(i - reach, 2 * reach + 1).Where(j => j >= 0 && j < run.Count && (withOwn || j != i)).Select(j => items[j])];

    /// <summary>A ridge cuts the corners of a rough curve, so a clear trace goes to its own best time nearby.</summary>
    private Onset Centred(Onset onset)
    {
        double Ratio(double timeS) => onset.Trace.OnsetRatio(timeS, noisePeriods);
        var bestS = Interpolation.Spaced(onset.TimeS - periodS, onset.TimeS + periodS, 33).MaxBy(timeS => Ratio(timeS) / (1 + 2 * Math.Pow((timeS - onset.TimeS) / periodS, 2)));
        return Ratio(bestS) > 10 ? onset with { TimeS = bestS } : onset;
    }

    /// <summary>A ridge wanders with the noise on weak traces, so they start from the line through their neighbours.</summary>
    private double Smoothed(int i) => run[i].TimeS + Math.Clamp(Onset.Line(Around(run, i, 3, withOwn: true), run[i].X).LevelS - run[i].LevelS, -periodS / 2, periodS / 2);

    /// <summary>How many neighbours on each side bring the stack to a wanted ratio of signal to noise power.</summary>
    private int Reach(int i, double wantedRatio, int least)
    {
        var (reach, sum) = (0, Math.Max(ratios[i] - 1, 0));
        while (reach < 12 && (reach < least || sum < wantedRatio))
        {
            reach++;
            sum += (i >= reach ? Math.Max(ratios[i - reach] - 1, 0) : 0) + (i + reach < run.Count ? Math.Max(ratios[i + reach] - 1, 0) : 0);
        }

        return reach;
    }

    /// <summary>Weak traces are weighted as least squares would have it, and clear ones all alike.</summary>
    private double[] Stack(int i, int reach, bool isWide, double from, double to)
    {
        var stack = new double[(int)Math.Round((to - from) * Points) + 1];
        for (var j = Math.Max(i - reach, 0); j <= Math.Min(i + reach, run.Count - 1); j++)
        {
            // A pilot leaves out the trace that it is to be matched with.
            var weight = !isWide && j == i ? 0 : 1 / (noise[j] * Math.Sqrt(Math.Max(ratios[j] / 9, 1)));
            Vectors.AddScaled(stack, weight, Window(isWide ? run[j].Trace.Wide : run[j].Trace.Narrow, times[j], periodS, from, to));
        }

        return stack;
    }

    private void Align()
    {
        const int Lags = Points / 4;
        for (var i = 0; i < run.Count; i++)
        {
            var pilot = Stack(i, Reach(i, ratios[i] + 40, least: 2), isWide: false, -0.25, 1.25);
            var own = Window(run[i].Trace.Narrow, times[i], periodS, -0.25 - (double)Lags / Points, 1.25 + (double)Lags / Points);
            var match = Matching.Correlations(own, pilot);
            var best = Enumerable.Range(1, match.Length - 2).MaxBy(lag => match[lag] - 0.2 * Math.Pow((lag - Lags) / (double)Lags, 2));
            times[i] += (best - Lags + Signal.PeakShift(match[best - 1], match[best], match[best + 1])) * periodS / Points;
            correlations[i] = match[best];
        }
    }

    private Onset Measure(int i)
    {
        var trace = run[i].Trace;
        var reach = Reach(i, 300, least: 1);
        var isClear = ratios[i] > ClearRatio;
        var before = Math.Clamp((times[i] - trace.Wide.FirstSampleS) / periodS, 0.5, LeadPeriods);
        var (change, centreS, freePeriods) = isClear
            ? (ChangePoint.Near(trace, breaks[i], LeadPeriods, TailPeriods), breaks[i], 0.1)
            : (new ChangePoint(Stack(i, reach, isWide: true, -before, TailPeriods), times[i] - before * periodS, periodS), times[i], isMatched ? 0.35 : 1);
        var timeS = change.Best(centreS - freePeriods * periodS, centreS + freePeriods * periodS);

        // A wave takes time to climb out of the noise, so it is read late; interpolation between samples makes it early.
        var neighbourhood = Around(ratios, i, reach, withOwn: true);
        timeS += 0.4 * trace.Source.IntervalS - periodS * Math.Min(0.55 / Math.Sqrt(isClear ? ratios[i] : neighbourhood.Sum()), 0.1);
        var ratio = Math.Max(trace.PowerRatio(times[i], noisePeriods), trace.PowerRatio(timeS, noisePeriods));
        var uncertaintyS = Uncertainty(trace.Source, periodS, Math.Sqrt(Math.Max(ratio - 1, 0)), Math.Sqrt(neighbourhood.Sum(each => Math.Max(each - 1, 0))));
        uncertaintyS = isClear ? Math.Max(uncertaintyS, 0.4 * RiseS(trace, timeS)) : uncertaintyS;
        return run[i] with { TimeS = Math.Max(timeS, trace.Source.FirstSampleS), SignalToNoise = Math.Sqrt(ratio), UncertaintyS = uncertaintyS };
    }

    /// <summary>
    /// A lone pick far off the smooth line of the others was most likely caught by noise, or is half a cycle out. It is read again
    /// near that line, and keeps half the move as its uncertainty.
    /// </summary>
    private List<Onset> WithoutSpikes(List<Onset> measured)
    {
        double StrayS(int i, int a, int b) => Math.Min(a, b) < 0 || Math.Max(a, b) >= measured.Count ? double.NaN : measured[i].LevelS - Onset.Line([measured[a], measured[b]], measured[i].X).LevelS;
        var strays = measured.Select((_, i) => StrayS(i, i - 1, i + 1)).ToList();
        var limitS = Math.Max(3 * Statistics.RobustScale(strays.Where(double.IsFinite).DefaultIfEmpty(periodS)), periodS / 4);
        return [.. measured.Select((onset, i) =>
        {
            // At a crossover a pick is off the chord, but on the line from one side.
            var isSpike = Math.Abs(strays[i]) > limitS && !(Math.Abs(StrayS(i, i - 2, i - 1)) < limitS / 2) && !(Math.Abs(StrayS(i, i + 1, i + 2)) < limitS / 2)
                && !(Math.Abs(strays[i - 1]) > Math.Abs(strays[i])) && !(Math.Abs(strays[i + 1]) > Math.Abs(strays[i]));
            var lineS = onset.TimeS - strays[i];
            return !isSpike ? onset : onset with
            {
                TimeS = ChangePoint.Near(onset.Trace, lineS, LeadPeriods, TailPeriods).Best(lineS - periodS / 8, lineS + periodS / 8),
                UncertaintyS = Math.Max(onset.UncertaintyS, Math.Abs(strays[i]) / 2),
            };
        })];
    }

    /// <summary>How long a wave takes to reach a third of its early height. However clear it is, a slow start leaves its onset open to doubt.</summary>
    private double RiseS(PickTrace trace, double timeS)
    {
        var sizes = Array.ConvertAll(Window(trace.Wide, timeS, periodS, 0, 1), Math.Abs);
        var third = sizes.Max() / 3;
        return Array.FindIndex(sizes, size => size >= third) * periodS / Points;
    }

    /// <summary>A weak onset is believed only if it looks like its neighbours, lies in line with them, and they show something too.</summary>
    private bool IsSeen(List<Onset> measured, int i)
    {
        var onset = measured[i];
        var others = Around(measured, i, 3, withOwn: false);
        if (onset.SignalToNoise > 4 || others.Count < 2)
        {
            return onset.SignalToNoise > 4;
        }

        var strayS = Math.Abs(Onset.Line(others, onset.X).LevelS - onset.LevelS);
        var scatterS = Statistics.RobustScale(others.Select(other => Onset.Line(others, other.X).LevelS - other.LevelS));
        return onset.SignalToNoise > 1.25 && correlations[i] > 0.5 && Statistics.Median(others.Select(other => other.SignalToNoise)) > 1.3
            && strayS < 0.35 * periodS + 3 * scatterS;
    }
}
