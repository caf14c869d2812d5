using System.Runtime.CompilerServices;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>A trace made ready for picking arrivals of a known period. Every filter is causal, so nothing rings ahead of an onset.</summary>
internal sealed class PickTrace
{
    /// <summary>The length of an arrival's opening, in periods.</summary>
    public const double OpeningPeriods = 1.25;

    private readonly double[] energy;
    private readonly double quietPower, leastPower;
    private readonly int firstLive;

    public PickTrace(Trace trace, double periodS)
    {
        (Source, PeriodS) = (trace, periodS);

        // Each is moved back by the lag of its filter at an onset.
        Narrow = Filtered(trace, periodS, 1.7, 1.7, order: 3, lagPeriods: 0.3);
        Wide = Filtered(trace, periodS, 2.5, 4, order: 2, lagPeriods: 0.056);
        energy = Signal.RunningEnergy(Narrow.Samples);
        firstLive = Math.Max(trace.Samples.AsSpan().IndexOfAnyExcept(0f), 0);
        var powers = WindowPowers(energy, firstLive, (int)Math.Ceiling(OpeningPeriods * periodS / trace.IntervalS));
        LoudestS = Narrow.TimeOf(firstLive) + (Array.IndexOf(powers, powers.Max()) + 1) * Math.Ceiling(OpeningPeriods * periodS / trace.IntervalS) * trace.IntervalS;

        // Below this a synthetic's rounding and wrap-around would count as signal.
        leastPower = 1e-7 * powers.Max() + double.Epsilon;
        quietPower = 2.5 * Statistics.Quantile(powers, 0.25);
    }

    public Trace Source { get; }

    public double PeriodS { get; }

    /// <summary>In the arrival's own band, for seeing it.</summary>
    public Trace Narrow { get; }

    /// <summary>Barely filtered, for timing it.</summary>
    public Trace Wide { get; }

    /// <summary>The end of the loudest stretch; the first arrival cannot be later.</summary>
    public double LoudestS { get; }

    /// <summary>False for a trace that is dead, or too short to hold an arrival.</summary>
    public static bool IsUsable(Trace trace) => trace.Samples.Length >= 16 && trace.KnownIntervalS > 0 && trace.Samples.AsSpan().ContainsAnyExcept(trace.Samples[0]);

    /// <summary>The time of the clearest arrival before this one, leaving aside the trigger's own crosstalk; NaN if none is clear.</summary>
    public double ArrivalBefore(double timeS)
    {
        var (bestS, bestRatio) = (double.NaN, 6.0);
        for (var trialS = Math.Max(Source.FirstSampleS, 0) + 3 * PeriodS; trialS < Math.Min(timeS, Source.LastSampleS) - PeriodS; trialS += PeriodS / 2)
        {
            (bestS, bestRatio) = PowerRatio(trialS, 16) is var ratio && ratio > bestRatio ? (trialS, ratio) : (bestS, bestRatio);
        }

        return bestS;
    }

    /// <summary>The mean square in each of a run of windows; at least one.</summary>
    public static double[] WindowPowers(double[] energy, int first, int length)
    {
        length = Math.Clamp(length, 1, energy.Length - 1 - first);
        var powers = new double[(energy.Length - 1 - first) / length];
        for (var i = 0; i < powers.Length; i++)
        {
            powers[i] = (energy[first + (i + 1) * length] - energy[first + i * length]) / length;
        }

        return powers;
    }

    /// <summary>The mean square over some periods before a time. Where little was recorded before it, the trace's quiet level stands in.</summary>
    public double NoisePower(double timeS, double periods)
    {
        var to = Math.Max(Index(timeS - 0.2 * PeriodS), firstLive);
        var from = Math.Max(Index(timeS - (0.2 + periods) * PeriodS), firstLive);
        var missing = Math.Max(3 * PeriodS / Source.IntervalS - (to - from), 0);
        return (energy[to] - energy[from] + missing * quietPower) / (to - from + missing) + leastPower;
    }

    /// <summary>The power of an arrival opening at this time, over that of the noise before it.</summary>
    public double PowerRatio(double timeS, double noisePeriods) => Power(timeS, 0, OpeningPeriods) / NoisePower(timeS, noisePeriods);

    /// <summary>The same, but small until the arrival has begun, and for the faint ringing that digital filters put ahead of a loud one.</summary>
    public double OnsetRatio(double timeS, double noisePeriods)
    {
        var opening = Math.Min(Power(timeS, 0, OpeningPeriods), 2 * Power(timeS, 0, OpeningPeriods / 2));
        return opening / (Math.Max(NoisePower(timeS, noisePeriods), 0.5 * Power(timeS, -1.2, -0.2)) + Floor(timeS) - leastPower);
    }

    /// <summary>The power below which nothing counts at this time.</summary>
    public double Floor(double timeS) => 0.001 * Power(timeS, 0, 2) + leastPower;

    /// <summary>The latest time at which a separate, earlier arrival could open: clear of this one, and of any faint ringing ahead of it.</summary>
    public double ClearOf(double timeS)
    {
        var (periods, faint) = (1.5, 0.01 * Power(timeS, 0, 2));
        while (periods < 4 && Power(timeS, -periods, OpeningPeriods - periods) < faint)
        {
            periods += 0.25;
        }

        return timeS - periods * PeriodS;
    }

    /// <summary>
    /// Roughly the log-likelihood ratio of an onset against noise. It levels off, so that a strong arrival
    /// counts for little more than one that is merely clear.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Evidence(double firstS, double cellS, int count, double noisePeriods)
    {
        var cells = new float[count];
        for (var t = 0; t < count; t++)
        {
            var evidence = 3 * MathF.Log((float)(1 + OnsetRatio(firstS + t * cellS, noisePeriods)) / 3);
            cells[t] = evidence > 5 ? 5 + 0.2f * (evidence - 5) : evidence;
        }

        return cells;
    }

    private static Trace Filtered(Trace trace, double periodS, double below, double above, int order, double lagPeriods) => new(
        new Butterworth(1 / (below * periodS), above / periodS, order, trace.IntervalS).Apply(trace.Samples), trace.IntervalS)
    {
        FirstSampleS = trace.FirstSampleS - lagPeriods * periodS,
    };

    /// <summary>The mean square from one time to another, both in periods after a given one.</summary>
    private double Power(double timeS, double from, double to) =>
        (energy[Index(timeS + to * PeriodS)] - energy[Index(timeS + from * PeriodS)]) * Source.IntervalS / ((to - from) * PeriodS);

    private int Index(double timeS) => (int)Math.Clamp(Narrow.SampleAt(timeS) + 0.5, 0, energy.Length - 1);
}
