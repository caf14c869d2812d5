using Moho.Checking;
using Moho.Formats;
using Moho.Surveys;
using Moho.Tests.Refraction;

namespace Moho.Tests.Surveys;

public class CheckTests
{
    private static readonly Survey Sound = PlaneRefractor.Survey(0, [0, 20, 40, 60], [0, 10, 20, 30, 40, 50, 60]);

    [Theory]
    [InlineData("wise")]
    [InlineData("reversed-spread")]
    [InlineData("airgun-line")]
    public void A_sound_survey_has_no_findings(string example) => Assert.Empty(MohoRun.Json("check", Repository.Example(example), "--strict").Items("findings"));

    [Theory]
    [InlineData("R10", 0, 2, "range-mismatch")]
    [InlineData("R50", -5, 0, "impossible-velocity")]
    [InlineData("R50", 2, 0, "off-trend")]
    [InlineData("R40", 0.25, 0, "reciprocal-times")]
    public void A_spoilt_pick_is_found(string station, double lateS, double fartherKm, string code)
    {
        var picks = Sound.Picks.Select(pick => (pick.Shot, pick.Station) == ("S0", station) ? pick with { TimeS = pick.TimeS + lateS + fartherKm / 6, RangeKm = pick.RangeKm + fartherKm } : pick);

        Assert.Equal(code, Assert.Single(SurveyCheck.Run(Sound.With(picks: picks))).Code);
    }

    [Fact]
    public void A_misplaced_site_is_one_finding_and_not_one_for_each_pick()
    {
        var finding = Assert.Single(SurveyCheck.Run(Sound.With(Sound.Sites.Select(site => site.Id == "R30" ? site with { XKm = 33 } : site))));

        Assert.Equal(("site-position", "R30"), (finding.Code, finding.Site!.Id));
    }

    [Theory]
    [InlineData(true, 2, 0)]
    [InlineData(true, 0, 4)]
    [InlineData(false, 0, 6)]
    [InlineData(false, 12, 0)]
    public void A_bad_ship_fix_is_found_by_speed_or_by_course(bool isTimed, double aheadKm, double asideKm)
    {
        var shots = Enumerable.Range(0, 9).Select(i => new Site($"S{i}", SiteKind.Shot) { EastingKm = 4 * i + (i == 4 ? aheadKm : 0), NorthingKm = i == 4 ? asideKm : 0, WaterDepthKm = 0.1 }).ToList();
        var logs = shots.Index().Where(_ => isTimed).ToDictionary(shot => shot.Item.Id, shot => new ShotLog { FiredAt = DateTime.UnixEpoch.AddMinutes(15 * shot.Index) });

        var finding = Assert.Single(SurveyCheck.Run(new(shots, []), new() { Shots = logs }));

        Assert.Equal(("ship-fix", "S4"), (finding.Code, finding.Site!.Id));
    }

    [Fact]
    public void The_ships_that_drifted_in_NASP_are_named()
    {
        var named = SurveyCheck.Run(SurveyFiles.Read(Repository.Example("nasp"))).Where(finding => finding.Code == "site-position").Select(finding => finding.Site!.Id).ToList();

        Assert.Contains("LOM_FS_A", named);
        Assert.DoesNotContain("UKAEA", named);
    }

    [Fact]
    public void The_command_lists_every_error_with_its_line_and_fails()
    {
        using var scratch = new Scratch();
        scratch.Write("sites.csv", "id,kind,x_km\nS,shot,0\nA,station,10\nB,station,20\nA,station,11\n");
        scratch.Write("picks.csv", "shot,station,time_s\nS,A,2\nS,B,4\nS,C,6\nS,B,4.9\n");
        scratch.Write("survey.toml", "ties = [\"S=Z\"]\n");

        var run = MohoRun.Of("check", scratch.Folder, "--json");

        var errors = System.Text.Json.JsonElement.Parse(run.Output).Items("findings").Where(finding => finding.Text("severity") == "error");
        Assert.Equal(2, run.ExitCode);
        Assert.Equal([("duplicate-site", 5), ("unknown-site", 4), ("duplicate-pick", 5), ("unknown-site", null)], errors.Select(error => (error.Text("code"), error.NumberOrNull("line"))));
    }
}
