using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Formats.Files;

namespace Moho.Cli.Commands.Tomography;

internal enum FigureFormat
{
    Png,
    Svg,
    Pdf,
    None,
}

internal static class TomographyOutput
{
    /// <summary>Writes files and figures side by side, after making sure that none would replace an input.</summary>
    public static List<string> Write(
        CommandRun run, string folder, IEnumerable<string> inputs, IEnumerable<(string Name, Action<string> Write)> files,
        FigureFormat format, IEnumerable<(string Name, Func<Figure> Draw)> figures)
    {
        var extension = format.ToString().ToLowerInvariant();
        (string, Action<string>) Saved((string Name, Func<Figure> Draw) figure) => ($"{figure.Name}.{extension}", path => AtomicFile.WriteBytes(path, figure.Draw().Render(extension)));
        List<(string Name, Action<string> Write)> all = [.. format == FigureFormat.None ? [] : figures.Select(Saved), .. files];
        OutputGuard.Check([.. all.Select(file => Path.Combine(folder, file.Name))], [.. inputs]);
        Threads.For(all.Count, i => all[i].Write(Path.Combine(folder, all[i].Name)), run.Cancellation);
        run.Line($"Wrote {Prose.List(all.Select(file => file.Name), 20)} to {folder}");
        return all.ConvertAll(file => Path.Combine(folder, file.Name));
    }
}
