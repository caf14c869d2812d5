using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Amplitudes from zero to Nyquist, divided by the largest.</summary>
public sealed record AmplitudeSpectrum(double StepHz, IReadOnlyList<double> Amplitudes)
{
    public double PeakHz => StepHz * Amplitudes.Index().MaxBy(term => term.Item).Index;

    /// <summary>The lowest and highest frequencies with at least half the peak's amplitude.</summary>
    public (double LowHz, double HighHz) Band => (StepHz * Amplitudes.Index().First(term => term.Item >= 0.5).Index, StepHz * Amplitudes.Index().Last(term => term.Item >= 0.5).Index);
}

/// <summary>A lag at which traces repeat themselves.</summary>
/// <param name="Correlation">Positive for a bubble, and negative for a reverberation, whose sign flips at the sea surface.</param>
public sealed record Echo(double LagS, double Correlation);

/// <summary>What frequencies and repeats traces hold, and those that a marine shot is expected to make (Lewis 1986).</summary>
public static class Spectra
{
    private const double SeaWaterKmS = 1.49;

    /// <summary>The rms spectrum of traces that are each demeaned, tapered over a tenth at both ends and given equal weight.</summary>
    public static AmplitudeSpectrum Mean(IReadOnlyList<Trace> traces)
    {
        var (power, intervalS) = MeanPower(traces, taperFraction: 0.1, padding: 1);
        var peak = power.Max();
        return new(0.5 / intervalS / (power.Length - 1), Array.ConvertAll(power, value => Math.Sqrt(value / peak)));
    }

    /// <summary>The strongest repeat beyond the wavelet's own width, from the envelope of the mean autocorrelation; null if there is none.</summary>
    public static Echo? StrongestEcho(IReadOnlyList<Trace> traces)
    {
        var (power, intervalS) = MeanPower(traces, taperFraction: 0, padding: 2);
        var analytic = new System.Numerics.Complex[2 * (power.Length - 1)];
        for (var k = 0; k < power.Length; k++)
        {
            analytic[k] = power[k];
        }

        Fourier.Inverse(analytic);
        var envelope = analytic[..(analytic.Length / 4)].Select(value => value.Magnitude / analytic[0].Real).ToArray();
        var peaks = Enumerable.Range(1, Math.Max(envelope.Length - 2, 0)).Where(i => envelope[i] > envelope[i - 1] && envelope[i] >= envelope[i + 1]).ToList();
        var lag = peaks.DefaultIfEmpty().MaxBy(i => envelope[i]);

        // Chance gives an envelope of about one over the root of the number of independent samples.
        var chance = 4 * Math.Sqrt(envelope.Take(Math.Max(peaks.FirstOrDefault(), 1)).Sum(value => value * value) / traces.Sum(trace => (double)trace.Samples.Length));
        return lag > 0 && envelope[lag] > Math.Max(chance, 0.15)
            ? new((lag + Signal.PeakShift(envelope[lag - 1], envelope[lag], envelope[lag + 1])) * intervalS, Math.CopySign(envelope[lag], analytic[lag].Real))
            : null;
    }

    /// <summary>The period of the gas bubble of a charge under water.</summary>
    public static double BubblePeriodS(double chargeKg, double depthKm) => 2.1 * Math.Cbrt(chargeKg) / Math.Pow(1000 * depthKm + 10, 5.0 / 6);

    /// <summary>The fundamental of the water column above a shot.</summary>
    public static double ReverberationHz(double depthKm) => SeaWaterKmS / (4 * depthKm);

    /// <summary>The depth at which the bubble and the water column ring together, giving the most low-frequency energy.</summary>
    public static double BestShotDepthKm(double chargeKg)
    {
        // Each step at least halves the error in the logarithm.
        var depthKm = 0.1;
        for (var step = 0; step < 60; step++)
        {
            depthKm = Math.Sqrt(depthKm * SeaWaterKmS * BubblePeriodS(chargeKg, depthKm) / 4);
        }

        return depthKm;
    }

    private static (double[] Power, double IntervalS) MeanPower(IReadOnlyList<Trace> traces, double taperFraction, int padding)
    {
        var live = traces.Where(trace => trace.Samples.Length >= 8 && trace.Samples.AsSpan().ContainsAnyExcept(trace.Samples[0])).ToList();
        if (live.Count == 0 || live.Exists(trace => Math.Abs(trace.KnownIntervalS / live[0].IntervalS - 1) > 1e-4))
        {
            throw new InputException(live.Count == 0 ? "the window holds no live samples, so it has no spectrum." : "the traces have different sample intervals. Take their spectra apart.");
        }

        var length = Fourier.Length(padding * live.Max(trace => trace.Samples.Length));
        var power = new double[length / 2 + 1];
        foreach (var trace in live)
        {
            var own = Array.ConvertAll(TraceSpectra.Tapered(trace.Samples, (int)(taperFraction * trace.Samples.Length), length), term => term.Real * term.Real + term.Imaginary * term.Imaginary);
            Vectors.AddScaled(power, 1 / own.Sum(), own);
        }

        return (power, live[0].IntervalS);
    }
}
