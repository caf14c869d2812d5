using Moho.Arrays;
using Moho.Geodesy;
using Moho.Numerics;
using static Moho.Tests.Arrays.SyntheticArray;

namespace Moho.Tests.Arrays;

public class BeamTests
{
    private static readonly BeamOptions Window = new(0.8, 3, 10) { StartS = 1.6 };

    [Theory]
    [InlineData(BeamMethod.Beam, 5.0, 200)]
    [InlineData(BeamMethod.Correlator, 5.0, 359.9)]
    [InlineData(BeamMethod.Correlator, 8.1, 45)]
    public void A_clean_plane_wave_is_found_to_a_part_in_a_thousand(BeamMethod method, double velocity, double azimuth)
    {
        var result = Beams.Analyse(Rookhope, Record(Rookhope, 0, 1, (2, velocity, azimuth)), Window with { Method = method });

        Assert.Equal(1, result.VelocityKmS.Value / velocity, 0.001);
        Assert.Equal(0, Angles.Difference(result.BackAzimuthDeg.Value, azimuth), 0.05);
        Assert.Equal(1, result.Fit!.VelocityKmS.Value / velocity, 0.001);
        Assert.Equal(1, result.Coherence, 0.01);
    }

    [Fact]
    public void Errors_match_the_scatter_that_noise_causes()
    {
        var misses = Enumerable.Range(0, 25)
            .Select(seed => Beams.Analyse(Rookhope, Record(Rookhope, 0.2, seed, (2, 6, 120)), Window with { SlowestKmS = 4 }).VelocityKmS)
            .Select(velocity => (velocity.Value - 6) / velocity.StandardError!.Value);

        Assert.InRange(Statistics.Rms(misses), 0.7, 1.7);
    }

    [Fact]
    public void Velocity_against_time_separates_two_arrivals()
    {
        var result = Beams.Analyse(
            Rookhope, Record(Rookhope, 0.05, 1, (1.5, 8, 135), (2.5, 6, 135)), new(2, 3, 10) { StartS = 1, Method = BeamMethod.Correlator, BackAzimuthDeg = 135 });

        double At(double timeS) => result.VelocityAgainstTime.Track().MinBy(point => Math.Abs(point.TimeS - timeS)).VelocityKmS;
        Assert.Equal(8, At(0.5), 0.15);
        Assert.Equal(6, At(1.5), 0.15);
    }

    [Fact]
    public void The_response_of_a_uniform_line_is_the_Dirichlet_kernel()
    {
        double[] tone = [.. Enumerable.Range(0, 4000).Select(i => double.SinPi(0.1 * i))];
        var response = new ArrayResponse([.. Enumerable.Range(0, 8).Select(i => new Sensor($"{i}", 0.5 * i, 0))], tone, 0.01, 4.999, 5.001);

        Assert.Equal(Math.Pow(double.SinPi(8 * 5 * 0.5 * 0.03) / (8 * double.SinPi(5 * 0.5 * 0.03)), 2), response.At(new(0.03, 0.2)), 1e-4);
        Assert.Equal(1, response.At(new(0.4, 0)), 1e-4);
    }

    [Fact]
    public void Noise_alone_gives_no_velocity()
    {
        for (var seed = 0; seed < 5; seed++)
        {
            Assert.Equal("no-signal", Assert.Throws<UndeterminedException>(() => Beams.Analyse(Rookhope, Record(Rookhope, 1, seed), Window)).Code);
        }
    }

    [Fact]
    public void A_small_array_is_warned_of()
    {
        Sensor[] small = [.. Rookhope.Select(s => s with { EastKm = s.EastKm / 12, NorthKm = s.NorthKm / 12, HeightKm = 0 })];

        Assert.Contains(Beams.Analyse(small, Record(small, 0.05, 1, (2, 8, 10)), Window).Warnings, warning => warning.Code == "wide-beam");
    }

    [Fact]
    public void Dead_reversed_and_loud_sensors_do_not_spoil_the_result()
    {
        float[] gains = [0, -1, 1000, 1, 1, 1, 1, 1, 1];
        var traces = Record(Rookhope, 0.05, 1, (2, 6, 300))
            .Traces.Select((trace, i) => trace with { Samples = [.. trace.Samples.Select(sample => sample * gains[i])] });

        var result = Beams.Analyse([.. Rookhope.Select((s, i) => s with { IsReversed = i == 1 })], new([.. traces]), Window);

        Assert.Equal(6, result.VelocityKmS.Value, 0.05);
        Assert.Equal(8, result.Onsets!.Events[0].Event.Onsets.Count);
        Assert.Contains(result.Warnings, warning => warning.Code == "dead-trace");
    }

    [Theory]
    [InlineData("beam")]
    [InlineData("correlator")]
    public void The_Okhotsk_earthquake_is_found_at_Yellowknife(string method)
    {
        var folder = Repository.ThirdParty("recordings/array_yellowknife");

        var json = MohoRun.Json(
            "array", $"{folder}/array_yellowknife_2012-08-14.mseed", "--sites", $"{folder}/stations.csv",
                "--start", "2012-08-14T03:07:49", "--length", "12", "--band", "0.5,2", "--method", method);

        Assert.Equal(305.6, json.Number("back_azimuth_deg"), 3.0);
        Assert.Equal(0.062, json.Number("slowness_s_km"), 0.006);
    }
}
