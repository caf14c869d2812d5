using System.Runtime.CompilerServices;
using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>A point placed in a model.</summary>
/// <param name="HeightKm">How far above the top of the model the point really is.</param>
internal readonly record struct Placement(double XKm, double DepthKm, int Layer, double HeightKm);

/// <summary>A layered model in the form that rays are traced through.</summary>
internal sealed class Mesh
{
    private const double RayinvrThinKm = 0.0005;

    public Mesh(LayeredModel2D model)
    {
        ModelCheck.Require(model);
        Model = model;
        LengthKm = model.XMaxKm - model.XMinKm;
        ThinKm = ThinnestKm(model);
        Layers = [.. Enumerable.Range(0, model.Layers.Count).Select(index => new MeshLayer(model, index, ThinKm, 0.03 * LengthKm))];
        Reflectors = [.. model.FloatingReflectors.Select(line => line.Nodes.ToArray())];
    }

    public LayeredModel2D Model { get; }

    public MeshLayer[] Layers { get; }

    public Node[][] Reflectors { get; }

    public double LengthKm { get; }

    /// <summary>A layer thinner than this is pinched out.</summary>
    public double ThinKm { get; }

    /// <summary>
    /// Corners are rounded over this distance each way, 10 m on a 400 km line, which is the precision of v.in. That moves times by under
    /// a millisecond, but lets rays fan out into the gap that a sharp corner would leave.
    /// </summary>
    public double CornerKm => 2.5e-5 * LengthKm;

    public static double ThinnestKm(LayeredModel2D model) => model.UsesRayinvrRules ? RayinvrThinKm : 1e-7 * (model.XMaxKm - model.XMinKm);

    public double BoundaryAt(int boundary, double xKm) => boundary < Layers.Length ? Layers[boundary].At(xKm).TopAt(xKm) : Layers[^1].At(xKm).BottomAt(xKm);

    /// <summary>The highest P velocity down to a layer.</summary>
    public double FastestKmS(int layer) => layer < 0 ? 0 : Math.Max(Layers[layer].FastestKmS, FastestKmS(layer - 1));

    /// <summary>The first layer present at x, looking up (step -1) or down (step 1) from a layer; -1 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Present(int layer, int step, double xKm)
    {
        for (; (uint)layer < Layers.Length; layer += step)
        {
            if (!Layers[layer].At(xKm).IsAbsent)
            {
                return layer;
            }
        }

        return -1;
    }

    /// <summary>A point on a boundary belongs to the layer above, as an instrument on the sea bed does. Null if the point is beyond or under the model.</summary>
    public Placement? Place(ProfilePoint point)
    {
        var (x, depth) = point;
        var slack = 0.02 * LengthKm;
        if (!(x >= Model.XMinKm - slack && x <= Model.XMaxKm + slack && double.IsFinite(depth)))
        {
            return null;
        }

        var hair = 1e-10 * LengthKm;
        for (var layer = 0; layer < Layers.Length; layer++)
        {
            ref readonly var cell = ref Layers[layer].At(x);
            double top = cell.TopAt(x), bottom = cell.BottomAt(x);
            if (!cell.IsAbsent && bottom - top > 2 * hair && depth <= bottom + hair)
            {
                return new(x, Math.Clamp(depth, top + hair, bottom - hair), layer, Math.Max(0, top - depth));
            }
        }

        return null;
    }

    /// <summary>The slowness of a wave type in a layer; that of P where the layer is a fluid.</summary>
    public double Slowness(int layer, bool isS, double xKm, double depthKm) =>
        1 / (Layers[layer].At(xKm).Velocity(xKm, depthKm) * (isS && Layers[layer].ShearRatio > 0 ? Layers[layer].ShearRatio : 1));
}
