using System.CommandLine;
using System.Text.RegularExpressions;
using Moho.Cli.Hosting;

namespace Moho.Tests.Cli;

public partial class OptionTests
{
    // Scripts rely on the several forms of --start and --out. The others choose among things that only their command has.
    private static readonly string[] OwnToEachCommand = ["--start", "--out", "--method", "--by", "--free"];

    [Fact]
    public void Options_of_one_name_take_one_form_of_value()
    {
        var mixed = App.Commands.SelectMany(command => command.Parser.Options.Select(option => (Command: command.Name, option.Name, Form: FormOf(option))))
            .Where(use => !OwnToEachCommand.Contains(use.Name))
            .GroupBy(use => use.Name)
            .Where(uses => uses.DistinctBy(use => use.Form).Count() > 1)
            .Select(uses => $"{uses.Key}: {string.Join(", ", uses.Select(use => $"{use.Form} in {use.Command}"))}");

        Assert.Equal("", string.Join('\n', mixed));
    }

    [Fact]
    public void Summaries_and_descriptions_are_sentences() => Assert.All(
        App.Commands.SelectMany(command => command.Parser.Options.Select(option => option.Description).Append(command.Summary)),
        text => Assert.EndsWith(".", text));

    [Fact]
    public void No_result_replaces_a_file_that_an_option_names()
    {
        using var scratch = new Scratch();
        const string Terms = "site,term_s\nA,0.1\n";
        var terms = scratch.Write("terms.svg", Terms);
        var picks = scratch.Write("times.csv", "shot,station,range_km,time_s\nA,R,10,2\nB,R,20,4\nC,R,30,6.1\n");

        var run = MohoRun.Of("fit", picks, "--shot-terms", terms, "--figure", terms);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("this is an input", run.Errors);
        Assert.Equal(Terms, File.ReadAllText(terms));
    }

    // Several values, or one with its error, have the form of one: V,V and V,... and V[,SE] are all V.
    private static string FormOf(Option option) => option.HelpName is { } form ? Repeats().Replace(form, "$1").Replace("IDS", "ID", StringComparison.Ordinal) : "a flag";

    [GeneratedRegex(@"^(\w+)(\[?,(\1|SE|\.\.\.)\]?)+$")]
    private static partial Regex Repeats();
}
