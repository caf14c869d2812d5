using Moho.Numerics;

namespace Moho.Models;

/// <summary>What an inversion may do with a node.</summary>
public enum NodeFreedom
{
    Fixed,
    Free,

    /// <summary>A depth keeps the thickness of the layer above; a bottom velocity keeps its layer's gradient.</summary>
    Follows,
}

/// <summary>A depth or a velocity at one position along a profile.</summary>
public readonly record struct Node(double XKm, double Value, NodeFreedom Freedom = NodeFreedom.Free);

/// <summary>A depth or velocity that is linear between nodes and constant beyond the ends. One node makes a constant.</summary>
public sealed class NodeLine
{
    private readonly double[] positions;
    private readonly double[] values;

    public NodeLine(IEnumerable<Node> nodes)
    {
        var all = nodes.ToArray();
        (Nodes, positions, values) = (Array.AsReadOnly(all), Array.ConvertAll(all, node => node.XKm), Array.ConvertAll(all, node => node.Value));
        if (all.Length == 0 || !Array.TrueForAll(positions, double.IsFinite) || !Array.TrueForAll(values, double.IsFinite))
        {
            throw new InputException("A boundary or velocity list needs at least one node, and finite numbers.");
        }

        for (var i = 1; i < positions.Length; i++)
        {
            if (positions[i] <= positions[i - 1])
            {
                throw new InputException($"Node positions must rise, but x = {positions[i]} km follows x = {positions[i - 1]} km.");
            }
        }
    }

    public IReadOnlyList<Node> Nodes { get; }

    public static NodeLine Constant(double value, NodeFreedom freedom = NodeFreedom.Free) => new([new Node(0, value, freedom)]);

    public double At(double xKm) => positions.Length == 1 ? values[0] : Interpolation.Linear(positions, values, xKm);
}
