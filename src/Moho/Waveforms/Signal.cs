using System.Numerics;
using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Waveforms;

/// <summary>Small operations on runs of samples. The loops skip the runtime's slow first tier, since most runs are short.</summary>
internal static class Signal
{
    /// <summary>The four-point Lagrange cubic at a fractional index; zero outside the samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Cubic(ReadOnlySpan<float> samples, double index)
    {
        var last = samples.Length - 1;
        if (!(index > -1e-6 && index < last + 1e-6))
        {
            return 0;
        }

        var i = (int)index;
        var f = index - i;
        double before = samples[Math.Max(i - 1, 0)], at = samples[i], next = samples[Math.Min(i + 1, last)], after = samples[Math.Min(i + 2, last)];
        return f * (f - 1) * ((2 - f) * before + (f + 1) * after) / 6 + (f + 1) * (f - 2) * ((f - 1) * at - f * next) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<float> samples)
    {
        var sum = 0.0;
        foreach (var sample in samples)
        {
            sum += sample;
        }

        return samples.IsEmpty ? 0 : sum / samples.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Rms(ReadOnlySpan<float> samples)
    {
        var sum = 0.0;
        foreach (var sample in samples)
        {
            sum += (double)sample * sample;
        }

        return samples.IsEmpty ? 0 : Math.Sqrt(sum / samples.Length);
    }

    /// <summary>The largest absolute value; NaN if any sample is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Peak(ReadOnlySpan<float> samples)
    {
        // Without their signs, floats order as their bit patterns do, and NaN comes last.
        var bits = System.Runtime.InteropServices.MemoryMarshal.Cast<float, int>(samples);
        var peaks = Vector<int>.Zero;
        var i = 0;
        for (; i <= bits.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            peaks = Vector.Max(peaks, new Vector<int>(bits[i..]) & new Vector<int>(int.MaxValue));
        }

        var peak = 0;
        for (var lane = 0; lane < Vector<int>.Count; lane++)
        {
            peak = Math.Max(peak, peaks[lane]);
        }

        for (; i < bits.Length; i++)
        {
            peak = Math.Max(peak, bits[i] & int.MaxValue);
        }

        return BitConverter.Int32BitsToSingle(peak);
    }

    /// <summary>A copy of (sample - shift) × factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Scaled(ReadOnlySpan<float> samples, double factor, double shift = 0)
    {
        var result = new float[samples.Length];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = (float)((samples[i] - shift) * factor);
        }

        return result;
    }

    /// <summary>Element i is the sum of the squares of the first i samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] RunningEnergy(ReadOnlySpan<float> samples)
    {
        var sums = new double[samples.Length + 1];
        for (var i = 0; i < samples.Length; i++)
        {
            sums[i + 1] = sums[i] + (double)samples[i] * samples[i];
        }

        return sums;
    }

    /// <summary>The transform from zero to Nyquist of the samples less a constant, padded with zeros to a length that is a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Complex> Transform(ReadOnlySpan<float> samples, int length, double shift = 0)
    {
        var buffer = new double[length + 2];
        for (var i = 0; i < samples.Length; i++)
        {
            buffer[i] = samples[i] - shift;
        }

        return Fourier.ForwardReal(buffer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] ToFloats(ReadOnlySpan<double> values)
    {
        var result = new float[values.Length];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = (float)values[i];
        }

        return result;
    }

    /// <summary>Where a parabola through three values peaks, in steps from the middle one.</summary>
    public static double PeakShift(double before, double at, double after) =>
        before - 2 * at + after is var curvature and not 0 ? Math.Clamp(0.5 * (before - after) / curvature, -0.5, 0.5) : 0;
}
