using Moho.Arrays;
using Moho.Formats.Arrays;
using Moho.Numerics;
using static Moho.Tests.Arrays.SyntheticArray;

namespace Moho.Tests.Arrays;

public class OnsetTests
{
    [Fact]
    public void The_Eastgate_blast_gives_the_recomputed_velocity_and_limit()
    {
        var json = MohoRun.Json("array", Repository.Example("array/eastgate.csv"));

        Assert.Equal(5.137, json.Number("velocity_km_s"), 0.0005);
        Assert.Equal(0.266, json.Number("velocity_limit_95_km_s"), 0.0005);
        Assert.Equal(0.0107, json.Number("sigma_s"), 0.00005);
    }

    [Fact]
    public void Exact_onsets_of_a_circular_front_on_hilly_ground_are_recovered_from_any_direction()
    {
        var random = new SeededRandom(1);
        for (var trial = 0; trial < 40; trial++)
        {
            double velocity = random.Uniform(4.2, 9), azimuth = trial == 0 ? 0 : random.Uniform(0, 360), range = random.Uniform(5, 60);
            var onsets = Rookhope.Select((s, i) => new SensorOnset(s with { DelayS = 0.01 * i }, 1e9 + 0.01 * i + DelayS(s, velocity, azimuth, range, 3.7)));

            var solution = ArrayOnsets.Analyse([new("e", [.. onsets]) { SMinusPS = range / 8.2 }], new() { CoverVelocityKmS = 3.7 }).Events[0];

            Assert.Equal(velocity, solution.Best.VelocityKmS.Value, 1e-4);
            Assert.Equal(0, solution.Located!.Value.DistanceKm(new(range * double.SinPi(azimuth / 180), range * double.CosPi(azimuth / 180))), 1e-3);
        }
    }

    [Fact]
    public void The_limits_hold_the_truth_95_times_in_100()
    {
        var random = new SeededRandom(2);
        var events = Enumerable.Range(0, 600)
            .Select(i => new ArrayEvent($"{i}", [.. Rookhope[2..8].Select(s => new SensorOnset(s, DelayS(s, 6, 40) + 0.01 * random.Normal()))]));

        var fits = ArrayOnsets.Analyse([.. events]).Events.Select(solution => solution.Free!).ToList();

        Assert.InRange(fits.Count(fit => Math.Abs(fit.VelocityKmS.Value - 6) < fit.VelocityLimitKmS), 555, 585);
        Assert.InRange(fits.Count(fit => Math.Abs(fit.BackAzimuthDeg!.Value.Value - 40) < fit.BackAzimuthLimitDeg), 555, 585);
    }

    [Fact]
    public void Averaging_gives_the_recomputed_mean_for_Frosterley()
    {
        var mean = ArrayOnsets.Average([new(5.48, 0.41), new(6.10, 0.87)]);

        Assert.Equal(5.593, mean.Value, 0.0005);
        Assert.Equal(0.371, mean.StandardError!.Value, 0.0005);
    }

    [Fact]
    public void A_line_of_sensors_needs_the_direction()
    {
        ArrayEvent arrival = new("e", [.. Enumerable.Range(0, 5).Select(i => new Sensor($"{i}", i, i)).Select(s => new SensorOnset(s, DelayS(s, 6, 10)))]);

        Assert.Equal("linear-array", Assert.Throws<UndeterminedException>(() => ArrayOnsets.Analyse([arrival])).Code);
        Assert.Equal(6, ArrayOnsets.Analyse([arrival with { BackAzimuthDeg = 10 }]).Events[0].Best.VelocityKmS.Value, 1e-4);
    }

    [Fact]
    public void Three_sensors_give_no_error_and_a_small_cross_cannot_tell_mantle_velocities_apart()
    {
        ArrayEvent Sampled(params Sensor[] sensors) => new("e", [.. sensors.Select(s => new SensorOnset(s, Math.Round(80 * DelayS(s, 8, 70)) / 80))]);
        Sensor[] cross = [new("a", 0, 0), new("b", 0.5, 0), new("c", 0, 0.5), new("d", -0.5, 0), new("e", 0, -0.5), new("f", 0.25, 0)];

        Assert.Contains(ArrayOnsets.Analyse([Sampled(cross[..3])]).Warnings, warning => warning.Code == "no-errors");
        Assert.Contains(ArrayOnsets.Analyse([Sampled(cross)], new() { ResolveKmS = 0.2 }).Warnings, warning => warning.Code == "poor-resolution");
    }

    [Fact]
    public void A_wrong_cover_velocity_shows_in_the_residuals()
    {
        List<string?> Codes(string cover) => MohoRun.Json(
            "array", Repository.Example("array/quarries.csv"), "--sites", Repository.Example("array/sites.csv"), "--cover-velocity", cover).WarningCodes();

        Assert.Empty(Codes("3.7"));
        Assert.Contains("height-trend", Codes("2.5"));
    }

    [Fact]
    public void Apparent_velocities_feed_the_Wiechert_inversion()
    {
        using var scratch = new Scratch();
        MohoRun.Json("array", Repository.Example("array/quarries.csv"), "--sites",
            Repository.Example("array/sites.csv"), "--cover-velocity", "3.7", "--out", scratch.Folder);

        MohoRun.Json("wiechert", scratch["velocities.csv"], "--out", scratch["model.csv"]);

        Assert.Equal(5.2 + 0.12 * 4, Formats.Models.Model1DFiles.Read(scratch["model.csv"]).VpAt(4), 0.08);
    }

    [Fact]
    public void Results_never_replace_the_onsets()
    {
        using var scratch = new Scratch();
        var text = File.ReadAllText(Repository.Example("array/eastgate.csv"));

        Assert.Equal(2, MohoRun.Of("array", scratch.Write("residuals.csv", text), "--out", scratch.Folder).ExitCode);
        Assert.Equal(text, File.ReadAllText(scratch["residuals.csv"]));
    }

    [Fact]
    public void Damaged_tables_are_refused_cleanly()
    {
        using var scratch = new Scratch();
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("array/eastgate.csv")), bytes =>
            ArrayOnsets.Analyse(OnsetTable.Read(scratch.Write("onsets.csv", bytes)).Events));
        Damage.NeverCrashes(File.ReadAllBytes(Repository.Example("array/sites.csv")), bytes => ArraySites.Read(scratch.Write("sites.csv", bytes)));
    }
}
