using System.Numerics;
using Moho.Waveforms;

namespace Moho.Synthetics;

/// <summary>The wavelet, band and time window of a run, checked and with every default filled in.</summary>
internal sealed class Recording
{
    public const int MaxSamples = 1_000_000;
    public const int MaxTraces = 100_000;
    private const long MaxTotalSamples = 250_000_000;
    private readonly SyntheticOptions options;

    /// <param name="lastArrivalS">The reduced time of the last wave that a window of the default length should hold.</param>
    /// <param name="firstArrivalS">The reduced time of the first.</param>
    public Recording(SyntheticOptions options, IReadOnlyList<double> offsetsKm, double firstArrivalS, double lastArrivalS)
    {
        this.options = options;
        Wavelet = options.Wavelet ?? Wavelet.Ricker(DefaultFrequencyHz(offsetsKm.Max(Math.Abs)));
        var wantedHz = Math.Min(Wavelet.HighestHz(1e-3) / 0.85, options.MaxFrequencyHz ?? double.PositiveInfinity);
        IntervalS = options.IntervalS ?? RoundDown(Math.Min(0.5 / wantedHz, 0.08 / Wavelet.DominantHz));
        TopHz = Math.Min(wantedHz, 0.5 / IntervalS);
        StartS = options.StartS ?? (options.ReductionKmS > 0
            ? IntervalS * Math.Floor((Math.Min(0, firstArrivalS) + Math.Min(0, Wavelet.StartS) - 2 / Wavelet.DominantHz) / IntervalS)
            : 0);
        var samples = options.Samples ?? Math.Max(64, Math.Ceiling((lastArrivalS + Wavelet.EndS + 4 / Wavelet.DominantHz - StartS) / IntervalS));
        if (samples > MaxSamples || samples * offsetsKm.Count * options.Components.Count > MaxTotalSamples)
        {
            throw new InputException($"{samples:N0} samples a trace were asked for; the limits are {MaxSamples:N0} a trace and {MaxTotalSamples:N0} in all. "
                + $"Use a longer interval, fewer samples or fewer traces.");
        }

        Samples = (int)samples;
        if (Wavelet.HighestHz(0.2) > 0.9 * TopHz && TopHz < wantedHz)
        {
            Warnings.Add(new("wavelet-cut", $"An interval of {IntervalS:G3} s holds nothing above {TopHz:G3} Hz, so the wavelet is filtered and rings. "
                + $"Use {RoundDown(0.4 / Wavelet.HighestHz(0.05)):G3} s or less."));
        }

        if (StartS + Samples * IntervalS < firstArrivalS + Wavelet.StartS)
        {
            Warnings.Add(new("empty-window", $"The traces end before any wave arrives, at a reduced time of {firstArrivalS:G3} s or later. "
                + $"Start later, take more samples or reduce the times."));
        }
    }

    public Wavelet Wavelet { get; }

    public double IntervalS { get; }

    public int Samples { get; }

    public double StartS { get; }

    /// <summary>The highest frequency that is computed.</summary>
    public double TopHz { get; }

    public List<Warning> Warnings { get; } = [];

    public static double DefaultFrequencyHz(double lengthKm) => lengthKm > 10 ? 4 : lengthKm > 1 ? 15 : 50;

    public static string ChannelOf(SensorComponent component) => component.ToString()[..1].Replace('V', 'Z');

    public static double Reduction(SyntheticOptions options, double offsetKm) => options.ReductionKmS > 0 ? Math.Abs(offsetKm) / options.ReductionKmS : 0;

    public static void Check(SyntheticOptions options, IReadOnlyList<double> offsetsKm)
    {
        var fault = options switch
        {
            _ when offsetsKm.Count is 0 or > MaxTraces => $"Give from 1 to {MaxTraces:N0} receivers.",
            _ when !offsetsKm.All(offset => Math.Abs(offset) <= 20_000) => "Offsets are in km, and must be at most 20,000.",
            _ when options.Components.Count == 0 || options.Components.Distinct().Count() < options.Components.Count => "Name each wanted component once.",
            _ when !double.IsFinite(options.MomentNm + (options.StartS ?? 0) + (options.SourceDepthKm ?? 0) + (options.ReceiverDepthKm ?? 0)) =>
                "The moment, start and depths must be finite.",
            { IntervalS: not (null or (>= 1e-9 and <= 1e4)) } or { Samples: < 1 } =>
                "The interval must lie between 1e-9 and 1e4 s, and a trace needs at least one sample.",
            { ReductionKmS: not (0 or >= 1e-3) } => "The reduction velocity must be at least 0.001 km/s, or 0 for none.",
            { MaxFrequencyHz: not (null or >= 1e-4) } or { ReferenceFrequencyHz: not (>= 1e-3 and <= 1e6) } => "Frequencies must lie between 0.001 Hz and 1 MHz.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    public double FirstSampleS(double offsetKm) => StartS + Reduction(options, offsetKm);

    /// <summary>
    /// The transform of the moment rate, through the anti-alias filter. That filter is analytic, so it means the same at a complex
    /// frequency, and leaves no ringing for the removal of damping to magnify.
    /// </summary>
    public Complex RateSpectrum(Complex omega) =>
        options.MomentNm * Wavelet.RateSpectrum(omega) * Complex.Exp(-14 * Complex.Pow(omega / (2 * Math.PI * TopHz), 32));

    /// <summary>The factor that turns displacement into what the sensor records.</summary>
    public Complex Sensor(SensorComponent component, Complex omega) => options.RecordsVelocity && component != SensorComponent.Pressure ? Complex.ImaginaryOne * omega : 1;

    public Trace TraceOf(float[] samples, SensorComponent component, double shotXKm, double offsetKm, int station) => new(samples, IntervalS)
    {
        FirstSampleS = FirstSampleS(offsetKm),
        Shot = "1",
        Station = $"{station + 1}",
        Channel = ChannelOf(component),
        OffsetKm = offsetKm,
        ShotXKm = shotXKm,
        StationXKm = shotXKm + offsetKm,
    };

    public Gather GatherOf(Trace[] traces, IEnumerable<Warning> more) => Array.TrueForAll(traces, trace => float.IsFinite(Signal.Peak(trace.Samples)))
        ? new(traces) { Name = "Synthetic", Warnings = [.. Warnings, .. more] }
        : throw new InputException("The seismograms overflow. Check the moment, the start time and the units of the model.");

    // To 1, 2 or 5 times a power of ten, which every file format can store.
    private static double RoundDown(double value)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return Math.Round(power * (value / power) switch { < 2 => 1, < 5 => 2, _ => 5 }, 14);
    }
}
