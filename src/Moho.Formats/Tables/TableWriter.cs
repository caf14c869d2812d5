using System.Buffers;
using System.Globalization;
using Moho.Formats.Files;

namespace Moho.Formats.Tables;

/// <summary>Writes CSV atomically and at full precision. Text that a spreadsheet would run as a formula is guarded with an apostrophe.</summary>
internal static class TableWriter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\n\r\t");

    /// <param name="header">The headings, separated by commas.</param>
    /// <param name="rows">Strings, numbers, booleans and times; null and NaN are left empty.</param>
    public static void Write(string path, string header, IEnumerable<object?[]> rows) => Write(path, header.Split(','), rows);

    public static void Write(string path, IEnumerable<string> headings, IEnumerable<object?[]> rows) => AtomicFile.WriteText(path, writer => Write(writer, headings, rows));

    public static void Write(TextWriter writer, IEnumerable<string> headings, IEnumerable<object?[]> rows)
    {
        foreach (var row in rows.Prepend([.. headings]))
        {
            writer.WriteLine(string.Join(',', row.Select(Format)));
        }
    }

    public static bool StartsFormula(char first) => first is '=' or '+' or '-' or '@' or '#' or '\t' or '\r';

    private static string Format(object? value) => value switch
    {
        null => "",
        double number => double.IsFinite(number) ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : "",
        float number => float.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "",
        bool flag => flag ? "yes" : "no",
        DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFZ", CultureInfo.InvariantCulture),
        string text => Escape(text),
        _ => Escape(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
    };

    private static string Escape(string text)
    {
        var guarded = text.Length > 0 && StartsFormula(text[0]) && !NumberText.TryPlain(text, out _) ? $"'{text}" : text;
        return guarded.AsSpan().IndexOfAny(NeedQuotes) < 0 ? guarded : $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
