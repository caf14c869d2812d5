using Moho.Models;

namespace Moho.Synthetics.Wavenumber;

internal sealed record UniformSlab(Material Material, double TopKm, double ThicknessKm);

/// <summary>A flat model as uniform slabs, with gradients cut into steps that the waves cannot see.</summary>
internal static class SlabStack
{
    private const double LowestQ = 3;
    private const int MaxSlabs = 20_000;

    /// <param name="resolvesShear">Whether the steps must be fine enough for S waves as well as P.</param>
    public static List<UniformSlab> Slice(LayeredModel1D model, double frequencyHz, bool resolvesShear)
    {
        var slabs = new List<UniformSlab>();
        foreach (var (index, layer) in model.Layers.Index())
        {
            if (layer.Qp < LowestQ || (layer.Qs < LowestQ && !layer.IsFluid))
            {
                throw new InputException($"Layer {index + 1} has a Q below {LowestQ}, where the constant-Q law fails. Give Q itself, not 1/Q.");
            }

            var steps = StepCount(layer, frequencyHz, resolvesShear);
            if (slabs.Count + steps > MaxSlabs)
            {
                throw new InputException($"At {frequencyHz:G3} Hz the gradients need more than {MaxSlabs:N0} thin layers, which is the limit. Lower the frequency.");
            }

            var thickness = layer.ThicknessKm / steps;
            for (var step = 0; step < steps; step++)
            {
                slabs.Add(new(MaterialAt(layer, (step + 0.5) / steps), model.TopDepthsKm[index] + step * thickness, thickness));
            }
        }

        return slabs;
    }

    public static Material MaterialAt(Layer1D layer, double fraction)
    {
        var vp = double.Lerp(layer.VpKmS, layer.VpBase, fraction);
        var density = layer.DensityGCm3 ?? (layer.IsFluid ? RockProperties.SeaWaterDensityGCm3 : RockProperties.NafeDrakeDensity(vp));
        var qs = layer.IsFluid ? null : layer.Qs;
        return new(vp, double.Lerp(layer.VsOrDefault, layer.VsBase, fraction), density, layer.Qp ?? double.PositiveInfinity, qs ?? double.PositiveInfinity);
    }

    /// <summary>The slab that holds a depth. Rounding must not decide which side of a boundary that is.</summary>
    public static int Find(List<UniformSlab> slabs, double depthKm, bool prefersUpper) =>
        Math.Max(0, slabs.FindLastIndex(slab => slab.TopKm <= depthKm + (prefersUpper ? -1e-9 : 1e-9)));

    /// <summary>The slab that holds a charge: on a boundary the lower one, except that a charge on the sea bed is in the water.</summary>
    public static int FindSource(List<UniformSlab> slabs, double depthKm) =>
        Find(slabs, depthKm, prefersUpper: true) is var upper && slabs[upper].Material.IsFluid ? upper : Find(slabs, depthKm, prefersUpper: false);

    /// <summary>Cuts a slab in two at a depth, even if a part has no thickness, and returns the index of the lower part.</summary>
    public static int Split(List<UniformSlab> slabs, int index, double depthKm)
    {
        var slab = slabs[index];
        var upper = Math.Max(0, depthKm - slab.TopKm);
        slabs[index] = slab with { ThicknessKm = upper };
        slabs.Insert(index + 1, new(slab.Material, depthKm, Math.Max(0, slab.ThicknessKm - upper)));
        return index + 1;
    }

    // Steps under half a wavelength cannot reflect in phase. Steps under 0.1 % in velocity hardly reflect at all.
    private static int StepCount(Layer1D layer, double frequencyHz, bool resolvesShear)
    {
        var isSolid = layer.VsOrDefault + layer.VsBase > 0;
        var change = Math.Max(Math.Abs(Math.Log(layer.VpBase / layer.VpKmS)), isSolid
            ? 2 * Math.Abs(layer.VsBase - layer.VsOrDefault) / (layer.VsBase + layer.VsOrDefault)
            : 0);
        var velocity = resolvesShear && isSolid ? (layer.VsOrDefault + layer.VsBase) / 2 : (layer.VpKmS + layer.VpBase) / 2;
        var byWavelength = 2.5 * layer.ThicknessKm * frequencyHz / velocity;
        return (int)Math.Max(1, Math.Ceiling(Math.Clamp(byWavelength, change / 0.03, change / 0.001)));
    }
}
