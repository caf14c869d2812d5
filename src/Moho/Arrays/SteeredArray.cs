using System.Numerics;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Arrays;

/// <summary>The band-passed traces on one fine time grid, from which the window can be read with any delays.</summary>
internal sealed class SteeredArray
{
    private const int SamplesPerShortestPeriod = 10;

    private readonly double[][] samples;
    private readonly double[] energyFloors;
    private readonly int margin;
    private readonly bool[]? isInFirstArm;
    private readonly int firstArmSize;

    public SteeredArray(List<SensorRecord> records, BeamOptions options, Wavefront front, double greatestDelayS, bool[]? arms)
    {
        (Sensors, Front, isInFirstArm) = ([.. records.Select(record => record.Sensor)], front, arms);
        firstArmSize = arms?.Count(isFirst => isFirst) ?? Sensors.Count;
        IntervalS = IntervalFor(options);
        Length = (int)(options.LengthS / IntervalS) + 1;
        margin = (int)((greatestDelayS + 1 / options.LowHz) / IntervalS) + 4;
        samples = new double[records.Count][];
        Threads.For(records.Count, i => samples[i] = Resample(records[i], options));

        // Without a floor, faint precursors that happen to agree would count as much as the wave.
        energyFloors = Array.ConvertAll(samples, trace => 1e-4 * Vectors.Dot(trace, trace) * Length / trace.Length + 1e-300);
    }

    public IReadOnlyList<Sensor> Sensors { get; }

    public Wavefront Front { get; }

    public double IntervalS { get; }

    /// <summary>Samples in the window.</summary>
    public int Length { get; }

    public static double IntervalFor(BeamOptions options) => 1 / (SamplesPerShortestPeriod * options.HighHz);

    public Workspace NewWorkspace() => new(new double[Length], new double[Length], new double[Length]);

    /// <summary>A sensor's window, read this much later by four-point cubics. Returns the factor that scales it to unit energy.</summary>
    public double Read(int sensor, double delayS, Span<double> window)
    {
        var position = Math.Clamp(margin + delayS / IntervalS, 1, 2 * margin - 3);
        var first = (int)position - 1;
        var f = position - first - 1;
        ReadOnlySpan<double> weights = [-f * (f - 1) * (f - 2) / 6, (f + 1) * (f - 1) * (f - 2) / 2, -(f + 1) * f * (f - 2) / 2, (f + 1) * f * (f - 1) / 6];
        window.Clear();
        for (var k = 0; k < 4; k++)
        {
            Vectors.AddScaled(window, weights[k], samples[sensor].AsSpan(first + k, Length));
        }

        return 1 / Math.Sqrt(Vectors.Dot(window, window) + energyFloors[sensor]);
    }

    /// <summary>The two signals whose product is the array's output: the beam twice over, or the means of the two arms.</summary>
    /// <param name="gains">For each sensor; by default whatever gives its window unit energy.</param>
    public (double[] First, double[] Second) Steer(Slowness slowness, Workspace work, double[]? gains = null)
    {
        Array.Clear(work.First);
        Array.Clear(work.Second);
        for (var i = 0; i < Sensors.Count; i++)
        {
            var unitGain = Read(i, Front.DelayS(Sensors[i], slowness), work.Window);
            var isFirst = isInFirstArm?[i] ?? true;
            Vectors.AddScaled(isFirst ? work.First : work.Second, (gains?[i] ?? unitGain) / (isFirst ? firstArmSize : Sensors.Count - firstArmSize), work.Window);
        }

        return (work.First, isInFirstArm is null ? work.First : work.Second);
    }

    public double Coherence(Slowness slowness, Workspace work)
    {
        var (first, second) = Steer(slowness, work);
        return Vectors.Dot(first, second);
    }

    // Filtering and most of the interpolation are done on the spectrum, where both are exact. The filter has no phase, so it delays nothing.
    private double[] Resample(SensorRecord record, BeamOptions options)
    {
        var trace = record.Trace;
        double startS = -margin * IntervalS, settlingS = 3 / Math.Min(options.LowHz, options.HighHz - options.LowHz);
        int IndexAt(double timeS) => (int)Math.Clamp((timeS - record.FirstSampleS) / trace.IntervalS, 0, trace.Samples.Length);
        int from = IndexAt(startS - settlingS), to = IndexAt(options.LengthS - startS + settlingS);
        var taper = Math.Min(Math.Min(IndexAt(0) - from, to - IndexAt(options.LengthS)) / 2, (to - from) / 10);
        var length = Fourier.Length(2 * (to - from));
        var spectrum = TraceSpectra.Tapered(trace.Samples.AsSpan(from..to), taper, length);

        var durationS = length * trace.IntervalS;
        var fineLength = Fourier.Length((int)(durationS / IntervalS) + 4);
        var filtered = new Complex[fineLength / 2 + 1];
        for (var k = 1; k < Math.Min(spectrum.Length, filtered.Length) - 1; k++)
        {
            var hz = k / durationS;
            var fromCentre = (hz * hz - options.LowHz * options.HighHz) / (hz * (options.HighHz - options.LowHz));
            filtered[k] = spectrum[k] * (record.Sensor.IsReversed ? -1 : 1) / Math.Sqrt(1 + Math.Pow(fromCentre, 8));
        }

        var fine = Signal.ToFloats(Fourier.InverseReal(filtered));
        var result = new double[Length + 2 * margin];
        for (var i = 0; i < result.Length; i++)
        {
            var position = (startS + i * IntervalS - record.FirstSampleS - from * trace.IntervalS) * fineLength / durationS;
            result[i] = position < fine.Length / 2 ? Signal.Cubic(fine, position) : 0;
        }

        return result;
    }

    internal sealed record Workspace(double[] Window, double[] First, double[] Second);
}
