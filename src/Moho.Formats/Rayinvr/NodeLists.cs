using Moho.Models;

namespace Moho.Formats.Rayinvr;

/// <summary>One list of a v.in file, and the line on which it starts.</summary>
internal sealed record NodeList(List<Node> Nodes, int Line);

/// <summary>Splits a v.in file into its lists. Nothing in the file declares its layout, so each is tried in turn.</summary>
internal sealed class NodeLists
{
    private readonly List<Line> lines;
    private readonly Layout layout;
    private int next;

    private NodeLists(string[] text, Layout layout)
    {
        this.layout = layout;
        var last = Array.FindLastIndex(text, line => !string.IsNullOrWhiteSpace(line));
        lines = [.. text.Take(last + 1).Select((line, i) => new Line(line, i + 1)).SkipWhile(line => string.IsNullOrWhiteSpace(line.Text))
            .Where(line => layout.KeepsBlanks || !string.IsNullOrWhiteSpace(line.Text))];
    }

    private int LineNumber => lines.Count == 0 ? 1 : lines[Math.Clamp(next - 1, 0, lines.Count - 1)].Number;

    public static List<NodeList> Parse(string[] text, string path)
    {
        // Splitting at spaces is tried first only where every number has its point, and so means the same in any layout.
        Layout[] layouts = [new(0, NeedsPoints: true), new(7), new(8), new(7, KeepsBlanks: true), new(8, KeepsBlanks: true), new(0)];
        (int Line, string Problem) furthest = (0, "");
        foreach (var layout in layouts)
        {
            var reader = new NodeLists(text, layout);
            var lists = new List<NodeList>();
            if (reader.ReadAll(lists) is not { } problem)
            {
                return lists;
            }

            furthest = reader.LineNumber > furthest.Line ? (reader.LineNumber, problem) : furthest;
        }

        throw new InputException(furthest.Problem, path, furthest.Line);
    }

    public static NodeFreedom FreedomOf(double flag) => flag switch { 1 => NodeFreedom.Free, -1 => NodeFreedom.Follows, _ => NodeFreedom.Fixed };

    private string? ReadAll(List<NodeList> lists)
    {
        for (var continues = false; next < lines.Count || continues;)
        {
            if (next + 1 >= lines.Count)
            {
                next = lines.Count;
                return "the file ends in the middle of a list. Each list has a line of positions, one of values and one of flags.";
            }

            if (!continues)
            {
                lists.Add(new([], lines[next].Number));
            }

            if (ReadChunk(lists[^1].Nodes, out continues) is { } problem)
            {
                return problem;
            }
        }

        return lists.Count >= 4 && lists.Count % 3 == 1 ? null
            : $"the file has {Prose.Count(lists.Count, "list")}. A model needs three for each layer (depths, top and bottom velocities) and then the depths of its base.";
    }

    private string? ReadChunk(List<Node> nodes, out bool continues)
    {
        continues = false;
        if (ReadRow() is not (_, { Length: > 0 } positions))
        {
            return "this should be a layer number and then x positions, 7 or 8 columns each or separated by spaces.";
        }

        for (var i = 0; i < positions.Length; i++)
        {
            if ((i > 0 ? positions[i - 1] : nodes.Count > 0 ? nodes[^1].XKm : double.NegativeInfinity) is var before && positions[i] <= before)
            {
                return $"positions must rise, but x = {positions[i]} km follows x = {before} km.";
            }
        }

        // A short line counts as padded with zeros only in fixed columns, and only where it is a zero link or the surface.
        var row = ReadRow();
        if (row is not (0 or 1, var values) || values.Length > positions.Length || (values.Length < positions.Length && (layout.Width == 0 || values.Any(value => value != 0))))
        {
            return $"this should be 0 (or 1 if the list goes on) and then {Prose.Count(positions.Length, "value")}, one for each position on the line above.";
        }

        continues = row.Value.Lead == 1;
        if (ReadFlags(positions.Length) is not { } flags)
        {
            return $"this should be {Prose.Count(positions.Length, "flag")}: 0 fixed, 1 free, -1 following.";
        }

        for (var i = 0; i < positions.Length; i++)
        {
            nodes.Add(new(positions[i], i < values.Length ? values[i] : 0, FreedomOf(i < flags.Length ? flags[i] : 0)));
        }

        return null;
    }

    private (double Lead, double[] Values)? ReadRow()
    {
        var line = lines[next++].Text;
        if (layout.Width > 0)
        {
            return FortranFields.TryField(line, 0, 3, 0, out var lead) && FortranFields.Fields(line, layout.Width, layout.Width - 5) is { } fields ? (lead, fields) : null;
        }

        var hasPoints = !layout.NeedsPoints || FortranFields.Words(line).Skip(1).All(word => word == "0" || word.Contains('.', StringComparison.Ordinal));
        return hasPoints && FortranFields.Split(line) is [var first, .. var rest] && double.IsInteger(first) ? (first, rest) : null;
    }

    private double[]? ReadFlags(int count)
    {
        if (next == lines.Count)
        {
            return [];
        }

        // A flags line that was left blank is gone if blank lines are being skipped.
        var line = lines[next].Text;
        if (layout.Width > 0 && !layout.KeepsBlanks && line.Contains('.', StringComparison.Ordinal))
        {
            return [];
        }

        next++;
        var flags = layout.Width > 0 ? FortranFields.Fields(line, layout.Width, 0) : FortranFields.Split(line);
        return flags is not null && Array.TrueForAll(flags, double.IsInteger) && (layout.Width > 0 || flags.Length >= count) && !line.Contains('.', StringComparison.Ordinal) ? flags : null;
    }

    private sealed record Line(string Text, int Number);

    /// <param name="Width">Columns to a field, or 0 for fields separated by spaces.</param>
    private sealed record Layout(int Width, bool NeedsPoints = false, bool KeepsBlanks = false);
}
