using Moho.Cli.Hosting;
using Moho.Formats.Files;

namespace Moho.Tests.Workbench;

public sealed class GrantTests : IDisposable
{
    private readonly Scratch scratch = new();

    public GrantTests()
    {
        Directory.CreateDirectory(scratch["raw data"]);
        Directory.CreateDirectory(scratch["raw data 2"]);
        ShotRecord.Write(scratch["raw data/1.sgy"]);
        ShotRecord.Write(scratch["raw data 2/2.sgy"], shotXKm: 0.125);
        MohoRun.Json("pick", scratch["raw data"], "--out", scratch["survey"]);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Terminal_and_page_give_the_command_that_grants_the_recordings()
    {
        var option = $"--recordings {ShellWords.Quote(scratch["raw data"])}";
        Assert.Contains($"run: moho open {ShellWords.Quote(scratch["survey"])} --no-browser {option}\n", Open().ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Open("--recordings", scratch["raw data"]), StringComparison.Ordinal);

        using var client = new Client(scratch["survey"]);
        Assert.Equal(0, Traces(client));
        Assert.EndsWith(option, client.Ask("survey").Text("grantCommand"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("raw data", 24, false)]
    [InlineData("", 24, false)]
    [InlineData("raw data 2/2.sgy", 24, true)]
    public void A_grant_opens_what_the_survey_names_in_it_or_else_all_of_it(string granted, int traces, bool isRefused)
    {
        using var client = new Client(scratch["survey"], scratch[granted]);
        Assert.Equal(traces, Traces(client));
        Assert.Equal(isRefused, client.Ask("survey").Text("grantCommand") is not null);
    }

    [Fact]
    public void A_grant_is_only_for_reading_and_no_link_leads_out_of_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        File.CreateSymbolicLink(scratch["raw data/2.sgy"], scratch["raw data 2/2.sgy"]);
        Directory.CreateSymbolicLink(scratch["survey/moho-backups"], scratch["raw data"]);
        var before = Client.Contents(scratch["raw data"]);
        using var client = new Client(scratch["survey"], scratch["raw data"]);
        Assert.Equal(24, Traces(client));
        Assert.Contains("2.sgy", client.Ask("survey").Text("grantCommand"), StringComparison.Ordinal);
        Assert.Contains("out of the survey's folder", client.Try("delete", new { picks = new[] { 0 } }).Text, StringComparison.Ordinal);
        Assert.Equal(before, Client.Contents(scratch["raw data"]));
    }

    [Fact]
    public void A_grant_that_cannot_be_used_is_refused()
    {
        Assert.Contains("no such file or folder", Open("--recordings", scratch["lost"]), StringComparison.Ordinal);
        Assert.Contains("goes with a survey folder", MohoRun.Of("open", scratch["raw data/1.sgy"], "--no-browser", "--recordings", scratch["raw data 2"]).Errors, StringComparison.Ordinal);
    }

    private static int Traces(Client client) => client.Server.Session.Current.Observations.Recordings?.Traces.Count ?? 0;

    private string Open(params string[] more)
    {
        using StringWriter output = new(), errors = new();
        App.Run(["open", scratch["survey"], "--no-browser", .. more], output, errors, cancellation: new(canceled: true));
        return errors.ToString();
    }
}
