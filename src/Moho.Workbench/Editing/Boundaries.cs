using Moho.Models;

namespace Moho.Workbench.Editing;

/// <summary>Reshapes a boundary so that it crosses no other, and takes with it those that it is pinched against.</summary>
internal static class Boundaries
{
    private const int Halvings = 26;

    public static LayeredModel2D WithBoundary(this LayeredModel2D model, int index, NodeLine line) =>
        index == model.Layers.Count ? model with { Base = line } : model.WithLayer(index, model.Layers[index] with { Top = line });

    public static LayeredModel2D WithLayer(this LayeredModel2D model, int index, Layer2D layer) =>
        model with { Layers = [.. model.Layers.Select((old, i) => i == index ? layer : old)] };

    /// <summary>Moves a node as near to a place as the other boundaries allow.</summary>
    /// <param name="opens">Leaves pinched boundaries where they are.</param>
    public static LayeredModel2D Move(LayeredModel2D model, int boundary, int node, double xKm, double depthKm, bool opens)
    {
        var line = model.Boundary(boundary);
        var from = line.Nodes[node];
        LayeredModel2D? At(double x, double depth) => Reshape(model, boundary, line.Moved(node, x, depth), opens, (from.XKm, x));
        xKm = line.FreeX(node, xKm, model);
        if (At(xKm, depthKm) is { } whole)
        {
            return whole;
        }

        // The node slides along whatever stops it, from a depth at which the boundary keeps its shape.
        var (startKm, x) = At(xKm, line.At(xKm)) is not null ? (line.At(xKm), xKm) : (from.Value, from.XKm);
        return Farthest(fraction => At(x, double.Lerp(startKm, depthKm, fraction))) ?? model;
    }

    public static LayeredModel2D Shift(LayeredModel2D model, int boundary, double byKm, bool opens) =>
        Farthest(fraction => Reshape(model, boundary, model.Boundary(boundary).Shifted(fraction * byKm), opens)) ?? model;

    /// <summary>Null if the new shape would cross another boundary.</summary>
    /// <param name="slide">The old and new positions of a node that moves sideways.</param>
    public static LayeredModel2D? Reshape(LayeredModel2D model, int boundary, NodeLine shape, bool opens, (double FromKm, double ToKm)? slide = null)
    {
        var changed = model.WithBoundary(boundary, shape);
        foreach (var step in opens ? [] : new[] { -1, 1 })
        {
            for (var other = boundary + step; other >= 0 && other <= model.Layers.Count; other += step)
            {
                if (Follow(model, model.Boundary(other), model.Boundary(other - step), changed.Boundary(other - step), slide) is not { } follower)
                {
                    break;
                }

                changed = changed.WithBoundary(other, follower);
            }
        }

        // A model that came with slight crossings may keep them, but not deepen them.
        bool IsSound(int layer) => (changed.Boundary(layer) == model.Boundary(layer) && changed.Boundary(layer + 1) == model.Boundary(layer + 1))
            || Overlap(changed, layer) <= Math.Max(Overlap(model, layer), 0) + 1e-12;
        return Enumerable.Range(0, model.Layers.Count).All(IsSound) ? changed : null;
    }

    /// <summary>How far a layer's top lies under its bottom, at worst.</summary>
    public static double Overlap(LayeredModel2D model, int layer)
    {
        NodeLine top = model.Boundary(layer), bottom = model.Boundary(layer + 1);
        return model.Bends(top, bottom).Max(x => top.At(x) - bottom.At(x));
    }

    private static LayeredModel2D? Farthest(Func<double, LayeredModel2D?> attempt)
    {
        var (best, low, high) = (attempt(1), 0.0, 1.0);
        for (var halving = best is null ? 0 : Halvings; halving < Halvings; halving++)
        {
            var middle = (low + high) / 2;
            (best, low, high) = attempt(middle) is { } allowed ? (allowed, middle, high) : (best, low, middle);
        }

        return best;
    }

    /// <summary>The follower, kept against the leader wherever the two ran together; null if it need not change.</summary>
    private static NodeLine? Follow(LayeredModel2D model, NodeLine follower, NodeLine leader, NodeLine moved, (double FromKm, double ToKm)? slide)
    {
        var touchKm = model.UsesRayinvrRules && model.XMaxKm - model.XMinKm > 2 ? 0.0051 : 1e-6 * (model.XMaxKm - model.XMinKm);
        var xs = model.Bends(follower, leader);
        bool Touches(int i) => i >= 0 && i < xs.Length && Math.Abs(follower.At(xs[i]) - leader.At(xs[i])) <= touchKm;
        bool Changes(double x) => Math.Abs(moved.At(x) - leader.At(x)) > 1e-12;

        // Boundaries that only meet at a point are not a pinch-out, and part freely.
        var closed = xs.Where((_, i) => Touches(i) && (Touches(i - 1) || Touches(i + 1))).ToHashSet();
        var slides = slide is var (fromKm, toKm) && fromKm != toKm && closed.Contains(fromKm);
        if (!slides && !closed.Any(Changes))
        {
            return null;
        }

        var nodes = follower.Spanning(model).Nodes.ToDictionary(node => node.XKm);
        var freedom = follower.Nodes.MinBy(node => Math.Abs(node.XKm - (slide?.FromKm ?? 0))).Freedom;
        if (slides)
        {
            closed.Remove(slide!.Value.FromKm);
            nodes.Remove(slide.Value.FromKm);
            closed.Add(slide.Value.ToKm);
        }

        var places = closed.Order().ToList();
        bool IsMoved(int i) => i >= 0 && i < places.Count && (Changes(places[i]) || (slides && places[i] == slide!.Value.ToKm));
        foreach (var x in places.Where((_, i) => IsMoved(i - 1) || IsMoved(i) || IsMoved(i + 1)))
        {
            nodes[x] = new(x, moved.At(x), nodes.TryGetValue(x, out var own) ? own.Freedom : freedom);
        }

        return new(nodes.Values.OrderBy(node => node.XKm));
    }
}
