using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Waveforms;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>Recordings, their geometry, and which of their gathers are wanted.</summary>
internal sealed class RecordingInput : IOptionSet
{
    private readonly Argument<string[]> paths = Inputs("RECORDINGS", "Waveform files, or a folder of them.");
    private readonly Option<string?> shot = Text("--shot", "ID", "Take only this shot's gather.");
    private readonly Option<string?> station = Text("--station", "ID", "Take only this station's gather.");
    private readonly Option<double?> midpoint = Number("--midpoint", "KM", "Take only the traces with about this midpoint.", -1e5, 1e5);
    private readonly Option<double?> distance = Number("--distance", "KM", "Take only the traces at about this distance.", 0, 1e5);
    private readonly Option<GatherKind?> sort = Choice<GatherKind>("--sort", "What a gather shares (default: shot or station, whichever is fuller).");
    private readonly Option<double?> bin = Number("--bin", "KM", "Width of a midpoint or distance bin (default: the trace spacing).", 1e-6, 1e5);
    private readonly Option<string?> channel = Text("--channel", "C", "Take only this channel, such as Z.");
    private readonly Option<string?> sites = Text("--sites", "CSV", "Positions, elevations and depths, matched by name or position (default: the folder's sites.csv).");
    private readonly Option<string?> topography = Text("--topography", "FILE", "Position and elevation along the line, in metres.");
    private readonly Option<string?> shotTimes = Text("--shot-times", "CSV", "Cut continuous recordings at these times (shot,time).");
    private readonly Option<string?> clocks = Text("--clocks", "CSV", "Recorders' clock errors for that (station,time,error_s).");
    private readonly Option<double[]?> cut = Numbers("--cut", "FROM,TO", "The seconds after each shot to cut (default: to suit the range).", 2, -1e5, 1e5);
    private readonly HeaderOptions headers = new();

    public string[] Paths(CommandRun run) => run.Get(paths);

    public WaveformOptions? Headers(CommandRun run) => headers.Read(run);

    public string? Channel(CommandRun run) => run.Get(channel);

    /// <summary>True when files can be taken a trace at a time, since nothing is asked that needs them all at once.</summary>
    public bool IsPlain(CommandRun run) => !Paths(run).Any(Directory.Exists)
        && new object?[] { run.Get(shot), run.Get(station), run.Get(midpoint), run.Get(distance), run.Get(sort), run.Get(channel), run.Get(sites), run.Get(topography), run.Get(shotTimes) }.All(value => value is null);

    /// <summary>Refuses outputs that would replace any of the inputs.</summary>
    public void Protect(CommandRun run, IEnumerable<Trace> traces, params string?[] outputs) => OutputGuard.Check(
        outputs,
        [
            .. Paths(run), .. Paths(run).Append(run.Get(sites)).Where(Directory.Exists).Select(folder => SurveyFiles.FindTable(folder!, "sites")), .. traces.Select(trace => trace.File).Distinct(),
            run.Get(sites), run.Get(topography), run.Get(shotTimes), run.Get(clocks),
        ]);

    public (Recordings Recordings, IReadOnlyList<Gather> Gathers) Read(CommandRun run)
    {
        var recordings = RecordingFiles.Read(Paths(run), new()
        {
            Headers = Headers(run),
            Sites = run.Get(sites),
            Topography = run.Get(topography),
            ShotTimes = run.Get(shotTimes),
            Clocks = run.Get(clocks),
            CutWindowS = run.Get(cut) is [var from, var to] ? (from, to) : null,
        });
        run.Warn(recordings.Warnings);
        var traces = Keep(recordings.Traces, "shot", run.Get(shot), trace => trace.Shot);
        traces = Keep(traces, "station", run.Get(station), trace => trace.Station);
        traces = Keep(traces, "channel", run.Get(channel), trace => run.Get(channel)!.Length == 1 ? trace.Channel?[^1..] : trace.Channel);
        var kind = run.Get(sort) ?? (run.Get(shot) is not null ? GatherKind.Shot : run.Get(station) is not null ? GatherKind.Station : null);
        var gathers = run.Get(midpoint) is { } middle ? [Gathers.About(traces, GatherKind.Midpoint, middle, run.Get(bin))]
            : run.Get(distance) is { } range ? [Gathers.About(traces, GatherKind.Distance, range, run.Get(bin))]
            : Gathers.Sort(traces, kind, run.Get(bin));
        return gathers[0].Traces.Count > 0 ? (recordings, gathers) : throw new InputException("no trace lies in that bin. Widen it with --bin; 'moho info' gives the offsets.");
    }

    private static IReadOnlyList<Trace> Keep(IReadOnlyList<Trace> traces, string noun, string? wanted, Func<Trace, string?> nameOf) =>
        wanted is null ? traces
        : traces.Where(trace => string.Equals(nameOf(trace), wanted, StringComparison.OrdinalIgnoreCase)).ToList() is [_, ..] kept ? kept
        : throw new InputException($"there is no {noun} '{wanted}'. The recordings have {Prose.List(traces.Select(nameOf).OfType<string>().Distinct().DefaultIfEmpty("none named"), 12)}.");
}
