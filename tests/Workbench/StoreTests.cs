using System.Net;
using Moho.Formats;

namespace Moho.Tests.Workbench;

public sealed class StoreTests : IDisposable
{
    private static readonly object Relabelling = new { picks = new[] { 0, 1 }, phase = "Px" };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Looking_writes_nothing()
    {
        var folder = Client.CopyOf("rayinvr-basin", scratch);
        var before = Client.Contents(folder);
        using (var client = new Client(folder))
        {
            Array.ForEach(["status", "survey", "terms", "scene", "undo"], route => client.Ask(route, new { line = 0, site = 0 }));
            Array.ForEach(["survey", "times", "model"], view =>
                Assert.StartsWith("<", client.Try("figure", new { view, format = "svg", site = 0 }).Text, StringComparison.Ordinal));
        }

        Assert.Equal(before, Client.Contents(folder));
    }

    [Fact]
    public void An_edit_reaches_the_file_that_commands_read_and_the_original_is_kept()
    {
        var folder = Client.CopyOf("nasp-shelf", scratch);
        var (before, original) = (Client.Contents(folder), SurveyFiles.Read(folder).AllPicks);
        using var client = new Client(folder);
        client.Ask("label", Relabelling);
        Assert.Equal(2, Labelled(folder));
        Assert.Equal(before["picks.csv"], Assert.Single(Client.Contents(Path.Combine(folder, "moho-backups"))).Value);
        Assert.Equal(before["sites.csv"], Client.Contents(folder)["sites.csv"]);

        client.Ask("undo");
        Assert.Equal(original.Select(pick => (pick.Shot, pick.Station, pick.Phase, pick.TimeS, pick.RangeKm)),
            SurveyFiles.Read(folder).AllPicks.Select(pick => (pick.Shot, pick.Station, pick.Phase, pick.TimeS, pick.RangeKm)));
        client.Ask("redo");
        Assert.Equal(2, Labelled(folder));
    }

    [Fact]
    public void Undoing_a_new_model_removes_its_file()
    {
        var folder = Client.CopyOf("reversed-spread", scratch);
        using var client = new Client(folder);
        client.Ask("start", new { line = 0 });
        Assert.Equal(client.Ask("misfit", new { line = 0 }).GetProperty("total")
            .Number("rms"), MohoRun.Json("trace", folder, "--out", scratch["traced"]).Number("rms_s"), 9);
        client.Ask("undo");
        Assert.False(File.Exists(Path.Combine(folder, "model.json")));
    }

    [Theory]
    [InlineData("keep", 2)]
    [InlineData("reload", 0)]
    public void A_file_changed_on_disk_is_not_overwritten_and_neither_version_is_lost(string choice, int labelled)
    {
        var folder = Client.CopyOf("reversed-spread", scratch);
        var picks = Path.Combine(folder, "picks.csv");
        var theirs = string.Join('\n', File.ReadAllLines(picks)[..^1]);
        using (var client = new Client(folder))
        {
            File.WriteAllText(picks, theirs);
            client.Ask("label", Relabelling);
            Assert.Equal(HttpStatusCode.Conflict, client.Try("publish").Status);
        }

        using var restarted = new Client(folder);
        Assert.Equal(theirs, File.ReadAllText(picks));
        Assert.Equal("picks.csv", Assert.Single(restarted.Status.Items("conflicts")).GetString());
        restarted.Ask(choice);
        Assert.Equal(labelled, Labelled(folder));
        Assert.Empty(restarted.Status.Items("conflicts"));
        Assert.False(Directory.Exists(Path.Combine(folder, "moho-edits")));

        var backup = File.ReadAllText(Assert.Single(Directory.GetFiles(Path.Combine(folder, "moho-backups"), "picks.csv", SearchOption.AllDirectories)));
        Assert.True(choice == "keep" ? backup == theirs : backup.Contains("Px", StringComparison.Ordinal));
    }

    [Fact]
    public void A_tab_that_is_behind_cannot_edit()
    {
        using var client = new Client(Client.CopyOf("reversed-spread", scratch));
        client.Ask("delete", new { picks = new[] { 0 } });
        Assert.Equal(HttpStatusCode.Conflict, client.Try("delete", new { picks = new[] { 0 }, revision = 0 }).Status);
    }

    [Fact]
    public void Rayinvr_files_change_only_on_request()
    {
        var folder = Client.CopyOf("rayinvr-basin", scratch);
        var (before, original) = (Client.Contents(folder), RayinvrFiles.Read(folder));
        var deepest = original.Model!.Layers.Count - 1;
        double Misfit(Client client) => client.Ask("misfit", new { line = 0 }).GetProperty("total").Number("rms");
        double edited;
        using (var client = new Client(folder))
        {
            client.Ask("model", new { line = 0, change = new { action = "shift", index = deepest, value = 0.5 } });
            client.Ask("use", new { picks = new[] { 3 }, isUsed = false });
            edited = Misfit(client);
        }

        Assert.All(before, file => Assert.Equal(file.Value, Client.Contents(folder)[file.Key]));
        using var restarted = new Client(folder);
        Assert.Equal(edited, Misfit(restarted), 9);
        Assert.Equal("tx.in and v.in", restarted.Status.Text("writeBack"));

        restarted.Ask("publish");
        var written = RayinvrFiles.Read(folder);
        Assert.Equal(original.Model.Boundary(deepest).Nodes[0].Value + 0.5, written.Model!.Boundary(deepest).Nodes[0].Value, 6);
        Assert.Equal(original.Survey.AllPicks.Where((_, i) => i != 3).Select(pick => (pick.Phase, pick.TimeS, pick.RangeKm)),
            written.Survey.AllPicks.Select(pick => (pick.Phase, pick.TimeS, pick.RangeKm)));
        Assert.Equal(before["r.in"], Client.Contents(folder)["r.in"]);
        Assert.Contains(before["v.in"], Client.Contents(Path.Combine(folder, "moho-backups")).Values);
    }

    [Fact]
    public void An_sgt_file_changes_only_on_request()
    {
        const string Text = "3\n#x y\n0 0\n10 0\n20 0\n2\n#s g t\n1 2 0.02\n1 3 0.03\n";
        var path = scratch.Write("line.sgt", Text);
        using var client = new Client(path);
        client.Ask("delete", new { picks = new[] { 0 } });
        Assert.Equal(Text, File.ReadAllText(path));
        client.Ask("publish");
        Assert.Equal(0.03, Assert.Single(PickFiles.Read(path).AllPicks).TimeS, 9);
    }

    private static int Labelled(string folder) => Repository.Rows(Path.Combine(folder, "picks.csv")).Count(row => row.GetValueOrDefault("phase") == "Px");
}
