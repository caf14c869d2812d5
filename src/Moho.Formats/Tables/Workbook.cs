using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;
using Moho.Formats.Files;

namespace Moho.Formats.Tables;

/// <summary>Reads the sheets of an Excel workbook as text cells.</summary>
internal static class Workbook
{
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Cells> ReadSheets(byte[] bytes, string path)
    {
        try
        {
            if (bytes[0] == 'P')
            {
                using var archive = new ZipArchive(new MemoryStream(bytes));
                if (archive.Entries.Sum(entry => entry.Length) > InputFile.MaxTextBytes)
                {
                    throw new InputException($"the workbook unpacks to more than {InputFile.MaxTextBytes >> 20} MB. Save the table as CSV.", path);
                }
            }

            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var sheets = new List<Cells>();
            do
            {
                sheets.Add(Cells.FromRows(Rows(reader)));
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged archive surfaces as almost any exception type from inside the reader.
            throw new InputException("this is not a workbook that can be read. Save it again as .xlsx or CSV, with no password.", path);
        }
    }

    private static IEnumerable<IEnumerable<string>> Rows(IExcelDataReader reader)
    {
        while (reader.Read())
        {
            var width = reader.FieldCount;
            while (width > 0 && reader.GetValue(width - 1) is null)
            {
                width--;
            }

            yield return Enumerable.Range(0, width).Select(column => reader.GetValue(column) switch
            {
                DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture),

                var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
            });
        }
    }
}
