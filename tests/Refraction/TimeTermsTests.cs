using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

public class TimeTermsTests
{
    private static readonly TimeTermOptions Tied = new() { Ties = [("S0", "R0")] };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Limits_of_95_percent_hold_the_truth_that_often(bool isWeighted)
    {
        List<bool> velocities = [], terms = [];
        for (var seed = 0; seed < 1500; seed++)
        {
            var truth = new SyntheticNetwork(seed, shots: 8, stations: 5);
            var picks = truth.Picks(0, kept: 0.7).Select(pick => pick with { UncertaintyS = isWeighted ? truth.Random.Uniform(0.03, 0.2) : 0.1 })
                .Select(pick => pick with { TimeS = pick.TimeS + pick.UncertaintyS!.Value * truth.Random.Normal() });
            var solution = TimeTerms.Solve(picks, Tied with { IsWeighted = isWeighted });
            bool Holds(Estimate estimate, double value) => Math.Abs(estimate.Value - value) <= solution.Factor95 * estimate.StandardError;
            velocities.Add(Holds(solution.Velocity, 6));
            terms.AddRange(solution.Terms.Select(term => Holds(term.TermS, truth.TermsS[term.Site])));
        }

        double Share(List<bool> held) => held.Average(yes => yes ? 1.0 : 0);
        TestContext.Current.TestOutputHelper!.WriteLine($"coverage: velocity {Share(velocities):P1}, terms {Share(terms):P1}");
        Assert.InRange(Share(velocities), 0.93, 0.97);
        Assert.InRange(Share(terms), 0.93, 0.97);
    }

    [Fact]
    public void Elimination_agrees_with_a_dense_solution()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var truth = new SyntheticNetwork(seed);
            var picks = truth.Picks(0.1, kept: 0.6);
            picks.Add(picks[3] with { TimeS = picks[3].TimeS + 0.05 });
            var names = truth.TermsS.Keys.Where(id => id != "R0").ToList();
            double[] Row(Pick pick) => [.. names.Select(id => (double)new[] { pick.Shot, pick.Station == "R0" ? "S0" : pick.Station }.Count(end => end == id)), pick.RangeKm];
            var dense = LeastSquares.Linear([.. picks.Select(Row)], [.. picks.Select(pick => pick.TimeS)])!;

            var solution = TimeTerms.Solve(picks, Tied);

            Assert.Equal(dense[names.Count].Reciprocal().StandardError!.Value, solution.Velocity.StandardError!.Value, 1e-8);
            Assert.All(names.Index(), site => Assert.Equal(dense[site.Index].Value, solution[site.Item].TermS.Value, 1e-9));
            Assert.All(names.Index(), site => Assert.Equal(dense[site.Index].StandardError!.Value, solution[site.Item].TermS.StandardError!.Value, 1e-9));
            Assert.Equal(names.Count + 1, solution.Residuals.Sum(residual => residual.Leverage), 1e-7);
        }
    }

    [Fact]
    public void Exchanging_shots_with_stations_or_shuffling_picks_changes_nothing()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var truth = new SyntheticNetwork(seed);
            var picks = truth.Picks(0.1, kept: 0.6);
            var solution = TimeTerms.Solve(picks, Tied);

            var mirrored = TimeTerms.Solve(picks.Select(pick => pick with { Shot = pick.Station, Station = pick.Shot }).OrderBy(_ => truth.Random.Uniform()), Tied);

            Assert.Equal(solution.Velocity.Value, mirrored.Velocity.Value, 1e-9);
            Assert.All(solution.Terms, term => Assert.Equal(term.TermS.Value, mirrored[term.Site].TermS.Value, 1e-9));
        }
    }

    [Fact]
    public void The_misfit_curve_and_variance_ratio_limits_match_solving_again()
    {
        var picks = new SyntheticNetwork(1).Picks(0.1);
        var free = TimeTerms.Solve(picks, Tied);
        var limit = free.VarianceRatioLimits!.Value.HighKmS;
        var held = TimeTerms.Solve(picks, Tied with { VelocityKmS = limit });

        Assert.Equal(held.RmsS, free.RmsAtVelocityS(limit), 1e-10);
        Assert.Equal(free.RmsS, held.RmsAtVelocityS(free.Velocity.Value), 1e-10);

        // F(0.95; 20, 76) is 1.710.
        Assert.Equal(1 + 20.0 / 76 * 1.710, Math.Pow(held.RmsS / free.RmsS, 2), 0.001);
    }

    [Fact]
    public void Anisotropy_regions_and_rising_velocity_are_recovered()
    {
        var truth = new SyntheticNetwork(2);
        static double Inside(Pick pick) => pick.RangeKm * (pick.Shot.Length + pick.Station[^1] * pick.Shot[^1]) % 7 / 7;
        var anisotropic = TimeTerms.Solve(truth.Picks(0.001, p => p.RangeKm / 8 * (1 - 0.03 * Math.Cos(2 * double.DegreesToRadians(p.AzimuthDeg!.Value - 170)))), Tied with { IsAnisotropic = true });
        var mixed = TimeTerms.Solve(truth.Picks(0, p => Inside(p) / 5.4 + (p.RangeKm - Inside(p)) / 6), Tied with { Regions = [new("granite", Inside)] });
        var rising = TimeTerms.Solve(truth.Picks(0.001, p => Math.Log(1 + 0.0005 * p.RangeKm / 6) / 0.0005), Tied with { VelocityRisesWithRange = true });

        Assert.Equal(6, anisotropic.Anisotropy!.Percent.Value, 0.02);
        Assert.Equal(170, anisotropic.Anisotropy.FastAzimuthDeg.Value, 0.1);
        Assert.Equal(5.4, mixed.RegionVelocities[0].VelocityKmS.Value, 1e-6);
        Assert.Equal(0.0005, rising.VelocityRisePerS!.Value.Value, 0.00002);
    }

    [Fact]
    public void Dip_iteration_removes_the_bias_of_a_dipping_plane()
    {
        var dip = double.DegreesToRadians(8);
        double Delay(double x) => (2 + x * Math.Sin(dip)) * Math.Sqrt(1 / 16.0 - 1 / 36.0);
        var picks = Line([0, 10, 90, 100], [10, 30, 50, 70], (a, b) => Math.Abs(a - b) * Math.Cos(dip) / 6 + Delay(a) + Delay(b)).Where(pick => pick.RangeKm > 0).ToList();
        var options = new TimeTermOptions { Ties = [("S10", "R10")] };

        Assert.Equal(6 / Math.Cos(dip), TimeTerms.Solve(picks, options).Velocity.Value, 1e-6);
        Assert.Equal(6, TimeTerms.Solve(picks, options with { DipCoverVelocityKmS = 4 }).Velocity.Value, 0.001);
    }

    [Fact]
    public void Planted_outliers_are_found_and_clean_data_seldom_has_any()
    {
        var falseAlarms = 0;
        for (var seed = 0; seed < 100; seed++)
        {
            var picks = new SyntheticNetwork(seed).Picks(0.05);
            falseAlarms += Math.Sign(TimeTerms.Solve(picks, Tied).Outliers.Count);
            (picks[20], picks[21], picks[70]) = (picks[20] with { TimeS = picks[20].TimeS + 5 }, picks[21] with { TimeS = picks[21].TimeS - 0.6 }, picks[70] with { TimeS = picks[70].TimeS + 1 });

            var robust = TimeTerms.Solve(picks, Tied with { IsRobust = true });

            Assert.Superset(new HashSet<Pick> { picks[20], picks[21], picks[70] }, robust.Outliers.Select(outlier => outlier.Pick).ToHashSet());
            Assert.Equal(6, robust.Velocity.Value, 0.03);
        }

        Assert.InRange(falseAlarms, 0, 12);
    }

    [Fact]
    public void An_untied_network_names_the_closest_pair_or_can_be_balanced()
    {
        var picks = Line([0, 98], [20, 50, 95]);

        var error = Assert.Throws<UndeterminedException>(() => TimeTerms.Solve(picks));
        var balanced = TimeTerms.Solve(picks, new() { BalancesUntied = true });

        Assert.Equal("untied", error.Code);
        Assert.Contains("--tie S98=R95", error.Message);
        Assert.All(balanced.Terms, term => Assert.Equal(0.5, term.TermS.Value, 1e-9));
        Assert.All(balanced.Terms, term => Assert.True(term.TermS.StandardError > 0.01));
    }

    [Fact]
    public void A_disconnected_network_needs_a_constraint_in_each_part()
    {
        List<Pick> picks = [.. Line([0, 98], [20, 50, 95]), .. Line([200, 300], [210, 250])];

        var error = Assert.Throws<UndeterminedException>(() => TimeTerms.Solve(picks, new() { Ties = [("S98", "R95")] }));

        Assert.Equal("disconnected", error.Code);
        Assert.Contains("--tie S200=R210", error.Message);
        Assert.Contains(TimeTerms.Solve(picks, new() { Ties = [("S98", "R95"), ("S200", "R210")] }).Warnings, warning => warning.Code == "disconnected");
    }

    [Fact]
    public void The_advised_tie_cures_a_network_that_an_earlier_tie_only_joined()
    {
        List<Pick> picks = [.. Line([0, 10], [150, 200]), .. Line([200, 210], [1, 50])];
        var options = new TimeTermOptions { Ties = [("S0", "R1")], VelocityKmS = 6, Survey = new([new("S0", SiteKind.Shot) { XKm = 0 }, new("R1", SiteKind.Station) { XKm = 1 }], picks) };

        var advice = Assert.Throws<UndeterminedException>(() => TimeTerms.Solve(picks, options)).Message;

        Assert.Contains("--tie S10=R150", advice);
        Assert.Equal(0.5, TimeTerms.Solve(picks, options with { Ties = [("S0", "R1"), ("S10", "R150")] })["S0"].TermS.Value, 1e-9);
    }

    [Fact]
    public void One_sided_shooting_gives_no_velocity_or_one_dictated_by_constraints()
    {
        var picks = Line([0, 10, 20], [60, 80, 100]);

        Assert.Equal("unreversed", Assert.Throws<UndeterminedException>(() => TimeTerms.Solve(picks, new() { FixedTerms = [("R60", 0.5)] })).Code);
        Assert.Contains(TimeTerms.Solve(picks, new() { FixedTerms = [("R60", 0.5)], Ties = [("S20", "R60")] }).Warnings, warning => warning.Code == "velocity-dictated");
        Assert.Equal(0.5, TimeTerms.Solve(picks, new() { FixedTerms = [("R60", 0.5)], VelocityKmS = 6 })["S0"].TermS.Value, 1e-9);
    }

    [Fact]
    public void Shots_and_stations_that_only_share_numbers_keep_their_own_terms()
    {
        double[] shots = [0, 45, 100], stations = [10, 60, 90];
        var picks = shots.SelectMany((x, i) => stations.Select((y, j) => new Pick($"{i}", $"{j}", Math.Abs(x - y) / 6 + 0.1 * i + 0.3 * j, Math.Abs(x - y))));

        var solution = TimeTerms.Solve(picks, new() { FixedTerms = [("station:0", 0)] });

        Assert.Equal(0.2, solution.Terms.Single(term => term is { Site: "2", Kind: SiteKind.Shot }).TermS.Value, 1e-9);
        Assert.Equal(0.6, solution.Terms.Single(term => term is { Site: "2", Kind: SiteKind.Station }).TermS.Value, 1e-9);
    }

    [Fact]
    public void A_design_forecast_matches_the_scatter_of_repeated_surveys()
    {
        var truth = new SyntheticNetwork(5);
        var forecast = SurveyDesign.Forecast(truth.Picks(0), 6, 0.1, Tied);

        var repeats = Enumerable.Range(0, 600).Select(_ => TimeTerms.Solve(truth.Picks(0.1), Tied)).ToList();

        Assert.InRange(Statistics.StandardDeviation([.. repeats.Select(r => r.Velocity.Value)]) / forecast.VelocityErrorKmS!.Value, 0.9, 1.1);
        Assert.InRange(Statistics.StandardDeviation([.. repeats.Select(r => r["R3"].TermS.Value)]) / forecast.Terms.Single(term => term.Site == "R3").TermS.StandardError!.Value, 0.9, 1.1);
        Assert.Equal("unreversed", Assert.Throws<UndeterminedException>(() => SurveyDesign.Forecast(Line([0, 10], [60, 80]), 6, 0.1)).Code);
    }

    [Theory]
    [InlineData("--tie", "D24=NOWHERE", "NOWHERE")]
    [InlineData("--tie", "D24", "SHOT=STATION")]
    [InlineData("--fix", "IGS1=soon", "not a number")]
    [InlineData("--ranges", "900,1000", "No picks")]
    public void A_bad_option_is_explained(string option, string value, string expected)
    {
        var run = MohoRun.Of("timeterms", Repository.Example("nasp-shelf"), "--phase", "Pn", option, value);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(expected, run.Errors);
    }

    private static List<Pick> Line(double[] shotsKm, double[] stationsKm, Func<double, double, double>? timeS = null) =>
        [.. shotsKm.SelectMany(a => stationsKm.Select(b => new Pick($"S{a}", $"R{b}", timeS?.Invoke(a, b) ?? Math.Abs(a - b) / 6 + 1, Math.Abs(a - b))))];
}
