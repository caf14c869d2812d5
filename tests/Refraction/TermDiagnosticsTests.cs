using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Tests.Refraction;

public class TermDiagnosticsTests
{
    private static readonly TimeTermOptions Tied = new() { Ties = [("S0", "R0")] };

    [Theory]
    [InlineData(20, true)]
    [InlineData(10, false)]
    public void The_median_test_rejects_a_blunder_only_at_a_site_with_over_ten_picks(int shots, bool isRejected)
    {
        var truth = new SyntheticNetwork(3, shots);
        var picks = truth.Picks(0, pick => pick.RangeKm / 6 + (pick is { Shot: "S4", Station: "R2" } ? 2 : 0));
        using var scratch = new Scratch();
        SurveyFiles.Write(truth.Survey.With(picks: picks), scratch.Folder);

        var result = MohoRun.Json("timeterms", scratch.Folder, "--tie", "S0=R0", "--median-test");

        Assert.Equal(isRejected, result.Items("rejected").Exists(pick => pick.Text("shot") == "S4" && pick.Text("station") == "R2"));
        Assert.Equal(isRejected, result.Number("sigma_s") < 1e-4);
        Assert.Equal(!isRejected, result.WarningCodes().Contains("median-test-blind"));
    }

    [Fact]
    public void The_residuals_slope_shows_a_faster_layer_beyond_a_crossover()
    {
        var picks = new SyntheticNetwork(1, 60, 60).Picks(0.01, pick => Math.Min(pick.RangeKm / 6, 100 / 6.0 + (pick.RangeKm - 100) / 6.4));

        var windows = TermDiagnostics.Trend(TimeTerms.Solve(picks, Tied), [0, 100, 300, 400]);

        Assert.Equal(6.0, windows[0].VelocityKmS!.Value.Value, 0.05);
        Assert.Equal(6.4, windows[1].VelocityKmS!.Value.Value, 0.08);
        Assert.Null(windows[2].VelocityKmS);
    }

    [Fact]
    public void Stability_shows_the_line_that_moves_the_solution()
    {
        var truth = new SyntheticNetwork(2);
        var layout = truth.Survey.With(sites: truth.Survey.Sites.Select(site => site with { Line = site.Id is "S9" or "S10" or "S11" ? "fast" : "good" }));
        var picks = truth.Picks(0, pick => pick.RangeKm / (layout.ShotOf(pick).Line == "fast" ? 6.6 : 6));

        var steps = TermDiagnostics.Stability(TimeTerms.Solve(picks, Tied), layout, Tied, TestContext.Current.CancellationToken);

        Assert.Equal(["good", "fast"], steps.Select(step => step.Line));
        Assert.Equal(6, steps[0].VelocityKmS!.Value.Value, 1e-6);
        Assert.True(steps[0].TermShiftS > 0.01);
        Assert.Equal(0, steps[1].TermShiftS!.Value, 1e-6);
    }

    [Fact]
    public void Depths_scatter_about_the_truth_by_their_stated_errors()
    {
        var truth = new SyntheticNetwork(5);
        var depths = Enumerable.Range(0, 500).Select(_ => TermDiagnostics.DepthsKm(TimeTerms.Solve(truth.Picks(0.1), Tied), 5.8)).ToList();
        var sites = TimeTerms.Solve(truth.Picks(0), Tied).Terms;

        foreach (var (index, term) in sites.Index())
        {
            var trueKm = truth.TermsS[term.Site] / Math.Sqrt(1 / (5.8 * 5.8) - 1 / 36.0);
            var misses = Statistics.Rms(depths.Select(run => run[index].Value - trueKm));
            Assert.InRange(misses / Statistics.Rms(depths.Select(run => run[index].StandardError!.Value)), 0.87, 1.13);
        }
    }

    [Fact]
    public void A_datum_takes_a_basin_out_of_the_terms()
    {
        using var scratch = new Scratch();
        var crust = new Reflection.SyntheticCrust
        {
            Layout = Reflection.ReflectionsTests.Land([0, 30, 150, 180], 60),
            CoverKm = x => 1 + x / 90,
            CoverKmS = 4,
            CrustKmS = [6.15],
            BoundariesKm = [],
            MohoKm = _ => 30,
            WaterKm = 0,
            NoiseS = 0,
            Recovery = 1,
            Windows = [("Pg", 10, 200), ("Pn", 70, 200)],
        };
        SurveyFiles.Write(crust.Make(1), scratch.Folder);
        double WorstS(params string[] options) => MohoRun.Json(["timeterms", scratch.Folder, "--phase", "Pn", "--balance", .. options])
            .Items("terms").Max(term => Math.Abs(term.Number("term_s") - 24 * VerticalSlowness.Of(6.15, 8.05)));

        Assert.InRange(WorstS("--datum-depth", "6", "--cover-velocity", "4"), 0, 0.02);
        Assert.True(WorstS() > 0.8);
    }

    [Theory]
    [InlineData(5, 250, 100, "")]
    [InlineData(10, 150, 300, "no-pn-ranges coarse-near-critical unequal-charges")]
    public void The_checklist_names_what_a_layout_lacks(int spacingKm, int lengthKm, double lastChargeKg, string codes)
    {
        using var scratch = new Scratch();
        var shots = Enumerable.Range(0, lengthKm / spacingKm + 1).Select(i => $"S{i},shot,{i * spacingKm},{(i * spacingKm == lengthKm ? lastChargeKg : 100)}\n");
        var sites = scratch.Write("sites.csv", $"id,kind,x_km,charge_kg\nA,station,0,\nB,station,{lengthKm},\n{string.Concat(shots)}");

        var result = MohoRun.Json("design", sites, "--tie", "S0=A", "--crust", "30,6,8");

        Assert.Equal(60 * Math.Tan(Math.Asin(0.75)), result.Number("critical_km"), 1e-9);
        Assert.Equal(60 * Math.Sqrt(7), result.Number("crossover_km"), 1e-9);
        Assert.Equal(codes, string.Join(' ', result.WarningCodes()));
    }

    [Fact]
    public void A_basins_floor_gives_the_sediment_under_each_site()
    {
        using var scratch = new Scratch();
        SurveyFiles.Write(new Survey([new("S", SiteKind.Shot) { XKm = 15 }, new("R", SiteKind.Station) { XKm = 100 }], [new Pick("S", "R", 15, 85)]), scratch["line"]);
        var basin = scratch.Write("basin.csv", "x_km,thickness_km,thickness_se_km,delay_s,delay_se_s\n0,0,,,\n10,1,,,\n20,3,,,\n30,0,,,\n");

        MohoRun.Json("correct", scratch["line"], "--apply", "sediment", "--sediment", basin, "--sediment-velocity", "3", "--rock-velocity", "6", "--out", scratch["out"]);

        Assert.Equal(15 - 2 * (1 / 3.0 - 1 / 6.0), SurveyFiles.Read(scratch["out"]).Picks[0].TimeS, 1e-6);
    }
}
