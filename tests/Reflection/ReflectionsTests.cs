using Moho.Numerics;
using Moho.Reflection;
using Moho.Surveys;
using Moho.Tests.Rays.Flat;

namespace Moho.Tests.Reflection;

public class ReflectionsTests
{
    private static readonly (string, double, double) Pg = ("Pg", 12, 105), PmP = ("PmP", 60, 200);
    private static readonly SyntheticCrust Thinned = new() { Recovery = 0.25, Windows = [Pg, PmP] };

    private static readonly Dictionary<string, (SyntheticCrust Crust, double RmsKm)> Cases = new()
    {
        ["no Pg"] = (Thinned with { Windows = [PmP] }, 0.8),
        ["slow cover"] = (Thinned with { CoverKmS = 2.6 }, 0.5),
        ["steep Moho"] = (Thinned with { MohoKm = x => 27.5 + 2.5 * Math.Sin(x / 20) }, 0.5),
        ["lateral change"] = (Thinned with { Sideways = x => 1 + 0.012 * Math.Tanh((x - 190) / 60) }, 0.5),
        ["mid-crustal relief"] = (Thinned with { BoundariesKm = [x => 16 + 2 * Math.Sin(x / 40)], Windows = [Pg, PmP, ("PcP", 30, 125)] }, 0.5),
        ["five land shots"] = (Thinned with { Layout = Land([0, 75, 150, 225, 300], 100), Recovery = 1, WaterKm = 0 }, 0.6),
        ["ocean"] = (new()
        {
            Layout = [.. Enumerable.Range(0, 100).Select(i => new Site($"S{i}", SiteKind.Shot) { XKm = i, WaterDepthKm = 4, ShotDepthKm = 0.01 }),
                .. Enumerable.Range(1, 8).Select(i => new Site($"R{i}", SiteKind.Station) { XKm = 11 * i + 0.1, WaterDepthKm = 4 })],
            WaterKm = 4,
            CoverKmS = 2.1,
            CoverKm = x => 0.6 + 0.3 * Math.Sin(x / 9),
            BoundariesKm = [_ => 7],
            CrustKmS = [5.6, 6.9],
            MohoKm = x => 11.5 + 0.6 * Math.Sin(x / 15),
            NoiseS = 0.04,
            Windows = [("Pg", 4, 12), ("PmP", 12, 45)],
        }, 0.25),
    };

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Other_crusts_and_layouts_are_recovered_within_their_errors(string name)
    {
        var (crust, rmsKm) = Cases[name];
        var depths = Reflections.Fit(crust.Make(seed: 7), "PmP").Depths.Select(depth =>
            (Km: depth.DepthKm.Value - crust.MohoKm(depth.XKm), depth.DepthKm.StandardError, depth.Fold)).ToList();
        Assert.InRange(Statistics.Rms(depths.Where(depth => depth.Fold >= 3).Select(depth => depth.Km)), 0, rmsKm);
        Assert.InRange(depths.Count(depth => Math.Abs(depth.Km) < 2 * depth.StandardError) / (double)depths.Count, 0.9, 1);
    }

    [Fact]
    public void The_generator_matches_the_image_source_of_a_dipping_plane()
    {
        var crust = new SyntheticCrust { CoverKm = _ => 1, CoverKmS = 6, CrustKmS = [6], BoundariesKm = [], WaterKm = 0, MohoKm = x => 20 + 0.1 * x };
        var sites = Land([0], 40);
        var (x, cosine) = (sites[^1].XKm!.Value, 1 / Math.Sqrt(1.01));
        Assert.Equal(Math.Sqrt(x * x + 4 * 20 * cosine * (20 + 0.1 * x) * cosine) / 6, crust.TimeS("PmP", sites[0], sites[^1]), 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.001)]
    public void An_exact_hyperbola_is_taken_at_its_word_at_any_scale(double scale)
    {
        var fit = Reflections.Fit(Gather(x => double.Hypot(x, 60 * scale) / 6.3, scale), "PmP");
        Assert.Equal(6.3, fit.VelocityKmS.Value, 0.005);
        Assert.All(fit.Depths, depth => Assert.Equal(30 * scale, depth.DepthKm.Value, 0.05 * scale));
    }

    [Fact]
    public void A_known_overburden_leaves_only_the_last_layer_to_find()
    {
        var truth = new Moho.Rays.Flat.FlatRays(FlatRaysTests.Smith(hasGradient: false));
        var survey = Gather(x => truth.Arrivals([x], "PmP")[0].TimeS);
        var fit = Reflections.Fit(survey, "PmP", new() { Overburden = FlatRaysTests.Model((2.7, 5, 5), (6.3, 6.1, 6.1), (10, 6.8, 6.8), (0, 8, 8)) });
        Assert.Equal(25, fit.MeanDepthKm.Value, 0.1);
        Assert.Equal(6.48, fit.Overburden.Layers[2].VpKmS, 0.01);
    }

    [Fact]
    public void Turning_the_map_swapping_the_ends_and_the_thread_count_change_nothing()
    {
        var survey = (Thinned with { Recovery = 0.08, WaterKm = 0 }).Make(seed: 3);
        var turned = new Survey(
            survey.Sites.Select(site => site with { Kind = 1 - site.Kind, XKm = null, EastingKm = 400 + 0.8 * site.XKm, NorthingKm = 6000 + 0.6 * site.XKm }),
            survey.Picks.Select(pick => pick with { Shot = pick.Station, Station = pick.Shot }));
        var first = Reflections.Fit(survey, "PmP");
        Threads.Limit = 1;
        Assert.Equal(first.Depths, Reflections.Fit(survey, "PmP").Depths);
        var second = Reflections.Fit(turned, "PmP");
        Assert.Equal(first.MeanDepthKm.Value, second.MeanDepthKm.Value, 0.05);
        Assert.Equal(first.Depths[0].XKm, second.Depths[0].XKm, 1e-6);
    }

    [Fact]
    public void Wild_picks_are_named_and_barely_count()
    {
        var survey = Thinned.Make(seed: 7);
        var fit = Reflections.Fit(survey.With(picks: survey.Picks.Select((pick, i) => i % 12 == 0 ? pick with { TimeS = pick.TimeS + 1 + i % 3 } : pick)), "PmP");
        Assert.InRange(fit.Residuals.Count(residual => residual.IsOutlier) * 12.0 / fit.Residuals.Count, 0.95, 1.1);
        Assert.InRange(Statistics.Rms(fit.Depths.Where(depth => depth.Fold >= 3).Select(depth => depth.DepthKm.Value - Thinned.MohoKm(depth.XKm))), 0, 0.5);
    }

    [Fact]
    public void Picks_that_cannot_give_a_reflector_say_why()
    {
        Assert.Equal("not-a-reflection", Assert.Throws<UndeterminedException>(() => Reflections.Fit(Gather(x => x / 6 - 0.5), "PmP")).Code);
        var oneOffset = new Survey([], Enumerable.Range(0, 9).Select(i => new Pick($"A{i}", $"B{i}", 18 + 0.01 * i, 100) { Phase = "PmP" }));
        Assert.Equal("no-moveout", Assert.Throws<UndeterminedException>(() => Reflections.Fit(oneOffset, "PmP")).Code);
    }

    [Fact]
    public void Smiths_picks_give_his_crust()
    {
        var fit = Reflections.Fit(Moho.Formats.SurveyFiles.Read(Repository.Example("nasp-shelf")), "PmP");
        Assert.Equal(15, fit.Residuals.Count);
        Assert.Equal(26.2, fit.MeanDepthKm.Value, 1.0);
        Assert.Equal(6.4, fit.VelocityKmS.Value, 0.1);
        Assert.All(fit.Residuals.Where(residual => residual.IsOutlier), residual => Assert.Equal("DU1", residual.Pick.Pick.Station));
    }

    internal static Site[] Land(double[] shotsKm, int stations) =>
    [
        .. shotsKm.Select(x => new Site($"S{x}", SiteKind.Shot) { XKm = x }),
        .. Enumerable.Range(1, stations).Select(i => new Site($"R{i}", SiteKind.Station) { XKm = 3 * i + 0.2 }),
    ];

    private static Survey Gather(Func<double, double> timeS, double scale = 1)
    {
        var sites = Land([0], 60).Select(site => site with { XKm = site.XKm * scale }).ToList();
        return new(sites, sites.Skip(15)
            .Select(site => new Pick("S0", site.Id, Math.Round(timeS(site.XKm!.Value) / scale, 3) * scale, site.XKm.Value) { Phase = "PmP" }));
    }
}
