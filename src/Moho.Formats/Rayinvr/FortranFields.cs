using System.Globalization;

namespace Moho.Formats.Rayinvr;

/// <summary>Numbers in fixed columns, read and written as Fortran does.</summary>
internal static class FortranFields
{
    private const NumberStyles Plain = NumberStyles.Float;

    public static bool TryNumber(ReadOnlySpan<char> text, out double value) =>
        (FixedPoint.TryRead(text, out value) || double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value)
            || double.TryParse(text.ToString().Replace('d', 'e').Replace('D', 'e').Replace('−', '-'), Plain, CultureInfo.InvariantCulture, out value))
        && Math.Abs(value) < 1e12;

    /// <summary>A blank field is zero, and one with no point has implied decimals.</summary>
    public static bool TryField(ReadOnlySpan<char> line, int start, int width, int decimals, out double value)
    {
        var field = start < line.Length ? line.Slice(start, Math.Min(width, line.Length - start)).Trim() : [];
        value = 0;
        if (field.IsEmpty || !TryNumber(field, out value))
        {
            return field.IsEmpty;
        }

        value /= decimals == 0 || field.Contains('.') ? 1 : Math.Pow(10, decimals);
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

    public static string[] Lines(string text) => Cleaned(text).Split('\n');

    /// <summary>The text with decimal commas mended, and with any title or comment lines emptied so that line numbers hold.</summary>
    public static string Cleaned(string text)
    {
        static bool IsTitle(ReadOnlySpan<char> line) => line.TrimStart() is not [>= '0' and <= '9' or '-' or '.', ..] || line.ToString().Count(char.IsLetter) > 3;
        if (text.AsSpan().ContainsAny('#', '!') || IsTitle(text.AsSpan(0, Math.Max(0, text.IndexOf('\n', StringComparison.Ordinal)))))
        {
            var isHead = true;
            text = string.Join('\n', text.Split('\n').Select(line => (isHead &= IsTitle(line)) || line.AsSpan().TrimStart() is ['#' or '!', ..] ? "" : line));
        }

        return text.Contains('.', StringComparison.Ordinal) ? text : text.Replace(',', '.');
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
