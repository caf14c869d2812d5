namespace Moho.Models;

/// <summary>One layer: the depth of its top, and the P velocity just inside its top and its bottom.</summary>
/// <param name="TopVelocity">Null for no jump: the layer starts at the velocity that the one above ends with.</param>
/// <param name="BottomVelocity">Null for no vertical gradient.</param>
public sealed record Layer2D(NodeLine Top, NodeLine? TopVelocity, NodeLine? BottomVelocity = null)
{
    /// <summary>Such as water, cover, upper crust or mantle.</summary>
    public string? Name { get; init; }

    /// <summary>0.5 marks a fluid.</summary>
    public double PoissonRatio { get; init; } = 0.25;

    public double? DensityGCm3 { get; init; }

    public double? Qp { get; init; }

    public double? Qs { get; init; }
}

/// <summary>The layered model of Zelt and Smith (1992). Depth is positive down from sea level. Boundaries may touch but not cross.</summary>
public sealed record LayeredModel2D(double XMinKm, double XMaxKm, IReadOnlyList<Layer2D> Layers, NodeLine Base)
{
    /// <summary>Reflectors that carry no change of velocity. Each exists only between its first and last nodes.</summary>
    public IReadOnlyList<NodeLine> FloatingReflectors { get; init; } = [];

    /// <summary>
    /// True for a model from a v.in file, whose rays must meet the velocities that RAYINVR's would: a layer under half a metre thick is absent,
    /// its gradient fades towards a pinch-out, and a layer with no top velocity starts 0.001 km/s faster than the one above ends.
    /// </summary>
    public bool UsesRayinvrRules { get; init; }

    /// <summary>Boundary 0 is the top of the model, and the last is its base.</summary>
    public NodeLine Boundary(int index) => index < Layers.Count ? Layers[index].Top : Base;

    public NodeLine TopVelocityOf(int layer) => Layers[layer].TopVelocity
        ?? (layer > 0 ? BottomVelocityOf(layer - 1) : throw new InputException("The first layer needs a velocity at its top."));

    public NodeLine BottomVelocityOf(int layer) => Layers[layer].BottomVelocity ?? TopVelocityOf(layer);

    /// <summary>The layer that holds a point: on a boundary the one below, and outside the model the nearest.</summary>
    public int LayerAt(double xKm, double depthKm)
    {
        var layer = 0;
        while (layer + 1 < Layers.Count && Layers[layer + 1].Top.At(xKm) <= depthKm)
        {
            layer++;
        }

        return layer;
    }

    public double VpAt(double xKm, double depthKm)
    {
        var layer = LayerAt(xKm, depthKm);
        double top = Boundary(layer).At(xKm), bottom = Boundary(layer + 1).At(xKm);
        var fraction = bottom > top ? Math.Clamp((depthKm - top) / (bottom - top), 0, 1) : 0;
        return double.Lerp(TopVelocityOf(layer).At(xKm), BottomVelocityOf(layer).At(xKm), fraction);
    }
}
