using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Moho.Formats.Files;

namespace Moho.Formats.Tables;

/// <summary>Reads the sheets of an Excel workbook as text cells.</summary>
internal static class Workbook
{
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The sheet of the preferred name if there is one, and otherwise all of them.</summary>
    public static List<Cells> ReadSheets(byte[] bytes, string path, string? preferred = null) => Open(bytes, path, reader =>
    {
        var sheets = new List<Cells>();
        do
        {
            sheets.Add(Cells.FromRows(Rows(reader)));
            if (IsNamed(reader, preferred))
            {
                return [sheets[^1]];
            }
        }
        while (reader.NextResult());
        return sheets;
    });

    /// <summary>Whether the file is a workbook with a sheet of this name.</summary>
    public static bool HasSheet(string path, string name) =>
        Path.GetExtension(path).StartsWith(".xls", StringComparison.OrdinalIgnoreCase) && InputFile.ReadBytes(path) is var bytes && IsWorkbook(bytes) && Open(bytes, path, reader =>
        {
            var isFound = IsNamed(reader, name);
            while (!isFound && reader.NextResult())
            {
                isFound = IsNamed(reader, name);
            }

            return isFound;
        });

    private static bool IsNamed(IExcelDataReader reader, string? name) => string.Equals(reader.Name?.Trim(), name, StringComparison.OrdinalIgnoreCase);

    private static T Open<T>(byte[] bytes, string path, Func<IExcelDataReader, T> read)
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

            // The reader needs the legacy code pages even for a file that uses none.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            return read(reader);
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
