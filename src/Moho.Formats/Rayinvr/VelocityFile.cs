using System.Text;
using Moho.Models;

namespace Moho.Formats.Rayinvr;

/// <summary>RAYINVR's model file, v.in.</summary>
internal static class VelocityFile
{
    private const int NodesToALine = 10;

    /// <param name="leftKm">The left end, for a model whose lists all have one node and so give only the right end.</param>
    public static LayeredModel2D Parse(string[] lines, string path, double leftKm = 0)
    {
        var lists = NodeLists.Parse(lines, path);
        var (left, right) = (double.NaN, double.NaN);
        foreach (var (nodes, _) in lists)
        {
            (left, right) = (nodes.Count > 1 ? double.MinNumber(left, nodes[0].XKm) : left, double.MaxNumber(right, nodes[^1].XKm));
        }

        if (lists.Find(list => list.Nodes.Count > 1 && list.Nodes[^1].XKm < right - 0.01) is { } brief)
        {
            throw new InputException($"this list ends at x = {brief.Nodes[^1].XKm} km, and the model at {right} km. Add a node at the end, or a 1 to continue the list.", path, brief.Line);
        }

        NodeLine? Velocity(NodeList list, bool isTop) =>
            list.Nodes is [{ Value: 0 }] && !ReferenceEquals(list, lists[1]) ? null
            : list.Nodes.Exists(node => node.Value <= 0)
                ? throw new InputException("velocities must be above zero. A lone zero, meaning no jump or no gradient, is allowed except at the top of layer 1.", path, list.Line + 1)
            : new(list.Nodes.ConvertAll(node => isTop && node.Freedom == NodeFreedom.Follows ? node with { Freedom = NodeFreedom.Fixed } : node));
        var layers = lists.Chunk(3).SkipLast(1).Select(three => new Layer2D(new(three[0].Nodes), Velocity(three[1], true), Velocity(three[2], false)));
        return new(double.IsNaN(left) ? leftKm : left, right, [.. layers], new(lists[^1].Nodes.ConvertAll(node => node with { Freedom = NodeFreedom.Fixed }))) { UsesRayinvrRules = true };
    }

    /// <summary>True for the layout of the high-precision forks, whose fields are 8 wide.</summary>
    public static bool IsWide(string[] lines) =>
        Array.FindAll(lines, line => line.Contains('.', StringComparison.Ordinal)) is var rows
        && Array.TrueForAll(rows, row => (row.TrimEnd().Length - 3) % 8 == 0) && !Array.TrueForAll(rows, row => (row.TrimEnd().Length - 3) % 7 == 0);

    public static string Format(LayeredModel2D model, bool wide)
    {
        var text = new StringBuilder();
        for (var i = 0; i < model.Layers.Count; i++)
        {
            foreach (var line in new[] { model.Layers[i].Top, model.Layers[i].TopVelocity, model.Layers[i].BottomVelocity })
            {
                Append(text, i + 1, Spanning(line, model, wide), wide, isLast: false);
            }
        }

        Append(text, model.Layers.Count + 1, Spanning(model.Base, model, wide), wide, isLast: true);
        return text.ToString();
    }

    /// <summary>The three lines for some nodes.</summary>
    public static string[] Rows(int number, string lead, IReadOnlyList<Node> nodes, int width) =>
    [
        $"{number % 100,2} {string.Concat(nodes.Select(node => FortranFields.Format(node.XKm, width, width - 5)))}",
        $"{lead,2} {string.Concat(nodes.Select(node => FortranFields.Format(node.Value, width, width - 5)))}",
        $"   {string.Concat(nodes.Select(node => (node.Freedom switch { NodeFreedom.Free => "1", NodeFreedom.Follows => "-1", _ => "0" }).PadLeft(width)))}",
    ];

    /// <summary>RAYINVR wants a list to run from end to end of the model, or to be one node at the right end.</summary>
    private static List<Node> Spanning(NodeLine? line, LayeredModel2D model, bool wide)
    {
        if (line is not { Nodes.Count: > 1 })
        {
            return [new(model.XMaxKm, line?.Nodes[0].Value ?? 0, line?.Nodes[0].Freedom ?? NodeFreedom.Fixed)];
        }

        Node End(double xKm) => new(xKm, line.At(xKm), line.Nodes.MinBy(node => Math.Abs(node.XKm - xKm)).Freedom);
        IEnumerable<Node> nodes = [End(model.XMinKm), End(model.XMaxKm), .. line.Nodes.Where(node => node.XKm > model.XMinKm && node.XKm < model.XMaxKm)];
        return [.. nodes.DistinctBy(node => FortranFields.Split(FortranFields.Format(node.XKm, wide ? 8 : 7, wide ? 3 : 2))![0]).OrderBy(node => node.XKm)];
    }

    private static void Append(StringBuilder text, int number, List<Node> nodes, bool wide, bool isLast)
    {
        for (var first = 0; first < nodes.Count; first += NodesToALine)
        {
            var continues = first + NodesToALine < nodes.Count;
            var rows = Rows(number, continues ? "1" : "0", nodes[first..Math.Min(nodes.Count, first + NodesToALine)], wide ? 8 : 7);
            text.AppendJoin('\n', isLast && !continues ? rows[..2] : rows).Append('\n');
        }
    }
}
