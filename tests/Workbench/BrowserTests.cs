using Microsoft.Playwright;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Workbench;
using static Microsoft.Playwright.Assertions;

namespace Moho.Tests.Workbench;

public sealed class BrowserTests(BrowserFixture browser) : IClassFixture<BrowserFixture>, IDisposable
{
    private const double MohoKm = 30;

    private readonly Scratch scratch = new();

    public void Dispose()
    {
        scratch.Dispose();
        Assert.Empty(browser.Faults);
    }

    [Fact]
    public async Task Clicking_picks_the_onset_and_tracking_follows_it()
    {
        ShotRecord.Write(scratch["shot.sgy"]);
        using var server = new WorkbenchServer(scratch.Folder);
        var page = await browser.OpenAsync(server.Address.AbsoluteUri);
        await Expect(page.GetByLabel("Record section")).ToHaveAttributeAsync("aria-busy", "false");
        var (x, y) = await page.PlaceAsync("Record section", 0.05, ShotRecord.OnsetS(0.05) + 0.002);
        await page.Mouse.ClickAsync(x, y);
        await ExpectEdit(page, "picking 1 trace");
        Assert.Equal(0.05, Assert.Single(SurveyFiles.Read(scratch.Folder).Picks).RangeKm, 6);

        await page.Keyboard.PressAsync("a");
        await ExpectEdit(page, "tracking 23 traces");
        Assert.All(SurveyFiles.Read(scratch.Folder).Picks, pick => Assert.Equal(ShotRecord.OnsetS(pick.RangeKm), pick.TimeS, 0.001));

        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByLabel("Export figure").SelectOptionAsync("svg"));
        Assert.Contains("<svg", await File.ReadAllTextAsync(await download.PathAsync()), StringComparison.Ordinal);
        await page.CloseAsync();
    }

    [Fact]
    public async Task Recordings_that_were_not_granted_are_replaced_by_the_command_that_grants_them()
    {
        MohoRun.Json("pick", Repository.Example("hammer-shots"), "--out", scratch.Folder);
        using var server = new WorkbenchServer(scratch.Folder);
        var page = await browser.OpenAsync(server.Address.AbsoluteUri);
        await Expect(page.GetByText("moho open")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("r");
        await Expect(page.Locator("code")).ToHaveTextAsync(server.Session.Current.Observations.GrantCommand!);
        await page.CloseAsync();
    }

    [Fact]
    public async Task Relabelling_dragging_and_inverting_survive_a_killed_server()
    {
        Assert.SkipWhen(Chromium.Path is null, Chromium.Missing);
        WriteCrust();
        var misfit = "";
        using (var first = new OpenProcess(scratch.Folder))
        {
            var page = await browser.OpenAsync(first.Address);
            await Relabel(page);
            await DragAndUndo(page);
            misfit = await Invert(page);
            await page.CloseAsync();
        }

        using var second = new OpenProcess(scratch.Folder);
        var again = await browser.OpenAsync(second.Address);
        await again.Keyboard.PressAsync("m");
        await Expect(again.GetByLabel("Misfit of the profile")).ToHaveTextAsync(misfit);
        Assert.DoesNotContain(SurveyFiles.Read(scratch.Folder).Picks, pick => pick.Phase is null);
        Assert.Equal(MohoKm, Model2DFiles.Read(scratch["model.json"]).Boundary(1).At(100), 0.1);
        await again.CloseAsync();
    }

    [Fact]
    public async Task Names_stay_text_and_a_change_on_disk_is_announced()
    {
        const string Name = "<img src=x onerror=alert(1)>";
        scratch.Write("picks.csv", $"shot,station,phase,time_s,range_km\n{Name},A,<b>P</b>,2,10\n{Name},B,<b>P</b>,4,20\n");
        using var server = new WorkbenchServer(scratch.Folder);
        var page = await browser.OpenAsync(server.Address.AbsoluteUri);
        foreach (var view in new[] { "Records", "Model", "Times", "Survey" })
        {
            await page.GetByRole(AriaRole.Tab, new() { Name = view }).ClickAsync();
            await Expect(page.GetByRole(AriaRole.Tab, new() { Selected = true })).ToHaveTextAsync(view);
            await Expect(page.Locator("img, b")).ToHaveCountAsync(0);
        }

        await Expect(page.Locator("#gathers")).ToContainTextAsync(Name);
        await File.AppendAllTextAsync(scratch["picks.csv"], "S2,A,,3,15\n");
        await page.GetByRole(AriaRole.Button, new() { Name = "Load from disk" }).ClickAsync();
        await Expect(page.Locator("#gathers")).ToContainTextAsync("S2");
        await page.CloseAsync();
    }

    private static Task ExpectEdit(IPage page, string label) =>
        Expect(page.GetByRole(AriaRole.Button, new() { Name = "Undo" })).ToHaveAttributeAsync("title", $"Undo {label}");

    private static async Task Drag(IPage page, string plot, params (double X, double Y)[] path)
    {
        foreach (var (i, point) in path.Index())
        {
            var (x, y) = await page.PlaceAsync(plot, point.X, point.Y);
            await page.Mouse.MoveAsync(x, y);
            await (i == 0 ? page.Mouse.DownAsync() : Task.CompletedTask);
        }
    }

    private static async Task Relabel(IPage page)
    {
        await page.Keyboard.PressAsync("t");
        await page.GetByRole(AriaRole.Button, new() { Name = "All picks" }).ClickAsync();
        await Drag(page, "Travel times", (162, 1), (205, 1), (205, -2.5), (162, -2.5));
        await page.Mouse.UpAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Pn", Exact = true }).ClickAsync();
        await ExpectEdit(page, "labelling 8 picks");
        var line = page.GetByLabel("Lines: all picks").GetByRole(AriaRole.Row).Filter(new() { HasText = "Pn" });
        await Expect(line.GetByRole(AriaRole.Cell)).ToHaveTextAsync(["Pn", "8", "8", "6.614"]);
        await page.Keyboard.PressAsync("Escape");
    }

    private async Task DragAndUndo(IPage page)
    {
        await page.Keyboard.PressAsync("m");
        var misfit = page.GetByLabel("Misfit of the profile");
        await Expect(misfit).ToContainTextAsync(".");
        var before = await misfit.InnerTextAsync();
        await Drag(page, "Model", (100, 26), (100, 28), (100, 29));
        await Expect(misfit).Not.ToHaveTextAsync(before);
        Assert.Equal(26, Model2DFiles.Read(scratch["model.json"]).Boundary(1).At(100));

        await page.Mouse.UpAsync();
        await ExpectEdit(page, "moving a node");
        Assert.Equal(29, Model2DFiles.Read(scratch["model.json"]).Boundary(1).At(100), 0.3);
        await page.Keyboard.PressAsync("Control+z");
        await ExpectEdit(page, "labelling 8 picks");
        await Expect(misfit).ToHaveTextAsync(before);
    }

    private static async Task<string> Invert(IPage page)
    {
        await page.GetByRole(AriaRole.Button, new() { Name = "Invert" }).ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Accept" }).ClickAsync();
        await ExpectEdit(page, "the inversion");
        await Expect(page.GetByLabel("Misfit of the profile")).ToContainTextAsync("χ² 0.0");
        return await page.GetByLabel("Misfit of the profile").InnerTextAsync();
    }

    /// <summary>Closed-form times for a level crust of 6 km/s on 8 km/s, with Pn unlabelled, and a model whose Moho is 4 km too shallow.</summary>
    private void WriteCrust()
    {
        var stations = Enumerable.Range(0, 21).Select(i => 10 * i).ToList();
        IEnumerable<string> Rows(int shot, int station, double range) =>
            range == 0 ? [] : [$"S{shot},R{station},PmP,{double.Hypot(range, 2 * MohoKm) / 6}", range > 160
                ? $"S{shot},R{station},,{range / 8 + 2 * MohoKm * Math.Sqrt(1 / 36.0 - 1 / 64.0)}"
                : ""];
        var picks = new[] { 0, 200 }.SelectMany(shot => stations.SelectMany(station => Rows(shot, station, Math.Abs(station - shot))));
        scratch.Write("picks.csv", string.Join('\n', picks.Prepend("shot,station,phase,time_s")));
        scratch.Write("sites.csv", string.Join('\n', ["id,kind,x_km", "S0,shot,0", "S200,shot,200", .. stations.Select(x => $"R{x},station,{x}")]));
        static NodeLine Fixed(double value) => NodeLine.Constant(value, NodeFreedom.Fixed);
        Model2DFiles.Write(new(0, 200, [new(Fixed(0), Fixed(6)), new(new([new(0, 26), new(100, 26), new(200, 26)]), Fixed(8))], Fixed(50)), scratch["model.json"]);
    }
}
