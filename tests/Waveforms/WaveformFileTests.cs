using System.Globalization;
using Moho.Formats;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

public class WaveformFileTests
{
    [Fact]
    public void Public_files_give_the_values_of_their_own_readers()
    {
        var folder = Repository.ThirdParty("waveform-formats");
        var rows = Repository.Rows(Path.Combine(folder, "expected.csv"));
        Assert.Equal(69, rows.Count);
        Assert.All(rows, row =>
        {
            var source = WaveformFiles.Open(Path.Combine(folder, row["file"]));
            var traces = source.Traces.ToList();
            var first = traces[0];
            Assert.Equal((row.Number("traces"), row.Number("traces"), row.Number("samples")), (source.Count, traces.Count, first.Samples.Length));
            Assert.Equal(row.Number("interval_s"), first.IntervalS, 1e-11);
            Assert.Equal((float)row.Number("s0"), first.Samples[0]);
            Assert.Equal(row.Number("sum"), first.Samples.Sum(sample => (double)sample), 1e-7 * row.Number("sum_abs"));
            Assert.Equal(row.Number("sum"), source.FirstSum ?? first.Samples.Sum(sample => (double)sample), 1e-12 * row.Number("sum_abs"));
            var stored = source.StoresShotTime ? Clock.Add(first.StartTime, -first.FirstSampleS) : first.StartTime;
            Assert.Equal(row["start_time"] == "", stored is null);
            Assert.True(stored is null || Math.Abs((stored.Value - Time(row["start_time"])).TotalMicroseconds) < 1.1);
            Assert.True(!source.StoresShotTime || Math.Abs(row.Number("delay_s") - first.FirstSampleS) < 1e-12);
            Assert.DoesNotContain(source.Warnings, warning => warning.Code is not ("headers-disagree" or "no-interval"));
        });
    }

    [Fact]
    public void MiniSeed_segments_match_libmseed()
    {
        var folder = Repository.ThirdParty("waveform-formats");
        Assert.All(Repository.Rows(Path.Combine(folder, "mseed_segments.csv")).GroupBy(row => row["file"]), rows =>
        {
            var traces = WaveformFiles.Read(Path.Combine(folder, rows.Key)).Traces;
            Assert.Equal(rows.Select(row => (int)row.Number("samples")), traces.Select(trace => trace.Samples.Length));
            Assert.All(rows.Zip(traces), pair => Assert.True(Math.Abs((pair.Second.StartTime!.Value - Time(pair.First["start_time"])).Ticks) <= 1));
        });
    }

    [Theory]
    [InlineData("sgy", 0.0125, 0.000125, -0.0105)]
    [InlineData("su", 0.0125, 0.000125, -0.0105)]
    [InlineData("sac", 0.0125, 0.000125, -0.0105)]
    [InlineData("sgy", 499.8765, 0.1, 61.23456)]
    [InlineData("su", 499.8765, 0.1, 61.23456)]
    [InlineData("sac", 499.8765, 0.1, 61.23456)]
    [InlineData("sgy", -120.5, 1 / 60.0, 14.0625)]
    public void Geometry_and_times_survive_a_round_trip(string extension, double stationXKm, double intervalS, double firstSampleS)
    {
        using var scratch = new Scratch();
        var trace = new Trace(Noise(100), intervalS)
        {
            ShotSite = new("SP 1", SiteKind.Shot) { XKm = 0.00025, ElevationKm = 0.60125, ShotDepthKm = 0.03 },
            StationSite = new("OBS12", SiteKind.Station) { XKm = stationXKm, ElevationKm = -4.321, WaterDepthKm = 4.321 },
            FirstSampleS = firstSampleS,
            StartTime = Time("2002-10-12T14:44:52.168Z"),
        };
        Assert.Empty(WaveformFiles.Write([trace], scratch[$"a.{extension}"]));
        var back = Assert.Single(WaveformFiles.Read(scratch[$"a.{extension}"]).Traces);
        Assert.Equal(trace.Samples, back.Samples);
        Assert.Equal((trace.ShotSite.Id, trace.StationSite.Id), (back.Shot, back.Station));
        double?[] Numbers(Trace t) =>
            [t.IntervalS, t.ShotXKm, t.StationXKm, t.OffsetKm, t.ShotSite!.ElevationKm, t.ShotSite.ShotDepthKm, t.StationSite!.ElevationKm, t.StationSite.WaterDepthKm];
        Assert.All(Numbers(trace).Zip(Numbers(back)), pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-6));
        Assert.Equal(firstSampleS, back.FirstSampleS, 1e-5);
        Assert.Equal(trace.StartTime.Value, back.StartTime!.Value, TimeSpan.FromMilliseconds(0.06));
    }

    [Fact]
    public void Long_traces_many_traces_and_many_names_work()
    {
        using var scratch = new Scratch();
        WaveformFiles.Write([new(Noise(100_000), 0.01), new(Noise(100_000), 0.01)], scratch["long.sgy"]);
        Assert.Equal([100_000, 100_000], WaveformFiles.Read(scratch["long.sgy"]).Traces.Select(trace => trace.Samples.Length));

        var many = Enumerable.Range(0, 40_000).Select(i => new Trace([i, 1], 0.004) { Shot = $"shot {i % 2000}", Station = $"{i + 1}" }).ToList();
        WaveformFiles.Write(many, scratch["many.sgy"]);
        Assert.Equal(many.Select(t => (t.Shot, t.Station, t.Samples[0])), WaveformFiles.Read(scratch["many.sgy"]).Traces.Select(t => (t.Shot, t.Station, t.Samples[0])));
    }

    [Theory]
    [InlineData("sgy")]
    [InlineData("su")]
    public void A_truncated_file_gives_its_whole_traces_and_uneven_lengths_are_followed(string extension)
    {
        using var scratch = new Scratch();
        var path = scratch[$"a.{extension}"];
        WaveformFiles.Write(Enumerable.Range(0, 5).Select(i => new Trace(Noise(50 + 7 * i), 0.004)), path);
        Assert.Equal([50, 57, 64, 71, 78], WaveformFiles.Read(path).Traces.Select(trace => trace.Samples.Length));

        WaveformFiles.Write(Enumerable.Repeat(new Trace(Noise(50), 0.004), 5), path);
        var gather = WaveformFiles.Read(scratch.Write("cut", File.ReadAllBytes(path)[..^30]));
        Assert.Equal((4, "truncated-file"), (gather.Traces.Count, Assert.Single(gather.Warnings).Code));
    }

    [Fact]
    public void The_length_of_the_file_settles_which_header_is_right()
    {
        var gather = WaveformFiles.Read(Repository.ThirdParty("recordings/obs_gulf_of_california/ew0210_o30.segy"));
        Assert.Equal((916, 750, -49.797), (gather.Traces.Count, gather.Traces[0].Samples.Length, Math.Round(gather.Traces[0].OffsetKm!.Value, 3)));
        Assert.Equal("headers-disagree", Assert.Single(gather.Warnings).Code);
    }

    [Fact]
    public void A_water_depth_written_as_two_bytes_is_understood()
    {
        using var scratch = new Scratch();
        WaveformFiles.Write([new(Noise(10), 0.004)], scratch["a.sgy"]);
        var bytes = File.ReadAllBytes(scratch["a.sgy"]);
        var header = new Moho.Formats.Waveforms.FieldWriter(bytes.AsSpan(3600), isBigEndian: true, origin: 1);
        header.Int16(61, 2000);
        header.Int16(69, 1);
        Assert.Equal(2, WaveformFiles.Read(scratch.Write("b.sgy", bytes)).Traces[0].ShotSite!.WaterDepthKm);
    }

    [Fact]
    public void Passcal_and_raw_files_are_read()
    {
        using var scratch = new Scratch();
        var bytes = new byte[240 + 4 * 40_000];
        var header = new Moho.Formats.Waveforms.FieldWriter(bytes, isBigEndian: true, origin: 1);
        foreach (var (at, value) in new[] { (115, 32767), (117, 1), (157, 1999), (159, 32), (165, 7), (205, 1), (207, 250) })
        {
            header.Int16(at, value);
        }

        header.Int32(201, 100_000);
        header.Int32(229, 40_000);
        header.Int32(241, -70_000);
        header.Text(181, 6, "T101");
        var trace = Assert.Single(WaveformFiles.Read(scratch.Write("p", bytes)).Traces);
        Assert.Equal((40_000, 0.1, -70_000f, "T101", Time("1999-02-01T00:00:07.25Z")), (trace.Samples.Length, trace.IntervalS, trace.Samples[0], trace.Station, trace.StartTime));

        var raw = WaveformFiles.Read(scratch.Write("r", [0, 1, 255, 254, 0, 3, 1, 0]), new() { Raw = new(2, 64) { IsBigEndian = true } });
        Assert.Equal([[1, 3], [-2, 256]], raw.Traces.Select(channel => channel.Samples));
    }

    [Theory]
    [InlineData("sgy")]
    [InlineData("su")]
    [InlineData("sac")]
    public void Damage_to_written_files_never_crashes(string extension)
    {
        using var scratch = new Scratch();
        var trace = new Trace(Noise(20), 0.004) { Shot = "A", ShotXKm = 1, StationXKm = 2, StartTime = DateTime.UnixEpoch };
        WaveformFiles.Write(Enumerable.Repeat(trace, extension == "sac" ? 1 : 12), scratch[$"a.{extension}"]);
        Damage.NeverCrashes(File.ReadAllBytes(scratch[$"a.{extension}"]), bytes => WaveformFiles.Read(scratch.Write("damaged", bytes)));
    }

    [Fact]
    public void Damage_to_public_files_never_crashes()
    {
        using var scratch = new Scratch();
        var folder = Repository.ThirdParty("waveform-formats");
        var small = Repository.Rows(Path.Combine(folder, "expected.csv")).Select(row => File.ReadAllBytes(Path.Combine(folder, row["file"]))).Where(bytes => bytes.Length < 30_000);
        Assert.All(small, valid => Damage.NeverCrashes(valid, bytes => WaveformFiles.Read(scratch.Write("damaged", bytes)), trials: 15));
    }

    private static float[] Noise(int count)
    {
        var random = new SeededRandom(count);
        return [.. Enumerable.Range(0, count).Select(_ => (float)random.Normal())];
    }

    private static DateTime Time(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal | DateTimeStyles.AssumeUniversal);
}
