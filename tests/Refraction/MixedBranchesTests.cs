using System.Text.RegularExpressions;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

public class MixedBranchesTests
{
    [Fact]
    public void Direct_and_head_waves_are_told_apart_and_the_advice_cures_it()
    {
        using var scratch = new Scratch();
        MohoRun.Json("pick", Repository.Example("hammer-shots"), "--out", scratch.Folder);
        var warning = MohoRun.Json("timeterms", scratch.Folder, "--tie", "1=1").Items("warnings").Single(item => item.Text("code") == "mixed-branches");
        var ranges = Regex.Match(warning.Text("message")!, @"--ranges ([\d.,]+) ").Groups[1].Value;

        var cured = MohoRun.Json("timeterms", scratch.Folder, "--balance", "--ranges", ranges);
        Assert.DoesNotContain("mixed-branches", cured.WarningCodes());
        Assert.InRange(cured.Number("velocity_km_s"), 1.85, 2.1);
    }

    [Theory]
    [InlineData("nasp-shelf", "Pg")]
    [InlineData("nasp-shelf", "Pn")]
    [InlineData("northern-england", "Pg")]
    [InlineData("wise", "Pg")]
    public void Real_picks_of_one_phase_draw_no_warning(string example, string phase) =>
        Assert.DoesNotContain("mixed-branches", MohoRun.Json("timeterms", Repository.Example(example), "--phase", phase, "--balance").WarningCodes());

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_second_refractor_is_found_in_a_sample_but_a_basin_is_not_taken_for_one(bool hasMantle)
    {
        // A basin mimics a crossover only when nearly all the shots are at one end.
        double[] shots = hasMantle ? [0, 60, 150, 240, 300] : [0, 2, 4, 6, 8, 300];
        var random = new SeededRandom(2);
        double Delay(double xKm) => hasMantle ? 0 : Math.Min(xKm, 120) / 20;
        var picks = shots.SelectMany(shot => Enumerable.Range(1, 1000).Where(i => shot < 300 || i % 20 == 0).Select(i =>
        {
            var (x, range) = (0.3 * i, Math.Abs(0.3 * i - shot));
            return new Pick($"S{shot}", $"R{i}", Math.Min(range / 6, hasMantle ? 6 + range / 8 : 1e3) + Delay(shot) + Delay(x) + 0.05 * random.Normal(), range);
        }));
        Assert.Equal(hasMantle, MixedBranches.Doubts(TimeTerms.Solve(picks, new() { BalancesUntied = true }), new(false)).Any());
    }
}
