using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>The least-squares line t = intercept + slowness × range, with all error in time.</summary>
public sealed record LineFit
{
    // The fit is held about its centroid, where slope and level are uncorrelated and no digits are lost.
    private double meanRangeKm, meanTimeS, totalWeight, spread, slowness;
    private double? unitSigma;

    private LineFit()
    {
    }

    public int Count { get; private init; }

    public double MinRangeKm { get; private init; }

    public double MaxRangeKm { get; private init; }

    /// <summary>Observed minus calculated, in the order given.</summary>
    public IReadOnlyList<double> ResidualsS { get; private init; } = [];

    /// <summary>The standard deviation of a pick about the line, √(Σr²/(n − 2)); null for two picks.</summary>
    public double? SigmaS { get; private init; }

    public int DegreesOfFreedom => Count - 2;

    public Estimate SlownessSKm => new(slowness, unitSigma / Math.Sqrt(spread));

    /// <summary>The apparent velocity. It is negative or infinite where times do not rise with range.</summary>
    public Estimate VelocityKmS => SlownessSKm.Reciprocal();

    public Estimate InterceptS => TimeAt(0);

    /// <summary>The covariance of slowness and intercept, s²/km.</summary>
    public double? Covariance => -meanRangeKm * unitSigma * unitSigma / spread;

    /// <summary>Fits the picks' times against their ranges.</summary>
    /// <param name="isWeighted">Weights each pick by its uncertainty, which all must then have.</param>
    public static LineFit Of(IEnumerable<Pick> picks, bool isWeighted = false)
    {
        var all = picks as IReadOnlyList<Pick> ?? [.. picks];
        return Of([.. all.Select(pick => (pick.RangeKm, pick.TimeS))], isWeighted ? [.. all.Select(UncertaintyOf)] : null);
    }

    /// <param name="uncertaintiesS">Relative errors of the times. The size of the resulting errors always comes from the scatter.</param>
    /// <exception cref="UndeterminedException">There are not two different ranges.</exception>
    public static LineFit Of(IReadOnlyList<(double RangeKm, double TimeS)> points, IReadOnlyList<double>? uncertaintiesS = null) =>
        TryOf(points, uncertaintiesS) ?? throw new UndeterminedException(
            "too-few-ranges",
            $"A line needs picks at two or more different ranges, and there {(points.Count < 2 ? $"is {(points.Count == 0 ? "none" : "only one")}" : "is only one range")}. Widen the selection.");

    /// <summary>The time on the line, with the error of the line itself.</summary>
    public Estimate TimeAt(double rangeKm)
    {
        var lever = rangeKm - meanRangeKm;
        return new(meanTimeS + slowness * lever, unitSigma * Math.Sqrt(1 / totalWeight + lever * lever / spread));
    }

    /// <summary>
    /// Student's limits on the velocity, symmetric in slowness; null for two picks, or when no positive velocity fits.
    /// The upper limit is infinite when the data allow a level line.
    /// </summary>
    public (double LowKmS, double HighKmS)? VelocityLimits(double confidence = 0.95)
    {
        if (SlownessSKm.StandardError is not { } error)
        {
            return null;
        }

        var margin = Statistics.StudentFactor(DegreesOfFreedom, confidence) * error;
        return slowness + margin > 0 ? (1 / (slowness + margin), slowness > margin ? 1 / (slowness - margin) : double.PositiveInfinity) : null;
    }

    /// <summary>The range at which this line crosses another that was fitted to other picks.</summary>
    public Estimate CrossoverKm(LineFit other)
    {
        var convergence = slowness - other.slowness;
        var rangeKm = (other.InterceptS.Value - InterceptS.Value) / convergence;
        return TimeAt(rangeKm).StandardError is { } mine && other.TimeAt(rangeKm).StandardError is { } theirs
            ? new(rangeKm, double.Hypot(mine, theirs) / Math.Abs(convergence))
            : new(rangeKm, null);
    }

    /// <summary>Null when there are not two different ranges.</summary>
    internal static LineFit? TryOf(IReadOnlyList<(double RangeKm, double TimeS)> points, IReadOnlyList<double>? uncertaintiesS = null)
    {
        if (uncertaintiesS is not null && (uncertaintiesS.Count != points.Count || uncertaintiesS.Any(error => !(error > 0))))
        {
            throw new InputException("A weighted fit needs one uncertainty above zero for each pick.");
        }

        double Weight(int i) => uncertaintiesS is null ? 1 : Math.Pow(uncertaintiesS[0] / uncertaintiesS[i], 2);
        double total = 0, meanX = 0, meanT = 0, min = double.PositiveInfinity, max = double.NegativeInfinity;
        for (var i = 0; i < points.Count; i++)
        {
            var (x, t) = points[i];
            var weight = Weight(i);
            (total, meanX, meanT) = (total + weight, meanX + weight * x, meanT + weight * t);
            (min, max) = (Math.Min(min, x), Math.Max(max, x));
        }

        if (!double.IsFinite(meanX + meanT))
        {
            throw new InputException("A range or time in the fit is not a finite number.");
        }

        if (!(max - min > 1e-10 * Math.Max(Math.Abs(min), Math.Abs(max))))
        {
            return null;
        }

        (meanX, meanT) = (meanX / total, meanT / total);
        double spread = 0, cross = 0, misfit = 0;
        for (var i = 0; i < points.Count; i++)
        {
            var lever = points[i].RangeKm - meanX;
            spread += Weight(i) * lever * lever;
            cross += Weight(i) * lever * (points[i].TimeS - meanT);
        }

        var residuals = new double[points.Count];
        for (var i = 0; i < points.Count; i++)
        {
            residuals[i] = points[i].TimeS - meanT - cross / spread * (points[i].RangeKm - meanX);
            misfit += Weight(i) * residuals[i] * residuals[i];
        }

        var freedom = points.Count - 2;
        return new()
        {
            meanRangeKm = meanX,
            meanTimeS = meanT,
            totalWeight = total,
            spread = spread,
            slowness = cross / spread,
            unitSigma = freedom > 0 ? Math.Sqrt(misfit / freedom) : null,
            SigmaS = freedom > 0 ? Math.Sqrt(Vectors.Dot(residuals, residuals) / freedom) : null,
            Count = points.Count,
            MinRangeKm = min,
            MaxRangeKm = max,
            ResidualsS = residuals,
        };
    }

    private static double UncertaintyOf(Pick pick) => pick.UncertaintyS
        ?? throw new InputException($"A weighted fit needs an uncertainty for every pick, and {pick.Shot} at {pick.Station} has none. Fill in uncertainty_s, or fit without weights.");
}
