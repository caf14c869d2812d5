using Moho.Formats;
using Moho.Surveys;

namespace Moho.Tests.Surveys;

public class CorrectionTests
{
    private static readonly Site Shot = new("S", SiteKind.Shot) { WaterDepthKm = 0.3, ShotDepthKm = 0.09 };
    private static readonly Site Hill = new("R", SiteKind.Station) { ElevationKm = 0.2 };
    private static readonly CorrectionOptions SeaLevel = new(CorrectionOptions.SeaLevel) { RockKmS = 5.5 };

    [Fact]
    public void The_datums_are_those_of_the_theses()
    {
        Assert.Equal(0.3 / 5.5 - 0.21 / 1.5 - 0.2 / 5.5, Added(SeaLevel), 1e-9);
        Assert.Equal(-0.21 / 1.5 - 0.2 / 6, Added(new(CorrectionOptions.SeaFloor) { RockKmS = 6 }), 1e-9);
        Assert.Equal(-0.21 / 1.5 - (1.1 - 0.3) / 2.5, Added(new(TimeCorrections.ShotDepth) { SeaFloorLevelKm = 1.1, SedimentKmS = 2.5 }), 1e-9);
        Assert.Equal((0.09 - 0.2) / 5, Added(SeaLevel with { RockKmS = 5 }, Shot with { WaterDepthKm = 0.09 }), 1e-9);
        Assert.Equal(Added(SeaLevel) + 2 * 0.1 / 5.5, Added(SeaLevel with { DatumKm = 0.1 }), 1e-9);
    }

    [Fact]
    public void Slanting_rays_and_sediment_use_the_vertical_slowness()
    {
        var oblique = SeaLevel with { RefractorsKmS = new Dictionary<string, double> { ["pn"] = 8 } };
        static double Eta(double v) => Math.Cos(Math.Asin(v / 8)) / v;

        Assert.Equal(0.1 * Eta(5.5) - 0.21 * Eta(1.5), Added(oblique), 1e-9);
        Assert.Equal(-2 * (Eta(3) - Eta(5.5)), Added(oblique with { Wanted = TimeCorrections.Sediment, SedimentKmS = 3, SedimentKm = new Dictionary<string, double> { ["S"] = 2 } }), 1e-9);
    }

    [Fact]
    public void The_NASP_corrections_match_an_independent_calculation()
    {
        var survey = SurveyFiles.Read(Repository.Example("nasp"));
        var rows = Repository.Rows(Repository.Data("refraction/nasp-lines.csv")).Where(row => row["case"] is "DU4_B1-B13" or "F6_C39-C48");

        var picks = SurveyCorrection.Apply(survey, SeaLevel).Survey.Picks;

        Assert.All(rows, row => Assert.Equal(row.Number("time_s") + row.Number("correction_s"), picks.Single(pick => pick.Shot == row["shot"] && pick.Station == row["station"]).TimeS, 0.00051));
        Assert.Equal(survey.Picks.OfPhase("PmP").Select(pick => pick.TimeS), picks.OfPhase("PmP").Select(pick => pick.TimeS));
    }

    [Fact]
    public void Steps_add_up_through_files_and_none_is_applied_twice()
    {
        using var scratch = new Scratch();
        SurveyFiles.Write(Survey(Shot), scratch["raw"]);
        MohoRun Correct(string from, string names, string to) => MohoRun.Of("correct", scratch[from], "--apply", names, "--rock-velocity", "5.5", "--out", scratch[to]);

        Assert.Contains("shot-depth as well", Correct("raw", "water", "bed").Errors);
        Assert.Equal(0, Correct("raw", "shot-depth", "bed").ExitCode);
        Assert.Contains("not applied again", Correct("bed", "sea-level", "level").Errors);

        var level = SurveyFiles.Read(scratch["level"]);
        Assert.Equal(20 + Added(SeaLevel), level.Picks[0].TimeS, 1e-8);
        Assert.Equal("20", level.Picks[0].Extra["original_time_s"]);
        Assert.All(level.Sites, site => Assert.Equal(0, site.DepthKm));
        Assert.Equal(2, Correct("level", "sea-level", "again").ExitCode);
        Assert.Equal(2, Correct("bed", "sea-level", "bed").ExitCode);
        Assert.Equal(2, Correct("bed", "sea-level", "raw").ExitCode);
    }

    [Fact]
    public void Clocks_and_the_shot_instant_come_from_the_logs()
    {
        using var scratch = new Scratch();
        scratch.Write("in/picks.csv", "shot,station,time_s,range_km\nS,R,10,60\n");
        scratch.Write("in/sites.csv", "id,water_depth_m,shot_depth_m,ship_speed_m_s,fuse_s,shot_time\nS,500,300,4,100,1972-07-02 06:00\nR,,,,,\n");
        scratch.Write("in/clocks.csv", "station,time,error_ms\nR,1972-07-01,20\nR,1972-07-06,100\n");

        MohoRun.Json("correct", scratch["in"], "--apply", "shot-instant,clock-drift", "--out", scratch["out"]);

        Assert.Equal(10 + 0.5 / 1.5 - 0.04, SurveyFiles.Read(scratch["out"]).Picks[0].TimeS, 1e-8);
    }

    [Fact]
    public void Shot_depths_come_from_echoes_and_then_the_sink_rate()
    {
        var lagS = (double.Hypot(0.4, 0.6 - 0.09) - double.Hypot(0.4, 0.09)) / 1.5;
        var logs = new Dictionary<string, ShotLog>
        {
            ["echo"] = new() { EchoLagS = lagS, ShipDistanceKm = 0.4, FuseS = 90 },
            ["timed"] = new() { FuseS = 120 },
            ["floated"] = new() { FuseS = 280 },
            ["shallow"] = new() { FuseS = 120 },
        };

        var sites = ShotDepths.Fill(logs.Keys.Select(id => new Site(id, SiteKind.Shot) { WaterDepthKm = id == "shallow" ? 0.05 : 0.3 }), logs, 1.5, []);

        Assert.Equal([0.09, 0.12, 0.09, 0.05], sites.Select(site => Math.Round(site.ShotDepthKm!.Value, 9)));
        Assert.Null(ShotDepths.FromEcho(1, 0.3, 0.4));
    }

    private static Survey Survey(Site shot) => new([shot, Hill], [new("S", "R", 20, 120) { Phase = "Pn" }]);

    private static double Added(CorrectionOptions options, Site? shot = null) => SurveyCorrection.Apply(Survey(shot ?? Shot), options).Survey.Picks[0].TimeS - 20;
}
