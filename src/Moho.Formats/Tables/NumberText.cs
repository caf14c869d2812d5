using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Moho.Formats.Tables;

/// <summary>Reads numbers and angles as people write them.</summary>
internal static partial class NumberText
{
    private static readonly string[] Blanks = ["NA", "N/A", "#N/A", "NaN", "null", "none", "-", "--", "–", "—", "?"];

    public static bool IsBlank(ReadOnlySpan<char> text)
    {
        foreach (var blank in Blanks)
        {
            if (text.Equals(blank, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return text.IsEmpty;
    }

    /// <summary>A finite number with a decimal point and no grouping.</summary>
    public static bool TryPlain(ReadOnlySpan<char> text, out double value) =>
        TryShort(text, out value) || (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value));

    /// <summary>True for 1,234 and 1.234, whose mark may be a decimal one or may group thousands.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> text) => Ambiguous().IsMatch(text);

    /// <summary>The decimal mark that a number must have, or null when it shows none or could have either.</summary>
    public static char? EvidentMark(ReadOnlySpan<char> text)
    {
        var last = text.LastIndexOfAny('.', ',');
        if (last < 0 || IsAmbiguous(text) || !NumberLike().IsMatch(text))
        {
            return null;
        }

        return text.Count(text[last]) == 1 ? text[last] : null;
    }

    /// <summary>Accepts grouping, typographic minus signs, Fortran's D exponent and a spreadsheet's text guard.</summary>
    public static double? Parse(ReadOnlySpan<char> text, char decimalMark)
    {
        var cleaned = Narrowed(text.ToString()).TrimStart('\'', '=').Trim('"').Replace('−', '-').Replace('–', '-').Replace('D', 'E').Replace('d', 'E');
        var groupMark = decimalMark == ',' ? '.' : ',';
        if (Grouped().Match(cleaned) is { Success: true } grouped && grouped.Groups[1].Value[0] != decimalMark)
        {
            cleaned = cleaned.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal);
        }

        // A mark that cannot be grouping is a decimal one, whatever the rest of the file uses.
        return TryPlain(cleaned.Replace(decimalMark, '.').Replace(groupMark, '.'), out var value) ? value : null;
    }

    /// <summary>Decimal degrees, or degrees with minutes and seconds, signed or with a hemisphere letter before or after.</summary>
    public static double? ParseDegrees(string text, char positive, char negative)
    {
        var match = Degrees().Match(Narrowed(text).Replace('−', '-').Replace('–', '-').Replace(',', '.').TrimStart('\''));
        var hemisphere = (match.Groups["before"].Value + match.Groups["after"].Value).ToUpperInvariant();
        var parts = match.Groups["part"].Captures.Select(part => double.Parse(part.Value, CultureInfo.InvariantCulture)).ToList();
        var isSigned = match.Groups["sign"].Value == "-";
        if (!match.Success || hemisphere.Length > 1 || (hemisphere.Length == 1 && hemisphere[0] != negative && (hemisphere[0] != positive || isSigned))
            || parts.Skip(1).Any(part => part >= 60) || parts.SkipLast(1).Any(part => part != Math.Floor(part)))
        {
            return null;
        }

        var size = parts.Select((part, i) => part / Math.Pow(60, i)).Sum();
        return isSigned || hemisphere == $"{negative}" ? -size : size;
    }

    // Fifteen digits and their power of ten are both exact, so one division rounds correctly (Clinger 1990), in a third of the general parser's time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryShort(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length is 0 or > 15 || !char.IsAsciiDigit(text[^1]))
        {
            return false;
        }

        long digits = 0, scale = 0;
        foreach (var c in text[0] == '-' ? text[1..] : text)
        {
            if (char.IsAsciiDigit(c))
            {
                (digits, scale) = (10 * digits + c - '0', 10 * scale);
            }
            else if (c == '.' && scale == 0)
            {
                scale = 1;
            }
            else
            {
                return false;
            }
        }

        value = (text[0] == '-' ? -1.0 : 1.0) * digits / Math.Max(scale, 1);
        return true;
    }

    // East Asian keyboards type full-width digits.
    private static string Narrowed(string text) => text.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(text.Select(c => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c)) : text;

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex(@"^[-+−]?[0-9.,'’ \u00A0\u202F]+([eEdD][-+]?[0-9]+)?$")]
    private static partial Regex NumberLike();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'’ \u00A0\u202F])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("""^(?<before>[NSEWnsew])?\s*(?<sign>[-+])?\s*(?<part>[0-9]+(\.[0-9]+)?)((\s*[°º˚d:'′’m]\s*|\s+)(?<part>[0-9]+(\.[0-9]+)?)){0,2}\s*[°º˚'′’"″”]{0,2}\s*(?<after>[NSEWnsew])?$""")]
    private static partial Regex Degrees();
}
