using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Workbench.Editing;

/// <summary>The lines of a model: boundaries, the velocities at the top and bottom of a layer, and floating reflectors.</summary>
internal enum LineKind
{
    Depth,
    Top,
    Bottom,
    Floating,
}

internal enum ModelAction
{
    Move,

    /// <summary>Moves a node by an amount, so that presses of a key add up.</summary>
    Nudge,
    Shift,
    Add,
    Remove,
    Freedom,
    Split,
    RemoveLayer,
    Name,
    Poisson,
    Density,
}

/// <summary>One change to a model, as the page asks for it.</summary>
/// <param name="Index">Of the boundary, layer or reflector.</param>
/// <param name="Node">-1 for every node of the line, where that has a meaning.</param>
/// <param name="Opens">Parts boundaries that are pinched together.</param>
internal sealed record ModelChange(ModelAction Action, LineKind Kind = LineKind.Depth, int Index = 0, int Node = -1,
    double X = 0, double? Value = null, string? Text = null, bool Opens = false)
{
    public string Label => Action switch
    {
        ModelAction.Move or ModelAction.Nudge or ModelAction.Shift =>
            Kind is LineKind.Top or LineKind.Bottom ? "changing a velocity" : Action == ModelAction.Shift ? "moving a boundary" : "moving a node",
        ModelAction.Add => "adding a node",
        ModelAction.Remove => "deleting a node",
        ModelAction.Freedom => "freeing or fixing nodes",
        ModelAction.Split => "adding a layer",
        ModelAction.RemoveLayer => "deleting a layer",
        _ => "changing a layer",
    };

    private double Number => Value is > -1e5 and < 1e5 && Math.Abs(X) < 1e5
        ? Value.Value
        : throw new InputException("Give a number of a size that the Earth allows.");

    public static NodeLine LineOf(LayeredModel2D model, LineKind kind, int index)
    {
        if (kind == LineKind.Floating)
        {
            return Snapshot.Item(model.FloatingReflectors, index, "reflector");
        }

        _ = Snapshot.Item(model.Layers, kind == LineKind.Depth && index > 0 ? index - 1 : index, "layer");
        return kind == LineKind.Depth ? model.Boundary(index) : kind == LineKind.Top ? model.TopVelocityOf(index) : model.BottomVelocityOf(index);
    }

    public (LayeredModel2D Model, IReadOnlyList<PhaseDefinition> Phases) ApplyTo(LayeredModel2D model, IReadOnlyList<PhaseDefinition> phases) => Action switch
    {
        ModelAction.Split => Layering.Split(model, phases, X, Number),
        ModelAction.RemoveLayer => Layering.Remove(model, phases, Index),
        ModelAction.Name => (model.WithLayer(Index, LayerOf(model) with { Name = Text is { Length: > 0 and <= 40 } ? Text : null }), phases),
        ModelAction.Poisson => (model.WithLayer(Index, LayerOf(model) with { PoissonRatio = Within(0, 0.5, "Poisson's ratio") }), phases),
        ModelAction.Density =>
            (model.WithLayer(Index, LayerOf(model) with { DensityGCm3 = Value is null ? null : Within(0.001, 20, "A density in g/cm³") }), phases),
        _ => (ChangeLine(model, LineOf(model, Kind, Index)), phases),
    };

    private Layer2D LayerOf(LayeredModel2D model) => Snapshot.Item(model.Layers, Index, "layer");

    private double Within(double least, double most, string name) => Number >= least && Number <= most
        ? Number
        : throw new InputException($"{name} must lie between {least} and {most}.");

    private LayeredModel2D ChangeLine(LayeredModel2D model, NodeLine line)
    {
        if (Action is ModelAction.Move or ModelAction.Nudge or ModelAction.Remove)
        {
            _ = Snapshot.Item(line.Nodes, Node, "node");
        }

        return (Action, Kind) switch
        {
            (ModelAction.Nudge, _) =>
                (this with { Action = ModelAction.Move, X = line.Nodes[Node].XKm, Value = Math.Round(line.Nodes[Node].Value + Number, 9) }).ChangeLine(model, line),
            (ModelAction.Move, LineKind.Depth) => Boundaries.Move(model, Index, Node, X, Number, Opens),
            (ModelAction.Shift, LineKind.Depth) => Boundaries.Shift(model, Index, Number, Opens),
            (ModelAction.Remove, LineKind.Depth) => Boundaries.Reshape(model, Index, line.Without(Node, model), Opens)
                ?? throw new InputException("Without that node the boundary would cross another. Move the other one first."),
            (ModelAction.Move, _) => Replace(model, line.Moved(Node, line.FreeX(Node, X, model), Number)),
            (ModelAction.Shift, _) => Replace(model, line.Shifted(Number)),
            (ModelAction.Remove, _) => Replace(model, line.Without(Node, model)),
            (ModelAction.Add, _) => Replace(model, line.WithNode(X, model)),
            _ => Replace(model, new(line.Nodes.Select((node, i) => Node < 0 || i == Node ? node with { Freedom = Freedom() } : node))),
        };
    }

    private NodeFreedom Freedom() => Enum.TryParse<NodeFreedom>(Text, ignoreCase: true, out var freedom) && Enum.IsDefined(freedom)
        ? freedom
        : throw new InputException("A node is free, fixed or follows.");

    private LayeredModel2D Replace(LayeredModel2D model, NodeLine line)
    {
        NodeLine Possible() => new(line.Nodes.Select(node => node with { Value = Math.Clamp(node.Value, 0.05, 20) }));
        return Kind switch
        {
            LineKind.Depth => model.WithBoundary(Index, line),
            LineKind.Top => model.WithLayer(Index, model.Layers[Index] with { TopVelocity = Possible() }),
            LineKind.Bottom => model.WithLayer(Index, model.Layers[Index] with { BottomVelocity = Possible() }),
            _ when line.Nodes.Count < 2 => throw new InputException("A floating reflector needs at least two nodes."),
            _ => model with { FloatingReflectors = [.. model.FloatingReflectors.Select((old, i) => i == Index ? line : old)] },
        };
    }
}
