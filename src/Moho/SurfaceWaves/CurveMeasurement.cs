using Moho.Numerics;
using Moho.SurfaceWaves.Measurement;
using Moho.Waveforms;

namespace Moho.SurfaceWaves;

/// <summary>Measures dispersion curves. Traces need their offsets, and times after the origin; those of one event share a Shot.</summary>
public static class CurveMeasurement
{
    private const int MostPeriods = 1000;

    // A velocity vaguer than this fraction says no more than a guess would.
    private const double GreatestError = 0.1;

    public static MeasuredCurve Measure(
        IReadOnlyList<Trace> traces, CurveOptions options, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var warnings = new List<Warning>();
        var usable = Usable(traces, warnings);
        var job = Plan(usable, options, warnings) with { Progress = progress, Cancellation = cancellation };
        var (image, records) = options.Method switch
        {
            CurveMethod.Group => MultipleFilter.Measure(usable, job),
            CurveMethod.Image => PhaseShiftImage.Measure(usable, job),
            _ => TwoStations.Measure(usable, job),
        };

        var kind = options.Method is CurveMethod.Group or CurveMethod.PairGroup ? VelocityKind.Group : VelocityKind.Phase;
        var velocities = job.PeriodsS.Select((_, i) => Combine([.. records.Select(record => record[i]).OfType<Estimate>()], records.Count)).ToArray();
        List<CurvePoint> points =
        [
            .. ImageRidge.MainPiece(velocities, job)
                .Select(i => new CurvePoint(job.PeriodsS[i], kind, velocities[i]!.Value) { Wave = options.Wave, Mode = options.Mode }),
        ];
        if (points.Count == 0)
        {
            throw new UndeterminedException("no-ridge",
                $"No wave stands out between {job.PeriodsS[0]:G3} and {job.PeriodsS[^1]:G3} s and {job.VelocitiesKmS[0]:G3} and {job.VelocitiesKmS[^1]:G3} km/s. "
                    + $"Check the offsets and the origin time, or change those ranges.");
        }

        if (options.PeriodsS is not null && points.Count < job.PeriodsS.Length)
        {
            var missing = job.PeriodsS.Except(points.Select(point => point.PeriodS)).Select(period => $"{period:G3}");
            warnings.Add(new("periods-left-out",
                $"No velocity at {Prose.List(missing)} s: the wave is too weak there, or its wavelength does not suit the distances."));
        }

        return new(options.Method, points, new(job.PeriodsS, job.VelocitiesKmS, image), records.Count, warnings);
    }

    // The error is the larger of what the records claim and what their scatter shows. Their biases are shared, so averaging gains little.
    private static Estimate? Combine(List<Estimate> values, int records)
    {
        if (values.Count == 0 || values.Count < records / 3.0)
        {
            return null;
        }

        var weights = values.ConvertAll(value => Math.Pow(value.StandardError!.Value + Statistics.Median(values.Select(v => v.StandardError!.Value)), -2));
        var mean = values.Zip(weights, (value, weight) => value.Value * weight).Sum() / weights.Sum();
        var scatter = values.Count > 1 ? Statistics.StandardDeviation(values.ConvertAll(value => value.Value)) / Math.Sqrt(values.Count) : 0;
        var error = Math.Max(scatter, values.Min(value => value.StandardError!.Value));
        return error <= GreatestError * mean ? new(mean, error) : null;
    }

    private static List<Trace> Usable(IReadOnlyList<Trace> traces, List<Warning> warnings)
    {
        if (traces.Count == 0 || traces.Any(trace => trace.OffsetKm is not { } offset || !double.IsFinite(offset)))
        {
            throw new InputException("Every trace needs its distance from the source, and the recordings do not give it. Give the offsets.");
        }

        var usable = traces.Where(t =>
            t.OffsetKm != 0 && t.Samples.Length >= 16 && t.Samples.All(float.IsFinite) && t.Samples.Any(sample => sample != t.Samples[0])).ToList();
        if (usable.Count < traces.Count)
        {
            warnings.Add(new("dead-trace", $"{Prose.Count(traces.Count - usable.Count, "trace")} left out for being flat, damaged or at the source."));
        }

        return usable.Count > 0 ? usable : throw new InputException("Every trace is flat, damaged or at zero offset. Give the offsets if the recordings lack them.");
    }

    private static CurveJob Plan(List<Trace> traces, CurveOptions options, List<Warning> warnings)
    {
        var farthestKm = traces.Max(trace => Math.Abs(trace.OffsetKm!.Value));
        var (slowest, fastest) = options.VelocitiesKmS ?? farthestKm switch { < 0.5 => (0.06, 1.2), < 30 => (0.25, 4), < 1000 => (1.2, 5.2), _ => (2, 5.2) };
        if (!(slowest >= 1e-3 && fastest > slowest * 1.01) || options.Sharpness is not (>= 3 and <= 1000))
        {
            throw new InputException("The velocities must rise from at least 0.001 km/s, and the filter's sharpness must lie between 3 and 1,000.");
        }

        var intervalS = traces.Max(trace => trace.IntervalS);
        double[] periods = options.PeriodsS is { } given
            ? [.. given.Distinct().Order()]
            : UsualPeriods(traces, options.Method, Math.Sqrt(slowest * fastest), intervalS);
        if (periods.Length is 0 or > MostPeriods || !(periods[0] > 2 * intervalS))
        {
            throw new InputException($"Give from 1 to {MostPeriods:N0} periods, all longer than two samples ({2 * intervalS:G4} s).");
        }

        return new(options, periods, Geometric(slowest, fastest, 400), warnings);
    }

    private static double[] UsualPeriods(List<Trace> traces, CurveMethod method, double typicalKmS, double intervalS)
    {
        double[] offsets = [.. traces.Select(trace => Math.Abs(trace.OffsetKm!.Value)).Distinct().Order()];
        var longest = Math.Min(method == CurveMethod.Image ? 1.5 * (offsets[^1] - offsets[0]) / typicalKmS : offsets[^1] / (3 * typicalKmS), 150);
        longest = Math.Max(Math.Min(longest, traces.Max(trace => trace.Samples.Length * trace.IntervalS) / 4), 8 * intervalS);
        var shortest = Math.Max(4 * intervalS, longest / 25);
        return [.. Geometric(shortest, longest, 1 + (int)(Math.Log(longest / shortest) / 0.065)).Select(period => double.Parse($"{period:G3}", null)).Distinct()];
    }

    private static double[] Geometric(double from, double to, int count) => Array.ConvertAll(Interpolation.Spaced(Math.Log(from), Math.Log(to), count), Math.Exp);
}
