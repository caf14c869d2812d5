namespace Moho.Models;

/// <summary>One flat layer. Thickness zero marks the half-space, and a shear velocity of zero a fluid.</summary>
public sealed record Layer1D(double ThicknessKm, double VpKmS)
{
    /// <summary>P velocity at the base, for a linear gradient; null for a uniform layer.</summary>
    public double? VpBottomKmS { get; init; }

    public double? VsKmS { get; init; }

    /// <summary>S velocity at the base; by default it keeps the ratio to P that the top has.</summary>
    public double? VsBottomKmS { get; init; }

    public double? DensityGCm3 { get; init; }

    /// <summary>Quality factor of P waves; null for no attenuation.</summary>
    public double? Qp { get; init; }

    public double? Qs { get; init; }

    /// <summary>Stated to be a fluid or, with no shear velocity given, as slow as water.</summary>
    public bool IsFluid => VsKmS is { } vs ? vs == 0 : VpKmS is >= 1.43 and <= 1.55 && VpBase <= 1.56;

    internal double VpBase => VpBottomKmS ?? VpKmS;

    /// <summary>The shear velocity, or that of a Poisson solid when none is given.</summary>
    internal double VsOrDefault => VsKmS ?? (IsFluid ? 0 : VpKmS / Math.Sqrt(3));

    internal double VsBase => VsBottomKmS ?? VsOrDefault * VpBase / VpKmS;

    /// <summary>The density, or the Nafe-Drake value when none is given.</summary>
    internal double DensityOrDefault => DensityGCm3 ?? (IsFluid ? RockProperties.SeaWaterDensityGCm3 : RockProperties.NafeDrakeDensity((VpKmS + VpBase) / 2));
}

/// <summary>Flat layers from the surface down, ending in a uniform half-space.</summary>
public sealed class LayeredModel1D
{
    public LayeredModel1D(IEnumerable<Layer1D> layers)
    {
        Layers = [.. layers];
        if (Layers.Count == 0)
        {
            throw new InputException("A model needs at least a half-space: one layer of thickness 0.");
        }

        var tops = new double[Layers.Count];
        for (var i = 0; i < Layers.Count; i++)
        {
            if (Fault(Layers[i], i == Layers.Count - 1) is { } fault)
            {
                throw new InputException($"Layer {i + 1}: {fault}");
            }

            tops[i] = i == 0 ? 0 : tops[i - 1] + Layers[i - 1].ThicknessKm;
        }

        TopDepthsKm = tops;
    }

    public IReadOnlyList<Layer1D> Layers { get; }

    public IReadOnlyList<double> TopDepthsKm { get; }

    /// <summary>P velocity at a depth; on a boundary, that of the layer below.</summary>
    public double VpAt(double depthKm)
    {
        var index = Math.Max(0, TopDepthsKm.Count(top => top <= depthKm) - 1);
        var layer = Layers[index];
        return layer.ThicknessKm == 0 ? layer.VpKmS : layer.VpKmS + (layer.VpBase - layer.VpKmS) * Math.Max(0, depthKm - TopDepthsKm[index]) / layer.ThicknessKm;
    }

    /// <summary>What is wrong with a layer and how to mend it, or null.</summary>
    internal static string? Fault(Layer1D layer, bool isLast) => layer switch
    {
        _ when !double.IsFinite(layer.ThicknessKm) || layer.ThicknessKm < 0 => "the thickness must be a positive number.",
        { ThicknessKm: > 0 } when isLast => "the last layer must be the half-space. Give it thickness 0, or add one below it.",
        { ThicknessKm: 0 } when !isLast => "only the last layer, the half-space, may have thickness 0. Remove this one or give it a thickness.",
        _ when !(layer.VpKmS > 0 && layer.VpBase > 0) => "the P velocity must be above zero.",
        _ when layer.VpKmS > 20 || layer.VpBase > 20 => "no rock is faster than 20 km/s. If the values are in m/s, name the column vp_m_s.",
        _ when isLast && layer.VpBase != layer.VpKmS => "the half-space cannot have a gradient. Put a thick layer with the gradient above it.",
        _ when !(layer.VsOrDefault >= 0 && layer.VsBase >= 0) || layer.VsOrDefault >= 0.866 * layer.VpKmS || layer.VsBase >= 0.866 * layer.VpBase =>
            "the S velocity must lie between 0 (a fluid) and 0.866 of the P velocity. Check that the columns are not swapped.",
        { DensityGCm3: <= 0 or > 25 } => "the density must lie between 0 and 25 g/cm³. If the values are in kg/m³, name the column density_kg_m3.",
        { Qp: <= 0 } => "Qp must be above zero. Leave it blank for no attenuation.",
        { Qs: < 0 } or { Qs: 0, IsFluid: false } => "Qs must be above zero. Leave it blank for no attenuation.",
        _ => null,
    };
}
