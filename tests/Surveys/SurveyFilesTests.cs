using System.Text;
using Moho.Formats;
using Moho.Formats.Surveys;
using Moho.Geodesy;
using Moho.Surveys;
using Moho.Tests.Tables;

namespace Moho.Tests.Surveys;

public class SurveyFilesTests
{
    private const string Picks = "shot,station,phase,time_s,note\n1,1,PG,1.0,clear\n1,b,pg,2.1,\n";
    private const string Sites = "id,kind,easting_m,northing_m,elevation_m\n1,shot,0,0,12.3\n1,station,3000,4000,\nB,station,0,-10000,\n";

    [Fact]
    public void Ranges_come_from_positions_and_a_shot_may_share_a_stations_name()
    {
        using var scratch = new Scratch();
        scratch.Write("PICKS.CSV", Picks);
        scratch.Write("Sites.tsv", Sites.Replace(',', '\t'));

        var survey = SurveyFiles.Read(scratch.Folder);

        Assert.Equal([("1", "Pg", 5.0), ("B", "Pg", 10.0)], survey.Picks.Select(pick => (pick.Station, pick.Phase, pick.RangeKm)));
        Assert.Equal(180, survey.Picks[1].AzimuthDeg);
        Assert.Equal("clear", survey.Picks[0].Extra["note"]);
    }

    [Fact]
    public void One_workbook_may_hold_the_whole_survey()
    {
        using var scratch = new Scratch();

        var survey = SurveyFiles.Read(scratch.Write("line.xlsx", Xlsx.Of(("Sites", Sites), ("Picks", Picks))));

        Assert.Equal([5.0, 10.0], survey.Picks.Select(pick => pick.RangeKm));
    }

    [Theory]
    [InlineData("id,Lat,Long\nA,58°30'N,0°15'W\n")]
    [InlineData("id,lat_deg,lat_min,lon_deg,lon_min\nA,58,30,-0,15\n")]
    [InlineData("id,lat deg,lat min,lat sec,N/S,lon deg,lon min,E/W\nA,58,30,0,N,0,15,W\n")]
    public void Positions_may_be_in_degrees_and_minutes(string sites)
    {
        using var scratch = new Scratch();

        var site = Assert.Single(SiteTable.Read(scratch.Write("sites.csv", sites), [])).Site;

        Assert.Equal((58.5, -0.25), (site.Latitude, site.Longitude));
    }

    [Theory]
    [InlineData("nasp")]
    [InlineData("wise")]
    [InlineData("northern-england")]
    public void A_real_survey_survives_being_written_and_read(string example)
    {
        using var scratch = new Scratch();
        var survey = SurveyFiles.Read(Repository.Example(example));

        SurveyFiles.Write(survey, scratch.Folder);
        var again = SurveyFiles.Read(scratch.Folder);

        Assert.All(survey.AllPicks.Zip(again.AllPicks), pair => Assert.Equal(pair.First with { Extra = pair.Second.Extra, SourceLine = pair.Second.SourceLine }, pair.Second));
        Assert.Equal(survey.AllPicks.SelectMany(pick => pick.Extra.Values.Order()), again.AllPicks.SelectMany(pick => pick.Extra.Values.Order()));
        Assert.Equal(survey.Sites.Select(site => site with { Extra = survey.Sites[0].Extra }), again.Sites.Select(site => site with { Extra = survey.Sites[0].Extra }));
    }

    [Fact]
    public void Every_setting_survives_being_written_and_read()
    {
        using var scratch = new Scratch();
        var settings = new SurveySettings
        {
            Name = "A \"quoted\" \\ name\n",
            Ellipsoid = Ellipsoid.Named("airy"),
            Ties = [("S 1", "R.1")],
            FixedTerms = [("P*", "R.1", 0.1 + 0.2)],
            FixedVelocitiesKmS = new Dictionary<string, double> { ["P*"] = 6.5 },
            Corrections = TimeCorrections.ShotInstant | TimeCorrections.Datum,
            DatumKm = 0.25,
            Profiles = [new("A", ["S 1", "R.1"]) { HalfWidthKm = 5 }],
        };

        SettingsFile.Write(settings, scratch["survey.toml"]);

        Assert.Equivalent(settings, SettingsFile.Read(scratch["survey.toml"]), strict: true);
    }

    [Fact]
    public void A_pick_that_only_lacks_a_range_returns_once_its_site_is_located()
    {
        using var scratch = new Scratch();
        scratch.Write("picks.csv", Picks);
        scratch.Write("sites.csv", Sites.Replace("0,-10000", ","));
        var survey = SurveyFiles.Read(scratch.Folder);

        SurveyFiles.Write(survey, scratch.Folder);
        scratch.Write("sites.csv", Sites);

        Assert.Equal("no-range", Assert.Single(survey.Warnings).Code);
        Assert.Equal(2, SurveyFiles.Read(scratch.Folder).Picks.Count);
    }

    [Theory]
    [InlineData("picks.csv", "shot,station,time_s\n1,Q,1\n", "line 2: site 'Q'")]
    [InlineData("picks.csv", "shot,station,time,range\n1,B,2,10000\n", "range_m")]
    [InlineData("picks.csv", "shot,station,time\n1,B,2100\n", "time_ms")]
    [InlineData("sites.csv", Sites + "B,station,1,1,\n", "line 5: 'B' is already on line 4")]
    [InlineData("sites.csv", "id,latitude,longitude\nB,5837.45,4\n", "beyond the poles")]
    [InlineData("survey.toml", "name = \"x\"\ncover_velocty_km_s = 4\n", "line 2: 'cover_velocty_km_s' is not a setting")]
    [InlineData("survey.toml", "version = 2\n", "later Moho")]
    public void A_mistake_is_refused_with_its_place_and_cause(string file, string text, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("picks.csv", Picks);
        scratch.Write("sites.csv", Sites);
        scratch.Write(file, text);

        Assert.Contains(message, Assert.Throws<InputException>(() => SurveyFiles.Read(scratch.Folder)).Message);
    }

    [Theory]
    [InlineData("picks.csv")]
    [InlineData("sites.csv")]
    [InlineData("survey.toml")]
    public void Damage_to_any_file_is_explained(string file)
    {
        using var scratch = new Scratch();
        scratch.Write("picks.csv", Picks);
        scratch.Write("sites.csv", Sites);
        scratch.Write("survey.toml", "ties = [\"1=B\"]\ncover_velocity_km_s = 4.0\n[fixed_terms_s.Pg]\nB = 0.1\n[[profiles]]\nthrough = [\"1\", \"B\"]\n");

        Damage.NeverCrashes(Encoding.UTF8.GetBytes(File.ReadAllText(scratch[file])), bytes =>
        {
            scratch.Write(file, bytes);
            SurveyFiles.ReadSource(scratch.Folder).Check(new());
        });
    }
}
