using CsCheck;
using Moho.Formats;
using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Tests.Geodesy;

public class GeodesyTests
{
    [Fact]
    public void Geodesics_match_a_numerical_integration_to_a_millimetre() => Assert.All(Repository.Rows(Repository.Data("refraction/geodesics.csv")), row =>
    {
        var path = Ellipsoid.Wgs84.Between(row.Number("lat1"), row.Number("lon1"), row.Number("lat2"), row.Number("lon2"));
        Assert.Equal(row.Number("range_km"), path.RangeKm, 1e-6);
        Assert.Equal(row.Number("azimuth_deg"), path.AzimuthDeg, 1e-4);
    });

    [Fact]
    public void The_command_gives_the_line_from_Flinders_Peak_to_Buninyong()
    {
        var line = MohoRun.Json("ranges", "--from-point", "37:57:03.72030S,144:25:29.52440E", "--to-point", "37°39'10.15610\"S,143°55'35.38390\"E", "--ellipsoid", "grs80");

        Assert.Equal(54.972271, line.Number("range_km"), 1e-6);
        Assert.Equal(306 + 52 / 60.0 + 5.37 / 3600, line.Number("azimuth_deg"), 1e-5);
        Assert.Equal(127 + 10 / 60.0 + 25.07 / 3600, line.Number("back_azimuth_deg"), 1e-5);
    }

    [Fact]
    public void Going_and_measuring_agree_in_both_directions() =>
        Gen.Select(Gen.Double[-89, 89], Gen.Double[-180, 180], Gen.Double[0, 360], Gen.Double[0.01, 15_000]).Sample((latitude, longitude, azimuth, range) =>
        {
            var end = Ellipsoid.Wgs84.Destination(latitude, longitude, azimuth, range);
            var back = Ellipsoid.Wgs84.Between(end.Latitude, end.Longitude, latitude, longitude);
            Assert.Equal(range, back.RangeKm, 1e-6);
            Assert.Equal(0, Angles.Difference(azimuth, back.BackAzimuthDeg), 1e-4);
        }, iter: 300, seed: "0000000000a1");

    [Fact]
    public void The_179_WISE_ranges_need_the_ellipsoid()
    {
        var survey = SurveyFiles.Read(Repository.Example("wise"));
        var rows = Repository.Rows(Repository.Data("refraction/wise-ranges.csv"));
        double WorstKm(Survey on) => rows.Max(row => Math.Abs(on.Between(on.FindSite(row["shot"])!, on.FindSite(row["station"])!)!.Value.RangeKm - row.Number("range_km")));

        Assert.Equal(179, rows.Count);
        Assert.InRange(WorstKm(survey), 0, 0.01);
        Assert.Equal(0.53, WorstKm(survey.With(settings: new() { Ellipsoid = Ellipsoid.Named("sphere") })), 0.01);
    }

    [Fact]
    public void Grid_ranges_match_Swinburn()
    {
        static Site At(Dictionary<string, string> row, string end) => new(end, SiteKind.Shot) { EastingKm = row.Number($"{end}_east_m") / 1000, NorthingKm = row.Number($"{end}_north_m") / 1000 };

        Assert.All(Repository.Rows(Repository.Data("refraction/quarry-ranges.csv")), row =>
            Assert.Equal(row.Number("range_km"), SiteMap.Between(At(row, "shot"), At(row, "station"), Ellipsoid.Wgs84)!.Value.RangeKm, 0.015));
    }

    [Fact]
    public void Sites_project_on_straight_and_crooked_lines()
    {
        static Site At(string id, double east, double north) => new(id, SiteKind.Station) { EastingKm = east, NorthingKm = north };
        var survey = new Survey([At("A", 0, 0), At("B", 10, 0), At("C", 10, 10)], []);
        var crooked = Profile.Through(survey, ["A", "B", "C"]);

        Assert.Equal((4, 1), crooked.Project(At("P", 4, 1)));
        Assert.Equal((17, -2), crooked.Project(At("P", 12, 7)));
        Assert.Equal((-3, 0), crooked.Project(At("P", -3, 0)));
        Assert.Equal(Math.Sqrt(200), Profile.Fit(survey).LengthKm, 1e-9);
    }

    [Fact]
    public void A_profile_crosses_the_date_line()
    {
        var survey = new Survey([.. new[] { 179.5, -179.9, -179.5 }.Select(longitude => new Site($"{longitude}", SiteKind.Shot) { Latitude = 0, Longitude = longitude })], []);

        Assert.Equal(111.319, Profile.Fit(survey).LengthKm, 0.001);
    }

    [Fact]
    public void Two_ranges_give_two_fixes_and_a_third_chooses()
    {
        static Site At(double latitude, double longitude) => new($"{latitude}", SiteKind.Station) { Latitude = latitude, Longitude = longitude };
        var survey = new Survey([At(56, -6), At(56.8, -7.4), At(55.4, -7.2)], []);
        var ship = At(56.1, -7.1);
        var ranges = survey.Sites.Select(site => (site, survey.Between(site, ship)!.Value.RangeKm)).ToList();
        double MissKm(RangeFix fix) => survey.Between(fix.Site, ship)!.Value.RangeKm;

        var two = RangeFix.Locate(survey, new("ship", SiteKind.Shot), ranges[..2]);

        Assert.Equal(2, two.Count);
        Assert.Null(two[0].ErrorKm);
        Assert.InRange(two.Min(MissKm), 0, 1e-5);
        Assert.InRange(MissKm(Assert.Single(RangeFix.Locate(survey, new("ship", SiteKind.Shot), ranges))), 0, 1e-5);
        Assert.Throws<UndeterminedException>(() => RangeFix.Locate(survey, ship, [(survey.Sites[0], 10), (survey.Sites[1], 10)]));
    }
}
