namespace Moho.Tests.Support;

/// <summary>Paths to the files that tests read.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Example(string path) => Path.Combine(Root, "examples", path);

    /// <summary>Published results and other programs' answers, kept under tests/Data.</summary>
    public static string Data(string path) => Path.Combine(Root, "tests", "Data", path);

    /// <summary>Other people's files, which are not ours to ship. The test is skipped where they are absent.</summary>
    public static string ThirdParty(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Root, "..", "shared", "third-party", path));
        Assert.SkipUnless(Path.Exists(full), $"Needs ../shared/third-party/{path}, which is not distributed with Moho.");
        return full;
    }

    /// <summary>The rows of a plain CSV by heading, read without the code under test.</summary>
    public static List<Dictionary<string, string>> Rows(string path)
    {
        using var parser = new Microsoft.VisualBasic.FileIO.TextFieldParser(path) { Delimiters = [","], CommentTokens = ["#"] };
        var headings = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            rows.Add(headings.Zip(cells).ToDictionary());
        }

        return rows;
    }

    public static double Number(this Dictionary<string, string> row, string heading) => double.Parse(row[heading], System.Globalization.CultureInfo.InvariantCulture);

    private static string FindRoot(string folder) => File.Exists(Path.Combine(folder, "Moho.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
