using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves.Fitting;

namespace Moho.SurfaceWaves;

public sealed record CrustSearchOptions
{
    /// <summary>Its solid layers are stretched together, and its half-space's velocities scaled. By default, Swinburn's crust of 6.0 and 3.46 km/s.</summary>
    public LayeredModel1D Start { get; init; } = new([new(30, 6) { VsKmS = 3.46, DensityGCm3 = 2.8 }, new(0, 8.05) { VsKmS = 4.55, DensityGCm3 = 3.3 }]);

    public IReadOnlyList<double> ThicknessesKm { get; init; } = Interpolation.Spaced(5, 75, 71);

    public IReadOnlyList<double> MantleVsKmS { get; init; } = Interpolation.Spaced(3.9, 5.1, 49);

    /// <summary>The relative error of points that have none.</summary>
    public double RelativeError { get; init; } = 0.01;
}

/// <param name="Correlation">Between the errors of thickness and velocity; near 1 they trade off.</param>
/// <param name="ExcessMisfit">χ² less its minimum, as [velocity][thickness]. The 95 % region is where it is under 5.99.</param>
public sealed record CrustSearchResult(
    LayeredModel1D Model,
    Estimate ThicknessKm,
    Estimate MantleVsKmS,
    double Correlation,
    CurveMisfit Misfit,
    IReadOnlyList<double> ThicknessesKm,
    IReadOnlyList<double> VelocitiesKmS,
    IReadOnlyList<double[]> ExcessMisfit,
    IReadOnlyList<Warning> Warnings);

/// <summary>The misfit of dispersion curves over crustal thickness and mantle shear velocity (Swinburn, 1975).</summary>
public static class CrustSearch
{
    internal const double ExcessAt95Percent = 5.99;
    private const int MostNodes = 250_000;

    public static CrustSearchResult Search(
        IReadOnlyList<CurvePoint> points, CrustSearchOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        double[] thicknesses = [.. options.ThicknessesKm.Distinct().Order()], velocities = [.. options.MantleVsKmS.Distinct().Order()];
        var startKm = options.Start.Layers.Sum(layer => layer.IsFluid ? 0 : layer.ThicknessKm);
        if (thicknesses.Length < 3 || velocities.Length < 3 || (long)thicknesses.Length * velocities.Length > MostNodes
            || !(startKm * thicknesses[0] * velocities[0] > 0) || options.Start.Layers[^1].IsFluid)
        {
            throw new InputException(
                $"The map needs a solid layer over a solid half-space, and at least three thicknesses and three velocities, with at most {MostNodes:N0} pairs.");
        }

        var data = new CurveData(points, options.RelativeError);
        LayeredModel1D ModelOf(double thicknessKm, double vs) => new(options.Start.Layers.Select(layer =>
            LayerUnknowns.Scaled(layer, layer.IsFluid ? 1 : thicknessKm / startKm, layer.ThicknessKm == 0 ? vs / layer.VsOrDefault : 1)));
        var sums = new double[velocities.Length][];
        Threads.For(velocities.Length, row =>
        {
            sums[row] = Array.ConvertAll(thicknesses, thickness => data.Residuals(ModelOf(thickness, velocities[row])).Sum(r => r * r));
            progress?.Report(new("Mapping the misfit", (double)row / velocities.Length));
        }, cancellation);

        var bestRow = Enumerable.Range(0, sums.Length).MinBy(row => sums[row].Min());
        var bestColumn = Array.IndexOf(sums[bestRow], sums[bestRow].Min());
        bool IsInside(double[] p) => p[0] >= thicknesses[0] && p[0] <= thicknesses[^1] && p[1] >= velocities[0] && p[1] <= velocities[^1];
        var fit = LeastSquares.Nonlinear(p => IsInside(p) ? data.Residuals(ModelOf(p[0], p[1])) : null, [thicknesses[bestColumn], velocities[bestRow]])
            ?? throw new UndeterminedException(
                "no-sensitivity", "These periods do not feel the base of the crust. Include wavelengths of one to five times its thickness.");

        var model = ModelOf(fit.Parameters[0], fit.Parameters[1]);
        var misfit = data.Misfit(model);
        var variance = Math.Max(1, misfit.Chi2);
        var excess = Array.ConvertAll(sums, row => Array.ConvertAll(row, sum => Math.Max(0, sum - fit.SumOfSquares) / variance));
        var warnings = data.Warnings(model, misfit);
        if (excess[0].Concat(excess[^1]).Concat(excess.SelectMany(row => new[] { row[0], row[^1] })).Min() < ExcessAt95Percent
            || bestRow == 0 || bestColumn == 0 || bestRow == velocities.Length - 1 || bestColumn == thicknesses.Length - 1)
        {
            warnings.Add(new("at-edge",
                "Models at the edge of the map fit about as well, so the best one and its errors mean little. Widen the map, or add periods."));
        }

        var c = fit.UnitCovariance;
        Estimate Parameter(int j) => new(fit.Parameters[j], Math.Sqrt(variance * c[j][j]));
        return new(model, Parameter(0), Parameter(1), c[0][1] / Math.Sqrt(c[0][0] * c[1][1]), misfit, thicknesses, velocities, excess, warnings);
    }
}
