using System.Runtime.CompilerServices;
using Moho.Formats.Files;

namespace Moho.Formats.Rayinvr;

/// <summary>One pick of a tx.in file.</summary>
/// <param name="Side">1 for the gather to the right of the shot, and -1 for the left.</param>
internal sealed record TimeRow(double ShotKm, int Side, double XKm, double TimeS, double UncertaintyS, int Code, int Line = 0);

/// <summary>RAYINVR's picks, tx.in, and its computed times, tx.out.</summary>
internal static class TimeFile
{
    private const int Width = 10;

    public static List<TimeRow> Read(string path, List<Warning> warnings)
    {
        var text = FortranFields.Cleaned(InputFile.ReadText(path));
        var (rows, i) = (new List<TimeRow>(text.AsSpan().Count('\n')), -1);
        (double XKm, int Side)? shot = null;
        Span<double> values = stackalloc double[4];
        for (int start = 0, end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and var found ? found : text.Length;
            var line = text.AsSpan(start, end - start);
            i++;
            if (line.IsWhiteSpace())
            {
                continue;
            }

            if (!TryParse(line, values) || !double.IsInteger(values[3]) || values[3] is < -1 or > 1e9 || Math.Abs(values[0]) > 1e6)
            {
                throw new InputException("this should be a position, a time, an uncertainty and a whole phase code, in fields 10 wide or separated by spaces.", path, i + 1);
            }

            if (values[3] == -1)
            {
                if (text[end..].Split('\n').Count(rest => FortranFields.Split(rest) is [_, _, _, > 0]) is > 0 and var ignored)
                {
                    warnings.Add(new("picks-after-end", $"{path}: {Prose.Count(ignored, "pick")} after the end mark on line {i + 1} not read, as in RAYINVR. Delete that line to use them."));
                }

                return rows;
            }

            if (values[3] == 0)
            {
                shot = Math.Abs(values[1]) == 1 ? (values[0], (int)values[1])
                    : throw new InputException("phase code 0 starts a gather, so the second number must be 1 (right) or -1 (left).", path, i + 1);
                continue;
            }

            rows.Add(shot is not var (x, side) ? throw new InputException("a pick comes before any shot. Start with a line of shot position, 1 or -1, 0 and 0.", path, i + 1)
                : values[2] < 0 ? throw new InputException("an uncertainty cannot be negative.", path, i + 1)
                : new(x, side, values[0], values[1], values[2], (int)values[3], i + 1));
        }

        warnings.Add(new("no-end-mark", $"{path} has no closing line with phase code -1. Check that it was not cut short."));
        return rows;
    }

    public static void Write(string path, IEnumerable<TimeRow> rows, int decimals = 3) => AtomicFile.WriteText(path, writer =>
    {
        (double XKm, int Side)? shot = null;
        foreach (var row in rows)
        {
            if (shot != (row.ShotKm, row.Side))
            {
                shot = (row.ShotKm, row.Side);
                WriteLine(writer, decimals, row.ShotKm, row.Side, 0, 0);
            }

            WriteLine(writer, decimals, row.XKm, row.TimeS, row.UncertaintyS, row.Code);
        }

        WriteLine(writer, decimals, 0, 0, 0, -1);
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteLine(TextWriter writer, int decimals, double first, double second, double third, int code)
    {
        Span<char> line = stackalloc char[4 * Width];
        line.Fill(' ');
        ReadOnlySpan<double> values = [first, second, third, code];
        for (var i = 0; i < values.Length; i++)
        {
            var own = i == 3 ? 0 : (i == 1 && code > 0) || Math.Abs(Math.Round(1000 * values[i]) - 1000 * values[i]) > 1e-6 ? decimals : 3;
            var field = line.Slice(i * Width, Width);
            if (FixedPoint.WriteRight(field, values[i], own) < 0 && FixedPoint.WriteRight(field, values[i], 3) < 0)
            {
                throw new InputException($"{values[i]} does not fit the {Width} columns of a RAYINVR file. Move the profile's origin nearer to zero.");
            }
        }

        writer.WriteLine(line);
    }

    private static bool TryParse(ReadOnlySpan<char> line, Span<double> values)
    {
        // In columns, fields may touch, be blank or have implied decimals.
        var length = line.TrimEnd().Length;
        if (length == 4 * Width && TryColumns(line, values))
        {
            return true;
        }

        var words = FortranFields.Split(line.ToString());
        return words?.Length == 4 ? words.AsSpan().TryCopyTo(values) : length > 3 * Width && TryColumns(line, values);
    }

    private static bool TryColumns(ReadOnlySpan<char> line, Span<double> values) =>
        FortranFields.TryField(line, 0, Width, 3, out values[0]) && FortranFields.TryField(line, Width, Width, 3, out values[1])
        && FortranFields.TryField(line, 2 * Width, Width, 3, out values[2]) && FortranFields.TryField(line, 3 * Width, Width, 0, out values[3]);
}
