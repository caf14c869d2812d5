using Moho.Models;

namespace Moho.Synthetics.RayTheory;

internal static class FlatSection
{
    /// <summary>A flat model as a section that reaches a distance on both sides of x = 0. Each layer keeps the Poisson's ratio of its top.</summary>
    public static LayeredModel2D Of(LayeredModel1D model, double reachKm)
    {
        var layers = model.Layers.Select((layer, i) =>
        {
            var ratio = Math.Pow(layer.VsOrDefault / layer.VpKmS, 2);
            return new Layer2D(NodeLine.Constant(model.TopDepthsKm[i]), NodeLine.Constant(layer.VpKmS), layer.VpBottomKmS is { } bottom
                ? NodeLine.Constant(bottom)
                : null)
            {
                PoissonRatio = (0.5 - ratio) / (1 - ratio),
                DensityGCm3 = layer.DensityGCm3,
                Qp = layer.Qp,
                Qs = layer.IsFluid ? null : layer.Qs,
            };
        });
        return new(-reachKm, reachKm, [.. layers], NodeLine.Constant(model.TopDepthsKm[^1] + reachKm));
    }
}
