using System.CommandLine;
using System.CommandLine.Parsing;
using Moho.Formats;

namespace Moho.Cli.Hosting;

/// <summary>Keeps results from replacing inputs.</summary>
internal static class OutputGuard
{
    private static readonly string[] OutputOptions = ["--out", "--figure", "--derivatives", "--amplitudes"];

    /// <summary>Holds for every command: no file named as a result is also named as anything else.</summary>
    public static void CheckCommandLine(ParseResult parsed)
    {
        string[] Values(bool areResults) => [.. parsed.CommandResult.Children
            .Where(given => (given is OptionResult { Option.Name: var name } && OutputOptions.Contains(name)) == areResults)
            .SelectMany(given => given.Tokens.Select(token => token.Value))];
        Check(Values(areResults: true), Values(areResults: false));
    }

    /// <summary>The path, unless writing there would replace one of the inputs or a file of a survey folder among them.</summary>
    public static string Safe(string path, params string?[] inputs)
    {
        static IEnumerable<string?> FilesOf(string? input) => Directory.Exists(input)
            ? [SurveyFiles.FindTable(input, "picks"), SurveyFiles.FindTable(input, "sites"), Path.Combine(input, SurveyFiles.SettingsName)]
            : [input];
        Check([path], [.. inputs.SelectMany(FilesOf)]);
        return path;
    }

    /// <summary>Refuses, before any work is done, to write a result over a file that the command reads. Paths that were not given are null.</summary>
    public static void Check(string?[] outputs, params string?[] inputs)
    {
        static string Resolved(string path) =>
            File.Exists(path) && File.ResolveLinkTarget(path, returnFinalTarget: true) is { } target ? target.FullName : Path.GetFullPath(path);
        var read = inputs.Where(File.Exists)
            .Select(path => Resolved(path!)).ToHashSet(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        if (Array.Find(outputs, path => File.Exists(path) && read.Contains(Resolved(path))) is { } clash)
        {
            throw new InputException("this is an input, and a result would replace it. Choose another name or folder.", clash);
        }
    }
}
