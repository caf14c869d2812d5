using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography;

/// <summary>Conversions between layered and gridded models.</summary>
public static class LayeredGrids
{
    /// <summary>A layered model on an even grid hung from its ground or sea bed. Its inner boundaries become reflectors, named after the layer below.</summary>
    public static GridModel ToGrid(this LayeredModel2D model, int columns = 201, int rows = 101)
    {
        var water = WaterLayers(model);
        var x = Interpolation.Spaced(model.XMinKm, model.XMaxKm, columns);
        var below = Interpolation.Spaced(0, x.Max(at => model.Base.At(at) - model.Boundary(water).At(at)), rows);
        return Sample(model, x, below, model.VpAt) with { Reflectors = Boundaries(model) };
    }

    /// <summary>The depth at which velocity first reaches a value, at each column; NaN where it never does.</summary>
    public static double[] ContourDepthsKm(this GridModel model, double velocityKmS) => [.. Enumerable.Range(0, model.Columns).Select(column =>
    {
        var row = Array.FindIndex(model.Velocities, column * model.Rows, model.Rows, velocity => velocity >= velocityKmS) - column * model.Rows;
        return row < 0 ? double.NaN
            : model.Surface[column] + (row == 0 ? model.Below[0]
            : double.Lerp(model.Below[row - 1], model.Below[row], (velocityKmS - model[column, row - 1]) / (model[column, row] - model[column, row - 1])));
    })];

    /// <summary>
    /// A layered model whose boundaries are contours of velocity. Each layer takes the straight line that best fits the grid's
    /// velocities within it. The grid's reflectors become floating ones.
    /// </summary>
    public static LayeredModel2D ToLayers(this GridModel model, IEnumerable<double> contoursKmS, int nodes = 21)
    {
        var x = Interpolation.Spaced(model.X[0], model.X[^1], nodes);
        NodeLine Line(Func<double, double> value, NodeFreedom freedom = NodeFreedom.Free) => new(x.Select(at => new Node(at, value(at), freedom)));
        var surface = new NodeLine(model.X.Select((at, column) => new Node(at, model.Surface[column] + model.Below[0], NodeFreedom.Fixed)));
        var floor = NodeLine.Constant(model.Surface.Max() + model.Below[^1], NodeFreedom.Fixed);
        List<NodeLine> tops = [surface];
        foreach (var velocity in contoursKmS.Order())
        {
            var found = model.ContourDepthsKm(velocity).Select((depth, column) => new Node(model.X[column], depth)).Where(node => !double.IsNaN(node.Value)).ToList();
            var contour = found.Count > 0 ? new NodeLine(found)
                : throw new UndeterminedException("no-contour", $"The model nowhere reaches {velocity} km/s; its fastest rock is {model.Velocities.Max():F2} km/s. Choose a lower contour.");

            // Between its nodes a boundary must still clear the one above, which may have more of them.
            var (above, spacing) = (tops[^1], x[1] - x[0]);
            double Clearance(double at) => tops.Count > 1 ? above.At(at) : surface.Nodes.Where(node => Math.Abs(node.XKm - at) <= spacing).Select(node => node.Value).Append(above.At(at)).Max();
            tops.Add(Line(at => Math.Max(contour.At(at), Clearance(at))));
        }

        var layers = tops.Select((top, i) =>
        {
            var bottom = i + 1 < tops.Count ? tops[i + 1] : floor;
            return new Layer2D(top, Line(at => Ends(model, at, top.At(at), bottom.At(at)).Top), Line(at => Ends(model, at, top.At(at), bottom.At(at)).Bottom));
        }).ToList();
        if (model.HasWater)
        {
            var sea = new NodeLine(surface.Nodes.Select(node => node with { Value = Math.Min(0, node.Value) }));
            layers.Insert(0, new(sea, NodeLine.Constant(model.WaterVelocityKmS!.Value, NodeFreedom.Fixed)) { Name = "water", PoissonRatio = 0.5 });
        }

        return new(x[0], x[^1], layers, floor) { FloatingReflectors = [.. model.Reflectors.Select(reflector => Line(reflector.Depth.At))] };
    }

    /// <summary>How many layers at the top of a model are sea.</summary>
    internal static int WaterLayers(LayeredModel2D model) => Enumerable.Range(0, model.Layers.Count - 1).TakeWhile(layer =>
        model.Layers[layer].PoissonRatio >= 0.5 || model.TopVelocityOf(layer).Nodes.Concat(model.BottomVelocityOf(layer).Nodes).All(node => node.Value is >= 1.43 and <= 1.56)).Count();

    /// <summary>The Moho, if it is the first boundary with mantle velocities beneath it; otherwise the top of its layer.</summary>
    internal static string BoundaryName(LayeredModel2D model, int layer)
    {
        bool IsMantle(int index) => model.TopVelocityOf(index).Nodes.Average(node => node.Value) >= 7.6;
        return layer > 0 && IsMantle(layer) && !Enumerable.Range(0, layer).Any(IsMantle) ? "Moho" : $"top of {model.Layers[layer].Name ?? $"layer {layer + 1}"}";
    }

    /// <summary>Flat layers as a profile that is long enough for any survey.</summary>
    internal static LayeredModel2D Spread(LayeredModel1D model)
    {
        var layers = model.Layers.Select((layer, i) =>
            new Layer2D(NodeLine.Constant(model.TopDepthsKm[i], i == 0 ? NodeFreedom.Fixed : NodeFreedom.Free), NodeLine.Constant(layer.VpKmS), NodeLine.Constant(layer.VpBase)));
        return model.Layers.Count > 1 ? new(-2e4, 2e4, [.. layers], NodeLine.Constant(1.5 * model.TopDepthsKm[^1], NodeFreedom.Fixed))
            : throw new InputException("A uniform half-space gives no diving rays to start from. Put a layer with a gradient above it.");
    }

    private static GridReflector[] Boundaries(LayeredModel2D model) =>
        [.. model.Layers.Index().Skip(WaterLayers(model) + 1).Select(entry => new GridReflector(BoundaryName(model, entry.Index), entry.Item.Top))];

    /// <summary>Each node takes the mean slowness around it, so that a boundary between rows still gives the right delay.</summary>
    internal static GridModel Sample(LayeredModel2D model, double[] x, double[] below, Func<double, double, double> velocityAt, double[]? surface = null)
    {
        const int Samples = 4;
        var water = WaterLayers(model);
        surface ??= Array.ConvertAll(x, model.Boundary(water).At);
        var velocities = new double[x.Length * below.Length];
        Threads.For(x.Length, column =>
        {
            for (var row = 0; row < below.Length; row++)
            {
                var (thickness, slowness) = (row == 0 ? 1e-3 * below[1] : below[row] - below[row - 1], 0.0);
                for (var sample = 0.5; sample < Samples; sample++)
                {
                    slowness += 1 / velocityAt(x[column], surface[column] + below[row] + thickness * (sample / Samples - (row == 0 ? 0 : 0.5)));
                }

                velocities[column * below.Length + row] = Samples / slowness;
            }
        });
        return new(x, surface, below, velocities) { WaterVelocityKmS = water > 0 ? model.TopVelocityOf(0).Nodes.Average(node => node.Value) : null };
    }

    private static (double Top, double Bottom) Ends(GridModel model, double x, double top, double bottom)
    {
        var fractions = Interpolation.Spaced(-0.475, 0.475, 20);
        var velocities = Array.ConvertAll(fractions, fraction => model.Interpolate(model.Velocities, x, double.Lerp(top, bottom, 0.5 + fraction)));
        var mean = velocities.Average();
        var rise = Math.Clamp(Vectors.Dot(fractions, velocities) / Vectors.Dot(fractions, fractions), -1.5 * mean, 1.5 * mean);
        return (mean - rise / 2, mean + rise / 2);
    }
}
