using Moho.Formats.Tables;

namespace Moho.Formats.Surveys;

/// <summary>Writes sites or picks: the columns that are required or have any value, then the user's own.</summary>
internal static class RecordTable
{
    public static void Write<T>(string path, IReadOnlyList<T> records, Func<T, IReadOnlyDictionary<string, string>> extra, (Column Column, Func<T, object?> Value)[] columns)
    {
        var filled = columns.Where(c => c.Column.IsRequired || records.Any(record => c.Value(record) is not null)).ToList();
        var extraNames = records.SelectMany(record => extra(record).Keys).Distinct().ToList();
        TableWriter.Write(
            path,
            filled.Select(c => c.Column.Heading).Concat(extraNames),
            records.Select(record => filled.Select(c => c.Value(record)).Concat(extraNames.Select(name => extra(record).GetValueOrDefault(name))).ToArray()));
    }
}
