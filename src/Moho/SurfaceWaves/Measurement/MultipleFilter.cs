using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.SurfaceWaves.Measurement;

/// <summary>The arrival of one period's energy.</summary>
/// <param name="NoiseRatio">The envelope's background over its peak.</param>
internal readonly record struct GroupArrival(double TimeS, double ErrorS, double NoiseRatio);

/// <summary>Group arrivals from the envelopes of narrow Gaussian bands (Dziewonski, Bloch and Landisman, 1969).</summary>
internal static class MultipleFilter
{
    // The peaks of filtered noise reach about three times its median envelope.
    private const double LeastSignalToNoise = 4;

    // Nearer than this many periods, the envelope is wider than the time travelled, and body waves overlap it.
    private const double LeastCycles = 3;

    public static (double[][] Image, List<Estimate?[]> Records) Measure(List<Trace> traces, CurveJob job)
    {
        var images = job.Map(traces, trace => Image(new(trace, job), job));
        var mean = CurveJob.Mean(images);
        var ridge = ImageRidge.Follow(mean, job);
        var records = job.Map(traces, trace =>
        {
            var record = new Seismogram(trace, job);
            return Array.ConvertAll(Arrivals(record, ridge, job), arrival => Velocity(record.DistanceKm, arrival?.TimeS, arrival?.ErrorS));
        });
        return ([.. mean.Select(CurveJob.Normalised)], [.. records]);
    }

    public static Estimate? Velocity(double distanceKm, double? timeS, double? errorS) =>
        timeS > 0 ? new Estimate(timeS.Value / distanceKm, double.Hypot(errorS!.Value, CurveJob.LeastError * timeS.Value) / distanceKm).Reciprocal() : null;

    public static double[][] Image(Seismogram record, CurveJob job) => Array.ConvertAll(job.PeriodsS, period =>
    {
        var band = record.Filter(2 * Math.PI / period, job.Options.Sharpness);
        return CurveJob.Normalised(Array.ConvertAll(job.VelocitiesKmS, velocity => band.EnvelopeAt(record.DistanceKm / velocity)));
    });

    public static GroupArrival?[] Arrivals(Seismogram record, int[] ridge, CurveJob job) =>
        [.. job.PeriodsS.Select((period, i) => Arrival(record, period, record.DistanceKm / job.VelocitiesKmS[ridge[i]], job))];

    private static GroupArrival? Arrival(Seismogram record, double periodS, double nearS, CurveJob job)
    {
        // The envelope is kept to a seventh of the travel time, so that body waves stay out of it at long periods.
        var omega = 2 * Math.PI / periodS;
        var sharpness = Math.Min(job.Options.Sharpness, Math.Max(10, Math.Pow(omega * nearS / 7, 2) / 2));
        var widthS = Math.Sqrt(2 * sharpness) / omega;
        if (Tuned(record, omega, sharpness, nearS) is not var (timeS, amplitude, band))
        {
            return null;
        }

        var isInRange = timeS >= record.DistanceKm / job.VelocitiesKmS[^1] && timeS <= record.DistanceKm / job.VelocitiesKmS[0];
        var isWhole = timeS > record.StartS + widthS && timeS < record.EndS - widthS;
        var noiseRatio = Background(band, timeS, widthS) / amplitude;
        if (!isInRange || !isWhole || timeS < LeastCycles * periodS || noiseRatio > 1 / LeastSignalToNoise || Math.Abs(timeS - nearS) > widthS + 0.05 * nearS)
        {
            return null;
        }

        // Bias from the curve's bending, or from a neighbouring arrival, changes with the filter's width; twice the change bounds it.
        var biasS = Tuned(record, omega, 2 * sharpness, timeS) is { } sharper ? 2 * (sharper.TimeS - timeS) : widthS;
        return new(timeS, double.Hypot(noiseRatio * widthS, biasS), noiseRatio);
    }

    private static double Background(NarrowBand band, double peakS, double widthS)
    {
        var away = band.Envelope.Where((_, i) => Math.Abs(band.StartS + i * band.IntervalS - peakS) > 2.5 * widthS).ToList();
        return Statistics.Median(away.Count * band.IntervalS > widthS ? away : band.Envelope);
    }

    // A sloping spectrum drags the wave that passes off the filter's centre, so the centre is moved until the wave has the period wanted.
    private static (double TimeS, double Amplitude, NarrowBand Band)? Tuned(Seismogram record, double omega, double sharpness, double nearS)
    {
        var centre = omega;
        for (var attempt = 0; attempt < 12 && Math.Abs(centre / omega - 1) < 2 / Math.Sqrt(sharpness); attempt++)
        {
            var band = record.Filter(centre, sharpness);
            if (band.Peak(nearS) is not { } peak)
            {
                return null;
            }

            if (Math.Abs(peak.Omega / omega - 1) < 1e-3)
            {
                return (peak.TimeS, peak.Amplitude, band);
            }

            centre += omega - peak.Omega;
        }

        return null;
    }
}
