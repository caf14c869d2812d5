using System.Text.Json;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Workbench.Routes;

namespace Moho.Tests.Workbench;

public sealed class RouteTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_drag_picks_the_onsets_and_the_reverse_shot_shows_its_reciprocal()
    {
        ShotRecord.Write(scratch["1.sgy"], shotXKm: 0.004);
        ShotRecord.Write(scratch["2.sgy"], shotXKm: 0.121);
        using var client = new Client(scratch.Folder);
        var spots = Enumerable.Range(0, 24).Select(trace => new { trace, time = ShotRecord.OnsetS(0.005 * (trace + 1) - 0.004) + 0.003 });
        client.Ask("pick", new { site = 0, spots, phase = "P1" });
        var picks = SurveyFiles.Read(scratch.Folder).Picks;
        Assert.Equal(24, picks.Count);
        Assert.All(picks, pick => Assert.Equal(ShotRecord.OnsetS(pick.RangeKm), pick.TimeS, 0.001));

        var reciprocal = Assert.Single(client.Ask("overlay", new { site = 1 }).Items("reciprocals"));
        Assert.Equal(0.004 - 0.120, reciprocal.Number("offset"), 6);
        Assert.Equal(ShotRecord.OnsetS(0.116), reciprocal.Number("time"), 0.001);

        client.Ask("pick", new { site = 0, spots = new[] { new { trace = 3, time = 0.05 } }, phase = "p1", snap = "none" });
        Assert.Equal([.. picks.Select((pick, i) => i == 3 ? 0.05 : pick.TimeS)], SurveyFiles.Read(scratch.Folder).Picks.Select(pick => pick.TimeS));
    }

    [Fact]
    public void A_survey_whose_picks_are_all_deleted_opens_again()
    {
        ShotRecord.Write(scratch["1.sgy"]);
        using (var client = new Client(scratch.Folder))
        {
            client.Ask("firstbreaks", new { site = 0, spots = Array.Empty<int>() });
            client.Ask("undo");
        }

        using var again = new Client(scratch.Folder);
        Assert.Equal(25, again.Ask("survey").Items("sites").Count);
    }

    [Fact]
    public void The_models_times_and_synthetics_lie_at_the_traces_offsets()
    {
        ShotRecord.Write(scratch["1.sgy"]);
        Model2DFiles.Write(new(0, 0.12, [new(NodeLine.Constant(0), NodeLine.Constant(1))], NodeLine.Constant(0.03)), scratch["model.json"]);
        using var client = new Client(scratch.Folder);
        var curve = client.Ask("overlay", new { site = 0 }).Items("curves")[0];
        Assert.All(curve.Items("offset").Zip(curve.Items("time")), point => Assert.Equal(point.First.GetDouble(), point.Second.GetDouble(), 6));

        var synthetic = SyntheticSection.Compute(client.Server.Session.Current, new(0), default);
        Assert.Equal(curve.Items("offset").Select(offset => (double?)offset.GetDouble()), synthetic.Traces.Select(trace => trace.OffsetKm));
    }

    [Fact]
    public void Gravity_follows_a_drag_that_has_not_been_dropped()
    {
        scratch.Write("model.json", File.ReadAllBytes(Repository.Example("gravity/margin.json")));
        scratch.Write("gravity.csv", File.ReadAllBytes(Repository.Example("gravity/margin-gravity.csv")));
        var before = Client.Contents(scratch.Folder);
        using var client = new Client(scratch.Folder);
        double Tilt(object? change) => client.Ask("scene", new { line = 0, change }).GetProperty("gravity").Items("calculated") is var values
            ? values[^1].GetDouble() - values[0].GetDouble()
            : 0;

        // Deepening the Moho at the right-hand end puts crust in the place of mantle there.
        Assert.InRange(Tilt(new { action = "nudge", index = 4, node = 3, value = 5 }) - Tilt(null), -105, -40);
        Assert.Equal(before, Client.Contents(scratch.Folder));
    }

    [Fact]
    public void Tomography_changes_nothing_until_it_is_accepted()
    {
        var folder = Client.CopyOf("reversed-spread", scratch);
        var before = Client.Contents(folder);
        using var client = new Client(folder);
        client.Ask("run", new { line = 0, kind = "tomography" });
        Assert.Equal(JsonValueKind.Null, client.Ask("discard").GetProperty("status").GetProperty("job").ValueKind);

        client.Ask("run", new { line = 0, kind = "tomography" });
        while (client.Status.GetProperty("job").Text("state") == "running")
        {
            Thread.Sleep(50);
        }

        var proposed = client.Ask("tomogram", new { line = 0 }).Number("rms");
        Assert.Equal(before, Client.Contents(folder));
        client.Ask("accept");
        using var restarted = new Client(folder);
        Assert.Equal(proposed, restarted.Ask("tomogram", new { line = 0 }).Number("rms"), 0.1 * proposed);
    }

    [Fact]
    public void Time_terms_and_the_report_are_those_of_the_commands()
    {
        var folder = Client.CopyOf("reversed-spread", scratch);
        using (var spread = new Client(folder))
        {
            Assert.Contains("<h1>", spread.Send($"{spread.Token}/api/report").Text, StringComparison.Ordinal);
        }

        // An independent least-squares solution of these picks gives 8.050 ± 0.040 km/s.
        using var shelf = new Client(Repository.Example("nasp-shelf"));
        var pn = shelf.Ask("terms").Items("phases").MaxBy(phase => phase.Number("count"));
        Assert.Equal("8.05 ± 0.04", pn.GetProperty("terms").Text("velocity"));
    }
}
