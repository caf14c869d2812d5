namespace Moho;

/// <summary>Small pieces of English for messages.</summary>
internal static class Prose
{
    /// <summary>"1 pick", "3 picks".</summary>
    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <summary>A name that is safe for a file or folder, whatever the user called the thing.</summary>
    public static string Slug(string name) => string.Concat(name.Take(60).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-'));

    /// <summary>"A, B and C", or "A, B, C and 12 more" beyond the limit.</summary>
    public static string List(IEnumerable<string> items, int limit = 6, string conjunction = "and")
    {
        var all = items.ToList();
        return all.Count > limit ? $"{string.Join(", ", all.Take(limit))} and {all.Count - limit:N0} more"
            : all.Count > 1 ? $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}"
            : all.FirstOrDefault() ?? "";
    }
}
