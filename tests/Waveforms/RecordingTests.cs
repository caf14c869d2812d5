using Moho.Formats;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

public class RecordingTests
{
    private static readonly string Shots = Repository.Example("hammer-shots");

    [Fact]
    public void Rolling_channels_become_stations_by_position_and_a_table_outranks_the_headers()
    {
        var traces = Enumerable.Range(0, 8).Select(i => new Trace([0, 1], 0.01) { Shot = $"{i / 4 + 1}", Station = $"{i % 4 + 1}", ShotXKm = i / 4, StationXKm = 1 + i / 4 * 2 + i % 4 });
        var recordings = Recordings.Of(new([.. traces]), new([new("SP2", SiteKind.Shot) { XKm = 8 }, new("North", SiteKind.Station) { XKm = 6, ElevationKm = 0.3 }], []));
        Assert.Equal(["1", "2", "3", "4", "3", "4", "5", "North"], recordings.Traces.Select(trace => trace.Station));
        Assert.Equal(("SP2", -2, 0.3), (recordings.Traces[^1].Shot, recordings.Traces[^1].OffsetKm, recordings.Traces[^1].StationSite!.ElevationKm));
        Assert.Equal([4, 4], recordings.Gathers.Select(gather => gather.Traces.Count));
        Assert.Equal([2.0, -2], Gathers.About(recordings.Traces, GatherKind.Distance, 2, 0.5).Traces.Select(trace => trace.OffsetKm));
        Assert.Equal(8, Gathers.Sort(recordings.Traces, GatherKind.Midpoint).Sum(gather => gather.Traces.Count));
    }

    [Fact]
    public void Continuous_recordings_are_cut_at_shot_times_with_clock_drift()
    {
        // The clock gains 1 s in 1,000, so a pulse 4 s after a shot at 500 s is stamped 504.5 s.
        using var scratch = new Scratch();
        var samples = new float[100_000];
        samples[50_450] = 1;
        WaveformFiles.Write([new(samples, 0.01) { Station = "OBS1", StartTime = new(2024, 5, 17, 9, 0, 0, DateTimeKind.Utc) }], scratch["obs.sac"]);
        scratch.Write("shots.csv", "shot,time\nA,2024-05-17T09:08:20\nB,2024-05-18T09:00:00\n");
        scratch.Write("clocks.csv", "station,time,error_s\nOBS1,2024-05-17T09:00:00,0\nOBS1,2024-05-17T09:16:40,1\n");
        scratch.Write("sites.csv", "id,kind,latitude,longitude\nA,shot,0,0\nOBS1,station,0,0.2\n");
        var trace = Assert.Single(RecordingFiles.Read(scratch.Folder).Traces);
        Assert.Equal(4, trace.TimeOf(Array.IndexOf(trace.Samples, 1)), 1e-4);
        Assert.Equal(0.2 * Math.PI / 180 * 6378.137, trace.OffsetKm!.Value, 1e-6);
    }

    [Fact]
    public void Headers_can_be_overridden()
    {
        var trace = WaveformFiles.Read(Path.Combine(Shots, "shot-1.sgy"), new() { FirstSampleS = 1, ReducedAtKmS = 5, ShotXKm = 50, Spread = (10, 2) }).Traces[5];
        Assert.Equal((-30, 7), (trace.OffsetKm, trace.FirstSampleS));
    }

    [Fact]
    public void Reduced_windows_are_all_of_one_length()
    {
        using var scratch = new Scratch();
        Assert.Empty(MohoRun.Json("process", Path.Combine(Shots, "shot-1.sgy"), "--reduce", "1.7", "--step", "window=0,0.05", "--out", scratch["a.sgy"]).WarningCodes());
        Assert.All(WaveformFiles.Read(scratch["a.sgy"]).Traces, trace => Assert.Equal((201, 0), (trace.Samples.Length, (int)((trace.FirstSampleS - trace.OffsetKm!.Value / 1.7) / trace.IntervalS - 1e-5))));
    }

    [Fact]
    public void Pick_writes_a_table_or_a_survey_and_keeps_what_is_the_users()
    {
        using var scratch = new Scratch();
        MohoRun.Json("pick", Path.Combine(Shots, "shot-1.sgy"), "--first-sample", "0", "--out", scratch["p.csv"]);
        var row = Repository.Rows(scratch["p.csv"])[1];
        Assert.Equal(2, row.Number("trace"));
        Assert.Equal(0.010 + 3 / 500.0, row.Number("time_s"), 0.0005);
        Assert.InRange(row.Number("uncertainty_s"), 1e-4, 2e-3);

        MohoRun.Json("pick", Shots, "--out", scratch["survey"]);
        var survey = SurveyFiles.Read(scratch["survey"]);
        Assert.Equal((29, 120, 120), (survey.Sites.Count, survey.Picks.Count, RecordingFiles.Read(scratch["survey"]).Traces.Count));
        SurveyFiles.Write(survey.With(picks: [new("1", "24", 0.1, 0.047) { Phase = "Sg" }]), scratch["survey"]);
        Assert.Equal(2, MohoRun.Of("pick", Shots, "--out", scratch["survey"]).ExitCode);
        MohoRun.Json("pick", Shots, "--shot", "1", "--append", "--out", scratch["survey"]);
        Assert.Equal(25, SurveyFiles.Read(scratch["survey"]).Picks.Count);
    }

    [Fact]
    public void Process_gives_the_same_streamed_or_not_and_explains_itself()
    {
        using var scratch = new Scratch();
        var (input, steps) = (Path.Combine(Shots, "shot-1.sgy"), scratch.Write("steps.txt", "# chain\nzerophase = 40, 300\nwindow=0,0.1\n"));
        Assert.Equal(["zero-phase"], MohoRun.Json("process", input, "--steps", steps, "--out", scratch["a.sgy"]).WarningCodes());
        MohoRun.Json("process", input, "--steps", steps, "--sort", "shot", "--threads", "1", "--out", scratch["b.sgy"]);
        Assert.Equal(File.ReadAllBytes(scratch["a.sgy"]), File.ReadAllBytes(scratch["b.sgy"]));
        Assert.Contains("bandpass=LO,HI", MohoRun.Of("process", input, "--step", "bandpass=3", "--out", scratch["c.sgy"]).Errors, StringComparison.Ordinal);
        Assert.Equal(2, MohoRun.Of("process", scratch["a.sgy"], "--step", "demean", "--out", scratch["a.sgy"]).ExitCode);
    }

    [Fact]
    public void Damaged_recordings_never_reach_the_defect_handler()
    {
        using var scratch = new Scratch();
        WaveformFiles.Write(SyntheticShots.Hammer(1, -1).Gather.Traces.Take(5).Select(trace => trace.Between(0, 0.02)), scratch["a.su"]);
        Damage.NeverCrashes(File.ReadAllBytes(scratch["a.su"]), bytes =>
        {
            var run = MohoRun.Of("pick", scratch.Write("b.su", bytes), "--out", scratch["p.csv"], "--figure", scratch["p.svg"]);
            Assert.True(run.ExitCode != 1, run.Errors);
        }, trials: 40);
    }

    [Fact]
    public void Segyio_reads_what_is_written()
    {
        const string Python = "/usr/bin/python3";
        static (int Code, string Output) Run(params string[] arguments)
        {
            using var process = System.Diagnostics.Process.Start(new System.Diagnostics.ProcessStartInfo(Python, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            var output = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output.Trim());
        }

        Assert.SkipUnless(File.Exists(Python) && Run("-c", "import segyio").Code == 0, "Needs python3-segyio.");
        using var scratch = new Scratch();
        var traces = Enumerable.Range(0, 900).Select(i => new Trace([1.5f, -2, i], 0.004) { Shot = $"shot {i}", Station = "7", ShotXKm = 0, StationXKm = 250, FirstSampleS = 2 }).ToList();
        WaveformFiles.Write(traces, scratch["a.sgy"]);
        WaveformFiles.Write(traces, scratch["a.su"]);
        const string Script = """
            import segyio, sys
            for f in segyio.open(sys.argv[1], ignore_geometry=True), segyio.su.open(sys.argv[2], ignore_geometry=True, endian='little'):
                h = f.header[899]
                print(f.tracecount, f.trace[899].tolist(), f.samples.tolist(), h[13], h[37], h[81] / -h[71], end=';')
            """;
        var line = "900 [1.5, -2.0, 899.0] [2000.0, 2004.0, 2008.0] 7 250000 250000.0;";
        Assert.Equal((0, line + line), Run("-c", Script, scratch["a.sgy"], scratch["a.su"]));
    }
}
