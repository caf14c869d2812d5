namespace Moho.Cli.Hosting;

internal static class OutputGuard
{
    /// <summary>Refuses, before any work is done, to write a result over a file that the command reads. Paths that were not given are null.</summary>
    public static void Check(string?[] outputs, params string?[] inputs)
    {
        static string Resolved(string path) =>
            File.Exists(path) && File.ResolveLinkTarget(path, returnFinalTarget: true) is { } target ? target.FullName : Path.GetFullPath(path);
        var read = inputs.Where(File.Exists)
            .Select(path => Resolved(path!)).ToHashSet(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        if (Array.Find(outputs, path => File.Exists(path) && read.Contains(Resolved(path))) is { } clash)
        {
            throw new InputException("this is an input, and the result would replace it. Choose another name.", clash);
        }
    }
}
