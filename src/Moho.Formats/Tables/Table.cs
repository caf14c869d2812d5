using System.Collections.ObjectModel;
using Moho.Formats.Files;

namespace Moho.Formats.Tables;

/// <summary>
/// The one table reader. It takes CSV, TSV, space-separated text and workbooks in any usual encoding, finds the header
/// under any title, matches synonyms, and returns numbers in Moho's units.
/// </summary>
internal sealed class Table
{
    public const int MaxRows = 10_000_000;

    /// <summary>Totals and averages are looked for in this many rows at the foot.</summary>
    private const int MaxSummaryRows = 100;

    private readonly TableHeader header;
    private readonly Cells cells;
    private readonly List<int> rows = [];
    private readonly (int Index, string Name)[] extraColumns;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> texts = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly string?[] lastTexts;
    private readonly Column[] columns;
    private readonly (int Index, double Factor, bool HasUnit)[] places;
    private char? decimalMark;

    private Table(string path, TableHeader header, IReadOnlyList<Column> wanted, Warning? encodingDoubt)
    {
        (Path, this.header, cells) = (path, header, header.Cells);
        (columns, places, lastTexts) = ([.. header.Columns.Keys], [.. header.Columns.Values], new string?[header.Headings.Length]);
        rows.Capacity = cells.RowCount;
        for (var row = header.FirstDataRow; row < cells.RowCount; row++)
        {
            if (IsComment(row) || IsRepeatedHeader(row))
            {
                continue;
            }

            if (cells.Width(row) > header.Headings.Length)
            {
                var cause = cells.Separator == ',' ? "If numbers have decimal commas, save with semicolons between the columns; put text with commas in quotes." : "Give every column a heading.";
                throw new InputException($"this row has {cells.Width(row)} values but the header has {header.Headings.Length}. {cause}", path, cells.Line(row));
            }

            rows.Add(row);
        }

        RefuseSummaryRows();

        var used = header.Columns.Values.Select(column => column.Index).ToHashSet();
        var names = new HashSet<string>();
        extraColumns = [.. header.Headings.Index().Where(h => !used.Contains(h.Index)).Select(h => (h.Index, h.Item.Length > 0 && names.Add(h.Item) ? h.Item : $"column_{h.Index + 1}"))];
        Warnings = [.. wanted.Where(column => !Has(column)).SelectMany(column => extraColumns
            .Where(extra => column.HasUnknownUnit(Column.Normalise(extra.Name)))
            .Select(extra => new Warning("unknown-unit", $"{path}: column '{extra.Name}' is not used, since its unit is not known. If it holds {column.Heading}, convert and rename it."))).Append(encodingDoubt).OfType<Warning>()];
    }

    public string Path { get; }

    public int RowCount => rows.Count;

    public IReadOnlyList<Warning> Warnings { get; }

    public static Table Read(string path, params Column[] wanted) => Parse(InputFile.ReadBytes(path), path, wanted);

    /// <summary>The same, but from the sheet of this name if the file is a workbook that has one.</summary>
    public static Table ReadSheet(string path, string sheet, params Column[] wanted) => Parse(InputFile.ReadBytes(path), path, sheet, wanted);

    public static Table Parse(byte[] bytes, string path, params Column[] wanted) => Parse(bytes, path, null, wanted);

    /// <summary>Which of the columns a file's header names, whatever is wrong with its rows.</summary>
    public static IReadOnlyList<Column> ColumnsOf(string path, params Column[] wanted)
    {
        var bytes = InputFile.ReadBytes(path);
        var text = Workbook.IsWorkbook(bytes) ? "" : InputFile.Decode(bytes, path);
        return BestHeader(LayoutsOf(bytes, text, path, null), wanted)?.Columns.Keys.ToList() ?? [];
    }

    private static IReadOnlyList<Cells> LayoutsOf(byte[] bytes, string text, string path, string? sheet) => Workbook.IsWorkbook(bytes)
        ? Workbook.ReadSheets(bytes, path, sheet)
        : [.. ",;\t| ".Select(separator => new Cells(text, separator, TableHeader.MaxRow + 1))];

    private static TableHeader? BestHeader(IReadOnlyList<Cells> layouts, Column[] wanted) =>
        layouts.Select(cells => TableHeader.Find(cells, wanted)).MaxBy(found => found?.Score ?? 0);

    private static Table Parse(byte[] bytes, string path, string? sheet, Column[] wanted)
    {
        var isWorkbook = Workbook.IsWorkbook(bytes);
        var text = isWorkbook ? "" : InputFile.Decode(bytes, path);
        if (text.AsSpan().Count('\n') > MaxRows)
        {
            throw new InputException($"the table has more than {MaxRows:N0} rows, which is the limit. Split it.", path);
        }

        var layouts = LayoutsOf(bytes, text, path, sheet);
        var header = BestHeader(layouts, wanted);
        var missing = wanted.Where(column => column.IsRequired && header?.Columns.ContainsKey(column) != true).Select(column => column.Heading).ToList();
        if (header is null || missing.Count > 0)
        {
            var needed = Prose.List(missing.Count > 0 ? missing : wanted.Select(column => column.Heading));
            throw layouts.All(cells => cells.RowCount == 0) ? new InputException($"the file is empty. It needs a header row with {needed}, and the values below it.", path)
                : header is null && layouts.Select(TableHeader.Unrecognised).MaxBy(found => found?.Cells.Separator == Cells.Spaces ? 1 : found?.Headings.Length ?? 0) is { } strange
                    ? new InputException($"none of the headings is known: {Prose.List(strange.Headings.Select(Quote), 12)}. Rename the columns that hold {needed}.", path, strange.Cells.Line(strange.Row))
                : header is null ? new InputException($"no header row was found. Put one above the values that names {needed}.", path, 1)
                : new InputException($"no column is headed {needed}. The headings are {Prose.List(header.Headings.Select(Quote), 12)}: rename the right one.", path, header.Cells.Line(header.Row));
        }

        if (header.Clash is var (first, _))
        {
            throw new InputException($"two columns are headed {Quote(first)}. Remove or rename one.", path, header.Cells.Line(header.Row));
        }

        if (header.UnitClash is var (heading, unit))
        {
            throw new InputException($"column {Quote(heading)} has the unit {Quote(unit)} below it. Make the two agree.", path, header.Cells.Line(header.Row + 1));
        }

        header = isWorkbook ? header : header with { Cells = new(text, header.Cells.Separator) };
        return header.Cells.UnclosedQuoteLine is { } line
            ? throw new InputException("a quotation mark opens here and never closes. Close or remove it.", path, line)
            : new(path, header, wanted, isWorkbook ? null : InputFile.EncodingDoubt(bytes, path));
    }

    public bool Has(Column column) => TryFind(column, out _);

    /// <summary>Whether the file's heading states the unit, rather than leaving it to be assumed.</summary>
    public bool HasUnit(Column column) => TryFind(column, out var found) && found.HasUnit;

    /// <summary>The line of the file that a row is on.</summary>
    public int Line(int row) => cells.Line(rows[row]);

    public InputException Error(int row, string problem) => new(problem, Path, Line(row));

    /// <summary>Null for an empty cell or an absent column. Equal texts share one string.</summary>
    public string? Text(int row, Column column) => TryFind(column, out var found) ? Text(row, found.Index) : null;

    public string RequiredText(int row, Column column) => Text(row, column) ?? throw Missing(row, column);

    /// <summary>In Moho's units; null for an empty cell, a mark such as NA, or an absent column.</summary>
    public double? Number(int row, Column column)
    {
        if (!TryFind(column, out var found))
        {
            return null;
        }

        var text = cells[rows[row], found.Index];
        if (!NumberText.TryPlain(text, out var value) || (cells.Separator != ',' && text.Length > 4 && text[^4] == '.' && DecimalMark == ','))
        {
            if (NumberText.IsBlank(text))
            {
                return null;
            }

            // A unit typed into the cell wins over the heading's.
            if (text.LastIndexOfAnyInRange('0', '9') + 1 is > 0 and var digits && column.FactorOf(text[digits..].ToString()) is { } factor)
            {
                text = text[..digits];
                found.Factor = factor;
            }

            if (NumberText.IsAmbiguous(text) && !(text[^4] == '.' && DecimalMark == '?') && text[^4] != DecimalMark && (DecimalMark != '.' || cells.Separator != ','))
            {
                throw Error(row, $"{Quote(text.ToString())} in {Heading(column)} is ambiguous: its mark may be a decimal one or may group thousands. Use one decimal mark throughout, and no grouping.");
            }

            value = NumberText.Parse(text, DecimalMark == ',' ? ',' : '.') ?? throw Error(row, $"{Quote(text.ToString())} in {Heading(column)} is not a number. Correct it, or remove the row.");
        }

        // Dividing keeps 1234 m exactly 1.234 km.
        return found.Factor == 1e-3 ? value / 1000 : value * found.Factor;
    }

    public double RequiredNumber(int row, Column column) => Number(row, column) ?? throw Missing(row, column);

    /// <summary>An angle in decimal degrees or degrees and minutes, signed or with one of the two hemisphere letters.</summary>
    public double? Degrees(int row, Column column, char positive, char negative) =>
        Text(row, column) is not { } text || NumberText.IsBlank(text) ? null
        : NumberText.TryPlain(text, out var plain) ? plain
        : NumberText.ParseDegrees(text, positive, negative) ?? (text.Contains('E', StringComparison.OrdinalIgnoreCase) ? NumberText.Parse(text, ',') : null)
            ?? throw Error(row, $"{Quote(text)} in {Heading(column)} is not an angle. Write it as -5.125 or 5°07.5'{negative}.");

    /// <summary>A yes-or-no cell; null when empty.</summary>
    public bool? Flag(int row, Column column) => Text(row, column)?.ToLowerInvariant() switch
    {
        null => null,
        "1" or "yes" or "y" or "true" or "x" => true,
        "0" or "no" or "n" or "false" => false,
        var other => throw Error(row, $"{Quote(other)} in {Heading(column)} should be yes or no."),
    };

    /// <summary>The filled cells of the columns that no reader asked for, by heading.</summary>
    public IReadOnlyDictionary<string, string> Extra(int row)
    {
        Dictionary<string, string>? extra = null;
        foreach (var (index, name) in extraColumns)
        {
            if (Text(row, index) is { } text)
            {
                (extra ??= new(extraColumns.Length))[name] = text;
            }
        }

        return extra ?? (IReadOnlyDictionary<string, string>)ReadOnlyDictionary<string, string>.Empty;
    }

    // Decided once, by the first number that can be read only one way. Semicolons usually go with decimal commas.
    private char DecimalMark => decimalMark ??= rows
        .SelectMany(row => header.Columns.Values.Select(column => NumberText.EvidentMark(cells[row, column.Index])))
        .FirstOrDefault(mark => mark is not null) ?? (cells.Separator == ';' && rows.Any(row => cells.Row(row).Any(cell => cell.Contains(',', StringComparison.Ordinal))) ? ',' : '?');

    private static string Quote(string text) => $"'{(text.Length > 40 ? text[..40] + "…" : text).ReplaceLineEndings(" ")}'";

    private string Heading(Column column) => $"column {Quote(header.Headings[header.Columns[column].Index])}";

    private InputException Missing(int row, Column column) => Error(row, $"{column.Heading} is empty. Fill it in, or remove the row.");

    private string? Text(int row, int index)
    {
        var text = cells[rows[row], index];
        text = text is ['\'', var second, ..] && TableWriter.StartsFormula(second) ? text[1..] : text is ['=', '"', .., '"'] ? text[2..^1] : text;
        if (text.IsEmpty)
        {
            return null;
        }

        // Rows come in runs with one shot or phase.
        var shared = lastTexts[index];
        if (!text.SequenceEqual(shared) && !texts.TryGetValue(text, out shared))
        {
            texts.Set.Add(shared = text.ToString());
        }

        return lastTexts[index] = shared;
    }

    // This runs for every cell, and a scan of a few references is quicker than hashing.
    private bool TryFind(Column column, out (int Index, double Factor, bool HasUnit) found)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            if (ReferenceEquals(columns[i], column))
            {
                found = places[i];
                return true;
            }
        }

        found = default;
        return false;
    }

    // A spreadsheet's sums would pass for one more site or pick, far from the rest. In capitals, SUM may be a station's code.
    private void RefuseSummaryRows()
    {
        for (var row = Math.Max(0, RowCount - MaxSummaryRows); row < RowCount; row++)
        {
            var label = cells.Row(rows[row]).FirstOrDefault(cell => cell.Length > 0) ?? "";
            var word = Column.Normalise(label);
            if (word is "total" or "totals" or "grandtotal" or "average" || (word is "sum" or "mean" && label.Any(char.IsLower)))
            {
                throw Error(row, $"{Quote(label)} looks like a summary row, not data. Remove the row or, if it is a site, rename it.");
            }
        }
    }

    // "#12" followed by values is a site's name, not a comment.
    private bool IsComment(int row) => cells[row, 0] is (['#', ..] or ['`', '`', '`', ..]) and var first && !(first.Length > 1 && char.IsDigit(first[1]) && cells.Width(row) > 1);

    private bool IsRepeatedHeader(int row) => cells[row, 0].SequenceEqual(cells[header.Row, 0]) && cells.Width(row) == cells.Width(header.Row) && cells.Row(row).SequenceEqual(cells.Row(header.Row));
}
