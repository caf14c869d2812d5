using Moho.Numerics;

namespace Moho.Arrays;

/// <summary>Apparent velocity and back azimuth from the times at which waves cross an array.</summary>
public static class ArrayOnsets
{
    /// <summary>Fits every event, averages those from one source, and gathers each sensor's residuals.</summary>
    public static OnsetAnalysis Analyse(IReadOnlyList<ArrayEvent> events, OnsetOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (events.Count == 0 || events.Any(arrival => arrival.Onsets.Count == 0))
        {
            throw new InputException("There are no onset times to fit.");
        }

        var warnings = new List<Warning>();
        var solutions = new List<EventSolution>();
        UndeterminedException? problem = null;
        foreach (var arrival in events)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                solutions.Add(new WavefrontFitter(arrival, options).Solve());
            }
            catch (UndeterminedException error)
            {
                problem ??= error;
                warnings.Add(new(error.Code, $"Event {arrival.Name} is left out. {error.Message}"));
            }
        }

        if (solutions.Count == 0)
        {
            throw problem!;
        }

        var sensors = SensorResiduals(solutions);
        warnings.AddRange(EventWarnings(solutions, options));
        warnings.AddRange(HeightWarnings(solutions, sensors, options));
        return new(solutions, Averages(solutions), sensors, warnings);
    }

    /// <summary>The mean weighted by one over the variance, or the plain mean if any value lacks an error. Disagreement widens the error.</summary>
    public static Estimate Average(IReadOnlyList<Estimate> values)
    {
        var isWeighted = values.All(value => value.StandardError > 0);
        double[]? weights = isWeighted ? [.. values.Select(v => 1 / v.StandardError!.Value)] : null;
        var fit = LeastSquares.Linear([.. values.Select(_ => new[] { 1.0 })], [.. values.Select(v => v.Value)], weights)!;
        return isWeighted ? new(fit.Parameters[0], Math.Sqrt(fit.UnitCovariance[0][0]) * Math.Max(1, fit.Sigma ?? 1)) : fit[0];
    }

    private static List<SourceVelocity> Averages(List<EventSolution> solutions) =>
    [
        .. solutions.GroupBy(s => (Source: s.Event.Source ?? s.Event.Name, s.Event.Phase))
            .Select(group => new SourceVelocity(
                group.Key.Source, group.Key.Phase, group.Average(s => s.RangeKm), group.Count(), Average([.. group.Select(s => s.Best.VelocityKmS)])))
            .OrderBy(source => source.RangeKm),
    ];

    private static List<SensorResidual> SensorResiduals(List<EventSolution> solutions) =>
    [
        .. solutions.Where(s => s.Best.SigmaS is not null)
            .SelectMany(s => s.Event.Onsets.Zip(s.Best.ResidualsS))
            .GroupBy(pair => pair.First.Sensor.Id)
            .Select(group =>
            {
                double[] residuals = [.. group.Select(pair => pair.Second)];
                double? scatter = residuals.Length > 1 ? Statistics.StandardDeviation(residuals) : null;
                return new SensorResidual(group.First().First.Sensor, residuals.Length, new(residuals.Average(), scatter / Math.Sqrt(residuals.Length)), scatter);
            }),
    ];

    private static IEnumerable<Warning> EventWarnings(List<EventSolution> solutions, OnsetOptions options)
    {
        (string Code, Func<EventSolution, bool> Applies, string Message)[] checks =
        [
            ("no-errors", s =>
                s.Best.VelocityLimitKmS is null, "there are no onsets to spare, so the error is unknown. Add a sensor, or give each onset's uncertainty."),
            ("poor-resolution", s => s.Best.VelocityLimitKmS > (options.ResolveKmS ?? 0.1 * s.Best.VelocityKmS.Value),
                $"the array cannot tell velocities {(options.ResolveKmS is { } step ? $"{step} km/s" : "a tenth")} apart. "
                    + $"That needs a wider array, sharper onsets or more events."),
            ("against-source", s =>
                s.Known is null && s.TrueBackAzimuthDeg is not null, "the wave does not come from the stated source, so the azimuth was fitted instead."),
            ("slower-than-cover", s =>
                s.Best.VelocityKmS.Value < options.CoverVelocityKmS, "the wave is slower than the cover velocity, so heights were not corrected."),
        ];
        foreach (var (code, applies, message) in checks)
        {
            if (solutions.FindAll(s => applies(s)) is { Count: > 0 } affected)
            {
                yield return new(code, solutions.Count == 1
                    ? $"{char.ToUpperInvariant(message[0])}{message[1..]}"
                    : $"For {Prose.List(affected.Select(s => s.Event.Name))}, {message}");
            }
        }
    }

    private static IEnumerable<Warning> HeightWarnings(List<EventSolution> solutions, List<SensorResidual> sensors, OnsetOptions options)
    {
        if (sensors.Count == 0)
        {
            yield break;
        }

        var reliefKm = sensors.Max(s => s.Sensor.HeightKm) - sensors.Min(s => s.Sensor.HeightKm);
        var trend = LeastSquares.Linear([.. sensors.Select(s => new[] { 1, s.Sensor.HeightKm })], [.. sensors.Select(s => s.MeanS.Value)]);
        if (reliefKm > 0 && trend is { DegreesOfFreedom: >= 2 } && trend[1] is { StandardError: > 1e-6 } slope
            && Statistics.StudentTail(slope.Value / slope.StandardError!.Value, trend.DegreesOfFreedom) < 0.02)
        {
            var remedy = options.CoverVelocityKmS is null ? "Give the cover velocity" : $"The cover velocity is too {(slope.Value > 0 ? "high" : "low")}";
            yield return new("height-trend", $"Residuals change with the sensors' height by {slope} s/km. {remedy}.");
        }
        else if (options.CoverVelocityKmS is null && reliefKm > 0.02 * solutions.Min(s => s.Best.DistancesKm.Max() - s.Best.DistancesKm.Min()))
        {
            yield return new("uncorrected-heights",
                $"The sensors' heights differ by {1000 * reliefKm:0} m and were not corrected. Unless the times allow for them, give the cover velocity.");
        }
    }
}
