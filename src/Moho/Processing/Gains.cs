using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Changes of amplitude. Each returns a new trace.</summary>
public static class Gains
{
    private static readonly double[] AmplifierFactors = [250, 100, 50, 25, 10, 5, 2.5, 1, 0.5, 0.25];
    private static readonly double[] DigitiserFactors = [4, 2, 1, 0.5];

    public static Trace Multiply(Trace trace, double factor) => trace with { Samples = Signal.Scaled(trace.Samples, factor) };

    /// <summary>Divides by the absolute peak.</summary>
    public static Trace Equalise(Trace trace) => Multiply(trace, Signal.Peak(trace.Samples) is > 0 and var peak ? 1.0 / peak : 0) with { Scale = 1 };

    /// <summary>Undoes the recorder's gain, and multiplies by a power of the range in km to offset spreading.</summary>
    public static Trace TrueAmplitude(Trace trace, double rangePower = 1)
    {
        var rangeKm = rangePower == 0 ? 1 : Math.Abs(trace.OffsetKm ?? throw new InputException("a gain with range needs offsets, and the headers give none. Give the geometry.", trace.File));
        return Multiply(trace, rangeKm > 0 ? trace.Scale * Math.Pow(rangeKm, rangePower) : 0) with { Scale = 1 };
    }

    /// <summary>Multiplies by a power of the time in seconds since the shot.</summary>
    public static Trace TimePower(Trace trace, double power) =>
        trace with { Samples = [.. trace.Samples.Select((sample, i) => (float)(sample * Math.Pow(Math.Max(trace.TimeOf(i), trace.IntervalS), power)))] };

    /// <summary>Automatic gain control: divides by the rms in a centred window. Amplitudes then mean nothing, and a strong arrival casts a shadow ahead of itself.</summary>
    public static Trace Agc(Trace trace, double windowS)
    {
        var half = (int)Math.Clamp(Math.Round(windowS / trace.KnownIntervalS / 2), 1, 1e9);
        var energy = Signal.RunningEnergy(trace.Samples);
        var samples = new float[trace.Samples.Length];
        for (var i = 0; i < samples.Length; i++)
        {
            int from = Math.Max(i - half, 0), to = Math.Min(i + half + 1, samples.Length);

            // A difference of running sums is only as fine as their last digit.
            var power = (energy[to] - energy[from] + 1e-14 * energy[to]) / (to - from);
            samples[i] = power > 0 ? (float)(trace.Samples[i] / Math.Sqrt(power)) : 0;
        }

        return trace with { Samples = samples, Scale = 1 };
    }

    /// <summary>The factor that undoes a Geostore amplifier setting (1 to 10) and a digitiser setting (0 to 3), from Summers (1982).</summary>
    public static double GeostoreFactor(int amplifier, int digitiser) => amplifier is >= 1 and <= 10 && digitiser is >= 0 and <= 3
        ? AmplifierFactors[amplifier - 1] * DigitiserFactors[digitiser]
        : throw new InputException("amplifier settings run from 1 to 10, and digitiser settings from 0 to 3.");
}
