using Moho.Cli.Hosting;

namespace Moho.Tests.Cli;

public class HelpTests
{
    public static TheoryData<string> CommandNames => [.. App.Commands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void The_example_in_each_commands_help_runs(string name)
    {
        var help = MohoRun.Of(name, "--help").Output;
        var example = help.TrimEnd().Split('\n')[^1].Trim();
        Assert.StartsWith($"moho {name}", example);
        using var scratch = new Scratch();

        var run = ShellLine.Run(example, scratch);

        Assert.True(run.ExitCode == 0, $"{example}\n{run.Errors}");
    }

    [Fact]
    public void A_misspelt_command_or_option_is_refused_with_a_suggestion()
    {
        Assert.Contains("Did you mean example?", MohoRun.Of("exmple").Errors);
        var run = MohoRun.Of("example", "--otu", "x");
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("Did you mean --out?", run.Errors);
    }
}
