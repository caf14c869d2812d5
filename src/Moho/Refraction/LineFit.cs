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

    /// <summary>The weighted sum of squared distances from the mean range.</summary>
    internal double Spread => spread;

    internal double SumOfSquares => Math.Pow(unitSigma ?? 0, 2) * DegreesOfFreedom;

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

    /// <summary>Any function of several independent lines and estimates, with each line's covariance carried to first order.</summary>
    internal static Estimate Derive(Func<StraightLine[], double[], double> function, IReadOnlyList<LineFit> lines, params Estimate[] others)
    {
        Estimate[] inputs = [.. lines.SelectMany(line => new[] { line.TimeAt(line.meanRangeKm), line.SlownessSKm }), .. others];
        var result = ErrorPropagation.Independent(
            values => function([.. lines.Select((line, k) => new StraightLine(values[2 * k] - values[2 * k + 1] * line.meanRangeKm, values[2 * k + 1]))], values[(2 * lines.Count)..]),
            inputs);

        // A line through two picks has an unknown error, not a zero one.
        return lines.Any(line => line.SigmaS is null) ? result with { StandardError = null } : result;
    }

    /// <summary>What a reader should know before quoting the velocity.</summary>
    /// <exception cref="UndeterminedException">Times do not rise with range.</exception>
    internal IEnumerable<Warning> Caveats() =>
        !(slowness > 0) ? throw new UndeterminedException("no-moveout", "Times do not rise with range, so there is no velocity. Select picks from one branch that span more range, and check that the times are not reduced.")
        : SigmaS is null ? [new("no-errors", "A line through two points has no error estimate. A third would give one.")]
        : VelocityLimits() is { HighKmS: double.PositiveInfinity } ? [new("unbounded-velocity", "The scatter is so large for this span of range that the 95 % limits set no upper bound on the velocity.")]
        : [];

    /// <summary>Null when there are not two different ranges.</summary>
    internal static LineFit? TryOf(IReadOnlyList<(double RangeKm, double TimeS)> points, IReadOnlyList<double>? uncertaintiesS = null)
    {
        if (uncertaintiesS is not null && (uncertaintiesS.Count != points.Count || uncertaintiesS.Any(error => !(error > 0))))
        {
            throw new InputException("A weighted fit needs one uncertainty above zero for each pick.");
        }

        double Weight(int i) => uncertaintiesS is null ? 1 : 1 / (uncertaintiesS[i] * uncertaintiesS[i]);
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
