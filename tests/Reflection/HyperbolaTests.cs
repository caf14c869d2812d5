using Moho.Models;
using Moho.Numerics;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Tests.Reflection;

public class HyperbolaTests
{
    private static readonly SyntheticCrust Covered = new()
    {
        Layout = ReflectionsTests.Land([0, 30, 150, 180], 60),
        CoverKm = _ => 2,
        CoverKmS = 4,
        CrustKmS = [6.15],
        BoundariesKm = [],
        MohoKm = _ => 30,
        WaterKm = 0,
        NoiseS = 0,
        Recovery = 1,
        Windows = [("Pg", 10, 200), ("PmP", 60, 200), ("Pn", 130, 200)],
    };

    [Fact]
    public void A_datum_correction_takes_the_cover_out_exactly()
    {
        var survey = Covered.Make(1);
        var raw = LinePicks.Of(survey, "PmP");
        Assert.InRange(CommonMidpoints.Solve(raw).Depths.Average(depth => depth.DepthKm.Value), 31, 31.5);
        var solution = CommonMidpoints.Solve(Datum.Correct(survey, raw, 6, 4), new() { DatumDepthKm = 6 });
        Assert.Equal(6.15, solution.VelocityKmS.Value, 0.001);
        Assert.All(solution.Depths, depth => Assert.Equal(30, depth.DepthKm.Value, 0.02));
        Assert.Contains("below the datum", Assert.Throws<InputException>(() => Datum.Correct(survey, raw, 1, 4)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Corrected_matrices_of_a_level_crust_are_flat()
    {
        var survey = Covered.Make(1);
        foreach (var (phase, level, tolerance) in new[] { ("Pg", 0, 0.002), ("Pn", 48 * VerticalSlowness.Of(6.15, 8.05), 0.01), ("PmP", Math.Pow(48 / 6.15, 2), 0.1) })
        {
            Assert.All(new TravelTimeMatrix(Datum.Correct(survey, LinePicks.Of(survey, phase), 6, 4)).Points, point => Assert.Equal(level, point.Value, tolerance));
        }
    }

    [Fact]
    public void A_matrix_passes_through_its_picks_and_is_blank_away_from_them()
    {
        var matrix = new TravelTimeMatrix(LinePicks.Of(new SyntheticCrust { Windows = [("Pg", 12, 105)] }.Make(1), "Pg"), 6);
        Assert.True(matrix.IsDense);
        Assert.Equal(2, matrix.Sides.Count);
        var side = matrix.Sides[0];
        Assert.All(side.Points, point => Assert.Equal(point.Pick.Pick.ReducedTimeS(6), side.Column(point.Pick.StationKm, [point.Pick.ShotKm])[0], 1e-9));
        Assert.All(side.Column(200, [20, 300]), value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void Errors_match_the_scatter_of_noise_trials()
    {
        var sites = ReflectionsTests.Land([0, 12, 24], 60);
        var pairs = sites[..3].SelectMany(shot =>
            sites[30..].Select(station => new Pick(shot.Id, station.Id, 0, station.XKm!.Value - shot.XKm!.Value) { Phase = "PmP" })).ToList();
        var trials = Enumerable.Range(0, 300).Select(seed =>
        {
            var random = new SeededRandom(seed);
            var line = LinePicks.Of(new(sites, pairs.Select(pick => pick with { TimeS = double.Hypot(pick.RangeKm, 60) / 6.4 + 0.1 * random.Normal() })), "PmP");
            var solution = CommonMidpoints.Solve(line, new() { BinKm = 6, IsWeighted = true });
            var gather = Hyperbola.ByGather(line, SiteKind.Shot, isWeighted: true)[0].All!;
            return new[] { solution.VelocityKmS, solution.Depths[4].DepthKm, gather.VelocityKmS, gather.DepthKm };
        }).ToList();
        foreach (var (k, truth) in new[] { 6.4, 30, 6.4, 30 }.Index())
        {
            Assert.Equal(1, Statistics.Rms(trials.Select(trial => trial[k].Value - truth)) / Statistics.Rms(trials.Select(trial => trial[k].StandardError!.Value)), 0.12);
        }
    }

    [Fact]
    public void Far_offsets_give_a_greater_depth_in_a_layered_crust()
    {
        var survey = (Covered with { BoundariesKm = [_ => 16], CrustKmS = [6.15, 6.75] }).Make(1);
        Assert.InRange(Hyperbola.ByGather(LinePicks.Of(survey, "PmP"), SiteKind.Shot)[0].DepthDifferenceKm!.Value.Value, 1, 5);
    }

    [Theory]
    [InlineData(6.199, 15.5, 6.49, 25, 6.781, 6.795)]
    [InlineData(6.163, 15, 6.54, 30, 6.766, 6.778)]
    public void Lewiss_interval_velocities_are_reproduced(double upperKmS, double upperKm, double lowerKmS, double lowerKm, double byDepth, double dix)
    {
        var interval = IntervalVelocity.Between(new(upperKmS, null), upperKm - 6, new(lowerKmS, null), lowerKm - 6);
        Assert.Equal(byDepth, interval.ByDepthKmS.Value, 0.001);
        Assert.Equal(dix, interval.DixKmS.Value, 0.001);
    }
}
