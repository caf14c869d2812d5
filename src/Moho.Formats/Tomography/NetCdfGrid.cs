using System.Buffers.Binary;
using System.Text;
using Moho.Formats.Files;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Formats.Tomography;

/// <summary>A grid in classic netCDF, laid out by the COARDS convention that GMT reads.</summary>
internal sealed class NetCdfGrid
{
    private const int Characters = 2, Floats = 5, Doubles = 6;
    private const int DimensionList = 10, VariableList = 11, AttributeList = 12;
    private readonly List<byte> header = [.. "CDF\u0001"u8];
    private readonly List<(int At, byte[] Data)> variables = [];

    public static void Write(GridModel model, IReadOnlyList<double> values, string name, string unit, string path)
    {
        var x = Even(model.X, model.X[0], model.X[^1], 4000);
        var depths = Even(model.Below, model.Surface.Min() + model.Below[0], model.Surface.Max() + model.Below[^1], 1000);
        var samples = new byte[4 * x.Length * depths.Length];
        var slack = 1e-9 * model.Below[^1];
        for (var column = 0; column < x.Length; column++)
        {
            var surface = model.SurfaceAt(x[column]);
            for (var row = 0; row < depths.Length; row++)
            {
                var isInside = depths[row] - surface >= model.Below[0] - slack && depths[row] - surface <= model.Below[^1] + slack;
                BinaryPrimitives.WriteSingleBigEndian(samples.AsSpan(4 * (row * x.Length + column)), isInside ? (float)model.Interpolate(values, x[column], depths[row]) : float.NaN);
            }
        }

        var file = new NetCdfGrid();
        file.Integers(0, DimensionList, 2);
        file.Name("x").Integers(x.Length);
        file.Name("y").Integers(depths.Length);
        file.Integers(AttributeList, 2).Text("Conventions", "COARDS").Text("title", name);
        file.Integers(VariableList, 3);
        file.Variable("x", [0], "distance", "km", [x[0], x[^1]], Doubles, BigEndian(x));
        file.Variable("y", [1], "depth", "km", [depths[0], depths[^1]], Doubles, BigEndian(depths));
        file.Variable("z", [1, 0], name, unit, [values.Min(), values.Max()], Floats, samples);
        AtomicFile.Write(path, file.WriteTo);
    }

    /// <summary>Evenly spaced values, about as close as the finer parts of an axis.</summary>
    private static double[] Even(double[] axis, double from, double to, int most)
    {
        var spacing = Statistics.Quantile(axis.Skip(1).Select((value, i) => value - axis[i]), 0.1);
        return Interpolation.Spaced(from, to, (int)Math.Clamp(Math.Round((to - from) / spacing) + 1, 2, most));
    }

    private static byte[] BigEndian(double[] values)
    {
        var bytes = new byte[8 * values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            BinaryPrimitives.WriteDoubleBigEndian(bytes.AsSpan(8 * i), values[i]);
        }

        return bytes;
    }

    private void Variable(string name, int[] dimensions, string longName, string unit, double[] range, int type, byte[] data)
    {
        Name(name).Integers([dimensions.Length, .. dimensions, AttributeList, type == Floats ? 4 : 3]).Text("long_name", longName).Text("units", unit);
        Name("actual_range").Integers(Doubles, 2).header.AddRange(BigEndian(range));
        if (type == Floats)
        {
            Name("_FillValue").Integers(Floats, 1, BitConverter.SingleToInt32Bits(float.NaN));
        }

        // Where the data begin is known only once the header is whole.
        Integers(type, data.Length, 0);
        variables.Add((header.Count - 4, data));
    }

    private NetCdfGrid Integers(params int[] values)
    {
        foreach (var value in values)
        {
            header.AddRange([(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value]);
        }

        return this;
    }

    private NetCdfGrid Name(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        Integers(bytes.Length).header.AddRange([.. bytes, .. new byte[-bytes.Length & 3]]);
        return this;
    }

    private NetCdfGrid Text(string name, string value) => Name(name).Integers(Characters).Name(value);

    private void WriteTo(Stream stream)
    {
        var bytes = header.ToArray();
        var offset = bytes.Length;
        foreach (var (at, data) in variables)
        {
            BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(at), offset);
            offset += data.Length;
        }

        stream.Write(bytes);
        variables.ForEach(variable => stream.Write(variable.Data));
    }
}
