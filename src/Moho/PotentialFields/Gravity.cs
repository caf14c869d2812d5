using Moho.Models;

namespace Moho.PotentialFields;

/// <summary>Gravity anomalies of two-dimensional models, and fits to observed ones.</summary>
public static class Gravity
{
    // Edges × points: some minutes on one core.
    private const double MaxWork = 3e10;

    /// <summary>The downward attraction in mGal. For a velocity model, zero is the flat Earth that has the column at its left end.</summary>
    public static double[] Anomaly(DensityModel model, IReadOnlyList<FieldPoint> points, CancellationToken cancellation = default) =>
        Anomaly(model, [.. model.AllParts], points, cancellation);

    /// <summary>The same, straight from a layered model.</summary>
    public static double[] Anomaly(
        LayeredModel2D model, IReadOnlyList<FieldPoint> points, DensityOptions? options = null, CancellationToken cancellation = default) =>
        Anomaly(DensityModel.Of(model, options), points, cancellation);

    /// <summary>Fits a background, and the densities of any chosen parts, by least squares.</summary>
    public static GravityFit Fit(DensityModel model, GravityProfile observed, GravityFitOptions? options = null, CancellationToken cancellation = default) =>
        DensityFitter.Fit(model, observed, options ?? new(), cancellation);

    /// <summary>Compares a layered model with observations of either kind, after fitting a level background.</summary>
    public static GravityFit Fit(LayeredModel2D model, GravityProfile observed, CancellationToken cancellation = default) =>
        Fit(DensityModel.Of(model, observed.Matching()), observed, null, cancellation);

    /// <summary>The smoothest floor of a uniform basin that explains the anomaly within its uncertainty.</summary>
    public static Basin InvertBasin(GravityProfile observed, BasinOptions options, CancellationToken cancellation = default) =>
        new BasinInversion(observed, options).Solve(cancellation);

    /// <summary>The load on a level of compensation, by default the base of the model, under each position.</summary>
    public static IsostaticBalance Isostasy(DensityModel model, IReadOnlyList<double> xKm, double? compensationDepthKm = null) =>
        IsostaticBalance.Of(model, xKm, compensationDepthKm ?? model.DepthRange.ToKm);

    internal static double[] Anomaly(DensityModel model, DensityPart[] parts, IReadOnlyList<FieldPoint> points, CancellationToken cancellation)
    {
        CheckSize(parts.Sum(part => (double)part.Edges.Length), points);
        var anomaly = new double[points.Count];
        Threads.For(anomaly.Length, i => anomaly[i] = parts.Sum(part => part.Attraction(points[i].XKm, model.DepthOf(points[i]))), cancellation);
        return anomaly;
    }

    internal static void CheckSize(double edges, IReadOnlyList<FieldPoint> points)
    {
        if (edges * points.Count > MaxWork)
        {
            throw new InputException(
                $"{edges:N0} edges at {points.Count:N0} points is beyond the limit of {MaxWork:0e0} pairs. Use fewer points or a coarser model.");
        }

        if (!points.All(point => Math.Abs(point.XKm) <= 1e9 && Math.Abs(point.HeightKm ?? 0) <= 1e9))
        {
            throw new InputException("Observation points must lie within 1e9 km of the origin.");
        }
    }
}
