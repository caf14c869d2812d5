using System.Text.RegularExpressions;
using Moho.Cli.Hosting;

namespace Moho.Tests.Support;

/// <summary>Runs a command line from the help or the manual. Paths under examples/ are the repository's; those under result/ go to scratch.</summary>
internal static partial class ShellLine
{
    public static MohoRun Run(string line, Scratch scratch)
    {
        var args = Word().Matches(line).Skip(1).Select(word => word.Value.Trim('"', '\'')).TakeWhile(word => word != "#")
            .Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(Repository.Root, word)
                : word == "result" || word.StartsWith("result/", StringComparison.Ordinal) ? scratch[word]
                : word).ToArray();

        // The workbench serves until it is interrupted.
        using var interrupt = new CancellationTokenSource(args[0] == "open" ? 1500 : Timeout.Infinite);
        using StringWriter output = new(), errors = new();
        return new(App.Run(args[0] == "open" ? [.. args.Where(arg => arg != "--no-browser"), "--no-browser"] : args, output, errors, cancellation: interrupt.Token), output.ToString(), errors.ToString());
    }

    [GeneratedRegex("""
        "[^"]*"|'[^']*'|\S+
        """)]
    private static partial Regex Word();
}
