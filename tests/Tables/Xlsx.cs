using System.IO.Compression;

namespace Moho.Tests.Tables;

/// <summary>Builds a small Excel workbook from plain CSV.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, string Csv)[] sheets)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }

            static string Relationships(IEnumerable<(string Type, string Target)> parts) =>
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{string.Concat(parts.Select((p, i) => $"<Relationship Id='r{i}' Type='{Links}/{p.Type}' Target='{p.Target}'/>"))}</Relationships>";

            Add("_rels/.rels", Relationships([("officeDocument", "xl/workbook.xml")]));
            Add("xl/_rels/workbook.xml.rels", Relationships(sheets.Select((_, i) => ("worksheet", $"worksheets/sheet{i}.xml"))));
            Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{string.Concat(sheets.Select((s, i) => $"<sheet name='{s.Name}' sheetId='{i + 1}' r:id='r{i}'/>"))}</sheets></workbook>");
            foreach (var (index, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/sheet{index}.xml", $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Csv.Split('\n').Select(Row))}</sheetData></worksheet>");
            }
        }

        return stream.ToArray();
    }

    private static string Row(string line, int row) => $"<row r='{row + 1}'>{string.Concat(line.Split(',').Select((cell, column) => Cell($"{(char)('A' + column)}{row + 1}", cell)))}</row>";

    private static string Cell(string place, string text) => double.TryParse(text, out _) ? $"<c r='{place}'><v>{text}</v></c>" : $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>";
}
