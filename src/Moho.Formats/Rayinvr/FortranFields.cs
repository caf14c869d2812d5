using System.Globalization;

namespace Moho.Formats.Rayinvr;

/// <summary>Numbers in fixed columns, read and written as Fortran does.</summary>
internal static class FortranFields
{
    private const NumberStyles Plain = NumberStyles.Float;

    public static bool TryNumber(ReadOnlySpan<char> text, out double value) =>
        (double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value)
            || double.TryParse(text.ToString().Replace('d', 'e').Replace('D', 'e').Replace('−', '-'), Plain, CultureInfo.InvariantCulture, out value))
        && Math.Abs(value) < 1e12;

    /// <summary>A blank field is zero, and one with no point has implied decimals.</summary>
    public static bool TryField(string line, int start, int width, int decimals, out double value)
    {
        var field = start < line.Length ? line.AsSpan(start, Math.Min(width, line.Length - start)).Trim() : [];
        value = 0;
        if (field.IsEmpty || !TryNumber(field, out value))
        {
            return field.IsEmpty;
        }

        value /= field.Contains('.') ? 1 : Math.Pow(10, decimals);
        return true;
    }

    /// <summary>The fields that follow the first three columns; null if one is not a number.</summary>
    public static double[]? Fields(string line, int width, int decimals)
    {
        var values = new double[Math.Max(0, line.TrimEnd().Length - 3 + width - 1) / width];
        for (var i = 0; i < values.Length; i++)
        {
            if (!TryField(line, 3 + i * width, width, decimals, out values[i]))
            {
                return null;
            }
        }

        return values;
    }

    public static string[] Words(string line) => line.Split([' ', '\t', ',', ';', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Numbers separated by spaces; null if one is not a number.</summary>
    public static double[]? Split(string line)
    {
        var words = Words(line);
        var values = new double[words.Length];
        for (var i = 0; i < words.Length; i++)
        {
            if (!TryNumber(words[i], out values[i]))
            {
                return null;
            }
        }

        return values;
    }

    /// <summary>The lines of a file, with decimal commas mended, and with any title or comment blanked so that line numbers hold.</summary>
    public static string[] Lines(string text)
    {
        var lines = text.Split('\n');
        var isHead = true;
        for (var i = 0; i < lines.Length; i++)
        {
            var start = lines[i].AsSpan().TrimStart();
            isHead &= start.IsEmpty || !(char.IsAsciiDigit(start[0]) || start[0] is '-' or '.') || lines[i].Count(char.IsLetter) > 3;
            lines[i] = isHead || start is ['#' or '!', ..] ? "" : lines[i];
        }

        var hasDecimalCommas = !lines.Any(line => line.Contains('.', StringComparison.Ordinal));
        return hasDecimalCommas ? Array.ConvertAll(lines, line => line.Replace(',', '.')) : lines;
    }

    /// <summary>The usual decimals where they are exact, and otherwise as many as fit, since a written point overrides the format.</summary>
    public static string Format(double value, int width, int decimals)
    {
        var text = Math.Round(value, decimals).ToString($"F{decimals}", CultureInfo.InvariantCulture);
        for (var more = decimals + 1; text.Length < width - 1 && Math.Abs(double.Parse(text, CultureInfo.InvariantCulture) - value) > 1e-9; more++)
        {
            text = value.ToString($"F{more}", CultureInfo.InvariantCulture);
        }

        for (var fewer = decimals - 1; text.Length > width && fewer >= 1; fewer--)
        {
            text = value.ToString($"F{fewer}", CultureInfo.InvariantCulture);
        }

        return text.Length <= width ? text.PadLeft(width) : throw new InputException($"{value} does not fit the {width} columns of a RAYINVR file. Move the profile's origin nearer to zero.");
    }
}
