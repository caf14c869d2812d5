using System.Globalization;

namespace Moho.Formats.Waveforms;

/// <summary>
/// Trace headers number their shots and stations. Names that are not numbers are given numbers from 1,000,001, and are listed
/// in order in the textual header.
/// </summary>
internal sealed class SegyNames
{
    public const int LineWidth = 76;
    private const int FirstNumber = 1_000_001;
    private const string Opening = "SITE NAMES, NUMBERED FROM 1000001:";
    private readonly List<string> names = [];
    private readonly Dictionary<string, int> numbers = [];

    public IReadOnlyList<string> Names => names;

    public static SegyNames Parse(string? text)
    {
        var result = new SegyNames();
        if (text?.Contains(Opening, StringComparison.Ordinal) == true)
        {
            var body = string.Concat(text.Chunk(80).Where(line => line is not ['C', '3', '9', ..] and not ['C', '4', '0', ..]).Select(line => new string([.. line.Skip(4)])));
            var list = body[Math.Min(body.IndexOf(Opening, StringComparison.Ordinal) + Opening.Length, body.Length)..].Split(';')[0];
            result.names.AddRange(list.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString));
        }

        return result;
    }

    public static bool IsNumber(string name, out int number) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out number) && number > 0 && name[0] != '0';

    /// <summary>Null for zero, which means unset.</summary>
    public string? NameOf(int number) =>
        number == 0 ? null : number >= FirstNumber && number - FirstNumber < names.Count ? names[number - FirstNumber] : number.ToString(CultureInfo.InvariantCulture);

    public int NumberOf(string? name)
    {
        if (string.IsNullOrEmpty(name))
        {
            return 0;
        }

        // A name that is itself one of the numbers handed out is listed like any other.
        if (IsNumber(name, out var number) && number is < FirstNumber or >= 2 * FirstNumber)
        {
            return number;
        }

        if (numbers.TryAdd(name, FirstNumber + names.Count))
        {
            names.Add(name);
        }

        return numbers[name];
    }

    public IEnumerable<string> Lines() =>
        names.Count == 0 ? [] : $"{Opening} {string.Join(' ', names.Select(Uri.EscapeDataString))};".Chunk(LineWidth).Select(line => new string(line));
}
