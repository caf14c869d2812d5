using Moho.Models;
using Moho.Tomography.Forward;

namespace Moho.Tomography.Setup;

/// <summary>Turns a layered model into a start for tomography, giving each reflection the boundary that fits it best.</summary>
internal static class LayeredStart
{
    public static StartingModel Build(ProfilePicks data, LayeredModel2D layers, TomographyOptions options)
    {
        var surface = layers.Boundary(LayeredGrids.WaterLayers(layers));
        var depth = options.DepthKm ?? layers.Base.Nodes.Concat(surface.Nodes).Max(node => layers.Base.At(node.XKm) - surface.At(node.XKm));
        var (x, below) = StartingModel.Axes(data, options, depth, 80);
        var whole = LayeredGrids.Sample(layers, x, below, layers.VpAt);
        var requests = data.Requests(whole);
        NodeLine[] candidates = [.. layers.Layers.Skip(LayeredGrids.WaterLayers(layers) + 1).Select(layer => layer.Top), .. layers.FloatingReflectors];
        NodeLine[] chosen = [.. data.ReflectionPhases.Select((phase, index) => BestBoundary(data, whole, requests, index, candidates.Length > 0 ? candidates : [layers.Base]))];

        // The steps are taken out of the grid, so that they can move with their reflectors.
        var hair = 1e-6 * depth;
        double Step(NodeLine boundary, double at) => Math.Log(layers.VpAt(at, boundary.At(at) + hair) / layers.VpAt(at, boundary.At(at) - hair));
        var stepped = chosen.Distinct().Where(boundary => !layers.FloatingReflectors.Contains(boundary)).ToList();
        double Smooth(double at, double z) => layers.VpAt(at, z) / Math.Exp(stepped.Sum(boundary => z >= boundary.At(at) ? Step(boundary, at) : 0));
        var smooth = LayeredGrids.Sample(layers, x, below, Smooth) with { Reflectors = [.. data.ReflectionPhases.Zip(chosen, (phase, line) => new GridReflector(phase, line))] };
        double[]? Steps(NodeLine boundary, int index) => stepped.Contains(boundary) && Array.IndexOf(chosen, boundary) == index ? Array.ConvertAll(x, at => Step(boundary, at)) : null;
        return new(smooth, [.. chosen.Select(Steps)], requests);
    }

    private static NodeLine BestBoundary(ProfilePicks data, GridModel grid, RayRequest[] requests, int reflector, NodeLine[] candidates)
    {
        var picks = Enumerable.Range(0, requests.Length).Where(i => requests[i].Reflector == reflector).Take(300).ToList();
        var tracer = new GridTracer([.. picks.Select(i => requests[i] with { Reflector = 0 })]);
        return candidates.MinBy(boundary =>
        {
            var times = tracer.Trace(grid with { Reflectors = [new("", boundary)] });
            return picks.Select((pick, i) => Math.Abs(data.Picks[pick].TimeS - (double.IsNaN(times[i]) ? 0 : times[i]))).Sum();
        })!;
    }
}
