using Moho.Models;

namespace Moho.Workbench.Editing;

/// <summary>Changes to the nodes of one line.</summary>
internal static class NodeLines
{
    public static NodeLine Moved(this NodeLine line, int node, double xKm, double value) =>
        new(line.Nodes.Select((old, i) => i == node ? old with { XKm = xKm, Value = value } : old));

    public static NodeLine Shifted(this NodeLine line, double by) => new(line.Nodes.Select(node => node with { Value = node.Value + by }));

    /// <summary>A constant becomes a node at each end of the model.</summary>
    public static NodeLine Spanning(this NodeLine line, LayeredModel2D model) =>
        line.Nodes is [var only] ? new([only with { XKm = model.XMinKm }, only with { XKm = model.XMaxKm }]) : line;

    /// <summary>The position nearest to the one wanted that keeps a node between its neighbours. Nodes at the model's ends stay there.</summary>
    public static double FreeX(this NodeLine line, int node, double wantedKm, LayeredModel2D model)
    {
        var (nodes, gapKm) = (line.Nodes, Gap(model));
        var low = node > 0 ? nodes[node - 1].XKm + gapKm : model.XMinKm;
        var high = node + 1 < nodes.Count ? nodes[node + 1].XKm - gapKm : model.XMaxKm;
        var xKm = nodes[node].XKm;
        return nodes.Count == 1 || xKm <= model.XMinKm || xKm >= model.XMaxKm || low > high || wantedKm == xKm ? xKm : Math.Clamp(wantedKm, low, high);
    }

    /// <summary>The same shape with one more node.</summary>
    public static NodeLine WithNode(this NodeLine line, double xKm, LayeredModel2D model)
    {
        var nodes = line.Spanning(model).Nodes;
        return xKm < model.XMinKm || xKm > model.XMaxKm || nodes.Any(node => Math.Abs(node.XKm - xKm) < Gap(model))
            ? throw new InputException("A new node must lie within the model, and not on another node.")
            : new(nodes.Append(new(xKm, line.At(xKm))).OrderBy(node => node.XKm));
    }

    /// <summary>An end node goes only when one other is left, which makes the line a constant.</summary>
    public static NodeLine Without(this NodeLine line, int node, LayeredModel2D model) =>
        line.Nodes.Count == 1 ? throw new InputException("The last node of a line cannot be deleted.")
        : line.Nodes.Count > 2 && (line.Nodes[node].XKm <= model.XMinKm || line.Nodes[node].XKm >= model.XMaxKm)
            ? throw new InputException("A node at the end of the model goes last. Delete those between the ends first.")
        : new(line.Nodes.Where((_, i) => i != node));

    // At 400 km this is the 10 m to which v.in rounds.
    private static double Gap(LayeredModel2D model) => 2.5e-5 * (model.XMaxKm - model.XMinKm);
}
