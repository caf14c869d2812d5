using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Processing.Picking;

/// <summary>A matched filter made from a gather's clear first arrivals, to find the same waveform where it is weak.</summary>
internal sealed class WaveletMatch
{
    public const int CellsPerPeriod = 8;

    /// <summary>The weak arrival that is looked for, in standard deviations of the filter's noise.</summary>
    public const float Size = 1.8f;
    private const int Lead = 2, Length = 14;

    private readonly double[] template = new double[Length];

    private WaveletMatch(double periodS) => CellS = periodS / CellsPerPeriod;

    public double CellS { get; }

    /// <summary>Null when too few arrivals are clear, or they are not alike.</summary>
    public static WaveletMatch? Of(IEnumerable<Onset> onsets)
    {
        // The farthest are the most like those still to be found.
        var clear = onsets.Where(onset => onset.SignalToNoise > 4).OrderByDescending(onset => onset.X).Take(40).ToList();
        if (clear.Count < 3)
        {
            return null;
        }

        var match = new WaveletMatch(clear[0].Trace.PeriodS);
        foreach (var onset in clear)
        {
            var window = match.Samples(onset.Trace, onset.TimeS, Length);
            Vectors.AddScaled(match.template, 1 / Math.Sqrt(Vectors.Dot(window, window) + 1e-300) / clear.Count, window);
        }

        return Vectors.Dot(match.template, match.template) > 0.2 ? match : null;
    }

    /// <summary>The log-likelihood ratio, in each cell, of the waveform at a size just above the noise against noise alone.</summary>
    public float[] Evidence(PickTrace trace, double firstS, int count)
    {
        // The half pays for a ridge's freedom to wander, which would otherwise let it profit from noise.
        return Array.ConvertAll(Scores(trace, firstS, count), score => Size * Math.Clamp(score, -1, 3.5f) - Size * Size / 2 - 0.5f);
    }

    /// <summary>The filter's output in each cell, in standard deviations of its noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Scores(PickTrace trace, double firstS, int count)
    {
        const int History = 24 * CellsPerPeriod;
        var before = (int)Math.Clamp((firstS - trace.Source.FirstSampleS) / CellS - Lead, 0, History);
        var samples = Samples(trace, firstS - before * CellS, before + count + Length);
        var (outputs, energy) = (new double[before + count], new double[before + count + 1]);
        for (var t = 0; t < outputs.Length; t++)
        {
            outputs[t] = Vectors.Dot(samples.AsSpan(t, Length), template);
            energy[t + 1] = energy[t] + outputs[t] * outputs[t];
        }

        var scores = new float[count];
        for (var t = before; t < outputs.Length; t++)
        {
            // The noise is measured up to and just past the cell, so a slow swell of it cannot score highly.
            var (from, to) = (Math.Max(t - History, 0), Math.Min(Math.Max(t + CellsPerPeriod, History / 3), outputs.Length));
            var noise = Math.Sqrt((energy[to] - energy[from]) / (to - from) + trace.Floor(firstS + (t - before) * CellS) * Length + 1e-300);
            scores[t - before] = (float)(outputs[t] / noise);
        }

        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Samples(PickTrace trace, double timeS, int count)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            values[i] = trace.Narrow.ValueAt(timeS + (i - Lead) * CellS);
        }

        return values;
    }
}
