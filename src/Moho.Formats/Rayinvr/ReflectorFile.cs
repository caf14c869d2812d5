using Moho.Formats.Files;
using Moho.Models;

namespace Moho.Formats.Rayinvr;

/// <summary>RAYINVR's floating reflectors, f.in.</summary>
internal static class ReflectorFile
{
    public static List<NodeLine> Read(string path)
    {
        var lines = FortranFields.Lines(InputFile.ReadText(path)).Select((text, i) => (Text: text, Number: i + 1)).Where(line => !string.IsNullOrWhiteSpace(line.Text)).ToList();
        var reflectors = new List<NodeLine>();
        for (var at = 0; at < lines.Count;)
        {
            if (FortranFields.Split(lines[at].Text) is not [>= 2 and <= 1e6 and var size] || !double.IsInteger(size) || at + 2 >= lines.Count)
            {
                throw new InputException("a reflector starts with its number of nodes, at least 2, and then has a line each of positions, depths and flags.", path, lines[at].Number);
            }

            var count = (int)size;
            double[] Row(int index, string what) => Values(lines[index].Text, count)
                ?? throw new InputException($"this should be the {what} of {count} nodes, in fields 7 wide from column 4.", path, lines[index].Number);
            double[] positions = Row(at + 1, "positions"), depths = Row(at + 2, "depths");
            if (positions.Zip(positions.Skip(1)).Any(pair => pair.Second <= pair.First))
            {
                throw new InputException("the positions of a reflector's nodes must rise.", path, lines[at + 1].Number);
            }

            // A flags line that was left blank is gone, and the next reflector's count stands in its place.
            var flags = at + 3 < lines.Count && FortranFields.Split(lines[at + 3].Text) is { } row and not [>= 2] ? row : null;
            reflectors.Add(new(positions.Select((x, i) => new Node(x, depths[i], flags?.ElementAtOrDefault(i) == 1 ? NodeFreedom.Free : NodeFreedom.Fixed))));
            at += flags is null ? 3 : 4;
        }

        return reflectors;
    }

    public static string Format(IReadOnlyList<NodeLine> reflectors) =>
        string.Concat(reflectors.Select((line, i) => $"{line.Nodes.Count,2}\n{string.Join('\n', VelocityFile.Rows(i + 1, "", line.Nodes, 7))}\n"));

    private static double[]? Values(string line, int count)
    {
        var split = FortranFields.Split(line) is { } words && words.Length - count is 0 or 1 ? words[^count..] : null;
        var hasPoints = split is not null && FortranFields.Words(line).TakeLast(count).All(word => word.Contains('.', StringComparison.Ordinal));
        return !hasPoints && FortranFields.Fields(line, 7, 2) is { } fields && fields.Length == count ? fields : split;
    }
}
