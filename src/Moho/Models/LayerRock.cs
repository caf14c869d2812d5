namespace Moho.Models;

/// <summary>What a layer of a two-dimensional model is made of, beyond its P velocity.</summary>
internal static class LayerRock
{
    /// <summary>Marked as a fluid by its Poisson's ratio or name or, at the top of a model over 2 km long, as slow as water throughout.</summary>
    public static bool IsWater(this LayeredModel2D model, int layer) => model.Layers[layer].PoissonRatio >= 0.5
        || "water".Equals(model.Layers[layer].Name, StringComparison.OrdinalIgnoreCase)
        || ((layer == 0 || model.IsWater(layer - 1)) && model.XMaxKm - model.XMinKm > 2 && model.Layers[layer].PoissonRatio == 0.25
            && model.TopVelocityOf(layer).Nodes.Concat(model.BottomVelocityOf(layer).Nodes).All(node => node.Value is >= 1.43 and <= 1.56));

    /// <summary>The index of the boundary that is the ground or sea bed.</summary>
    public static int GroundBoundary(this LayeredModel2D model) => Enumerable.Range(0, model.Layers.Count).TakeWhile(model.IsWater).Count();

    /// <summary>The model's ends, and between them every position at which one of these lines bends.</summary>
    public static double[] Bends(this LayeredModel2D model, params NodeLine[] lines) =>
    [
        .. lines.Where(line => line.Nodes.Count > 1).SelectMany(line => line.Nodes).Select(node => Math.Clamp(node.XKm, model.XMinKm, model.XMaxKm))
            .Append(model.XMinKm).Append(model.XMaxKm).Distinct().Order(),
    ];
}
