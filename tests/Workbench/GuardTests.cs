using System.Net;
using System.Net.NetworkInformation;
using Moho.Cli.Hosting;

namespace Moho.Tests.Workbench;

/// <summary>Every request here goes to the port of the test's own server.</summary>
public sealed class GuardTests : IDisposable
{
    private const string Deletion = """{"revision":0,"picks":[0]}""";

    private readonly Scratch scratch = new();
    private readonly Client client;

    public GuardTests() => client = new(Client.CopyOf("reversed-spread", scratch));

    public void Dispose()
    {
        client.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void It_listens_on_loopback_alone()
    {
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(listener => listener.Port == client.Server.Address.Port);
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners).Address);
    }

    [Fact]
    public void Everything_needs_this_runs_token()
    {
        using var other = new Client(scratch["survey"]);
        foreach (var path in new[] { "", "main.js", "api/report", "?token=", $"?token={other.Token}", $"{other.Token}/main.js", $"?token={client.Token[..^1]}" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, client.Send(path).Status);
        }

        Assert.Equal(HttpStatusCode.Unauthorized, client.Send("api/delete", Deletion).Status);
        Assert.Equal(0, client.Status.Number("revision"));
        Assert.Equal(HttpStatusCode.OK, client.Send($"?token={client.Token}").Status);
    }

    [Fact]
    public void Another_host_name_is_refused_even_with_the_token()
    {
        var port = client.Server.Address.Port;
        foreach (var host in new[] { $"survey.invalid:{port}", $"127.0.0.1.survey.invalid:{port}", "127.0.0.1" })
        {
            Assert.Equal(HttpStatusCode.Forbidden, client.Send($"?token={client.Token}", host: host).Status);
        }

        Assert.Equal(HttpStatusCode.OK, client.Send($"?token={client.Token}", host: $"localhost:{port}").Status);
    }

    [Fact]
    public void Another_origin_is_refused_even_with_the_token()
    {
        foreach (var origin in new[] { "http://survey.invalid", "null", "http://127.0.0.1" })
        {
            Assert.Equal(HttpStatusCode.Forbidden, client.Send($"{client.Token}/api/delete", Deletion, origin: origin).Status);
        }

        Assert.Equal(0, client.Status.Number("revision"));
        Assert.Equal(HttpStatusCode.OK, client.Send($"{client.Token}/api/delete", Deletion, origin: client.Server.Address.GetLeftPart(UriPartial.Authority)).Status);
    }

    [Fact]
    public void No_path_serves_a_file_from_disk()
    {
        scratch.Write("private.txt", "private");
        foreach (var path in new[] { "picks.csv", "..%2fprivate.txt", "%2e%2e/private.txt", "../private.txt", scratch["private.txt"] })
        {
            Assert.Contains(client.Send($"{client.Token}/{path}?token={client.Token}").Status, new[] { HttpStatusCode.NotFound, HttpStatusCode.BadRequest });
        }
    }

    [Fact]
    public void Links_and_settings_cannot_lead_out_of_the_folder()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        var outside = Directory.CreateDirectory(scratch["outside"]).FullName;
        Directory.CreateSymbolicLink(scratch["survey/moho-backups"], outside);
        Assert.Contains("out of the survey's folder", client.Try("delete", new { picks = new[] { 0 } }).Text, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(outside));

        ShotRecord.Write(scratch["outside/shot.sgy"]);
        scratch.Write("named/survey.toml", "version = 1\nrecordings = [\"../outside\"]\n");
        using var named = new Client(scratch["named"]);
        Assert.Empty(named.Ask("survey").Items("sites"));
        Assert.Contains("keeps within", named.Ask("survey").Items("warnings")[0].GetString(), StringComparison.Ordinal);

        File.CreateSymbolicLink(scratch["named/picks.csv"], scratch["survey/picks.csv"]);
        Assert.Contains("out of the survey's folder", MohoRun.Of("open", scratch["named"], "--no-browser").Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Malformed_requests_get_a_sentence_and_change_nothing()
    {
        var before = Client.Contents(scratch["survey"]);
        string[] routes = ["label", "use", "uncertainty", "delete", "line", "model", "start", "scene", "misfit",
            "run", "tomogram", "section", "synthetic", "pick", "track", "figure"];
        string[] bodies = ["", "[]", "null", "{", "{}", """{"revision":0,"picks":[-1],"site":999,"line":9,"kind":"inversion","view":"times","format":"exe","change":{"action":"move"},"spots":[]}"""];
        foreach (var (route, body) in routes.SelectMany(route => bodies.Select(body => (route, body))))
        {
            var (status, text) = client.Send($"{client.Token}/api/{route}", body);
            Assert.True(status is HttpStatusCode.BadRequest or HttpStatusCode.UnprocessableEntity, $"{route} {body}: {status} {text}");
        }

        Assert.Equal(before, Client.Contents(scratch["survey"]));
    }

    [Fact]
    public void The_command_prints_its_address_and_stops_cleanly()
    {
        using StringWriter output = new(), errors = new();
        Assert.Equal(0, App.Run(["open", scratch["survey"], "--port", "0", "--no-browser"], output, errors, cancellation: new(canceled: true)));
        Assert.Matches(@"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}\s*$", output.ToString());

        var taken = MohoRun.Of("open", scratch["survey"], "--port", $"{client.Server.Address.Port}", "--no-browser");
        Assert.Equal(2, taken.ExitCode);
        Assert.Contains("is in use", taken.Errors, StringComparison.Ordinal);
    }
}
