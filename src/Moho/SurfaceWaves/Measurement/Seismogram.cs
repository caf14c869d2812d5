using System.Numerics;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.SurfaceWaves.Measurement;

/// <summary>A trace's spectrum, free of its sensor's phase, from which narrow bands are taken.</summary>
internal sealed class Seismogram
{
    private const int MostSamples = 1 << 24;

    private readonly Complex[] spectrum;
    private readonly double omegaStep;

    public Seismogram(Trace trace, CurveJob job)
    {
        // Only the time around the surface waves is kept, so that a day-long record costs no more than a short one.
        DistanceKm = Math.Abs(trace.OffsetKm!.Value);
        var slackS = DistanceKm / job.VelocitiesKmS[0] + 10 * job.PeriodsS[^1];
        int IndexAt(double timeS) => (int)Math.Clamp((timeS - trace.FirstSampleS) / trace.IntervalS, 0, trace.Samples.Length);
        int from = IndexAt(-slackS), to = IndexAt(2 * slackS);
        (StartS, EndS) = (trace.TimeOf(from), trace.TimeOf(to - 1));
        if (to - from is < 16 or > MostSamples || EndS < DistanceKm / job.VelocitiesKmS[^1] || StartS > DistanceKm / job.VelocitiesKmS[0])
        {
            throw new InputException(to - from > MostSamples
                ? $"A record has more than {MostSamples:N0} samples of surface waves, which is the limit. Resample it."
                : $"The record at {DistanceKm:G5} km runs from {trace.FirstSampleS:G5} to {trace.TimeOf(trace.Samples.Length):G5} s after the origin, "
                    + $"and misses these velocities. Check the origin time and the offset.");
        }

        var length = 2 * Fourier.Length(to - from);
        var beforeWaves = IndexAt(DistanceKm / job.VelocitiesKmS[^1]) - from;
        spectrum = TraceSpectra.Tapered(trace.Samples.AsSpan(from..to), Math.Clamp(beforeWaves, (to - from) / 200, (to - from) / 20), length);
        omegaStep = 2 * Math.PI / (length * trace.IntervalS);
        var sensors = job.Options.Seismometers;
        var own = sensors.FirstOrDefault(s => string.Equals(s.Station, trace.Station, StringComparison.OrdinalIgnoreCase));
        if ((own ?? sensors.FirstOrDefault(s => s.Station is null)) is { } sensor)
        {
            RemovePhase(sensor);
        }
    }

    public double DistanceKm { get; }

    public double StartS { get; }

    public double EndS { get; }

    /// <summary>The analytic signal of the record through the filter exp(-β(ω/ω₀ - 1)²).</summary>
    public NarrowBand Filter(double omega, double sharpness)
    {
        // The band is shifted down to zero frequency, where few samples describe it.
        var reach = omega * Math.Sqrt(12 / sharpness);
        int Bin(double at) => (int)Math.Clamp(Math.Round(at / omegaStep), 1, spectrum.Length - 1);
        int centre = Bin(omega), first = Bin(omega - reach), last = Bin(omega + reach);
        var band = new Complex[Fourier.Length(4 * (last - first) + 64)];
        for (var bin = first; bin <= last; bin++)
        {
            var detuning = bin * omegaStep / omega - 1;
            band[(bin - centre + band.Length) % band.Length] = spectrum[bin] * Math.Exp(-sharpness * detuning * detuning);
        }

        Fourier.Inverse(band);
        var intervalS = 2 * Math.PI / (omegaStep * band.Length);
        return new(band[..Math.Min(band.Length, 2 + (int)((EndS - StartS) / intervalS))], StartS, intervalS, centre * omegaStep);
    }

    private void RemovePhase(Seismometer sensor)
    {
        var free = 2 * Math.PI / sensor.PeriodS;
        for (var bin = 1; bin < spectrum.Length; bin++)
        {
            var omega = bin * omegaStep;
            var inverse = new Complex(omega * omega - free * free, -2 * sensor.Damping * free * omega);
            spectrum[bin] *= inverse / inverse.Magnitude;
        }
    }
}

/// <summary>A narrow-band signal: Samples × exp(i Carrier (t - StartS)).</summary>
internal sealed record NarrowBand(Complex[] Samples, double StartS, double IntervalS, double Carrier)
{
    public double[] Envelope { get; } = Array.ConvertAll(Samples, sample => Math.Sqrt(sample.Real * sample.Real + sample.Imaginary * sample.Imaginary));

    public double EnvelopeAt(double timeS) =>
        (timeS - StartS) / IntervalS is >= 0 and var at && at < Envelope.Length - 1 ? double.Lerp(Envelope[(int)at], Envelope[(int)at + 1], at % 1) : 0;

    /// <summary>The summit of the envelope uphill from a time, with the instantaneous frequency there; null if it is at the record's end.</summary>
    public (double TimeS, double Omega, double Amplitude)? Peak(double nearS)
    {
        if (ImageRidge.Summit(Envelope, (int)Math.Clamp(Math.Round((nearS - StartS) / IntervalS), 0, Envelope.Length - 1)) is not { } at)
        {
            return null;
        }

        var i = Math.Clamp((int)Math.Round(at), 1, Samples.Length - 2);
        double before = (Samples[i] / Samples[i - 1]).Phase, after = (Samples[i + 1] / Samples[i]).Phase;
        return (StartS + at * IntervalS, Carrier + double.Lerp(before, after, at - i + 0.5) / IntervalS, Envelope[i]);
    }

    /// <summary>The Fourier transform at one frequency, with time from the origin, of the signal under a window.</summary>
    public Complex Transform(double omega, Func<double, double> window)
    {
        Complex sum = 0;
        for (var i = 0; i < Samples.Length; i++)
        {
            var timeS = StartS + i * IntervalS;
            if (window(timeS) is > 0 and var weight)
            {
                sum += Samples[i] * Complex.FromPolarCoordinates(weight, Carrier * i * IntervalS - omega * timeS);
            }
        }

        return sum;
    }
}
