using System.Text.RegularExpressions;
using Moho.Cli.Hosting;

namespace Moho.Tests;

/// <summary>Keeps the manual true: its commands run, its code compiles and runs, and its links lead somewhere.</summary>
public partial class ManualTests
{
    public static TheoryData<string> Pages => [.. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md").Order()];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Its_commands_run_in_order_and_its_links_resolve(string page)
    {
        var path = Path.Combine(Repository.Root, page);
        var text = File.ReadAllText(path);
        using var scratch = new Scratch();
        var commands = Blocks(text, "sh").SelectMany(block => block.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n')).Where(line => line.StartsWith("moho ", StringComparison.Ordinal));

        foreach (var command in commands)
        {
            var run = ShellLine.Run(command, scratch);
            Assert.True(run.ExitCode == 0, $"{command}\n{run.Errors}");
        }

        Assert.All(Link().Matches(text), link => Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path)!, link.Groups[1].Value)), link.Value));
    }

    [Fact]
    public void The_library_pages_code_is_that_of_the_tests_which_run_it()
    {
        static string Squeezed(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()).Where(line => line.Length > 0));
        var tested = Squeezed(File.ReadAllText(Path.Combine(Repository.Root, "tests", "LibraryExamples.cs")));

        var blocks = Pages.SelectMany(page => Blocks(File.ReadAllText(Path.Combine(Repository.Root, page.Data)), "csharp")).ToList();

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Squeezed(string.Join('\n', block.Split('\n').Where(line => !line.StartsWith("using Moho", StringComparison.Ordinal)))), tested));
    }

    [Fact]
    public void The_methods_page_names_every_scientific_command()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "methods.md"));

        Assert.All(App.Commands.Where(command => command.Group != CommandGroup.Start && command.Name is not ("convert" or "info")), command => Assert.Matches($"`(moho )?{command.Name}[ `]", page));
    }

    private static IEnumerable<string> Blocks(string text, string language) => Fence().Matches(text).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value);

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?!http|#)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
