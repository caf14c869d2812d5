using System.Numerics;
using Moho.Numerics;

namespace Moho.Waveforms;

/// <summary>What the array and surface-wave methods share in getting from traces to spectra.</summary>
internal static class TraceSpectra
{
    /// <summary>The vertical components, or all the traces if none is marked as one.</summary>
    public static List<Trace> Vertical(this IEnumerable<Trace> traces)
    {
        var all = traces.ToList();
        return all.FindAll(trace => trace.Channel is [.., 'Z' or 'z']) is { Count: > 0 } vertical ? vertical : all;
    }

    /// <summary>The spectrum from zero to Nyquist of samples less their mean, cosine-tapered over this many at each end and padded to a length.</summary>
    public static Complex[] Tapered(ReadOnlySpan<float> samples, int taperSamples, int length)
    {
        var buffer = new double[length + 2];
        var mean = 0.0;
        foreach (var sample in samples)
        {
            mean += float.IsFinite(sample) ? (double)sample / samples.Length : 0;
        }

        for (var i = 0; i < samples.Length; i++)
        {
            var fromEnd = Math.Min(i, samples.Length - 1 - i);
            var taper = fromEnd < taperSamples ? Taper.Rise((fromEnd + 0.5) / taperSamples) : 1;
            buffer[i] = float.IsFinite(samples[i]) ? (samples[i] - mean) * taper : 0;
        }

        return Fourier.ForwardReal(buffer).ToArray();
    }

    /// <summary>The Fourier sum of samples at any one frequency, in radians a sample.</summary>
    public static Complex At(ReadOnlySpan<double> samples, double radiansPerSample)
    {
        Complex sum = 0, turn = Complex.FromPolarCoordinates(1, -radiansPerSample), phasor = 1;
        foreach (var sample in samples)
        {
            sum += sample * phasor;
            phasor *= turn;
        }

        return sum;
    }
}
