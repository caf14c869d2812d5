namespace Moho.Workbench.Hosting;

/// <summary>The page, which is embedded in the assembly. No request ever names a file on disk.</summary>
internal static class PageFiles
{
    private static readonly Dictionary<string, string> Resources = typeof(PageFiles).Assembly.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    public static Reply? Find(string path, string token)
    {
        if (!Resources.TryGetValue(path.Length == 0 ? "index.html" : path, out var resource))
        {
            return null;
        }

        using var reader = new StreamReader(typeof(PageFiles).Assembly.GetManifestResourceStream(resource)!);
        return Reply.Text(reader.ReadToEnd().Replace("{token}", token, StringComparison.Ordinal), Reply.TypeOf(Path.GetExtension(resource)));
    }
}
