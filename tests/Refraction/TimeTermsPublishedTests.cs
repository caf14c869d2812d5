using Moho.Formats;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

/// <summary>The theses' own solutions, recomputed from their picks.</summary>
public class TimeTermsPublishedTests
{
    private static readonly (string, string)[] WiseTies = [("W1-23", "BARRA"), ("W1-19", "VAUL"), ("W1-08", "S-JURA"), ("MULL-G", "MULL-W2"), ("IONA-W1", "IONA-W2")];

    [Theory]
    [InlineData("Pg", 6.131, 0.175, 0.128)]
    [InlineData("P*", 6.509, 0.096, 0.202)]
    [InlineData("Pn", 8.050, 0.040, 0.329)]
    public void NASP_shelf(string phase, double velocity, double error, double sigma)
    {
        var result = MohoRun.Json("timeterms", Repository.Example("nasp-shelf"), "--phase", phase, "--tie", "D24=IGS1");

        Assert.Equal(velocity, result.Number("velocity_km_s"), 0.0006);
        Assert.Equal(error, result.Number("velocity_se_km_s"), 0.0006);
        Assert.Equal(sigma, result.Number("sigma_s"), 0.0006);
    }

    [Fact]
    public void NASP_shelf_Pg_terms_at_Smiths_velocity()
    {
        var solution = TimeTerms.Solve(Example("nasp-shelf", "Pg"), new() { Ties = [("D24", "IGS1")], VelocityKmS = 6.10 });

        AssertTerms(solution, Table("time_terms.csv").Where(row => row["solution"] == "shelf_Pg"), "site", 40, 0.06);
    }

    [Fact]
    public void Faeroe_Pg2_with_its_terms_and_site_errors()
    {
        var solution = TimeTerms.Solve(Case("tt_faeroe_Pg2"), new() { Ties = [("C49", "F6")] });

        Assert.Equal(5.647, solution.Velocity.Value, 0.0006);
        Assert.Equal(0.084, solution.Velocity.StandardError!.Value, 0.0006);
        AssertTerms(solution, Table("time_terms.csv").Where(row => row["solution"] == "faeroe_Pg2"), "site", 28, 0.03);
        Assert.Equal(0.02, solution["DU4"].BerryWestErrorS!.Value, 0.015);
        Assert.Equal(0.12, solution["C46"].BerryWestErrorS!.Value, 0.015);
        Assert.Equal(0.06, solution["B11"].BerryWestErrorS!.Value, 0.015);
    }

    [Fact]
    public void Faeroe_Pn_is_weakly_determined()
    {
        var solution = TimeTerms.Solve(Case("tt_faeroe_Pn"), new() { Ties = [("B1", "DU4")] });

        Assert.Equal(8.24, solution.Velocity.Value, 0.15);
        Assert.Contains(solution.Warnings, warning => warning.Code == "weak-velocity");
    }

    [Fact]
    public void NERL_Pg_with_every_kind_of_error()
    {
        var solution = TimeTerms.Solve(Example("northern-england", "Pg"), new() { FixedTerms = [("ROOKHOPE", 0.10)], PropagatesReadingErrors = true });

        Assert.Equal(5.881, solution.Velocity.Value, 0.0006);
        Assert.Equal(0.047, solution.Velocity.StandardError!.Value, 0.0006);

        // The independent figure treats the fixed term as one more observation, whose scatter it therefore includes.
        Assert.Equal(0.116, double.Hypot(solution["CRAY"].TermS.StandardError!.Value, solution.SigmaS!.Value), 0.001);
        var table = Table("table12_nerl_pg_time_terms.csv");
        AssertTerms(solution, table, "site", 23, 0.02);
        Assert.All(table, row =>
        {
            var term = solution[row["site"]];
            Assert.Equal(row.Number("f_km"), term.RangeLeverKm, 0.02);
            Assert.Equal(row.Number("e_gauss_s"), term.ReadingError!.Value.GaussianS, 0.011);
            Assert.Equal(row.Number("e_bound_s"), term.ReadingError.Value.WorstCaseS, 0.011);
            Assert.Equal(row.Number("berry_west_se_s"), term.BerryWestErrorS ?? 0, 0.011);
        });
    }

    [Fact]
    public void NERL_Pn_and_its_precursor()
    {
        var options = new TimeTermOptions { FixedTerms = [("ROOKHOPE", 2.80)] };
        var pn = TimeTerms.Solve(Example("northern-england", "Pn"), options);
        var precursor = Example("northern-england", "PnPrecursor");

        Assert.Equal(8.049, pn.Velocity.Value, 0.0006);
        Assert.Equal(0.012, pn.Velocity.StandardError!.Value, 0.0006);
        AssertTerms(pn, Table("table13_nerl_pn_time_terms.csv"), "site", 46, 0.02);
        Assert.Equal(8.0531, TimeTerms.Solve(Case("nerl_pn_unrepaired"), options).Velocity.Value, 0.0001);
        AssertTerms(TimeTerms.Solve(precursor, options with { VelocityKmS = 8.05 }), Table("table14_nerl_precursor_time_terms.csv"), "site", 30, 0.02);
        Assert.Equal(7.706, TimeTerms.Solve(precursor, options).Velocity.Value, 0.001);
    }

    [Fact]
    public void NERL_misreadings_are_flagged_and_a_robust_fit_survives_them()
    {
        var options = new TimeTermOptions { FixedTerms = [("ROOKHOPE", 2.80)] };
        var plain = TimeTerms.Solve(Case("nerl_pn_as_read"), options);

        Assert.Equal(8.138, plain.Velocity.Value, 0.001);
        var flagged = plain.Outliers.Select(outlier => $"{outlier.Pick.Shot}>{outlier.Pick.Station}").ToHashSet();
        Assert.Superset(new HashSet<string> { "N2>KIRKHEATON", "N2>AC4", "N2>CRAY", "S2>AC1", "EDINBURGH>HUNDERTHWAITE" }, flagged);
        Assert.InRange(plain.Outliers.Count, 5, 12);
        Assert.Equal(8.05, TimeTerms.Solve(Case("nerl_pn_as_read"), options with { IsRobust = true }).Velocity.Value, 0.015);
    }

    [Fact]
    public void Quarry_network_with_a_rising_velocity_and_dip()
    {
        var options = new TimeTermOptions { FixedTerms = [("ROOKHOPE_S3", 0.10)] };
        var picks = Case("quarry_pg");
        var rising = TimeTerms.Solve(picks, options with { VelocityRisesWithRange = true });

        Assert.Equal(5.825, TimeTerms.Solve(picks, options).Velocity.Value, 0.001);
        Assert.Equal(5.561, rising.Velocity.Value, 0.001);
        Assert.Equal(0.0067, rising.VelocityRisePerS!.Value.Value, 0.00005);
        Assert.Equal(5.805, TimeTerms.Solve(picks, options with { DipCoverVelocityKmS = 4 }).Velocity.Value, 0.005);
    }

    [Theory]
    [InlineData("pg_10_70", 5.912)]
    [InlineData("pg_10_100", 6.000)]
    [InlineData("pg_20_110", 6.085)]
    [InlineData("pg_all", 6.014)]
    public void WISE_Pg(string selection, double velocity) => Assert.Equal(velocity, TimeTerms.Solve(Case(selection), new() { Ties = WiseTies }).Velocity.Value, 0.0006);

    [Fact]
    public void WISE_range_window_and_terms()
    {
        var all = TimeTerms.Solve(Case("pg_all"), new() { Ties = WiseTies });

        Assert.Equal(6.000, TimeTerms.Solve(Case("pg_all"), new() { Ties = WiseTies, MinRangeKm = 10, MaxRangeKm = 100 }).Velocity.Value, 0.0006);
        Assert.Equal(0.126, all.RmsS, 0.0006);
        Assert.InRange(AssertTerms(all, Table("table_6_4_pg_time_terms.csv"), "term_site", 44, 0.15), 0, 0.05);
    }

    [Fact]
    public void WISE_Pn_with_terms_fixed_from_earlier_surveys()
    {
        var tied = new TimeTermOptions { Ties = [("W1-23", "BARRA")] };
        var anchored = tied with { FixedTerms = [("ESKDALEMUIR", 3.10), ("AUCHINOON", 3.30), ("BLACK-HILL", 3.48), ("GALA-LAW", 3.18), ("BROADLAW", 3.72), ("DUNDEE", 3.12)] };

        Assert.Equal(8.11, TimeTerms.Solve(Case("pn_all"), tied).Velocity.Value, 0.006);
        Assert.Equal(7.98, TimeTerms.Solve(Case("pn_pruned"), anchored).Velocity.Value, 0.05);
    }

    [Fact]
    public void WISE_with_every_site_split_is_refused_but_three_unsplit_sites_cure_it()
    {
        string[] split = ["timeterms", Repository.Example("wise"), "--phase", "Pg", "--directional", "325"];
        var refused = MohoRun.Of(split);

        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("--unsplit", refused.Errors);
        Assert.Equal(6.04, MohoRun.Json([.. split, "--unsplit", "BARRA", "--unsplit", "VAUL", "--unsplit", "IONA-W1"]).Number("velocity_km_s"), 0.04);
    }

    private static IReadOnlyList<Pick> Case(string name) => SurveyFiles.Read(Repository.Data($"time-terms/{name}.csv")).Picks;

    private static IReadOnlyList<Pick> Example(string name, string phase) => SurveyFiles.Read(Repository.Example(name)).Picks.OfPhase(phase);

    private static List<Dictionary<string, string>> Table(string name) => Repository.Rows(Repository.Data($"time-terms/{name}"));

    private static double AssertTerms(TimeTermSolution solution, IEnumerable<Dictionary<string, string>> published, string siteColumn, int leastCount, double toleranceS)
    {
        var differences = published.Where(row => row["time_term_s"].Length > 0)
            .Join(solution.Terms, row => row[siteColumn], term => term.Site, (row, term) => term.TermS.Value - row.Number("time_term_s")).ToList();
        Assert.True(differences.Count >= leastCount, $"Only {differences.Count} terms were compared.");
        Assert.All(differences, difference => Assert.InRange(difference, -toleranceS, toleranceS));
        return Statistics.Rms(differences);
    }
}
