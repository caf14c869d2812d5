using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>One list of nodes, with the parameter that moves each of them, or -1.</summary>
internal sealed class ParameterLine(NodeKind kind, int index, NodeLine line)
{
    private readonly double[] positions = [.. line.Nodes.Select(node => node.XKm)];

    public NodeKind Kind => kind;

    public int Index => index;

    public NodeLine Line => line;

    public int[] Columns { get; } = [.. line.Nodes.Select(_ => -1)];

    public bool Moves { get; set; }

    /// <summary>The two parameters that the value at x depends on, and the share of the second.</summary>
    public (int Left, int Right, double Share) At(double xKm)
    {
        if (xKm <= positions[0] || xKm >= positions[^1])
        {
            return (Columns[xKm <= positions[0] ? 0 : ^1], -1, 0);
        }

        var (low, high) = (0, positions.Length - 1);
        while (high - low > 1)
        {
            var middle = (low + high) >> 1;
            (low, high) = positions[middle] <= xKm ? (middle, high) : (low, middle);
        }

        return (Columns[low], Columns[high], (xKm - positions[low]) / (positions[high] - positions[low]));
    }
}

/// <summary>Numbers the free nodes of a model. A node that follows another, or closes a pinch-out against it, moves by the same amount.</summary>
internal sealed class ModelParameters
{
    private const double SameNodeKm = 0.005;
    private readonly double[] startValues;

    public ModelParameters(LayeredModel2D start, bool freesPoissonRatios)
    {
        Start = start;
        for (var layer = 0; layer < start.Layers.Count; layer++)
        {
            var own = start.Layers[layer];
            Depths.Add(Number(NodeKind.Depth, layer, own.Top, Depths.LastOrDefault()));
            TopVelocities.Add(own.TopVelocity is { } top ? Number(NodeKind.TopVelocity, layer, top, null) : BottomVelocities[^1]);
            BottomVelocities.Add(own.BottomVelocity is { } bottom ? Number(NodeKind.BottomVelocity, layer, bottom, TopVelocities[^1]) : TopVelocities[^1]);
            var ratio = NodeLine.Constant(own.PoissonRatio, freesPoissonRatios && !LayeredPhases.IsWater(start, layer) && own.PoissonRatio < 0.5 ? NodeFreedom.Free : NodeFreedom.Fixed);
            PoissonRatios.Add(Number(NodeKind.PoissonRatio, layer, ratio, null));
        }

        Depths.Add(new(NodeKind.Depth, start.Layers.Count, start.Base));
        Reflectors.AddRange(start.FloatingReflectors.Select((line, index) => Number(NodeKind.Reflector, index, line, null)));
        startValues = ValuesIn(start);
    }

    public LayeredModel2D Start { get; }

    /// <summary>The line and node that own each parameter.</summary>
    public List<(ParameterLine Line, int Node)> Owners { get; } = [];

    public int Count => Owners.Count;

    /// <summary>One for each boundary, the base included.</summary>
    public List<ParameterLine> Depths { get; } = [];

    /// <summary>A layer with no velocity of its own has the line that it takes it from.</summary>
    public List<ParameterLine> TopVelocities { get; } = [];

    public List<ParameterLine> BottomVelocities { get; } = [];

    public List<ParameterLine> PoissonRatios { get; } = [];

    public List<ParameterLine> Reflectors { get; } = [];

    /// <summary>The parameters of a model with the same nodes as the start.</summary>
    public double[] ValuesIn(LayeredModel2D model) => [.. Owners.Select(owner => owner.Line.Kind switch
    {
        NodeKind.Depth => model.Boundary(owner.Line.Index).Nodes[owner.Node].Value,
        NodeKind.TopVelocity => model.TopVelocityOf(owner.Line.Index).Nodes[owner.Node].Value,
        NodeKind.BottomVelocity => model.BottomVelocityOf(owner.Line.Index).Nodes[owner.Node].Value,
        NodeKind.Reflector => model.FloatingReflectors[owner.Line.Index].Nodes[owner.Node].Value,
        _ => model.Layers[owner.Line.Index].PoissonRatio,
    })];

    public LayeredModel2D ModelAt(double[] values)
    {
        NodeLine Moved(ParameterLine line) => !line.Moves ? line.Line
            : new(line.Line.Nodes.Select((node, i) => line.Columns[i] is >= 0 and var column ? node with { Value = node.Value - startValues[column] + values[column] } : node));
        return Start with
        {
            Layers = [.. Start.Layers.Select((layer, i) => layer with
            {
                Top = Moved(Depths[i]),
                TopVelocity = layer.TopVelocity is null ? null : Moved(TopVelocities[i]),
                BottomVelocity = layer.BottomVelocity is null ? null : Moved(BottomVelocities[i]),
                PoissonRatio = Moved(PoissonRatios[i]).Nodes[0].Value,
            })],
            FloatingReflectors = [.. Reflectors.Select(Moved)],
        };
    }

    private ParameterLine Number(NodeKind kind, int index, NodeLine line, ParameterLine? leader)
    {
        var numbered = new ParameterLine(kind, index, line);
        var canFollow = leader?.Line.Nodes.Count == line.Nodes.Count
            && (line.Nodes.Count == 1 || line.Nodes.Zip(leader.Line.Nodes).All(pair => Math.Abs(pair.First.XKm - pair.Second.XKm) < 1e-9));
        for (var i = 0; i < line.Nodes.Count; i++)
        {
            var node = line.Nodes[i];
            numbered.Columns[i] = node.Freedom switch
            {
                NodeFreedom.Fixed => -1,
                NodeFreedom.Follows => canFollow ? leader!.Columns[i] : -1,
                _ => (kind == NodeKind.Depth && Start.UsesRayinvrRules ? Touching(node) : null) ?? Count,
            };
            if (numbered.Columns[i] == Count)
            {
                Owners.Add((numbered, i));
            }
        }

        numbered.Moves = numbered.Columns.Any(column => column >= 0);
        return numbered;
    }

    private int? Touching(Node node) => Depths
        .SelectMany(above => above.Line.Nodes.Zip(above.Columns))
        .Where(other => Math.Abs(other.First.XKm - node.XKm) < SameNodeKm && Math.Abs(other.First.Value - node.Value) < SameNodeKm)
        .Select(other => (int?)other.Second).FirstOrDefault();
}
