using System.Globalization;
using Moho.Formats.Files;

namespace Moho.Formats.Rayinvr;

/// <summary>The settings in a file of Fortran namelist groups, such as r.in and d.in.</summary>
internal sealed class Namelists
{
    private const int LongestArray = 2_000_000;
    private readonly Dictionary<string, Setting> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly string text = "";
    private int at;
    private int line = 1;

    /// <summary>No settings, so that every default holds.</summary>
    public Namelists() => Path = "";

    /// <param name="groups">The groups to read. Others, and anything between groups, are not settings.</param>
    public Namelists(string path, params string[] groups)
    {
        (Path, text) = (path, InputFile.ReadText(path));
        var wanted = groups.ToHashSet(StringComparer.OrdinalIgnoreCase);
        while (wanted.Count > 0 && at < text.Length)
        {
            var startsLine = text[at] is '&' or '$' && text.AsSpan(0, at).TrimEnd(" \t") is [] or [.., '\n'];
            Advance();
            if (startsLine && wanted.Remove(ReadWord()))
            {
                ReadGroup();
                LastLine = line;
            }
        }

        if (wanted.Count == groups.Length)
        {
            throw new InputException($"there is no namelist group here, such as &{groups[^1]} ... &end.", path);
        }
    }

    public string Path { get; }

    /// <summary>The line on which the last group ends.</summary>
    public int LastLine { get; }

    public IEnumerable<string> Names => settings.Keys;

    /// <summary>An array, with null for the elements that were never set.</summary>
    public double?[] Numbers(string name) => !settings.TryGetValue(name, out var setting) ? [] : Array.ConvertAll(setting.Values.ToArray(), word =>
        word is null ? (double?)null : FortranFields.TryNumber(word, out var value) ? value : throw Error(name, $"'{word}' is not a number."));

    public int[] Integers(string name, int missing = 0) => Array.ConvertAll(Numbers(name), value =>
        value is not { } number ? missing : double.IsInteger(number) && Math.Abs(number) < 1e9 ? (int)number : throw Error(name, $"{number} is not a whole number."));

    public double? Number(string name) => Numbers(name) is [var first, ..] ? first : null;

    public string? Text(string name) => settings.TryGetValue(name, out var setting) ? setting.Values.FirstOrDefault() : null;

    public InputException Error(string name, string problem) => new($"{name}: {problem}", Path, settings.TryGetValue(name, out var setting) ? setting.Line : null);

    private void Advance() => line += text[at++] == '\n' ? 1 : 0;

    private string ReadWord()
    {
        var start = at;
        while (at < text.Length && !char.IsWhiteSpace(text[at]) && text[at] is not (',' or ';' or '=' or '/' or '&' or '$' or '!' or '"' or '\''))
        {
            at++;
        }

        return text[start..at];
    }

    private void ReadGroup()
    {
        var (values, index, awaitsValue) = ((List<string?>?)null, 0, false);
        while (at < text.Length && text[at] is not ('/' or '&' or '$'))
        {
            var first = text[at];
            if (first == '!')
            {
                at = text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length;
            }
            else if (char.IsWhiteSpace(first) || first is ',' or ';' or '=')
            {
                // A comma with no value before it leaves that element as it was.
                index += first is ',' or ';' && awaitsValue ? 1 : 0;
                awaitsValue |= first is ',' or ';';
                Advance();
            }
            else if (first is '"' or '\'')
            {
                var close = text.AsSpan(at + 1).IndexOfAny(first, '\n') is >= 0 and var length ? at + 1 + length : text.Length;
                Store(values, index++, text[(at + 1)..close]);
                (at, awaitsValue) = (close < text.Length && text[close] == first ? close + 1 : close, false);
            }
            else if (ReadWord() is var word && text.AsSpan(at).TrimStart() is ['=', ..])
            {
                (values, index) = Open(word);
                awaitsValue = true;
            }
            else
            {
                var (count, value) = word.Split('*') is [var times, var repeated] && int.TryParse(times, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? (n, repeated) : (1, word);
                for (var i = 0; i < count; i++)
                {
                    Store(values, index++, value);
                }

                awaitsValue = false;
            }
        }
    }

    /// <summary>The array that a name such as xshot or xshot(3) stands for, and the element to start at.</summary>
    private (List<string?> Values, int Index) Open(string word)
    {
        var parts = word.Split('(', ')', ':');
        var first = 1;
        if (parts.Length > 1 && !(int.TryParse(parts[1], CultureInfo.InvariantCulture, out first) && first is > 0 and < LongestArray))
        {
            throw new InputException($"'{word}' has a bad index. Count from 1.", Path, line);
        }

        settings[parts[0]] = new(settings.GetValueOrDefault(parts[0])?.Values ?? [], line);
        return (settings[parts[0]].Values, first - 1);
    }

    private void Store(List<string?>? values, int index, string word)
    {
        if (values is null || index >= LongestArray)
        {
            throw new InputException(values is null ? $"'{word}' has no name before it. Write name=value." : $"a setting may have at most {LongestArray:N0} values.", Path, line);
        }

        while (word.Length > 0 && values.Count <= index)
        {
            values.Add(null);
        }

        if (word.Length > 0)
        {
            values[index] = word;
        }
    }

    private sealed record Setting(List<string?> Values, int Line);
}
