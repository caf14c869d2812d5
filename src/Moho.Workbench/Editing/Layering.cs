using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;

namespace Moho.Workbench.Editing;

/// <summary>Adds and removes layers, and renumbers the rays that name them.</summary>
internal static class Layering
{
    private const int NewNodes = 5;

    /// <summary>Divides a layer through a point. The new boundary keeps to the layer's shape, and the velocities are as they were.</summary>
    public static (LayeredModel2D Model, IReadOnlyList<PhaseDefinition> Phases) Split(LayeredModel2D model,
        IReadOnlyList<PhaseDefinition> phases, double xKm, double depthKm)
    {
        var index = model.LayerAt(xKm, depthKm);
        NodeLine top = model.Boundary(index), bottom = model.Boundary(index + 1), upper = model.TopVelocityOf(index), lower = model.BottomVelocityOf(index);
        var fraction = (depthKm - top.At(xKm)) / (bottom.At(xKm) - top.At(xKm));
        if (fraction is not (> 0 and < 1))
        {
            throw new InputException("Click inside the layer that is to be divided.");
        }

        NodeLine Between(NodeLine from, NodeLine to, double[] xs) => new(xs.Select(x => new Node(x, double.Lerp(from.At(x), to.At(x), fraction))));
        var velocity = Between(upper, lower, model.Bends(upper, lower));
        LayeredModel2D With(double[] xs)
        {
            var layer = model.Layers[index];
            Layer2D[] halves = [layer with { BottomVelocity = velocity },
                layer with { Top = Between(top, bottom, xs), TopVelocity = velocity, BottomVelocity = lower, Name = null }];
            return model with { Layers = [.. model.Layers.Take(index), .. halves, .. model.Layers.Skip(index + 1)] };
        }

        var simple = With(Interpolation.Spaced(model.XMinKm, model.XMaxKm, NewNodes));
        var fits = Boundaries.Overlap(simple, index) <= 0 && Boundaries.Overlap(simple, index + 1) <= 0;
        return (fits ? simple : With(model.Bends(top, bottom)),
            Renumber(phases, layer => layer == index ? [index, index + 1] : [layer > index ? layer + 1 : layer], old => old > index ? old + 1 : old));
    }

    /// <summary>Removes a layer's top boundary, so that the layer above reaches down to its bottom. The top layer is removed whole.</summary>
    public static (LayeredModel2D Model, IReadOnlyList<PhaseDefinition> Phases) Remove(LayeredModel2D model, IReadOnlyList<PhaseDefinition> phases, int index)
    {
        _ = Snapshot.Item(model.Layers, index, "layer");
        if (model.Layers.Count == 1)
        {
            throw new InputException("A model needs at least one layer.");
        }

        var layers = model.Layers.ToList();
        if (index + 1 < layers.Count)
        {
            layers[index + 1] = layers[index + 1] with { TopVelocity = model.TopVelocityOf(index + 1), Top = index == 0 ? layers[0].Top : layers[index + 1].Top };
        }

        layers.RemoveAt(index);
        var gone = Math.Max(index, 1);
        return (model with { Layers = layers },
            Renumber(phases, layer => [layer >= gone ? layer - 1 : layer], old => old == gone ? null : old > gone ? old - 1 : old));
    }

    /// <param name="layers">The layers that an old one has become.</param>
    /// <param name="boundary">The new number of a boundary; null if it has gone.</param>
    private static IReadOnlyList<PhaseDefinition> Renumber(IReadOnlyList<PhaseDefinition> phases, Func<int, int[]> layers, Func<int, int?> boundary)
    {
        IEnumerable<RayGroup> Moved(RayGroup group)
        {
            int?[] bounces = [.. group.Bounces.Select(bounce => bounce > 0 ? boundary(bounce) : -1 - boundary(-bounce - 1))];
            int[] indices = group.Kind == PathKind.Floating ? [group.Index]
                : group.Kind == PathKind.Turning ? layers(group.Index)
                : boundary(group.Index + 1) is { } below ? [below - 1] : [];
            return bounces.Contains(null)
                ? []
                : indices.Select(index => group with { Index = index, Bounces = bounces.Length == 0 ? group.Bounces : [.. bounces.OfType<int>()] });
        }

        return [.. phases.Select(phase => phase with { Groups = [.. phase.Groups.SelectMany(Moved).Distinct()] })];
    }
}
