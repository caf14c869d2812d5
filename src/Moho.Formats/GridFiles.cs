using Moho.Formats.Files;
using Moho.Formats.Tomography;
using Moho.Models;

namespace Moho.Formats;

/// <summary>Reads and writes gridded models as tomo2d's meshes and reflectors, and writes them for GMT.</summary>
public static class GridFiles
{
    // tomo2d has no word for dry land below sea level, so there the "water" is given the velocity of air.
    private const double AirKmS = 0.33;

    /// <summary>True for text that starts as a mesh does: nx nz vwater vair.</summary>
    internal static bool IsMesh(string path)
    {
        using var stream = InputFile.Open(path);
        var start = new byte[Math.Min(stream.CanSeek ? stream.Length : 0, 1024)];
        stream.ReadExactly(start);
        var lines = WordLine.Split(InputFile.Decode(start, path), path);
        return lines.Find(line => line.Words.Length > 0) is { Words.Length: 4 } first && first.Words[..2].All(word => int.TryParse(word, out var count) && count > 1);
    }

    public static GridModel ReadMesh(string path)
    {
        var lines = WordLine.Read(path).SkipWhile(line => !line.IsNumeric).Where(line => line.Words.Length > 0).ToList();
        if (lines.Count == 0 || lines[0].Words.Length < 4)
        {
            throw new InputException("this is not a tomo2d mesh, which starts with 'nx nz vwater vair'.", path, lines.FirstOrDefault()?.Number);
        }

        var (columns, rows, water) = (lines[0].Count(0, "nx"), lines[0].Count(1, "nz"), lines[0].Value(2, "the water velocity"));
        var (wanted, found) = (4 + 2L * columns + rows + (long)columns * rows, lines.Sum(line => (long)line.Words.Length));
        if (columns < 2 || rows < 2 || wanted != found)
        {
            throw lines[0].Fault(columns < 2 || rows < 2
                ? "a mesh needs at least two columns and two rows."
                : $"a mesh of {columns:N0} by {rows:N0} nodes has {wanted:N0} numbers, and this file has {found:N0}. Correct nx and nz, or restore what is missing.");
        }

        var (lineIndex, wordIndex) = (0, 4);
        double[] Take(int count, string what, Func<double, double, string?> fault)
        {
            var values = new double[count];
            for (var i = 0; i < count; i++, wordIndex++)
            {
                (lineIndex, wordIndex) = wordIndex < lines[lineIndex].Words.Length ? (lineIndex, wordIndex) : (lineIndex + 1, 0);
                values[i] = lines[lineIndex].Value(wordIndex, what);
                if (fault(values[i], i > 0 ? values[i - 1] : double.NegativeInfinity) is { } problem)
                {
                    throw lines[lineIndex].Fault($"{what} is {values[i]} (number {wordIndex + 1} on the line), and {problem}");
                }
            }

            return values;
        }

        static string? Rising(double value, double before) => value > before ? null : $"must be greater than the {before} before it.";
        return new(Take(columns, "a position", Rising), Take(columns, "a surface depth", (_, _) => null), Take(rows, "a depth", Rising), Take(columns * rows, "a velocity", VelocityFault))
        {
            WaterVelocityKmS = water > 1.2 * AirKmS ? water : null,
        };
    }

    /// <summary>Reads "x z" pairs, with depths below sea level.</summary>
    public static NodeLine ReadReflector(string path)
    {
        var nodes = new List<Node>();
        foreach (var line in WordLine.Read(path).SkipWhile(line => !line.IsNumeric).Where(line => line.Words.Length > 0))
        {
            var node = line.Words.Length == 2 ? new Node(line.Value(0, "x"), line.Value(1, "the depth")) : throw line.Fault("each line of a reflector must hold two numbers, x and depth, in km.");
            nodes.Add(nodes.Count == 0 || node.XKm > nodes[^1].XKm ? node : throw line.Fault($"x must rise from line to line, but {node.XKm} follows {nodes[^1].XKm}."));
        }

        return nodes.Count > 0 ? new(nodes) : throw new InputException("there are no numbers in this file. A reflector is lines of x and depth, in km.", path);
    }

    public static void WriteMesh(GridModel model, string path) => AtomicFile.WriteText(path, writer =>
    {
        writer.WriteLine(WordLine.Join(model.Columns, model.Rows, model.WaterVelocityKmS ?? AirKmS, AirKmS));
        writer.WriteLine(WordLine.Join(model.X));
        writer.WriteLine(WordLine.Join(model.Surface));
        writer.WriteLine(WordLine.Join(model.Below));
        for (var node = 0; node < model.Velocities.Length; node++)
        {
            writer.Write((float)model.Velocities[node]);
            writer.Write((node + 1) % model.Rows == 0 ? '\n' : ' ');
        }
    });

    public static void WriteReflector(NodeLine reflector, string path) =>
        AtomicFile.WriteText(path, string.Concat(reflector.Nodes.Select(node => WordLine.Join(node.XKm, node.Value) + "\n")));

    /// <summary>One line for each node: x, depth below sea level, and each of the given values.</summary>
    public static void WriteXyz(GridModel model, string path, params (string Name, IReadOnlyList<double> Values)[] columns) => AtomicFile.WriteText(path, writer =>
    {
        writer.WriteLine($"# x_km depth_km {string.Join(' ', columns.Select(column => column.Name))}");
        for (var column = 0; column < model.Columns; column++)
        {
            var x = WordLine.Format(model.X[column]) + " ";
            for (var row = 0; row < model.Rows; row++)
            {
                writer.Write(x);
                writer.Write((float)(model.Surface[column] + model.Below[row]));
                foreach (var (_, values) in columns)
                {
                    writer.Write(' ');
                    writer.Write((float)values[column * model.Rows + row]);
                }

                writer.Write('\n');
            }
        }
    });

    /// <summary>Values at the nodes, resampled to the even grid of x and depth that GMT needs. Outside the model they are NaN.</summary>
    public static void WriteNetCdf(GridModel model, IReadOnlyList<double> values, string name, string unit, string path) => NetCdfGrid.Write(model, values, name, unit, path);

    private static string? VelocityFault(double value, double before) => value switch
    {
        <= 0 => "must be above zero.",
        > 30 => "no rock is that fast in km/s. Convert a mesh in metres to km.",
        _ => null,
    };
}
