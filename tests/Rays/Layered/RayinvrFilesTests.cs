using System.Text;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Formats.Rayinvr;
using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Tests.Rays.Layered;

public class RayinvrFilesTests
{
    private const string Standard = " 1 -100.00  80.001000.00\n 0    0.50   0.00   0.20\n         0      1      0\n 1 1000.00\n 0    5.80\n         1\n 1 1000.00\n 0    6.40\n        -1\n 2 1000.00\n 0   30.00\n";

    [Theory]
    [InlineData(Standard + "         0\n\n")]
    [InlineData(" 1  -10000   8000 100000\n        50            20\n                1\n 1  100000\n       580\n         1\n 1  100000\n       640\n        -1\n 2  100000\n      3000")]
    [InlineData(" 1 -100.000  80.0001000.000\n 0    0.500   0.000   0.200\n          0       1       0\n 1 1000.000\n 0    5.800\n          1\n 1 1000.000\n 0    6.400\n         -1\n 2 1000.000\n 0   30.000\n")]
    [InlineData("1 -100 80 1000\n0 0.5 0 0.2\n0 1 0\n1\t1000\n0 5.8\n1\n1 1000\n0 6.4\n-1\n2 1000\n0 30\n")]
    [InlineData("My model\n\n" + Standard)]
    public void Every_layout_gives_the_same_model(string text) => Assert.Equal(Standard, VelocityFile.Format(VelocityFile.Parse(FortranFields.Lines(text), "v.in"), wide: false));

    [Fact]
    public void A_model_inside_r_in_is_found()
    {
        using var scratch = new Scratch();
        scratch.Write("r.in", $" &pltpar &end\n &axepar xmax=1000 &end\n &trapar pois=.3\n /\n &invpar\n &end\n\nnotes 1\n\n{Standard}");
        var layer = RayinvrFiles.Read(scratch.Folder).Model!.Layers.Single();
        Assert.Equal((6.4, NodeFreedom.Follows, 0.3), (layer.BottomVelocity!.At(0), layer.BottomVelocity.Nodes[0].Freedom, layer.PoissonRatio));
    }

    [Fact]
    public void Namelists_follow_Fortran()
    {
        using var scratch = new Scratch();
        var names = new Namelists(scratch.Write("r.in", " &TRAPAR xshot=2*54. 7\t8, rbnd= , ! note\n XSHOT=1,,3 xshot(6)=1d1 tfile=\"a/b.in\"\n &end\nxshot=9\n"), "trapar");
        Assert.Equal([1, 54, 3, 8, null, 10], names.Numbers("xshot"));
        Assert.Empty(names.Numbers("rbnd"));
        Assert.Equal("a/b.in", names.Text("tfile"));
    }

    [Theory]
    [InlineData("floating-reflectors")]
    [InlineData("marine-multiples-converted")]
    public void Converting_there_and_back_keeps_every_time(string name)
    {
        using var scratch = new Scratch();
        var original = Repository.Data($"rays/{name}");
        MohoRun.Json("convert", original, "--out", scratch["moho"]);
        MohoRun.Json("convert", scratch["moho"], "--out", scratch["back"]);
        var fits = new[] { original, scratch["moho"], scratch["back"] }.Select(folder => MohoRun.Json("trace", folder)).ToList();
        Assert.All(fits, fit => Assert.Equal(fits[0].Number("traced"), fit.Number("traced")));
        Assert.All(fits, fit => Assert.Equal(fits[0].Number("rms_s"), fit.Number("rms_s"), 1e-6));
        Assert.Equal(File.ReadAllText(Path.Combine(original, "v.in")), File.ReadAllText(scratch["back/v.in"]));
    }

    [Fact]
    public void Large_models_survive_both_files()
    {
        using var scratch = new Scratch();
        var layers = Enumerable.Range(0, 20).Select(i => new Layer2D(new(Enumerable.Range(0, 401).Select(x => new Node(x, i + x % 3 * 0.125))), NodeLine.Constant(3 + i * 0.25)));
        var model = new LayeredModel2D(0, 400, [.. layers], NodeLine.Constant(30));
        Assert.Single(RayinvrFiles.WriteModel(model, scratch["v.in"]));
        Model2DFiles.Write(ProfileFiles.ReadModel(scratch["v.in"]), scratch["model.json"]);
        var read = ProfileFiles.ReadModel(scratch["model.json"]);
        Assert.True(read.UsesRayinvrRules);
        Assert.Equal(model.Layers.SelectMany(layer => layer.Top.Nodes), read.Layers.SelectMany(layer => layer.Top.Nodes));
    }

    [Fact]
    public void Picks_that_r_in_switches_off_are_counted_and_explained()
    {
        using var scratch = Example();
        scratch.Write("r.in", File.ReadAllText(scratch["r.in"]).Replace("ishot=5*2", "ishot=0,4*2, ibsmth=1, xinch=3", StringComparison.Ordinal));
        var json = MohoRun.Json("trace", scratch.Folder, "--out", scratch["out"]);
        var rows = Repository.Rows(scratch["out/times.csv"]);
        Assert.Equal(["setting-not-applied", "unknown-setting", "switched-off"], json.WarningCodes());
        Assert.Equal(json.Number("picks"), rows.Count);
        Assert.All(rows, row => Assert.Equal(row["shot_x_km"] == "5", row["status"] == "off" && row["reason"].Contains("ishot", StringComparison.Ordinal)));
        Assert.Equal(json.Number("traced"), TimeFile.Read(scratch["out/tx.out"], []).Count);
        Assert.Equal(rows.Count, MohoRun.Json("trace", scratch.Folder, "--all-picks").Number("traced"));
    }

    [Fact]
    public void Irayt_gives_each_shot_its_own_groups()
    {
        using var scratch = Example();
        scratch.Write("r.in", " &trapar imodf=1, ishot=2*1, xshot=5,50.5, ray=2.2,4.2, iraysl=1, irayt=0,0,0,1, 0,0,1,1\n &end\n &invpar ivray=4,4\n &end\n");
        var project = RayinvrFiles.Read(scratch.Folder);
        var groups = project.Survey.Picks.Where(pick => project.Phases.Single(phase => phase.Name == pick.Phase).Code == 4).DistinctBy(pick => pick.Shot)
            .Select(pick => string.Join(' ', project.Phases.Single(phase => phase.Name == pick.Phase).Groups.Select(RayCodes.Format)));
        Assert.Equal(["4.2", "2.2 4.2"], groups);
    }

    [Theory]
    [InlineData("invert")]
    [InlineData("convert")]
    public void Inputs_are_never_overwritten(string command)
    {
        using var scratch = Example();
        Assert.Equal(2, MohoRun.Of(command, scratch.Folder, "--out", scratch.Folder + "/").ExitCode);
    }

    [Theory]
    [InlineData("v.in")]
    [InlineData("r.in")]
    [InlineData("tx.in")]
    [InlineData("f.in")]
    public void Damaged_files_never_crash(string name)
    {
        using var scratch = new Scratch();
        foreach (var file in new[] { "v.in", "r.in", "f.in" })
        {
            File.Copy(Repository.Data($"rays/floating-reflectors/{file}"), scratch[file]);
        }

        var picks = File.ReadLines(Repository.Data("rays/floating-reflectors/tx.in")).SkipWhile(line => !line.Contains("65.000     1.000", StringComparison.Ordinal)).Take(170);
        scratch.Write("tx.in", string.Join('\n', picks.Where((_, i) => i % 14 == 0)));
        Damage.NeverCrashes(Encoding.UTF8.GetBytes(File.ReadAllText(scratch[name])), bytes =>
        {
            scratch.Write(name, bytes);
            if (RayinvrFiles.Read(scratch.Folder) is { Model: { } model } project)
            {
                new LayeredTracer(model).Trace(project.Survey, project.Phases);
            }
        });
    }

    [Fact]
    public void Real_samples_load_and_trace()
    {
        var samples = Repository.ThirdParty("rayinvr-samples");
        Assert.Equal(9, RayinvrFiles.ReadModel(Path.Combine(samples, "v.no-final-newline.in")).Layers.Count);
        Assert.Equal(28, RaySettings.Read(Path.Combine(samples, "r.tabs.in")).Groups.Count);
        Assert.Equal([3, 10], RaySettings.Read(Path.Combine(samples, "r.null-values.in")).Groups[^1].Group.Conversions);
        var json = MohoRun.Json("trace", Path.Combine(samples, "obs500"));
        Assert.True(json.Number("traced") > 0);
        Assert.Equal(json.Number("picks"), json.Number("traced") + json.Number("lost") + json.Number("switched_off"));
    }

    private static Scratch Example()
    {
        var scratch = new Scratch();
        Array.ForEach(["v.in", "r.in", "tx.in"], name => File.Copy(Repository.Example($"rayinvr-basin/{name}"), scratch[name]));
        return scratch;
    }
}
