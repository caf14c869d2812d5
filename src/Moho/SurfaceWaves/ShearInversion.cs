using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves.Fitting;

namespace Moho.SurfaceWaves;

public sealed record ShearOptions
{
    /// <summary>The layers to adjust. By default a dozen thin ones are made from the curves, and kept smooth.</summary>
    public LayeredModel1D? Start { get; init; }

    /// <summary>Adjusts the start's thicknesses too.</summary>
    public bool FreesThickness { get; init; }

    /// <summary>Holds the start's P velocities, as when refraction has given them. Otherwise Vp/Vs is held.</summary>
    public bool KeepsVp { get; init; }

    /// <summary>Of the default layers.</summary>
    public double VpOverVs { get; init; } = 1.75;

    /// <summary>The standard deviation of a layer's log velocity about the start, before the data are seen.</summary>
    public double PriorSpread { get; init; } = 0.25;

    /// <summary>The relative error, shared by all layers, of the P velocities that are assumed. It widens the errors without moving the model.</summary>
    public double VpError { get; init; } = 0.03;

    /// <summary>The relative error of points that have none.</summary>
    public double RelativeError { get; init; } = 0.01;
}

/// <param name="Resolution">Near 1 the data fix this layer's Vs by itself; near 0 it comes from its neighbours and the start.</param>
public sealed record ShearLayer(Estimate TopKm, Estimate ThicknessKm, Estimate VsKmS, double Resolution);

/// <summary>How a model fits the curves.</summary>
/// <param name="CalculatedKmS">In the order of the points.</param>
/// <param name="Chi2">The mean squared misfit in standard errors.</param>
public sealed record CurveMisfit(IReadOnlyList<CurvePoint> Points, IReadOnlyList<double> CalculatedKmS, double Chi2)
{
    public double RmsKmS => Statistics.Rms(Points.Zip(CalculatedKmS, (point, calculated) => point.VelocityKmS.Value - calculated));
}

/// <param name="Vs30KmS">The travel-time average over the top 30 m; null unless the wavelengths suit it.</param>
public sealed record ShearResult(
    LayeredModel1D Model, LayeredModel1D Start, IReadOnlyList<ShearLayer> Layers, CurveMisfit Misfit, Estimate? Vs30KmS, IReadOnlyList<Warning> Warnings);

/// <summary>Shear velocity against depth from dispersion curves, with errors that include what the data leave to the starting model.</summary>
public static class ShearInversion
{
    private const int MostLayers = 100;

    // The default layers are too thin to be seen one by one, so neighbours are tied by the strongest of these correlations that lets the curves fit.
    private static readonly double[] Correlations = [0.99, 0.97, 0.9, 0.75];

    // That a smooth model fits does not show that the ground is smooth, so errors allow for at least this much roughness.
    private const double CorrelationForErrors = 0.9;

    public static ShearResult Invert(
        IReadOnlyList<CurvePoint> points, ShearOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.Start?.Layers.Count > MostLayers || (options.Start is null && (options.FreesThickness || options.KeepsVp)))
        {
            throw new InputException($"Freeing thicknesses or keeping Vp needs a starting model, and a starting model may have at most {MostLayers} layers.");
        }

        var data = new CurveData(points, options.RelativeError);
        var start = options.Start ?? data.SmoothStart(options.VpOverVs);
        var allowance = 1 + 3 * Math.Sqrt(2.0 / points.Count);
        var fits = new List<(double Correlation, double[] Best, double Chi2)>();
        foreach (var correlation in (options.Start is null ? Correlations : [0]).TakeWhile(_ => fits.TrueForAll(fit => fit.Chi2 > allowance)))
        {
            var unknowns = new LayerUnknowns(start, options, correlation);
            var best = Fit(data, unknowns, fits.Count > 0 ? fits[^1].Best : new double[unknowns.Count], progress, cancellation);
            fits.Add((correlation, best, data.Misfit(unknowns.ModelOf(best)!).Chi2));
        }

        // If none fits, roughness must still earn its place.
        var least = fits.Min(fit => fit.Chi2);
        var chosen = least <= allowance ? fits[^1] : fits.First(fit => fit.Chi2 <= least * allowance);
        return Describe(data, start, new(start, options, Math.Min(chosen.Correlation, CorrelationForErrors)), chosen.Best, options);
    }

    private static double[] Fit(CurveData data, LayerUnknowns unknowns, double[] from, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var sums = new List<double>();
        double[]? Residuals(double[] p) =>
            unknowns.ModelOf(p) is { } model ? [.. data.Residuals(model), .. unknowns.Prior.Select(row => -Vectors.Dot(row, p))] : null;
        double[][] Step(double[] p)
        {
            cancellation.ThrowIfCancellationRequested();
            sums.Add(Residuals(p)!.Sum(residual => residual * residual));
            progress?.Report(new($"Fitting the curves, step {sums.Count}"));
            return Jacobian(data, unknowns, unknowns.ModelOf(p)!);
        }

        // Cut-offs put kinks in the misfit, along which the fit would creep for ever. Allowing no further step ends it.
        bool HasStalled() => sums.Count > 3 && sums[^4] - sums[^1] < 0.003 * sums[^1];
        return LeastSquares.Nonlinear(p => HasStalled() ? null : Residuals(p), from, Step)?.Parameters
            ?? throw new UndeterminedException("no-fit", "The starting model cannot be adjusted to these curves. Give one with plausible shear velocities.");
    }

    private static double[][] Jacobian(CurveData data, LayerUnknowns unknowns, LayeredModel1D model) =>
        [.. data.Derivatives(model).Select((byLayer, i) => unknowns.Row(model, byLayer, data.Weights[i])), .. unknowns.Prior];

    private static ShearResult Describe(CurveData data, LayeredModel1D start, LayerUnknowns unknowns, double[] best, ShearOptions options)
    {
        var model = unknowns.ModelOf(best)!;
        var misfit = data.Misfit(model);
        var covariance = Covariance(data, unknowns, model, misfit, options.VpError);
        Estimate Derive(Func<LayeredModel1D, double> value) =>
            ErrorPropagation.Correlated(p => value(unknowns.ModelOf(p) ?? model), best, covariance) is { StandardError: > 0 } free ? free : new(value(model), null);
        List<ShearLayer> layers = [.. model.Layers.Select((_, i) =>
            new ShearLayer(Derive(m => m.TopDepthsKm[i]), Derive(m => m.Layers[i].ThicknessKm),
                Derive(m => m.Layers[i].VsOrDefault), unknowns.Resolution(i, covariance)))];

        var warnings = data.Warnings(model, misfit);
        var leastResolution = options.Start is null ? 0.1 : 0.5;
        var vague = layers.Index().Where(layer => layer.Item.Resolution < leastResolution && !model.Layers[layer.Index].IsFluid)
            .Select(layer => $"{layer.Index + 1}").ToList();
        if (vague.Count > 0)
        {
            warnings.Add(new("unresolved-layers", $"The curves say little about layer {Prose.List(vague, 12)}, where the starting model shows through. "
                + $"Shallow layers need shorter periods, and deep ones longer."));
        }

        if (Reversals(layers) >= 3)
        {
            warnings.Add(new("zigzag", "The velocity zigzags with depth. "
                + "Noise, errors stated too small, or anisotropy between Love and Rayleigh waves can each cause that: doubt the single layers."));
        }

        var suitsVs30 = data.WavelengthsKm is { Min: < 0.03, Max: > 0.035 } && !model.Layers.Any(layer => layer.IsFluid);
        return new(model, start, layers, misfit, suitsVs30 ? Derive(m => MeanVs(m, 0.03)) : null, warnings);
    }

    // The error of Vp enters as one more unknown, of unit variance. A misfit beyond the stated errors weakens the data, not the prior.
    private static double[][] Covariance(CurveData data, LayerUnknowns unknowns, LayeredModel1D model, CurveMisfit misfit, double vpError)
    {
        var trust = 1 / Math.Sqrt(Math.Max(1, misfit.Chi2));
        var ofData = data.Derivatives(model).Select((byLayer, i) => (double[])
        [
            .. unknowns.Row(model, byLayer, trust * data.Weights[i]),
            trust * data.Weights[i] * vpError * model.Layers.Zip(byLayer, (layer, by) => layer.IsFluid ? 0 : by.ByVp * layer.VpKmS).Sum(),
        ]);
        List<double[]> rows = [.. ofData, .. unknowns.Prior.Select(row => (double[])[.. row, 0]), [.. new double[unknowns.Count], 1]];
        var whole = LeastSquares.Linear(rows, new double[rows.Count])?.UnitCovariance
            ?? throw new UndeterminedException("no-fit", "The curves' errors are too small to work with. Give realistic ones.");
        return Array.ConvertAll(whole[..^1], row => row[..^1]);
    }

    // Changes of direction among the steps that stand clear of their errors.
    private static int Reversals(List<ShearLayer> layers)
    {
        var steps = layers.Zip(layers.Skip(1), (a, b) => (b.VsKmS.Value - a.VsKmS.Value) / (a.VsKmS.StandardError + b.VsKmS.StandardError))
            .Where(step => step is < -1 or > 1).ToList();
        return steps.Zip(steps.Skip(1)).Count(pair => pair.First * pair.Second < 0);
    }

    private static double MeanVs(LayeredModel1D model, double depthKm) => depthKm / model.Layers.Select((layer, i) =>
    {
        var within = Math.Clamp(depthKm - model.TopDepthsKm[i], 0, layer.ThicknessKm > 0 ? layer.ThicknessKm : depthKm);
        return within / double.Lerp(layer.VsOrDefault, layer.VsBase, layer.ThicknessKm > 0 ? within / layer.ThicknessKm / 2 : 0);
    }).Sum();
}
