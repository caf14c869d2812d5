using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>Refuses a model that rays cannot be traced through, saying where it is at fault.</summary>
internal static class ModelCheck
{
    private const int MostLayers = 500;
    private const double FarthestKm = 1e5;

    public static void Require(LayeredModel2D model)
    {
        if (model.Layers.Count is 0 or > MostLayers || !(model.XMaxKm - model.XMinKm >= 1e-4 && model.XMinKm > -FarthestKm && model.XMaxKm < FarthestKm))
        {
            throw new InputException($"A model needs 1 to {MostLayers} layers, and a right end beyond its left end, both within {FarthestKm:N0} km of zero.");
        }

        for (var index = 0; index < model.Layers.Count; index++)
        {
            RequireOrder(model, index);
            RequireVelocities(model.TopVelocityOf(index), index);
            RequireVelocities(model.BottomVelocityOf(index), index);
            if (model.Layers[index].PoissonRatio is not (> -1 and <= 0.5))
            {
                throw new InputException($"Layer {index + 1} has a Poisson's ratio of {model.Layers[index].PoissonRatio}. It must lie above -1 and be at most 0.5, which marks a fluid.");
            }
        }

        if (model.FloatingReflectors.Any(line => line.Nodes.Count < 2 || line.Nodes.Any(node => Math.Abs(node.Value) > FarthestKm)))
        {
            throw new InputException("A floating reflector needs at least two nodes, at depths in km.");
        }
    }

    private static void RequireVelocities(NodeLine line, int index)
    {
        foreach (var node in line.Nodes)
        {
            if (node.Value is < 0.01 or > 30)
            {
                throw new InputException($"Layer {index + 1} has a velocity of {node.Value} km/s at x = {node.XKm} km. Velocities must lie between 0.01 and 30 km/s.");
            }
        }
    }

    private static void RequireOrder(LayeredModel2D model, int index)
    {
        NodeLine top = model.Boundary(index), bottom = model.Boundary(index + 1);

        // Depths in v.in are rounded to 10 m, so boundaries that touch between their nodes seem to cross by up to that.
        var allowedKm = model.UsesRayinvrRules ? 0.0101 : 1e-6 * (model.XMaxKm - model.XMinKm);
        var worst = (XKm: 0.0, OverlapKm: allowedKm);
        foreach (var node in top.Nodes.Concat(bottom.Nodes))
        {
            if (Math.Abs(node.Value) > FarthestKm)
            {
                throw new InputException($"Layer {index + 1} has a boundary {node.Value} km deep. Give depths in km.");
            }

            var x = Math.Clamp(node.XKm, model.XMinKm, model.XMaxKm);
            var overlap = top.At(x) - bottom.At(x);
            worst = overlap > worst.OverlapKm ? (x, overlap) : worst;
        }

        if (worst.OverlapKm > allowedKm)
        {
            throw new InputException(
                $"Boundaries {index + 1} and {index + 2} cross at x = {worst.XKm:0.####} km: the top of layer {index + 1} is at {top.At(worst.XKm):0.####} km "
                + $"and its bottom at {bottom.At(worst.XKm):0.####} km. Give both the same depth there to pinch the layer out.");
        }
    }
}
