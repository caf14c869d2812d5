using System.Text;
using Moho.Formats;
using Moho.Formats.PotentialFields;
using Moho.Interpretation;
using Moho.PotentialFields;
using Moho.Surveys;

namespace Moho.Tests.PotentialFields;

public sealed class FieldCommandTests : IDisposable
{
    private static readonly string Margin = Repository.Example("gravity/margin.json");
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_command_gives_the_values_of_GMT()
    {
        var points = MohoRun.Json("gravity", Repository.Data("gravity/basin.polygons.txt"), "--x", "-59.75:80.25:1", "--height", "1").Items("points");
        Assert.Equal(Repository.Rows(Repository.Data("gravity/basin.csv"))
            .Select(row => row.Number("gz_mgal_1km_up")), points.Select(point => point.Number("gz_mgal")), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData("A basin\r\n> -0.4\r\n0,0\r\n5.5,0\r\n\r\n2,3\r\n0,0\r\n")]
    [InlineData("> -0,4\n0;0\n5,5;0\n2;3\n")]
    [InlineData("# km\n> -Z-400 fill\n0\t0\n5.5\t0 # corner\n2, 3\n")]
    public void Polygons_are_read_as_people_write_them(string text)
    {
        var body = Assert.Single(PolygonFiles.Read(scratch.Write("body.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)])));
        Assert.True(PolygonFiles.Holds(scratch["body.txt"]));
        Assert.Equal(-0.4, body.DensityContrastGCm3);
        Assert.Equal([(0, 0), (5.5, 0), (2, 3)], body.Vertices.Distinct());
    }

    [Theory]
    [InlineData("> 100\n0 0\n4 4\n4 0\n0 4\n", "crosses itself", 1)]
    [InlineData("> 100\n0 0\n4 four\n", "two numbers", 3)]
    [InlineData("\n>\n0 0\n4 4\n4 0\n", "density contrast", 2)]
    [InlineData("> 100\n0 0\n4000 4000\n4000 0\n", "metres", 1)]
    [InlineData("> 100 strke=1,2\n0 0\n4 4\n4 0\n", "strike=", 1)]
    public void Bad_polygons_are_explained(string text, string expected, int line)
    {
        var error = Assert.Throws<InputException>(() => PolygonFiles.Parse(text, "body.txt"));
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void Damaged_files_never_crash()
    {
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("gravity/bodies.txt")), bytes =>
            Gravity.Anomaly(DensityModel.Of(PolygonFiles.Read(scratch.Write("body.txt", bytes))), [new(0)]));
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("gravity/basin.csv")), bytes => GravityFiles.Read(scratch.Write("gravity.csv", bytes)));
    }

    [Fact]
    public void A_layered_model_and_its_grid_have_the_same_anomalies()
    {
        GridFiles.WriteMesh(Moho.Tomography.LayeredGrids.ToGrid(ProfileFiles.ReadModel(Margin)), scratch["margin.smesh"]);
        double[] Anomaly(string model) => [.. MohoRun.Json("gravity", model, "--x", "20:220:50").Items("points").Select(point => point.Number("gz_mgal"))];
        double[] layered = Anomaly(Margin), grid = Anomaly(scratch["margin.smesh"]);
        Assert.Equal(layered.Select(g => g - layered.Average()), grid.Select(g => g - grid.Average()), (a, b) => Math.Abs(a - b) < 3);

        double[] Magnetic(string model, string susceptibility) =>
            [.. MohoRun.Json("magnetic", model, "--x", "20:220:50", "--field", "50000,60,0", "--azimuth", "0", "--susceptibility", susceptibility)
            .Items("points").Select(point => point.Number("total_nt"))];
        Assert.Equal(Magnetic(Margin, "0,0,0.02,0.02,0.02"), Magnetic(scratch["margin.smesh"], "0.02"), (a, b) => Math.Abs(a - b) < 3);
    }

    [Fact]
    public void The_examples_give_back_what_they_were_made_from()
    {
        var fit = MohoRun.Json("gravity", Margin, "--observed", Repository.Example("gravity/margin-gravity.csv"),
            "--densities", "1.03,2,2,2,3.3", "--fit", "all", "--figure", scratch["fit.svg"]);
        Assert.All(fit.Items("densities")[1..4].Zip([2.25, 2.72, 2.95]), pair =>
            Assert.Equal(pair.Second, pair.First.Number("density_g_cm3"), 3 * pair.First.Number("se_g_cm3")));
        var floor = MohoRun.Json("basin", Repository.Example("gravity/basin.csv"), "--contrast", "-0.3").Items("floor");
        Assert.Equal(3.2, floor.Max(node => node.Number("thickness_km")), 0.2);
        Assert.Equal(3, MohoRun.Of("basin", Repository.Example("gravity/basin.csv"), "--contrast", "0.3", "--regional", "ends").ExitCode);
    }

    [Fact]
    public void Readings_on_a_map_are_put_on_the_line_and_distant_ones_left_out()
    {
        Site[] sites = [new("A", SiteKind.Shot) { EastingKm = 0, NorthingKm = 0 }, new("B", SiteKind.Station) { EastingKm = 60, NorthingKm = 80 }];
        var table = GravityFiles.ReadMap(scratch.Write("gravity.csv", "easting_km,northing_km,Bouguer (gu)\n30,40,55\n10,5,20\n90,0,10\n"));
        var along = table.Along(Profile.Through(new(sites, []), ["A", "B"]));
        Assert.True(along.IsBouguer);
        Assert.Equal([(50, 5.5), (10, 2)], along.Readings.Select(reading => (Math.Round(reading.Point.XKm, 9), reading.AnomalyMgal)));
    }

    [Fact]
    public void Interpret_accepts_the_gravity_of_its_own_model_and_rejects_a_tilt()
    {
        var survey = SurveyFiles.Read(Repository.Example("nasp-shelf"));
        var section = Interpreter.Run(survey, new() { IsQuick = true }).Sections[0];
        var points = Shapes.Points(section.Model.XMinKm, section.Model.XMaxKm, 30);
        var own = Gravity.Anomaly(section.Model, points);
        Assert.True(GravityStage.Run(section, new() { Gravity = Shapes.Observed(points, own.Select(g => g + 17)) }, new(), isOnlyLine: true)!.Agrees);
        Assert.Null(GravityStage.Run(section, new() { Gravity = Shapes.Observed(points, own) }, new(), isOnlyLine: false));

        SurveyFiles.Write(survey, scratch["survey"]);
        scratch.Write("survey/gravity.csv", $"line,x_km,free_air_mgal\n{string.Concat(points.Select((point, i) => $"{section.Name},{point.XKm},{own[i] + i}\n"))}");
        Assert.Contains("gravity-misfit", MohoRun.Json("interpret", scratch["survey"], "--quick", "--out", scratch["result"]).WarningCodes());
        Assert.Contains("does not explain the gravity", File.ReadAllText(scratch["result/report.html"]), StringComparison.Ordinal);
    }
}
