using System.Globalization;
using Moho.Formats.Files;

namespace Moho.Formats.Rayinvr;

/// <summary>One pick of a tx.in file.</summary>
/// <param name="Side">1 for the gather to the right of the shot, and -1 for the left.</param>
internal readonly record struct TimeRow(double ShotKm, int Side, double XKm, double TimeS, double UncertaintyS, int Code, int Line = 0);

/// <summary>RAYINVR's picks, tx.in, and its computed times, tx.out.</summary>
internal static class TimeFile
{
    private const int Width = 10;

    public static List<TimeRow> Read(string path, List<Warning> warnings)
    {
        var lines = FortranFields.Lines(InputFile.ReadText(path));
        var rows = new List<TimeRow>(lines.Length);
        (double XKm, int Side)? shot = null;
        Span<double> values = stackalloc double[4];
        for (var i = 0; i < lines.Length; i++)
        {
            if (string.IsNullOrWhiteSpace(lines[i]))
            {
                continue;
            }

            if (!TryParse(lines[i], values) || !double.IsInteger(values[3]) || values[3] is < -1 or > 1e9)
            {
                throw new InputException("this should be a position, a time, an uncertainty and a whole phase code, in fields 10 wide or separated by spaces.", path, i + 1);
            }

            if (values[3] == -1)
            {
                if (lines.Skip(i + 1).Count(line => FortranFields.Split(line) is [_, _, _, > 0]) is > 0 and var ignored)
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
        var format = $"F{decimals}";
        (double XKm, int Side)? shot = null;
        foreach (var row in rows)
        {
            if (shot != (row.ShotKm, row.Side))
            {
                shot = (row.ShotKm, row.Side);
                WriteLine(writer, format, row.ShotKm, row.Side, 0, 0);
            }

            WriteLine(writer, format, row.XKm, row.TimeS, row.UncertaintyS, row.Code);
        }

        WriteLine(writer, format, 0, 0, 0, -1);
    });

    private static void WriteLine(TextWriter writer, string format, double first, double second, double third, int code)
    {
        Span<char> line = stackalloc char[4 * Width];
        Span<char> field = stackalloc char[Width];
        line.Fill(' ');
        ReadOnlySpan<double> values = [first, second, third, code];
        for (var i = 0; i < values.Length; i++)
        {
            // Decimals format several times faster than doubles.
            var own = i == 3 ? "F0" : (i == 1 && code > 0) || Math.Round(values[i], 3) != values[i] ? format : "F3";
            if (!(Math.Abs(values[i]) < 1e10 && ((decimal)values[i]).TryFormat(field, out var length, own, CultureInfo.InvariantCulture)))
            {
                throw new InputException($"{values[i]} does not fit the {Width} columns of a RAYINVR file. Move the profile's origin nearer to zero.");
            }

            field[..length].CopyTo(line[((i + 1) * Width - length)..]);
        }

        writer.WriteLine(line);
    }

    private static bool TryParse(string line, Span<double> values)
    {
        Span<Range> words = stackalloc Range[5];
        var isSplit = line.AsSpan().SplitAny(words, " \t,;\u00A0", StringSplitOptions.RemoveEmptyEntries) == 4;
        var isInColumns = line.AsSpan().TrimEnd().Length == 4 * Width && line.AsSpan().Count('.') < 3;
        for (var i = 0; i < 4 && isSplit && !isInColumns; i++)
        {
            isSplit = FortranFields.TryNumber(line.AsSpan(words[i]), out values[i]);
        }

        // In columns, fields may touch, be blank or have implied decimals.
        var isValid = isSplit && !isInColumns;
        if (!isValid && line.AsSpan().TrimEnd().Length > 3 * Width)
        {
            isValid = true;
            for (var i = 0; i < 4; i++)
            {
                isValid &= FortranFields.TryField(line, i * Width, Width, i == 3 ? 0 : 3, out values[i]);
            }
        }

        return isValid;
    }
}
