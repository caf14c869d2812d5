using System.Net;
using System.Text;
using Moho.Interpretation;

namespace Moho.Figures.Reports;

/// <summary>Lays the report out as one HTML page with no scripts and nothing fetched. Every piece of text is escaped here.</summary>
internal static class ReportPage
{
    private const int OpenRows = 14, MaxRows = 2000, OpenWarnings = 5, MaxSvgLength = 700_000;

    public static string Write(string title, string subtitle, IReadOnlyList<Warning> warnings, IReadOnlyList<Assumption> assumptions, IReadOnlyList<ReportSection> sections)
    {
        var figures = sections.SelectMany(section => section.Figures).ToList();
        var pictures = new string[figures.Count];
        Threads.For(figures.Count, i => pictures[i] = Picture(figures[i]));
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        var page = new StringBuilder();
        void Put(string html) => page.Append(html).Append('\n');
        Put($"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <title>{Escape(title)}</title><style>{style.ReadToEnd()}</style></head>
            <body><main><header><h1>{Escape(title)}</h1><p>{Escape(subtitle)}</p>
            <nav>{string.Concat(sections.Select(section => section.Title).Append("Assumptions").Select((name, i) => $"<a href=\"#part{i}\">{Escape(name)}</a>"))}</nav></header>
            <section class="findings"><h2>Findings</h2>{List(sections.SelectMany(section => section.Findings))}</section>
            """);
        if (warnings.Count > 0)
        {
            var messages = warnings.OrderBy(warning => warning.Code != "moho-minimum").Select(warning => warning.Message).ToList();
            var rest = messages.Count > OpenWarnings ? $"<details><summary>{messages.Count - OpenWarnings} more</summary>{List(messages.Skip(OpenWarnings))}</details>" : "";
            Put($"<section class=\"cautions\"><h2>Cautions</h2>{List(messages.Take(OpenWarnings))}{rest}</section>");
        }

        var number = 0;
        foreach (var (index, section) in sections.Index())
        {
            Put($"<section id=\"part{index}\"><h2>{Escape(section.Title)}</h2>{string.Concat(section.Paragraphs.Select(text => $"<p>{Escape(text)}</p>"))}");
            Put(string.Concat(section.Tables.Where(table => table.Rows.Count is > 0 and <= OpenRows).Select(Table)));
            foreach (var figure in section.Figures)
            {
                Put($"<figure>{pictures[number++]}<figcaption><b>Figure {number}.</b> {Escape(figure.Caption ?? figure.Title)}</figcaption></figure>");
            }

            Put(string.Concat(section.Tables.Where(table => table.Rows.Count > OpenRows).Select(Table)) + "</section>");
        }

        Put($"<section id=\"part{sections.Count}\"><h2>Assumptions</h2><table class=\"prose\"><tr><th>Taken as true</th><th>To say otherwise</th></tr>");
        Put(string.Concat(assumptions.Select(assumption => $"<tr><td>{Escape(assumption.Statement)}</td><td>{Escape(assumption.Override)}</td></tr>\n")));
        Put($"</table></section><footer>Made by Moho {typeof(ReportPage).Assembly.GetName().Version!.ToString(3)}. Errors are one standard error unless stated.</footer></main></body></html>");
        return page.ToString();
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string List(IEnumerable<string> items) => $"<ul>{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>";

    // A figure of very many marks is lighter as pixels.
    private static string Picture(Figure figure) => figure.ToSvg() is { Length: <= MaxSvgLength } svg
        ? svg
        : $"<img alt=\"{Escape(figure.Title)}\" src=\"data:image/png;base64,{Convert.ToBase64String(figure.Render("png"))}\">";

    private static string Table(ReportTable table)
    {
        var isNumeric = table.Headings.Select((_, column) => column > 0 && table.Rows.All(row => row[column] is "" or [>= '0' and <= '9' or '-' or '+' or '(' or '≥', ..])).ToArray();
        string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select((cell, i) => $"<{tag}{(isNumeric[i] ? " class=\"n\"" : "")}>{Escape(cell)}</{tag}>"))}</tr>\n";
        var body = $"<div class=\"scroll\"><table>{Row("th", table.Headings)}{string.Concat(table.Rows.Take(MaxRows).Select(row => Row("td", row)))}</table></div>"
            + (table.Rows.Count > MaxRows ? $"<p>The first {MaxRows:N0} rows. The CSV tables have them all.</p>" : "");
        return table.Rows.Count > OpenRows ? $"<details><summary>{Escape(table.Title)}: {table.Rows.Count:N0} rows</summary>{body}</details>" : $"<h3>{Escape(table.Title)}</h3>{body}";
    }
}
