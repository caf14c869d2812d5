namespace Moho.Formats.Tables;

/// <summary>Where a table's headings are, and which of the wanted columns they name.</summary>
internal sealed record TableHeader(Cells Cells, int Row, int FirstDataRow, string[] Headings, Dictionary<Column, (int Index, double Factor, bool HasUnit)> Columns)
{
    /// <summary>Titles and notes may stand above the headings, up to this many rows.</summary>
    public const int MaxRow = 200;

    public const int MaxColumns = 2000;

    /// <summary>Two headings that name the same column equally well.</summary>
    public (string, string)? Clash { get; private init; }

    /// <summary>A heading that states one unit, and the other unit that stands below it.</summary>
    public (string Heading, string Unit)? UnitClash { get; private init; }

    /// <summary>Rows with every required column come first, then those that name the most. A lone match counts for little, since a value such as "shot" makes one.</summary>
    public int Score => 2 * Columns.Count + (Columns.Count > 1 ? 200 : 1) * Columns.Keys.Count(column => column.IsRequired);

    /// <summary>The row that best serves as the header, or null when no row names any column.</summary>
    public static TableHeader? Find(Cells cells, IReadOnlyList<Column> wanted)
    {
        TableHeader? best = null;
        for (var row = 0; row < Math.Min(cells.RowCount, MaxRow); row++)
        {
            if (cells.Width(row) > MaxColumns)
            {
                continue;
            }

            var headings = cells.Row(row);
            if (headings.Any(heading => NumberText.TryPlain(heading, out _)) && best is not null && wanted.All(c => !c.IsRequired || best.Columns.ContainsKey(c)))
            {
                break;
            }

            // A commented header in a file split by spaces starts with a lone #.
            headings = cells.Separator == Cells.Spaces && headings[0] == "#" ? headings[1..] : headings;
            var header = Match(cells, row, row + 1, headings, wanted);
            if (header.Columns.Count > 0 && row + 1 < cells.RowCount && cells.Row(row + 1) is var below && header.IsUnitRow(below))
            {
                string[] joined = [.. headings.Select((heading, i) => i < below.Length && header.AddsUnit(i, below[i]) ? $"{heading} {below[i]}" : heading)];
                header = Match(cells, row, row + 2, joined, wanted) with { UnitClash = header.Contradiction(below) };
            }

            best = header.Score > (best?.Score ?? 0) ? header : best;
        }

        return best;
    }

    /// <summary>The row that looks like a header although it names no wanted column: the last one of words above the first with a number.</summary>
    public static TableHeader? Unrecognised(Cells cells)
    {
        var rows = Enumerable.Range(0, Math.Min(cells.RowCount, MaxRow)).TakeWhile(row => cells.Width(row) <= MaxColumns).Select(cells.Row).ToList();
        var first = rows.FindIndex(row => row.Any(cell => (NumberText.Parse(cell, '.') ?? NumberText.Parse(cell, ',')) is not null));
        return first > 0 && rows[first - 1].Length > 1 && rows[first - 1].Length >= rows[first].Length ? new(cells, first - 1, first, rows[first - 1], []) : null;
    }

    private bool IsUnitRow(string[] cells) =>
        Columns.Any(column => column.Value.Index < cells.Length && column.Key.FactorOf(cells[column.Value.Index]) is not null) && !cells.Any(cell => NumberText.Parse(cell, '.') is not null);

    // A unit under a heading that has its own, or under a column of text, would only spoil the match.
    private bool AddsUnit(int index, string unit) => Column.Normalise(unit).Length > 0
        && !EndsIn(Headings[index], unit)
        && !Columns.Any(column => column.Value.Index == index && (!column.Key.HasUnits || column.Value.HasUnit));

    private static bool EndsIn(string heading, string unit) =>
        Enumerable.Range(0, heading.Length).TakeLast(40).Any(at => !char.IsLetterOrDigit(heading[at]) && Column.Normalise(heading[at..]) == Column.Normalise(unit));

    private (string Heading, string Unit)? Contradiction(string[] units)
    {
        foreach (var (column, (index, factor, hasUnit)) in Columns)
        {
            if (hasUnit && index < units.Length && Column.Normalise(units[index]).Length > 0 && !EndsIn(Headings[index], units[index]) && column.FactorOf(units[index]) != factor)
            {
                return (Headings[index], units[index]);
            }
        }

        return null;
    }

    private static TableHeader Match(Cells cells, int row, int firstDataRow, string[] headings, IReadOnlyList<Column> wanted)
    {
        var names = headings.Select(Column.Normalise).ToArray();
        var candidates = wanted
            .SelectMany(column => names.Select((name, index) => (Column: column, Index: index, Match: column.Match(name))))
            .Where(candidate => candidate.Match is not null).OrderBy(candidate => candidate.Match!.Value.Rank).ToList();
        var columns = new Dictionary<Column, (int Index, double Factor, bool HasUnit)>();
        (string, string)? clash = null;
        foreach (var (column, index, match) in candidates)
        {
            if (columns.TryGetValue(column, out var taken))
            {
                clash ??= names[taken.Index] == names[index] ? (headings[taken.Index], headings[index]) : null;
            }
            else if (columns.Values.All(other => other.Index != index))
            {
                columns[column] = (index, match!.Value.Factor, match.Value.HasUnit);
            }
        }

        return new(cells, row, firstDataRow, headings, columns) { Clash = clash };
    }
}
