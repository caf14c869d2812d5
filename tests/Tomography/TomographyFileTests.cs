using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tests.Tomography;

public class TomographyFileTests
{
    private const string Sgt = "3 # positions\n#x y\n0 12.5\n5 12.1\n10 11.8\n2 # picks\n#s g t err\n1 2 0.0081 0.0005\n1 3 0.0140 0.0005\n";
    private const string Obs = "1\ns 50 3.2 3\nr 40 0.01 0 4.1 0.05\nr 70 0.01 0 5.9 0.05\nr 70 0.01 1 9.5 0.08\n";
    private const string Mesh = "3 2 1.5 0.33\n0 10 20\n-0.5 0 1\n0 5\n4 6\n4.1 6.1\n4.2 6.2\n";

    [Theory]
    [InlineData(Sgt)]
    [InlineData("Line 7, north field\r\n3\r\n# X Y Z\r\n0\t0\t12,5\r\n\r\n5\t0\t12,1\r\n10\t0\t11,8\r\n3\r\n#g t/ms s err/ms valid\r\n2 8,1 1 0,5 1\r\n3 14 1 0,5 1\r\n2 9 3 0,5 0\r\n0\r\n")]
    public void An_sgt_file_is_read_by_its_content_however_it_was_saved(string text)
    {
        var survey = Read(text);
        Assert.Equal([(0.005, 0.0081, 0.0005), (0.01, 0.014, 0.0005)], survey.Picks.Select(pick => (Math.Round(pick.RangeKm, 9), Math.Round(pick.TimeS, 9), pick.UncertaintyS)));
        Assert.Equal(0.0118, survey.StationOf(survey.Picks[1]).ElevationKm!.Value, 1e-12);
    }

    [Theory]
    [InlineData("1 2 0.0081", "1 4 0.0081", 8, "g = 4 is out of range")]
    [InlineData("1 2 0.0081 0.0005\n1 3", "0 5 0.0081 0.0005\n0 10", 8, "positions in metres, given in place of indices")]
    [InlineData("1 2 0.0081 0.0005\n1 3", "0 1 0.0081 0.0005\n0 2", 8, "counted from 0")]
    [InlineData("2 # picks", "3 # picks", 6, "promises 3 picks")]
    [InlineData("0.0081 0.0005\n1 3 0.0140", "8.1 0.5\n1 3 14.0", null, "milliseconds")]
    public void Faults_in_an_sgt_file_are_named(string right, string wrong, int? line, string expected)
    {
        var error = Assert.Throws<InputException>(() => Read(Sgt.Replace(right, wrong, StringComparison.Ordinal)));
        Assert.Contains(expected, error.Message);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void Ocean_bottom_sources_become_stations_and_are_written_back_as_they_were()
    {
        using var scratch = new Scratch();
        var survey = Read(Obs);
        var station = Assert.Single(survey.Sites, site => site.Kind == SiteKind.Station);
        Assert.Equal((3.2, 0.01, "PmP"), (station.WaterDepthKm, survey.ShotOf(survey.Picks[0]).DepthKm, survey.Picks[2].Phase));
        Assert.Empty(PickFiles.Write(survey, scratch["out"], PickFormat.Tomo2d));
        Assert.Equal(Obs, File.ReadAllText(scratch["out"]));
    }

    [Theory]
    [InlineData(PickFormat.Sgt)]
    [InlineData(PickFormat.Tomo2d)]
    public void A_survey_survives_a_round_trip(PickFormat format)
    {
        using var scratch = new Scratch();
        static IEnumerable<string> Facts(Survey survey) =>
            survey.Picks.Select(pick => $"{survey.ShotOf(pick).XKm:F9} {survey.ShotOf(pick).DepthKm:F9} {survey.StationOf(pick).DepthKm:F9} {pick.RangeKm:F9} {pick.TimeS:F9} {pick.UncertaintyS:F9}");
        var survey = PickFiles.Read(Repository.Example("hammer-line"));
        PickFiles.Write(survey, scratch["picks.txt"], format);
        Assert.Equal(format, PickFiles.FormatOf(scratch["picks.txt"]));
        Assert.Equal(Facts(survey), Facts(PickFiles.Read(scratch["picks.txt"])));
    }

    [Fact]
    public void A_mesh_hangs_from_its_surface_and_survives_a_round_trip()
    {
        using var scratch = new Scratch();
        var model = GridFiles.ReadMesh(scratch.Write("mesh", Mesh));
        Assert.Equal([5.15, 1.5, double.NaN], [Math.Round(model.VpAt(15, 3), 9), model.VpAt(15, 0.2), model.VpAt(0, -0.6)]);
        GridFiles.WriteMesh(model, scratch["out"]);
        Assert.Equal(Mesh, File.ReadAllText(scratch["out"]));
        Assert.Equal(6, Assert.Throws<InputException>(() => GridFiles.ReadMesh(scratch.Write("bad", Mesh.Replace("4.1", "0", StringComparison.Ordinal)))).Line);
    }

    [Fact]
    public void Damaged_files_are_read_or_explained()
    {
        using var scratch = new Scratch();
        Damage.NeverCrashes(Encoding.UTF8.GetBytes(Sgt), bytes => PickFiles.ReadProfile(scratch.Write("line.sgt", bytes)));
        Damage.NeverCrashes(Encoding.UTF8.GetBytes(Obs), bytes => PickFiles.ReadProfile(scratch.Write("line.dat", bytes)));
        Damage.NeverCrashes(Encoding.UTF8.GetBytes(Mesh), bytes => GridFiles.ReadMesh(scratch.Write("mesh", bytes)));
        Damage.NeverCrashes("0 30\n10 31.5\n20 29\n"u8.ToArray(), bytes => GridFiles.ReadReflector(scratch.Write("refl", bytes)));
    }

    [Fact]
    public void GMT_reads_the_right_values_from_a_grid()
    {
        using var scratch = new Scratch();
        var x = Interpolation.Spaced(0, 20, 21);
        var model = GridModel.Sample(x, Array.ConvertAll(x, at => 0.1 * at), Interpolation.Spaced(0, 10, 21), (at, z) => 4 + 0.01 * at + 0.2 * z);
        GridFiles.WriteNetCdf(model, model.VelocitiesKmS, "P velocity", "km/s", scratch["v.nc"]);
        try
        {
            using var gmt = Process.Start(new ProcessStartInfo("gmt", ["grd2xyz", "v.nc", "-s"]) { WorkingDirectory = scratch.Folder, RedirectStandardOutput = true })!;
            var rows = gmt.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => Array.ConvertAll(line.Split('\t'), double.Parse)).ToList();
            Assert.InRange(rows.Count, 21 * 20, 21 * 21);
            Assert.All(rows, row => Assert.Equal(4 + 0.01 * row[0] + 0.2 * row[1], row[2], 1e-5));
        }
        catch (Win32Exception)
        {
            Assert.Skip("Needs GMT (Debian's gmt).");
        }
    }

    [Fact]
    public void Results_never_replace_the_starting_model()
    {
        using var scratch = new Scratch();
        var mesh = scratch.Write("model.smesh", Mesh);
        var run = MohoRun.Of("tomo", scratch.Write("geometry", "1\ns 10 0 1\nr 20 1 0 0 0\n"), "--start", mesh, "--iterations", "0", "--out", scratch.Folder);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("a result would replace it", run.Errors);
    }

    private static Survey Read(string text)
    {
        using var scratch = new Scratch();
        return PickFiles.Read(scratch.Write("picks.txt", text));
    }
}
