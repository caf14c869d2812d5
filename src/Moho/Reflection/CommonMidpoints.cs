using Moho.Numerics;

namespace Moho.Reflection;

/// <summary>A reflector's depth below sea level at one place on the line.</summary>
/// <param name="XKm">NaN when the sites have no positions.</param>
/// <param name="Fold">How many picks reflect there.</param>
public sealed record ReflectorDepth(double XKm, Estimate DepthKm, int Fold);

/// <summary>Observed minus calculated time, and where along the line the ray reflects.</summary>
public sealed record ReflectionResidual(PlacedPick Pick, double ReflectsAtKm, double ResidualS, bool IsOutlier = false);

public sealed record MidpointOptions
{
    /// <summary>By default a round width that suits the layout.</summary>
    public double? BinKm { get; init; }

    /// <summary>The level that the picks were corrected to; it is added to the depths.</summary>
    public double DatumDepthKm { get; init; }

    /// <summary>Weights by 1/(2Tσ)², so that squaring does not favour the far picks.</summary>
    public bool IsWeighted { get; init; }

    /// <summary>Holds the velocity instead of solving for it.</summary>
    public double? VelocityKmS { get; init; }
}

/// <param name="VelocityKmS">Between the datum and the reflector.</param>
/// <param name="VarianceRatioLimits">The 95 % limits on all parameters jointly; the upper one may be infinite.</param>
public sealed record MidpointSolution(
    Estimate VelocityKmS, (double LowKmS, double HighKmS)? VarianceRatioLimits, IReadOnlyList<ReflectorDepth> Depths,
        IReadOnlyList<ReflectionResidual> Residuals, IReadOnlyList<Warning> Warnings)
{
    public double RmsS => Statistics.Rms(Residuals.Select(residual => residual.ResidualS));
}

/// <summary>The velocity and mean depth from the midpoints in one window.</summary>
public sealed record MidpointWindow(double XKm, int Picks, Estimate VelocityKmS, double DepthKm);

/// <summary>
/// The common-midpoint inversion of Bamford (1978) and Lewis (1986): T² = X²/V² + τ², with one velocity and a vertical time for
/// each bin. It assumes a uniform overburden, and layering makes its depths 1 to 2 km too great.
/// </summary>
public static class CommonMidpoints
{
    public static MidpointSolution Solve(LinePicks line, MidpointOptions? options = null)
    {
        options ??= new();
        var binKm = options.BinKm ?? line.UsualBinKm();
        var errors = options.IsWeighted ? Hyperbola.SquaredTimeErrors([.. line.Picks.Select(placed => placed.Pick)]) : null;
        var bins = line.Picks.Select((placed, i) => new Point(placed, errors is null ? 1 : Math.Pow(errors[0] / errors[i], 2)))
            .GroupBy(point => Math.Floor(point.Placed.MidpointKm / binKm + 0.5)).OrderBy(bin => bin.Key).Select(bin => new Bin([.. bin])).ToList();
        var spread = bins.Sum(bin => bin.Sum(point => Math.Pow(point.X2 - bin.MeanX2, 2)));
        if (options.VelocityKmS is null && !(spread > 1e-8 * bins.Sum(bin => bin.Sum(point => point.X2 * point.X2))))
        {
            throw new UndeterminedException("single-fold",
                "No midpoint bin has picks at two offsets, so velocity and depth cannot be told apart. Widen the bins, or hold the velocity.");
        }

        var slope = options.VelocityKmS is { } held ? 1 / (held * held) : bins.Sum(bin => bin.Sum(point => (point.X2 - bin.MeanX2) * (point.T2 - bin.MeanT2))) / spread;
        var real = bins.FindAll(bin => bin.MeanT2 > slope * bin.MeanX2);
        if (!(slope > 0) || real.Count == 0)
        {
            throw Hyperbola.NotAReflection(line.Phase);
        }

        var unknowns = bins.Count + (options.VelocityKmS is null ? 1 : 0);
        var freedom = line.Picks.Count - unknowns;
        double? sigma = freedom > 0 ? Math.Sqrt(bins.Sum(bin => bin.Sum(point => Math.Pow(point.T2 - bin.T2At(point.X2, slope), 2))) / freedom) : null;
        var slopeEstimate = new Estimate(slope, options.VelocityKmS is null ? sigma / Math.Sqrt(spread) : null);
        var reach = slopeEstimate.StandardError * (freedom > 0 ? Math.Sqrt(unknowns * Statistics.FQuantile(0.95, unknowns, freedom)) : 0);
        return new(
            ErrorPropagation.Independent(x => 1 / Math.Sqrt(x[0]), slopeEstimate),
            reach is { } half ? (1 / Math.Sqrt(slope + half), 1 / Math.Sqrt(Math.Max(0, slope - half))) : null,
            [.. real.Select(bin => new ReflectorDepth(
                bin.Points.Average(point => point.Placed.MidpointKm),
                ErrorPropagation.Independent(x =>
                    options.DatumDepthKm + Math.Sqrt(x[1] / x[0] - bin.MeanX2) / 2, slopeEstimate, new(bin.MeanT2, sigma / Math.Sqrt(bin.Weight))),
                bin.Points.Count))],
            [.. real.SelectMany(bin => bin.Points.Select(point =>
                new ReflectionResidual(point.Placed, point.Placed.MidpointKm, point.Placed.Pick.TimeS - Math.Sqrt(bin.T2At(point.X2, slope)))))],
            [.. line.Warnings, .. real.Count < bins.Count
                ? [new Warning("no-depth", $"Left out {Prose.Count(bins.Count - real.Count, "bin")} with times too early for any depth.")]
                : Array.Empty<Warning>()]);
    }

    /// <summary>
    /// The inversion repeated in a window that moves by a quarter of its width, to show lateral change of velocity. Those that cannot give it to 2 % are left out.
    /// </summary>
    public static IReadOnlyList<MidpointWindow> Windows(LinePicks line, double widthKm, MidpointOptions? options = null)
    {
        options = (options ?? new()) with { BinKm = options?.BinKm ?? line.UsualBinKm(), VelocityKmS = null };
        double from = line.Picks.Min(placed => placed.MidpointKm), to = line.Picks.Max(placed => placed.MidpointKm);
        var windows = new List<MidpointWindow>();
        for (var start = from; start == from || start + 0.75 * widthKm < to; start += Math.Max(widthKm / 4, (to - from) / 500))
        {
            var inside = line.Picks.Where(placed => placed.MidpointKm >= start && placed.MidpointKm <= start + widthKm).ToList();
            try
            {
                if (inside.Count > 2 && Solve(line with { Picks = inside }, options) is var solution
                    && solution.VelocityKmS.StandardError < 0.02 * solution.VelocityKmS.Value)
                {
                    windows.Add(new(start + widthKm / 2, inside.Count, solution.VelocityKmS,
                        solution.Depths.Sum(bin => bin.Fold * bin.DepthKm.Value) / solution.Depths.Sum(bin => bin.Fold)));
                }
            }
            catch (UndeterminedException)
            {
                // A window of single fold has no velocity, and leaves a gap.
            }
        }

        return windows;
    }

    private sealed record Point(PlacedPick Placed, double Weight)
    {
        public double X2 { get; } = Placed.Pick.RangeKm * Placed.Pick.RangeKm;

        public double T2 { get; } = Placed.Pick.TimeS * Placed.Pick.TimeS;
    }

    private sealed class Bin
    {
        public Bin(List<Point> points)
        {
            (Points, Weight) = (points, points.Sum(point => point.Weight));
            (MeanX2, MeanT2) = (Sum(point => point.X2) / Weight, Sum(point => point.T2) / Weight);
        }

        public List<Point> Points { get; }

        public double Weight { get; }

        public double MeanX2 { get; }

        public double MeanT2 { get; }

        public double Sum(Func<Point, double> value) => Points.Sum(point => point.Weight * value(point));

        public double T2At(double x2, double slope) => MeanT2 + slope * (x2 - MeanX2);
    }
}
