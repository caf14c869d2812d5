using Moho.Formats.Files;

namespace Moho.Workbench.Storage;

/// <summary>Leave to read recordings outside the survey's folder. Only the command line gives it: never a file, and never a route.</summary>
/// <param name="Paths">Files and folders.</param>
/// <param name="Arguments">What followed <c>moho open</c>, so that advice can repeat it.</param>
internal sealed record Grant(IReadOnlyList<string> Paths, IReadOnlyList<string> Arguments)
{
    private const int MostSiblings = 3;

    /// <summary>The command that grants these full paths as well. Many in one folder are granted by that folder.</summary>
    public string CommandWith(IEnumerable<string> paths)
    {
        var places = paths.Distinct().GroupBy(Path.GetDirectoryName).SelectMany(siblings => siblings.Count() > MostSiblings ? [siblings.Key!] : siblings.ToArray());
        return ShellWords.Join(["moho", "open", .. Arguments, .. places.SelectMany(place => new[] { "--recordings", Shown(place) })]);
    }

    private static string Shown(string path) => Path.GetRelativePath(Environment.CurrentDirectory, path) is not ['.', '.', ..] and not ['-', ..] and var relative ? relative : path;
}
