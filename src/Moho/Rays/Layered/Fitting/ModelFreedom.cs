using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>Frees whole classes of nodes at once.</summary>
public static class ModelFreedom
{
    /// <summary>The model with these kinds of node free and all others fixed. The surface, the sea bed and the water stay fixed.</summary>
    public static LayeredModel2D WithFree(this LayeredModel2D model, bool depths, bool velocities, bool reflectors)
    {
        static NodeLine? Marked(NodeLine? line, bool isFree) => line is null ? null : new(line.Nodes.Select(node => node with { Freedom = isFree ? NodeFreedom.Free : NodeFreedom.Fixed }));
        var ground = LayeredPhases.IsWater(model, 0) ? model.GroundBoundary() : 0;
        return model with
        {
            Layers = [.. model.Layers.Select((layer, i) => layer with
            {
                Top = Marked(layer.Top, depths && i > ground)!,
                TopVelocity = Marked(layer.TopVelocity, velocities && i >= ground),
                BottomVelocity = Marked(layer.BottomVelocity, velocities && i >= ground),
            })],
            FloatingReflectors = [.. model.FloatingReflectors.Select(line => Marked(line, reflectors)!)],
        };
    }
}
