using System.Runtime.CompilerServices;
using System.Text;

namespace Moho.Formats.Tables;

/// <summary>Rows of trimmed text cells, held as positions in one string so that a million rows stay small. Empty rows are dropped.</summary>
internal sealed class Cells
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    private readonly string text;

    // A quoted cell is marked by the complement of its start, which keeps a cell to eight bytes.
    private readonly List<(int Start, int Length)> cells = [];
    private readonly List<(int FirstCell, int Count, int Line)> rows = [];

    /// <summary>Splits text whose lines end in line feeds. Quoted cells may hold separators and line ends.</summary>
    public Cells(string text, char separator, int maxRows = int.MaxValue)
    {
        this.text = text;
        Separator = separator;
        if (maxRows == int.MaxValue)
        {
            // Growing by doubling would touch several times the memory, and that is most of the cost of a large table.
            rows.Capacity = text.AsSpan().Count('\n') + 1;
            cells.Capacity = rows.Capacity + (separator == Spaces ? 0 : Math.Min(text.AsSpan().Count(separator), text.Length / 3));
        }

        for (int at = 0, line = 1; at < text.Length && rows.Count < maxRows && UnclosedQuoteLine is null; line++)
        {
            int firstCell = cells.Count, firstLine = line;
            do
            {
                at = ReadCell(at, ref line);
            }
            while (at++ < text.Length && text[at - 1] != '\n');

            while (cells.Count > firstCell && cells[^1].Length == 0)
            {
                cells.RemoveAt(cells.Count - 1);
            }

            if (cells.Count > firstCell)
            {
                rows.Add((firstCell, cells.Count - firstCell, firstLine));
            }
        }
    }

    public char Separator { get; }

    /// <summary>The line of a quote that never closes; reading stops there.</summary>
    public int? UnclosedQuoteLine { get; private set; }

    public int RowCount => rows.Count;

    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            if (column >= rows[row].Count)
            {
                return [];
            }

            var (start, length) = cells[rows[row].FirstCell + column];
            return start >= 0 ? text.AsSpan(start, length) : Unquoted(text.AsSpan(~start, length));
        }
    }

    /// <summary>The cells of a worksheet, with its row numbers as line numbers.</summary>
    public static Cells FromRows(IEnumerable<IEnumerable<string>> rows)
    {
        var text = new StringBuilder();
        foreach (var row in rows)
        {
            text.AppendJoin('\t', row.Select(cell => $"\"{cell.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"")).Append('\n');
        }

        return new(text.ToString(), '\t');
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width(int row) => rows[row].Count;

    public int Line(int row) => rows[row].Line;

    public string[] Row(int row) => [.. Enumerable.Range(0, Width(row)).Select(column => this[row, column].ToString())];

    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell;

    private static bool IsPadding(char c) => char.IsWhiteSpace(c) || c == '\u200B';

    /// <summary>Returns the position of the separator or line end that closes the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadCell(int at, ref int line)
    {
        // Nearly every cell is a short run of visible ASCII, with nothing to trim or unquote.
        var (source, separator, end) = (text, Separator, at);
        while (end < source.Length && source[end] is > '"' and < '\x7F' && source[end] != separator)
        {
            end++;
        }

        if (end == source.Length || source[end] == '\n' || (source[end] == separator && (end > at || separator != Spaces)))
        {
            cells.Add((at, end - at));
            return end;
        }

        return ReadAnyCell(at, ref line);
    }

    private int ReadAnyCell(int at, ref int line)
    {
        while (at < text.Length && text[at] != '\n' && (Separator == Spaces || text[at] != Separator) && IsPadding(text[at]))
        {
            at++;
        }

        var close = at < text.Length && text[at] == '"' ? ClosingQuote(at) : 0;
        if (close < 0)
        {
            UnclosedQuoteLine = line;
            return text.Length;
        }

        var from = Math.Max(at, close);
        var found = Separator == Spaces ? text.AsSpan(from).IndexOfAny(' ', '\t', '\n') : text.AsSpan(from).IndexOfAny(Separator, '\n');
        var end = found < 0 ? text.Length : from + found;
        var isQuoted = close > 0 && text.AsSpan(close + 1, end - close - 1).IsWhiteSpace();
        var (start, stop) = isQuoted ? (at + 1, close) : (at, end);
        line += close > 0 ? text.AsSpan(at, close - at).Count('\n') : 0;
        while (start < stop && IsPadding(text[start]))
        {
            start++;
        }

        while (stop > start && IsPadding(text[stop - 1]))
        {
            stop--;
        }

        cells.Add((isQuoted ? ~start : start, stop - start));
        return end;
    }

    private int ClosingQuote(int open)
    {
        var at = text.IndexOf('"', open + 1);
        while (at >= 0 && at + 1 < text.Length && text[at + 1] == '"')
        {
            at = text.IndexOf('"', at + 2);
        }

        return at;
    }
}
