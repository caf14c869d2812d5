namespace Moho.Figures.Reports;

/// <summary>A table of ready-formatted text. A long one is folded away under its title.</summary>
internal sealed record ReportTable(string Title, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>One part of the report. All text is plain, and is escaped on the way into the page.</summary>
internal sealed record ReportSection(string Title)
{
    /// <summary>Sentences for the summary at the top of the report.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    public IReadOnlyList<string> Paragraphs { get; init; } = [];

    public IReadOnlyList<Figure> Figures { get; init; } = [];

    public IReadOnlyList<ReportTable> Tables { get; init; } = [];
}
