namespace Moho.Cli.Commands;

internal static class InputGuard
{
    /// <summary>Refuses, before any work is done, outputs that would replace an input.</summary>
    public static void Protect(string?[] inputs, params string?[] outputs)
    {
        var read = inputs.Where(path => !string.IsNullOrEmpty(path)).Select(path => Path.GetFullPath(path!)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (Array.Find(outputs, path => !string.IsNullOrEmpty(path) && File.Exists(path) && read.Contains(Path.GetFullPath(path))) is { } clash)
        {
            throw new InputException("this is an input, and would be overwritten. Choose another place for the results.", clash);
        }
    }
}
