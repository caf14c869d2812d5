using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Surveys;
using Moho.Tests.Reflection;

namespace Moho.Tests.Rays.Flat;

public class LayerFitTests
{
    private static readonly LayeredModel1D Start = FlatRaysTests.Model((1.5, 3.9, 3.9), (11, 5.9, 5.9), (17, 6.5, 6.5), (0, 7.9, 7.9));

    private static readonly SyntheticCrust Level = new()
    {
        Layout = ReflectionsTests.Land([0], 80),
        CoverKm = _ => 2,
        MohoKm = _ => 30,
        WaterKm = 0,
        Recovery = 1,
        NoiseS = 0.05,
        Windows = [("Pg", 15, 150), ("PcP", 30, 110), ("PmP", 60, 150), ("Pn", 140, 240)],
    };

    [Fact]
    public void Several_phases_give_the_layers_with_errors_that_match_the_scatter()
    {
        var clean = (Level with { NoiseS = 0 }).Make(0);
        var fits = Enumerable.Range(0, 25).Select(seed => new SeededRandom(seed))
            .Select(random => LayerFit.Solve(Start,
                clean.With(picks: clean.Picks.Select(pick => pick with { TimeS = pick.TimeS + 0.05 * random.Normal() })), held: ["v1"])).ToList();
        var truth = new Dictionary<string, double> { ["h1"] = 2, ["v2"] = 6.15, ["h2"] = 14, ["v3"] = 6.75, ["h3"] = 14, ["v4"] = 8.05 };
        Assert.Equal(1, Statistics.Rms(fits.SelectMany(fit => fit.Parameters)
            .Select(found => (found.Value.Value - truth[found.Name]) / found.Value.StandardError!.Value)), 0.25);
        Assert.Equal(30, fits.Average(fit => fit.DepthsKm[2].Value), 0.05);
    }

    [Fact]
    public void Lags_ignore_the_shot_instant_and_their_valley_holds_the_truth()
    {
        var survey = Level.Make(2);
        var start = FlatRaysTests.Model((2, 3.9, 3.9), (14, 6.15, 6.15), (17, 6.5, 6.5), (0, 8, 8));
        var fit = LayerFit.Solve(start, survey.With(picks: survey.Picks.Select(pick => pick with { TimeS = pick.TimeS + 3 })),
            ["v3", "h3"], options: new() { UsesLags = true });
        Assert.InRange(fit.Correlation(0, 1), 0.7, 1);
        var map = fit.Map("v3", "h3", [6.5, 6.75], [14, 17]);
        Assert.InRange(map.RmsS[1][0], 0.05, map.Limit95S!.Value);
        Assert.True(map.RmsS[0][1] > 3 * map.Limit95S);
    }

    [Fact]
    public void The_covers_share_of_a_lag_is_removed_through_the_time_terms()
    {
        var survey = (Level with { Layout = ReflectionsTests.Land([0, 240], 80), NoiseS = 0 }).Make(0);
        var bare = FlatRaysTests.Model((16, 6.15, 6.15), (14, 6.75, 6.75), (0, 8, 8));
        Assert.InRange(LayerFit.Compare(bare, survey, new() { UsesLags = true }).RmsS, 0.08, 1);
        Assert.InRange(LayerFit.Compare(bare, survey, new() { UsesLags = true, CoverVelocityKmS = 3.9 }).RmsS, 0, 0.03);
    }

    [Fact]
    public void Sites_give_the_depths_of_shots_and_receivers_at_sea()
    {
        Site[] sites = [new("A", SiteKind.Shot) { XKm = 0, WaterDepthKm = 3, ShotDepthKm = 0.1 }, .. Enumerable.Range(1, 9)
            .Select(i => new Site($"{i}", SiteKind.Station) { XKm = 20 * i, WaterDepthKm = 3 })];
        var survey = (Level with { Layout = sites, WaterKm = 3, NoiseS = 0 }).Make(0);
        var model = FlatRaysTests.Model((3, 1.5, 1.5), (2, 3.9, 3.9), (11, 6.15, 6.15), (14, 6.75, 6.75), (0, 8.05, 8.05));
        Assert.InRange(LayerFit.Compare(model, survey).RmsS, 0, 0.001);
    }

    [Fact]
    public void What_the_picks_cannot_determine_is_held_and_named()
    {
        var survey = (Level with { Windows = [("Pg", 15, 150)] }).Make(0);
        var fit = LayerFit.Solve(Start, survey);
        Assert.Equal(["h1", "v2"], fit.Parameters.Select(parameter => parameter.Name));
        Assert.Contains(fit.Warnings, warning => warning.Code == "held");
    }

    [Fact]
    public void Picks_beyond_the_grazing_ray_are_reported()
    {
        var survey = new Survey([], [new("A", "1", 30, 190) { Phase = "PmP" }, new("A", "2", 33, 210) { Phase = "PmP" }]);
        var comparison = LayerFit.Compare(FlatRaysTests.Smith(hasGradient: true), survey);
        Assert.Equal(210 - 201.3, comparison.Residuals[1].MissKm, 0.05);
        Assert.Equal("unreachable", Assert.Single(comparison.Warnings).Code);
        Assert.Contains("unreachable", MohoRun.Json("times", Repository.Example("models/nasp-line-d.csv"), "--offsets", "210", "--phases", "PmP").WarningCodes());
    }

    [Fact]
    public void Smiths_misfit_of_the_reflections_at_IGS1_is_reproduced()
    {
        var result = MohoRun.Json("times", Repository.Example("models/nasp-line-d.csv"), "--picks",
            Repository.Example("nasp-shelf"), "--phase", "PmP", "--station", "IGS1");
        Assert.Equal(0.099, Math.Pow(result.Number("rms_s"), 2), 0.005);
    }

    [Fact]
    public void Damaged_models_and_velocity_tables_never_crash()
    {
        using var scratch = new Scratch();
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("models/ocean.csv")), bytes =>
            new FlatRays(Moho.Formats.Models.Model1DFiles.Read(scratch.Write("m.csv", bytes))).Arrivals([0, 30], "P", "S"));
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("models/rookhope-velocities.csv")), bytes =>
            Wiechert.Invert(Moho.Formats.Models.ApparentVelocityFiles.Read(scratch.Write("v.csv", bytes)), new() { Trials = 3 }));
    }
}
