namespace Moho.Workbench.Storage;

/// <summary>The folder that the workbench keeps to.</summary>
internal sealed class SurveyFolder(string path)
{
    private const int MostLinks = 40;

    public string Root { get; } = Resolve(Path.GetFullPath(path), 0);

    /// <summary>The path of a name in the folder.</summary>
    /// <exception cref="InputException">It leads out of the folder.</exception>
    public string this[string name] => Holds(name) ? Path.Combine(Root, name)
        : throw new InputException("this leads out of the survey's folder, and the workbench keeps within it. Move or copy what it names into the folder.",
            Path.Combine(Root, name));

    /// <summary>Where a name leads, with every link followed.</summary>
    public string Target(string name) => Resolve(Path.Combine(Root, name), 0);

    /// <summary>Whether a path, with every link followed, stays in the folder.</summary>
    public bool Holds(string name)
    {
        var relative = Path.GetRelativePath(Root, Target(name));
        return !Path.IsPathRooted(relative) && relative.Split(Path.DirectorySeparatorChar)[0] != "..";
    }

    // Each ".." is taken after the links before it, as the system takes it.
    private static string Resolve(string path, int links)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { Length: > 0 } parent)
        {
            return path;
        }

        parent = Resolve(parent, links);
        var resolved = Path.GetFullPath(Path.Combine(parent, Path.GetFileName(path)));
        return new FileInfo(resolved).LinkTarget is { } target && links < MostLinks ? Resolve(Path.Combine(parent, target), links + 1) : resolved;
    }
}
