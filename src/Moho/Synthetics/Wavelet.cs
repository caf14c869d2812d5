using System.Numerics;
using Moho.Numerics;

namespace Moho.Synthetics;

/// <summary>
/// The source's moment rate, which is the shape of the P pulse in ground displacement far away. It is scaled so that the moment,
/// its integral, peaks at one. Time zero is the shot.
/// </summary>
public sealed class Wavelet
{
    internal const int MaxSamples = 100_000;
    private readonly double[] rates;
    private readonly double intervalS;
    private double[]? amplitudes;

    private Wavelet(IReadOnlyList<double> shape, double intervalS, double startS, double? peakMoment = null)
    {
        double moment = 0, peak = 0;
        foreach (var value in shape)
        {
            moment += value * intervalS;
            peak = Math.Max(peak, Math.Abs(moment));
        }

        if (shape.Count > MaxSamples || !(intervalS > 0 && peak > 0 && double.IsFinite(peak + startS)))
        {
            throw new InputException($"A wavelet needs a positive interval and up to {MaxSamples:N0} finite samples that are not all zero.");
        }

        rates = new double[shape.Count];
        for (var i = 0; i < rates.Length; i++)
        {
            rates[i] = shape[i] / (peakMoment ?? peak);
        }

        (this.intervalS, StartS) = (intervalS, startS);
    }

    public double StartS { get; }

    public double EndS => StartS + (rates.Length - 1) * intervalS;

    /// <summary>Where the amplitude spectrum peaks; for a pulse of one sign, where it has halved.</summary>
    public double DominantHz => Array.IndexOf(Amplitudes, Amplitudes.Max()) is > 0 and var peak ? peak * FrequencyStepHz : HighestHz(0.5);

    /// <summary>When the pulse first and last exceeds a third of its peak.</summary>
    internal (double FromS, double ToS) Core => rates.Max(Math.Abs) / 3 is var level
        ? (StartS + intervalS * Array.FindIndex(rates, rate => Math.Abs(rate) > level),
            StartS + intervalS * Array.FindLastIndex(rates, rate => Math.Abs(rate) > level))
        : default;

    private double[] Amplitudes => amplitudes ??= AmplitudeSpectrum();

    private double FrequencyStepHz => 0.5 / (intervalS * (Amplitudes.Length - 1));

    /// <summary>The moment itself is exp(-((t - centre) / width)²), so the pulse is the derivative of that.</summary>
    public static Wavelet Gaussian(double widthS, double centreS) =>
        Sampled(x => -2 * x * Math.Exp(-x * x), Positive(widthS, "width"), -4.5, 4.5, centreS, peakMoment: widthS);

    /// <summary>Zero-phase: its peak, not its onset, falls on the travel time.</summary>
    public static Wavelet Ricker(double frequencyHz) =>
        Sampled(x => (1 - 2 * Math.Pow(Math.PI * x, 2)) * Math.Exp(-Math.Pow(Math.PI * x, 2)), PeriodOf(frequencyHz), -1.5, 1.5);

    /// <summary>The zero-phase exp(-(2πft / γ)²) cos(2πft); a larger γ gives more cycles.</summary>
    public static Wavelet Gabor(double frequencyHz, double gamma = 4) =>
        Sampled(x => Math.Exp(-Math.Pow(2 * Math.PI * x / gamma, 2)) * Math.Cos(2 * Math.PI * x),
            PeriodOf(frequencyHz), -0.65 * Positive(gamma, "gamma"), 0.65 * gamma);

    /// <summary>One smooth cycle that starts on the travel time, as used by Fuchs and Müller.</summary>
    public static Wavelet Kuepper(double frequencyHz) => Sampled(x => Math.Sin(2 * Math.PI * x) - 0.5 * Math.Sin(4 * Math.PI * x), PeriodOf(frequencyHz), 0, 1);

    /// <summary>A ringing pulse like a shot's, t exp(-2.5 ft) sin(2πft), with a clear onset on the travel time.</summary>
    public static Wavelet Berlage(double frequencyHz) => Sampled(x => x * Math.Exp(-2.5 * x) * Math.Sin(2 * Math.PI * x), PeriodOf(frequencyHz), 0, 6);

    /// <summary>Any pulse, in any unit.</summary>
    public static Wavelet FromSamples(IReadOnlyList<double> samples, double intervalS, double startS = 0) => new(samples, intervalS, startS);

    /// <summary>The frequency above which the spectrum stays below this fraction of its peak.</summary>
    internal double HighestHz(double fraction)
    {
        var level = fraction * Amplitudes.Max();
        return Math.Min(Array.FindLastIndex(Amplitudes, amplitude => amplitude >= level) + 1, Amplitudes.Length - 1) * FrequencyStepHz;
    }

    /// <summary>The transform of the moment rate, at a frequency that may be complex.</summary>
    internal Complex RateSpectrum(Complex omega)
    {
        Complex turn = Complex.Exp(-Complex.ImaginaryOne * omega * intervalS), sum = 0;
        for (var i = rates.Length - 1; i >= 0; i--)
        {
            sum = sum * turn + rates[i];
        }

        return sum * intervalS * Complex.Exp(-Complex.ImaginaryOne * omega * StartS);
    }

    private static double Positive(double value, string name) =>
        value is >= 1e-9 and <= 1e9 ? value : throw new InputException($"The wavelet's {name} must lie between 1e-9 and 1e9.");

    private static double PeriodOf(double frequencyHz) => 1 / Positive(frequencyHz, "frequency");

    private static Wavelet Sampled(Func<double, double> shape, double unitS, double from, double to, double shiftS = 0, double? peakMoment = null)
    {
        const int PerUnit = 48;
        var samples = new double[(int)Math.Min((to - from) * PerUnit, MaxSamples) + 1];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = shape(from + (double)i / PerUnit);
        }

        return new(samples, unitS / PerUnit, shiftS + from * unitS, peakMoment);
    }

    private double[] AmplitudeSpectrum()
    {
        var spectrum = new Complex[Fourier.Length(Math.Max(4096, 4 * rates.Length))];
        for (var i = 0; i < rates.Length; i++)
        {
            spectrum[i] = rates[i];
        }

        Fourier.Forward(spectrum);
        return Array.ConvertAll(spectrum[..(spectrum.Length / 2 + 1)], Complex.Abs);
    }
}
