using System.Text;
using System.Text.Unicode;

namespace Moho.Formats.Files;

/// <summary>Finds and reads the user's files, whatever their letter case, encoding or line ends.</summary>
internal static class InputFile
{
    public const long MaxTextBytes = 1L << 29;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The file in a folder that has this name in any letter case, or null.</summary>
    public static string? Find(string folder, string name) =>
        File.Exists(Path.Combine(folder, name)) ? Path.Combine(folder, name)
        : Directory.Exists(folder) ? Directory.EnumerateFiles(folder).Order(StringComparer.Ordinal).FirstOrDefault(path => Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase))
        : null;

    public static FileStream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path) ? "this is a folder, and a file is needed." : "no such file. Check the name and the folder.", path);
        }

        try
        {
            // Sharing lets a table be read while a spreadsheet has it open.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot be read ({error.Message.TrimEnd('.')}).", path);
        }
    }

    public static byte[] ReadBytes(string path, long maxBytes = MaxTextBytes)
    {
        using var stream = Open(path);
        if (!stream.CanSeek)
        {
            using var piped = new MemoryStream();
            stream.CopyTo(piped);
            return piped.ToArray();
        }

        if (stream.Length > maxBytes)
        {
            throw new InputException($"the file has {stream.Length >> 20:N0} MB, and the limit for its kind is {maxBytes >> 20:N0} MB. Split it.", path);
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The whole text, with every line end turned into a line feed.</summary>
    public static string ReadText(string path) => Decode(ReadBytes(path), path);

    public static string[] ReadLines(string path) => ReadText(path).Split('\n') is var lines && lines[^1].Length == 0 ? lines[..^1] : lines;

    /// <summary>Follows a byte-order mark; otherwise takes UTF-16 by its zero bytes, UTF-8 if valid, and else Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };

        // Old editors end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
        var text = (encoding?.GetString(bytes) ?? DecodeMixed(bytes)).TrimEnd('\0', '\x1A').Replace("\uFEFF", "", StringComparison.Ordinal);
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException("this is a binary file, and text was expected. Check that it is the right file.", path);
        }

        text = text.Length == bytes.Length ? text : Accents.Composed(text);
        return text.Contains('\r', StringComparison.Ordinal)
            ? text.Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            : text;
    }

    /// <summary>A warning for text that is read as Windows-1252 and does not look it: western words have few accented letters in a row.</summary>
    public static Warning? EncodingDoubt(ReadOnlySpan<byte> bytes, string path) =>
        Utf8.IsValid(bytes) || bytes.Contains((byte)0) || !Encoding.UTF8.GetString(bytes).Contains("\uFFFD\uFFFD\uFFFD", StringComparison.Ordinal) ? null
        : new("encoding", $"{path} is not Unicode and was read as Western European text, so names in other scripts are garbled. Save it as UTF-8.");

    /// <summary>UTF-8 with a few stray bytes pasted in keeps its UTF-8; anything else is Windows-1252 throughout.</summary>
    private static string DecodeMixed(ReadOnlySpan<byte> bytes)
    {
        var legacy = Encoding.GetEncoding(1252);
        var chars = new char[bytes.Length];
        int read = 0, written = 0, strays = 0;
        while (read < bytes.Length)
        {
            _ = Utf8.ToUtf16(bytes[read..], chars.AsSpan(written), out var good, out var made, replaceInvalidSequences: false);
            (read, written) = (read + good, written + made);
            if (read < bytes.Length)
            {
                written += legacy.GetChars(bytes.Slice(read++, 1), chars.AsSpan(written));
                strays++;
            }
        }

        return read - written >= strays ? new(chars, 0, written) : legacy.GetString(bytes);
    }
}
