using CsCheck;
using Moho.Formats;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

public class ReversedLineTests
{
    private static readonly Estimate Cover = new(4, null);

    [Theory]
    [InlineData(4.4, 5.11, 6.57, 5.68, 8.7)]
    [InlineData(4.9, 5.42, 5.66, 5.53, 2.3)]
    [InlineData(4.9, 5.24, 5.34, 5.29, 1.3)]
    [InlineData(6.43, 7.84, 8.10, 7.97, 1.3)]
    [InlineData(5.0, 6.25, 6.53, 6.38, 1.6)]
    public void Dips_match_Smith(double cover, double down, double up, double velocity, double dipDeg)
    {
        var plane = DippingRefractor.Solve(new(cover, null), new(down, null), new(up, null));

        Assert.Equal(velocity, plane.VelocityKmS.Value, 0.01);
        Assert.Equal(dipDeg, plane.DipDeg.Value, 0.1);
    }

    [Fact]
    public void A_plane_is_recovered_from_either_end() => Gen.Double[-1, 10].Sample(dip =>
    {
        var survey = PlaneRefractor.Survey(dip, [0, 40], Interpolation.Spaced(0, 40, 11));
        var plane = DippingRefractor.Solve(ReversedLine.Of(survey), Cover);
        var mirrored = DippingRefractor.Solve(ReversedLine.Of(survey, ("S40", "S0")), Cover);

        Assert.Equal(6, plane.VelocityKmS.Value, 1e-9);
        Assert.Equal(dip, plane.DipDeg.Value, 1e-8);
        Assert.Equal(-dip, mirrored.DipDeg.Value, 1e-8);
        Assert.Equal(PlaneRefractor.PerpendicularKm(dip, 40) / Math.Cos(double.DegreesToRadians(dip)), plane.UnderB!.VerticalKm.Value, 1e-8);
        Assert.Equal(40 - plane.ReversedKm!.Value.ToKm, mirrored.ReversedKm!.Value.FromKm, 1e-8);
        Assert.Empty(plane.Warnings);
    }, iter: 20, seed: "0000000000a1");

    [Fact]
    public void Only_the_overlap_of_the_shifted_spreads_is_reversed()
    {
        DippingRefractor From(params double[] stations) => DippingRefractor.Solve(ReversedLine.Of(PlaneRefractor.Survey(0, [0, 40], stations)), Cover);

        var halfCritical = Math.Tan(Math.Asin(4 / 6.0));
        Assert.Equal(10 + halfCritical, From(10, 20, 30).ReversedKm!.Value.FromKm, 1e-9);
        Assert.Equal(30 - halfCritical, From(10, 20, 30).ReversedKm!.Value.ToKm, 1e-9);
        Assert.Equal("unreversed", Assert.Single(From(19.5, 20, 20.5).Warnings).Code);
    }

    [Fact]
    public void A_wedge_imitates_dip()
    {
        Estimate Seen(double slope) => new(DippingRefractor.ApparentVelocityUnderWedgeKmS(6, 6.8, 8, slope), null);

        Assert.Equal(0.1, DippingRefractor.Solve(new(6, null), Seen(0.1), Seen(-0.1)).FalseDipSlope(6.8).Value, 1e-9);
        Assert.Equal(5.45, DippingRefractor.ApparentVelocityKmS(2.5, 5.85, 2), 0.01);
    }

    [Theory]
    [InlineData("Barra/S.Jura", 6.15, 0.416)]
    [InlineData("Tiree/Iona", 6.00, 0.008)]
    [InlineData("Iona/Kintyre", 5.95, 0.310)]
    [InlineData("Mull/Kintyre", 5.90, 0.127)]
    [InlineData("Mull/N.Jura", 5.75, 0.043)]
    [InlineData("N.Jura/Kintyre", 5.25, 0.000)]
    [InlineData("S.Jura/Kintyre", 5.25, 0.001)]
    public void The_scan_matches_Summers(string pair, double velocity, double sumS2)
    {
        var best = Minus("wise-minus.csv", pair).Scan(Interpolation.Spaced(5, 6.4, 29)).MinBy(trial => trial.SumOfSquaresS2);

        Assert.Equal(velocity, best.VelocityKmS, 1e-9);
        Assert.Equal(sumS2, best.SumOfSquaresS2, 0.001);
    }

    [Fact]
    public void Minus_times_match_Smith()
    {
        var orkney = Minus("nasp-minus.csv", "DU1_DU2").VelocityKmS;
        var minch = Minus("nasp-minus.csv", "IGS2_MIR_A").VelocityKmS;

        Assert.Equal(6.40, orkney.Value, 0.03);
        Assert.Equal(0.243, orkney.StandardError!.Value, 0.001);
        Assert.Equal(6.59, minch.Value, minch.StandardError!.Value);
    }

    [Fact]
    public void Plus_minus_is_exact_on_a_crooked_line_with_any_delays()
    {
        var random = new SeededRandom(2);
        var shots = Enumerable.Range(1, 8).Select(i => (Site: new Site($"S{i}", SiteKind.Shot) { EastingKm = 10 * i, NorthingKm = random.Uniform(-9, 9) }, DelayS: random.Uniform(0.1, 0.6))).ToList();
        Site[] ends = [new("A", SiteKind.Station) { EastingKm = 0, NorthingKm = 0 }, new("B", SiteKind.Station) { EastingKm = 90, NorthingKm = 0 }];
        var map = new Survey([.. ends, .. shots.Select(shot => shot.Site)], []);
        var picks = from shot in shots from end in ends let range = map.Between(shot.Site, end)!.Value.RangeKm select new Pick(shot.Site.Id, end.Id, range / 6 + shot.DelayS + 0.2, range) { Phase = "Pg" };

        var result = PlusMinus.Solve(ReversedLine.Of(map.With(picks: picks)), new() { ReciprocalTimeS = new(15.4, null) });

        Assert.All(shots.Zip(result.Sites), pair => Assert.Equal(pair.First.DelayS, pair.Second.DelayS.Value, 1e-9));
        Assert.All(result.Minus.Pairs(0.02), pair => Assert.Equal(6, pair.VelocityKmS.Value, 1e-9));
        Assert.Equal("no-cover-velocity", Assert.Single(result.Warnings).Code);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void Plus_minus_errors_cover_the_truth_with_an_observed_or_extrapolated_reciprocal(double firstStationKm)
    {
        var random = new SeededRandom(8);
        var depths = Enumerable.Range(0, 400).Select(_ => PlaneRefractor.Survey(0, [0, 40], Interpolation.Spaced(firstStationKm, 40 - firstStationKm, 33), () => 0.01 * random.Normal()))
            .Select(survey => PlusMinus.Solve(ReversedLine.Of(survey), new() { CoverVelocityKmS = Cover }).Sites[10].DepthKm!.Value);

        Assert.InRange(depths.Count(depth => Math.Abs(depth.Value - 1) < 2 * depth.StandardError) / 400.0, 0.93, 0.99);
    }

    [Fact]
    public void Unlabelled_picks_need_no_settings()
    {
        var dip = MohoRun.Json("dip", Repository.Example("reversed-spread"));
        var sites = MohoRun.Json("plusminus", Repository.Example("reversed-spread")).Items("sites");

        Assert.Equal(2.5, dip.Number("dip_deg"), 0.1);
        Assert.Equal(2.4, dip.Number("velocity_km_s"), 0.02);
        Assert.All(sites, site => Assert.Equal(0.005 + site.Number("x_km") * 0.04366, site.Number("depth_km"), 0.0004));
    }

    [Fact]
    public void One_end_or_several_phases_are_refused_unless_overridden()
    {
        Assert.Equal(3, MohoRun.Of("plusminus", Repository.Example("reversed-spread"), "--shot", "West").ExitCode);
        Assert.Contains("--phase", MohoRun.Of("minus", Repository.Example("wise")).Errors);
        var anyPhase = MohoRun.Json("minus", Repository.Example("wise"), "--ends", "BARRA,S-JURA", "--ranges", "0,150", "--any-phase");
        Assert.Equal(6.133, anyPhase.Number("velocity_km_s"), 0.001);
    }

    [Fact]
    public void The_airgun_equations_match_an_independent_calculation()
    {
        var (offset, depth) = AirgunTrace.Meet(20, 3.8965 - 0.1863, 5.6757, 4, 6);

        Assert.Equal(2.004, offset, 0.001);
        Assert.Equal(2.017, depth, 0.001);
    }

    [Fact]
    public void The_airgun_method_is_exact_for_a_dipping_plane_where_the_published_one_is_not()
    {
        var line = ReversedLine.Of(PlaneRefractor.Survey(3, Interpolation.Spaced(6, 34, 57), [0, 40]));
        double WorstKm(ReversedAirgun result) =>
            result.FromA.Concat(result.FromB).Max(point => Math.Abs(point.DepthKm.Value - PlaneRefractor.PerpendicularKm(3, point.XKm) / Math.Cos(double.DegreesToRadians(3))));

        var exact = ReversedAirgun.Solve(line, new() { CoverVelocityKmS = Cover });

        Assert.InRange(WorstKm(exact), 0, 0.001);
        Assert.All(exact.Velocities, node => Assert.Equal(6, node.VelocityKmS.Value, 0.001));
        Assert.InRange(WorstKm(ReversedAirgun.Solve(line, new() { CoverVelocityKmS = Cover, IsAsPublished = true })), 0.05, 0.3);
    }

    [Fact]
    public void The_airgun_method_finds_a_basin_within_its_errors()
    {
        var line = ReversedLine.Of(SurveyFiles.Read(Repository.Example("airgun-line")));

        var result = ReversedAirgun.Solve(line, new() { CoverVelocityKmS = Cover, DelaysS = (new(0.1863, null), new(0.1863, null)) });

        var misses = result.FromA.Concat(result.FromB).Select(p => (Km: p.DepthKm.Value - 1 - 0.6 * Math.Exp(-Math.Pow((p.XKm - 22) / 8, 2)), Error: p.DepthKm.StandardError!.Value)).ToList();
        Assert.InRange(Statistics.Rms(misses.Select(miss => miss.Km)), 0, 0.07);
        Assert.InRange(Statistics.Rms(misses.Select(miss => miss.Km / miss.Error)), 0.3, 2);
    }

    // Summers's stations were reoccupied under new names, so the ends are told apart by their order.
    private static MinusTimes Minus(string file, string name)
    {
        var rows = Repository.Rows(Repository.Data($"refraction/{file}")).Where(row => row["case"] == name).GroupBy(row => row["shot"]);
        var picks = rows.SelectMany(shot => shot.Select((row, end) => new Pick(shot.Key, end == 0 ? "A" : "B", row.Number("time_s"), row.Number("range_km"))));
        return MinusTimes.Of(ReversedLine.Of(new([], picks)));
    }
}
