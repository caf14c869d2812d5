using Moho.Geodesy;
using Moho.Numerics;

namespace Moho.Arrays;

/// <summary>Fits one event. Height corrections and curvature depend on the slowness, so they are part of the model that is fitted.</summary>
internal sealed class WavefrontFitter(ArrayEvent arrival, OnsetOptions options)
{
    private readonly IReadOnlyList<SensorOnset> onsets = arrival.Onsets;
    private readonly bool hasUncertainties = arrival.Onsets.All(onset => onset.UncertaintyS > 0);
    private readonly double[] timesS = [.. arrival.Onsets.Select(onset => onset.TimeS - arrival.Onsets[0].TimeS)];

    public EventSolution Solve()
    {
        var shape = new ArrayShape([.. onsets.Select(onset => onset.Sensor)]);
        var hasRanges = onsets.All(onset => onset.RangeKm is not null) && onsets.Any(onset => onset.RangeKm != onsets[0].RangeKm);
        var range = arrival.RangeKm
            ?? (arrival.SourcePosition is { } source ? source.DistanceKm(default) : null as double?)
            ?? (hasRanges ? RangeOfReference() : onsets[0].RangeKm)
            ?? arrival.SMinusPS * options.KmPerSMinusP;
        var front = new Wavefront(range, options.CoverVelocityKmS);
        var solution = new EventSolution(arrival, range, null, null);
        var known = hasRanges ? FitKnown([.. onsets.Select(onset => onset.RangeKm!.Value)], front)
            : solution.TrueBackAzimuthDeg is { } azimuth ? FitKnown(Distances(front, azimuth), front)
            : null;
        var free = shape.IsLine ? null : FitFree(front);
        if (known is null && free is null)
        {
            throw onsets.Count < 3 ? new UndeterminedException("too-few-onsets", "An azimuth needs three onsets, and a velocity from a known direction two.")
                : shape.IsLine && !hasRanges && solution.TrueBackAzimuthDeg is null ? ArrayShape.LineProblem()
                : new UndeterminedException(
                    "no-moveout", "The onsets do not grow later with distance from the source. Check the times, and the direction or position of the source.");
        }

        return solution with { Known = known, Free = free };
    }

    // Δ² - x² - y² = R² - 2(Xx + Yy) for a source at (X, Y), which is linear in R².
    private double RangeOfReference()
    {
        var fit = LeastSquares.Linear(
            [.. onsets.Select(o => new[] { 1, o.Sensor.EastKm, o.Sensor.NorthKm })],
            [.. onsets.Select(o => Math.Pow(o.RangeKm!.Value, 2) - Math.Pow(o.Sensor.Position.DistanceKm(default), 2))]);
        return fit?.Parameters[0] > 0 ? Math.Sqrt(fit.Parameters[0]) : onsets.Average(o => o.RangeKm!.Value);
    }

    private double[] Distances(Wavefront front, double backAzimuthDeg) =>
        [.. onsets.Select(o => (front with { CoverVelocityKmS = null }).DelayS(o.Sensor with { DelayS = 0 }, Slowness.Towards(backAzimuthDeg, 1)))];

    private WavefrontFit? FitKnown(double[] distancesKm, Wavefront front)
    {
        if (distancesKm.Max() - distancesKm.Min() < 1e-9 || LeastSquares.Linear([.. distancesKm.Select(x => new[] { 1, x })], timesS) is not { } start)
        {
            return null;
        }

        var fit = Fit((p, i) => p[0] + p[1] * distancesKm[i] + front.SiteDelayS(onsets[i].Sensor, p[1]), start.Parameters);
        return fit?.Parameters[1] > 1e-9 ? Describe(fit, p => p[1], null) with { DistancesKm = distancesKm } : null;
    }

    private WavefrontFit? FitFree(Wavefront front)
    {
        if (LeastSquares.Linear([.. onsets.Select(o => new[] { 1, -o.Sensor.EastKm, -o.Sensor.NorthKm })], timesS) is not { } plane)
        {
            return null;
        }

        var fit = Fit((p, i) => p[0] + front.DelayS(onsets[i].Sensor, new(p[1], p[2])), plane.Parameters);
        if (fit is null || double.Hypot(fit.Parameters[1], fit.Parameters[2]) < 1e-9)
        {
            return null;
        }

        // Measured from its own value, the azimuth has no jump at north to spoil its derivatives.
        var azimuth = Angles.Azimuth(fit.Parameters[1], fit.Parameters[2]);
        var described = Describe(fit, p => double.Hypot(p[1], p[2]), p => azimuth + Angles.Difference(Angles.Azimuth(p[1], p[2]), azimuth));
        return described with { DistancesKm = Distances(front, azimuth) };
    }

    private double Weight(int onset) => hasUncertainties ? 1 / onsets[onset].UncertaintyS!.Value : 1;

    private LeastSquaresFit? Fit(Func<double[], int, double> calculated, double[] start) =>
        LeastSquares.Nonlinear(p => [.. timesS.Select((time, i) => Weight(i) * (time - calculated(p, i)))], start);

    // Stated uncertainties are believed unless the scatter shows them to be too small.
    private WavefrontFit Describe(LeastSquaresFit fit, Func<double[], double> slowness, Func<double[], double>? azimuth)
    {
        var degrees = fit.DegreesOfFreedom;
        var student = degrees > 0 ? Statistics.StudentFactor(degrees) : double.NaN;
        var (scale, factor) = hasUncertainties && !(fit.Sigma > 1) ? (1, 1.959964) : (fit.Sigma, student);
        Estimate Derive(Func<double[], double> function)
        {
            var unit = ErrorPropagation.Correlated(function, fit.Parameters, fit.UnitCovariance);
            return unit with { StandardError = unit.StandardError * scale };
        }

        double[] residuals = [.. fit.Residuals.Select((residual, i) => residual / Weight(i))];
        double? sigmaS = degrees > 0 ? Math.Sqrt(Vectors.Dot(residuals, residuals) / degrees) : null;
        return new(Derive(slowness), azimuth is null ? null : Derive(azimuth), factor, sigmaS, residuals);
    }
}
