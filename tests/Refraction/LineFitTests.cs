using CsCheck;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

public class LineFitTests
{
    [Fact]
    public void The_31_NASP_lines_match_Smith_and_an_independent_calculation()
    {
        var picks = Repository.Rows(Repository.Data("refraction/nasp-lines.csv")).ToLookup(row => row["case"]);
        var cases = Repository.Rows(Repository.Data("refraction/nasp-line-results.csv"));

        Assert.Equal(31, cases.Count);
        Assert.All(cases, row =>
        {
            var fit = LineFit.Of([.. picks[row["case"]].Select(pick => (pick.Number("range_km"), pick.Number("time_s") + pick.Number("correction_s")))]);
            (string Name, double Value, double Tolerance)[] results =
                [("velocity", fit.VelocityKmS.Value, 0.025), ("velocity_se", fit.VelocityKmS.StandardError!.Value, 0.025), ("intercept", fit.InterceptS.Value, 0.07), ("sigma", fit.SigmaS!.Value, 0.035)];
            Assert.All(results, result => Assert.Equal(row.Number(result.Name), result.Value, result.Tolerance));
            Assert.All(results, result => Assert.Equal(row.Number($"numpy_{result.Name}"), result.Value, 0.00051));
            Assert.Equal(row.Number("numpy_intercept_se"), fit.InterceptS.StandardError!.Value, 0.00051);
        });
    }

    [Theory]
    [InlineData("6.3 Tiree (21, 22, 23) N", 6.56, 0.015)]
    [InlineData("6.3 M. Jura S", 5.89, 0.015)]
    [InlineData("6.3 M. Jura (9, 10, 11, 12, 13) N", 5.88, 0.015)]
    [InlineData("6.3 S. Jura (8, 6, 5) S", 5.32, 0.015)]
    [InlineData("6.3 Iona (W1 + W2) S", 5.92, 0.015)]
    [InlineData("6.3 Letterpin (Pn) N", 7.05, 0.015)]
    [InlineData("6.3 Barra (Pn) S", 8.19, 0.07)]
    [InlineData("6.7 Mull (W1 + W2) N", 6.03, 0.015)]
    [InlineData("6.7 Kintyre (W2 only) N", 5.94, 0.015)]
    [InlineData("6.7 Cundry Mains N", 5.99, 0.015)]
    public void WISE_lines_match_Summers(string name, double published, double tolerance)
    {
        var lines = MohoRun.Json("fit", Repository.Data("refraction/wise-lines.csv"), "--by", "case", "--subtract", "subtract_s").Items("lines");

        Assert.Equal(published, lines.Single(line => line.Text("name") == name).Number("velocity_km_s"), tolerance);
    }

    [Fact]
    public void A_weighted_fit_agrees_with_general_least_squares() =>
        Gen.Select(Gen.Int[0, 100_000], Gen.Int[3, 30]).Sample((seed, count) =>
        {
            var random = new SeededRandom(seed);
            var points = Enumerable.Range(0, count).Select(i => (X: 1000 + i + random.Uniform(), T: 100 + i / 6.0 + random.Normal())).ToList();
            var errors = points.ConvertAll(_ => random.Uniform(0.01, 1));
            var fit = LineFit.Of(points, errors);
            var general = LeastSquares.Linear([.. points.Select(p => new[] { 1, p.X })], [.. points.Select(p => p.T)], [.. errors.Select(e => 1 / e)])!;

            Assert.Equal(general[1].Value, fit.SlownessSKm.Value, 1e-8);
            Assert.Equal(1, fit.InterceptS.StandardError!.Value / general[0].StandardError!.Value, 1e-6);
            Assert.Equal(1, fit.Covariance!.Value / (general.UnitCovariance[0][1] * general.Sigma!.Value * general.Sigma.Value), 1e-6);
        }, iter: 50, seed: "0000000000a1");

    [Fact]
    public void The_limits_and_the_test_of_equal_slopes_hold_at_their_stated_levels()
    {
        var random = new SeededRandom(5);
        LineFit Noisy(double interceptS) => LineFit.Of([.. Enumerable.Range(1, 6).Select(i => (10.0 * i, interceptS + 10.0 * i / 6 + 0.1 * random.Normal()))]);
        var pairs = Enumerable.Range(0, 2000).Select(_ => (A: Noisy(0), B: Noisy(1))).ToList();

        Assert.InRange(pairs.Count(pair => pair.A.VelocityLimits() is { LowKmS: < 6, HighKmS: > 6 }) / 2000.0, 0.935, 0.965);
        Assert.InRange(pairs.Count(pair => LineComparison.Pool([pair.A, pair.B]).Probability < 0.05) / 2000.0, 0.035, 0.065);
        Assert.InRange(pairs.Count(pair => LineComparison.Slopes(pair.A, pair.B)!.Value.Probability < 0.05) / 2000.0, 0.03, 0.065);
    }

    [Fact]
    public void The_mean_weighted_by_error_is_Smiths() => Assert.Equal(5.84, LineComparison.Average([new(5.94, 0.10), new(4.98, 0.84)]).ByError!.Value.Value, 0.01);

    [Fact]
    public void Regression_on_both_positions_removes_the_bias_of_dip()
    {
        var survey = PlaneRefractor.Survey(dipDeg: 3, shotsKm: [0, 4, 8, 12, 16, 20], stationsKm: [60, 61, 62]);

        Assert.Equal(6 / Math.Cos(double.DegreesToRadians(3)), PositionFit.Of(survey, survey.Picks).VelocityKmS.Value, 1e-9);
        Assert.Equal(DippingRefractor.ApparentVelocityKmS(4, 6, 3), PositionFit.Of(survey, survey.Picks).ForwardKmS.Value, 1e-9);
        Assert.True(LineFit.Of(survey.Picks).VelocityKmS.Value > 6.3);
        Assert.Throws<UndeterminedException>(() => PositionFit.Of(survey, [.. survey.Picks.Where(pick => pick.Shot == "S0")]));
    }

    [Fact]
    public void Residuals_give_the_thickness_of_the_cover()
    {
        var survey = PlaneRefractor.Survey(dipDeg: 0, shotsKm: [0, 5], stationsKm: [40, 50]);

        var profile = ResidualProfile.Of(survey, survey.Picks, 6, 4, stationDelayS: Math.Sqrt(1 / 16.0 - 1 / 36.0));

        Assert.All(profile.Shots, shot => Assert.Equal(1, shot.SedimentKm!.Value.Value, 1e-9));
    }

    [Fact]
    public void A_gather_is_parted_into_its_sides()
    {
        var picks = PlaneRefractor.Survey(dipDeg: 0, shotsKm: [20], stationsKm: [0, 5, 30, 35, 40]).Picks;

        Assert.Equal([("S20 W", 2), ("S20 E", 3)], PickGathers.By(picks, SiteKind.Shot, splitsSides: true).Select(side => (side.Name, side.Picks.Count)));
        Assert.Equal(3, PickGathers.OnSide(picks, SiteKind.Station, GatherSide.West).Count);
    }

    [Fact]
    public void The_command_takes_a_bare_table_and_applies_a_correction_only_on_request()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("line.csv", "Offset (m);Time (ms);correction_ms\n10;15,0;-1\n20;20,0;-1\n30;25,0;-1\n");

        var plain = MohoRun.Json("fit", path);
        var corrected = MohoRun.Json("fit", path, "--add", "correction_ms");

        Assert.Equal(2, plain.Number("velocity_km_s"), 1e-9);
        Assert.Equal(0.010, plain.Number("intercept_s"), 1e-9);
        Assert.Equal(["unused-correction"], plain.WarningCodes());
        Assert.Equal(0.009, corrected.Number("intercept_s"), 1e-9);
        Assert.Empty(corrected.WarningCodes());
        Assert.Equal(2, MohoRun.Of("fit", path, "--out", path).ExitCode);
    }

    [Fact]
    public void Subtracting_shot_terms_passes_the_acceptance_test()
    {
        using var scratch = new Scratch();
        var picks = scratch.Write("line.csv", "shot,station,range_km,time_s\nA,R,12,2.5\nB,R,24,4.1\nC,R,36,6.7\n");

        var fit = MohoRun.Json("fit", picks, "--shot-terms", scratch.Write("terms.csv", "site,term_s\nA,0.5\nB,0.1\nC,0.7\n"));

        Assert.Equal(6, fit.Number("velocity_km_s"), 1e-9);
        Assert.True(fit.GetProperty("correction_lowers_scatter").GetBoolean());
    }

    [Theory]
    [InlineData("10,2\n", 3)]
    [InlineData("10,2\n10,2.1\n10,2.2\n", 3)]
    [InlineData("10,3\n20,2.5\n30,2\n", 3)]
    [InlineData("10,2\n20,x\n", 2)]
    public void Picks_that_give_no_velocity_are_refused(string rows, int exitCode)
    {
        using var scratch = new Scratch();

        Assert.Equal(exitCode, MohoRun.Of("fit", scratch.Write("line.csv", $"range_km,time_s\n{rows}")).ExitCode);
    }

    [Fact]
    public void Two_picks_give_no_errors_and_a_bend_is_pointed_out()
    {
        using var scratch = new Scratch();

        Assert.Null(MohoRun.Json("fit", scratch.Write("two.csv", "range_km,time_s\n10,2\n20,4\n")).NumberOrNull("velocity_se_km_s"));
        Assert.Contains("not-straight", MohoRun.Json("fit", Repository.Example("reversed-spread"), "--shot", "west").WarningCodes());
    }
}
