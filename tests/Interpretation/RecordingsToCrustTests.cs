using Moho.Benchmarks.Blind;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tests.Interpretation;

public class RecordingsToCrustTests
{
    [Fact]
    public void Noisy_recordings_give_the_Moho_with_no_settings()
    {
        using var scratch = new Scratch();
        var truth = new SyntheticSurvey(101, isMarine: false, isFlat: false, gathers: 7, spacingKm: 4).Write(scratch["survey"]);

        var result = MohoRun.Json("interpret", scratch["survey"], "--out", scratch["result"]);

        var moho = result.Items("profiles")[0].Items("moho").Where(node => node.Number("x_km") is > 30 and < 270).ToList();
        Assert.InRange(Statistics.Rms(moho.Select(node => node.Number("depth_km") - truth(node.Number("x_km")))), 0, 1.5);
        Assert.Superset(new HashSet<string?> { "Pg", "Pn", "PmP" }, SurveyFiles.Read(scratch["result"]).Picks.Select(pick => pick.Phase).ToHashSet());
    }

    [Fact]
    public void A_second_run_keeps_corrected_picks_and_models_and_picks_new_files()
    {
        using var scratch = new Scratch();
        var shots = Directory.GetFiles(Repository.Example("hammer-shots"), "*.sgy").Order(StringComparer.Ordinal).ToList();
        shots[1..].ForEach(shot => scratch.Write($"survey/{Path.GetFileName(shot)}", File.ReadAllBytes(shot)));
        string[] command = ["interpret", scratch["survey"], "--out", scratch["result"], "--quick"];
        MohoRun.Json(command);
        var first = SurveyFiles.Read(scratch["result"]);
        var moved = first.Picks[10] with { TimeS = first.Picks[10].TimeS + 0.002 };
        var deleted = first.Picks[11];
        Moho.Formats.Surveys.PickTable.Write([.. first.AllPicks.Where(pick => pick != deleted).Select(pick => pick == first.Picks[10] ? moved : pick)], scratch["result/picks.csv"]);
        var modelPath = Directory.GetFiles(scratch["result/profiles"], "model.json", SearchOption.AllDirectories)[0];
        var model = Model2DFiles.Read(modelPath);
        Model2DFiles.Write(model with { Layers = [model.Layers[0] with { TopVelocity = NodeLine.Constant(0.456) }, .. model.Layers.Skip(1)] }, modelPath);

        MohoRun.Json(command);
        scratch.Write($"survey/{Path.GetFileName(shots[0])}", File.ReadAllBytes(shots[0]));
        var result = MohoRun.Json(command);

        var last = SurveyFiles.Read(scratch["result"]);
        Assert.Equal(moved.TimeS, last.Picks.Single(pick => (pick.Shot, pick.Station) == (moved.Shot, moved.Station)).TimeS);
        Assert.DoesNotContain(last.AllPicks, pick => (pick.Shot, pick.Station) == (deleted.Shot, deleted.Station));
        Assert.Equal(shots.Count, last.Picks.DistinctBy(pick => pick.Shot).Count());
        Assert.Equal(0.456, Model2DFiles.Read(modelPath).Layers[0].TopVelocity!.At(0));
        Assert.Contains(result.Items("assumptions"), assumption => assumption.Text("statement")!.Contains("corrected one", StringComparison.Ordinal));
    }

    [Fact]
    public void Picks_that_belong_to_other_recordings_are_never_replaced()
    {
        using var scratch = new Scratch();
        var theirs = scratch.Write("picks.csv", "shot,station,time_s\nA,B,1\n");

        var run = MohoRun.Of("interpret", Repository.Example("hammer-shots"), "--out", scratch.Folder);

        Assert.Equal(2, run.ExitCode);
        Assert.Equal("shot,station,time_s\nA,B,1\n", File.ReadAllText(theirs));
    }
}
