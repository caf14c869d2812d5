using System.Globalization;
using Moho.Formats.Files;
using Moho.Formats.Tables;

namespace Moho.Formats.Tomography;

/// <summary>One line of a file of numbers set apart by white space, with what follows a # kept aside.</summary>
internal sealed record WordLine(string Path, int Number, string[] Words, string? Comment)
{
    private static readonly char[] Separators = [' ', '\t', ';', '|', '\u00A0', '"'];

    public bool IsNumeric => Words.Length > 0 && Parse(Words[0]) is not null;

    public bool IsCount => Words.Length == 1 && Parse(Words[0]) is >= 0 and var value && value == Math.Floor(value);

    /// <summary>Every line that is not blank.</summary>
    public static List<WordLine> Read(string path) => Split(InputFile.ReadText(path), path);

    public static List<WordLine> Split(string text, string path)
    {
        var lines = new List<WordLine>();
        var number = 0;
        foreach (var line in text.Split('\n'))
        {
            number++;
            var hash = line.IndexOf('#', StringComparison.Ordinal);
            var body = hash < 0 ? line : line[..hash];
            var words = body.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

            // A comma is a decimal mark, unless it is all that parts the values or stands at the end of one.
            if (body.Contains(',', StringComparison.Ordinal) && (words.Length == 1 || body.Contains('.', StringComparison.Ordinal) || words.Any(word => word[^1] == ',')))
            {
                words = body.Split([',', .. Separators], StringSplitOptions.RemoveEmptyEntries);
            }

            if (words.Length > 0 || hash >= 0)
            {
                lines.Add(new(path, number, words, hash < 0 ? null : line[(hash + 1)..].Trim()));
            }
        }

        return lines;
    }

    /// <summary>Twelve figures, which hides the rounding of a change of unit and loses nothing that was measured.</summary>
    public static string Format(double value) => (value + 0.0).ToString("G12", CultureInfo.InvariantCulture);

    public static string Join(params IEnumerable<double> values) => string.Join(' ', values.Select(Format));

    public bool StartsWith(string word) => Words.Length > 0 && Words[0].Equals(word, StringComparison.OrdinalIgnoreCase);

    public double Value(int index, string what) =>
        index >= Words.Length ? throw Fault($"{what} is missing from the end of the line.")
        : Parse(Words[index]) is { } value && Math.Abs(value) < 1e12 ? value
        : throw Fault($"{what} is '{Words[index][..Math.Min(30, Words[index].Length)]}', which is not a usable number.");

    public int Count(int index, string what) =>
        Value(index, what) is >= 0 and <= int.MaxValue and var value && value == Math.Floor(value) ? (int)value : throw Fault($"{what} must be a whole number, not {Words[index]}.");

    public InputException Fault(string problem) => new(problem, Path, Number);

    private static double? Parse(string word) => NumberText.TryPlain(word, out var value) ? value : NumberText.Parse(word, word.Contains(',', StringComparison.Ordinal) ? ',' : '.');
}
