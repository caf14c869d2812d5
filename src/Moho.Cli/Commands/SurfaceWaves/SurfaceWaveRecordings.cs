using System.CommandLine;
using Moho.Cli.Commands.Arrays;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Geodesy;
using Moho.Surveys;
using Moho.Waveforms;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.SurfaceWaves;

/// <summary>The traces to measure dispersion on, each with its offset, its time after the origin and the name of its event.</summary>
internal sealed class SurfaceWaveRecordings : IOptionSet
{
    // Swinburn's limit on the angle between the two paths from the source.
    private const double MostDegreesOffLine = 4;

    private readonly Argument<string[]> files = Inputs("FILE", "Recordings, with offsets or coordinates in their headers.");
    private readonly Option<string?> stations = Text("--station", "IDS", "Use only these stations, by name or by trace number.");
    private readonly Option<string?> channel = Text("--channel", "C", "Use channels that end in this, such as T for Love waves (default: the vertical).");
    private readonly Option<double[]?> offsets = Numbers("--offsets", "KM,...", "Each chosen trace's distance from the source, in place of the headers'.", max: 1e5);
    private readonly Option<DateTime?> origin =
        Parsed<DateTime?>("--origin", "TIME", "The source's time in UTC, in place of the headers'.", text => ClockOption.Parse(text));
    private readonly Option<double?> firstSample = Number("--first-sample", "S", "Time of the first sample after the shot, in place of the headers'.", -1e6, 1e6);

    public string[] Paths(CommandRun run) => run.Get(files);

    public List<Trace> Read(CommandRun run, bool needsAlignment)
    {
        var all = Paths(run).Distinct().SelectMany(path =>
        {
            var gather = WaveformFiles.Read(path, new() { FirstSampleS = run.Get(firstSample) });
            run.Warn(gather.Warnings);
            return gather.Traces;
        }).ToList();
        var traces = Choose(run, all);
        var distances = run.Get(offsets);
        if (distances is not null && distances.Length != traces.Count)
        {
            throw new InputException(
                $"There are {Prose.Count(traces.Count, "trace")} but {Prose.Count(distances.Length, "offset")}. Give one for each, in the order of the files.");
        }

        // A file with several traces holds its own events; files of one trace each are gathered by their source.
        var several = all.CountBy(trace => trace.File!).Where(file => file.Value > 1).Select(file => file.Key).ToHashSet();
        traces = [.. traces.Select((trace, i) => Timed(trace, run.Get(origin)) with
        {
            OffsetKm = distances?[i] ?? trace.OffsetKm ?? PathOf(trace)?.RangeKm,
            Shot = $"{(several.Contains(trace.File!) ? trace.File : "")}|{trace.Shot}|{trace.ShotXKm}|{trace.ShotSite?.Latitude:F2}|{trace.ShotSite?.Longitude:F2}",
        })];
        run.Warn(needsAlignment ? Misalignments(traces) : []);
        return traces;
    }

    private static Geodesic? PathOf(Trace trace) =>
        trace is { ShotSite: { } shot, StationSite: { } station } ? SiteMap.Between(shot, station, Ellipsoid.Wgs84) : null;

    private static Trace Timed(Trace trace, DateTime? origin) => origin is null ? trace
        : trace.StartTime - origin is { } after ? trace with { FirstSampleS = after.TotalSeconds }
        : throw new InputException("the traces have no clock time, so --origin cannot be used. Give --first-sample.", trace.File);

    private static IEnumerable<Warning> Misalignments(List<Trace> traces) =>
        from shot in traces.Where(trace => trace.StationSite?.Latitude is not null).GroupBy(trace => trace.Shot)
        let azimuths = shot.Select(PathOf).OfType<Geodesic>().Select(path => path.AzimuthDeg).ToList()
        let spread = azimuths.Select(azimuth => Math.Abs(Angles.Difference(azimuth, azimuths[0]))).DefaultIfEmpty().Max()
        let offLine = shot.Count() == 2 ? AngleOffLine([.. shot.OrderBy(trace => trace.OffsetKm)]) : spread
        where offLine > MostDegreesOffLine
        select new Warning("not-in-line", $"{Prose.List(shot.Select(trace => trace.Station ?? "?"))} are {offLine:0}° out of line with the source. "
            + $"Beyond {MostDegreesOffLine}°, paths that bend or differ bias the velocity.");

    // At the far station, the angle between the direction to the source and that to the near station.
    private static double AngleOffLine(Trace[] pair) =>
        PathOf(pair[1]) is { } fromSource && SiteMap.Between(pair[0].StationSite!, pair[1].StationSite!, Ellipsoid.Wgs84) is { } between
        ? Math.Abs(Angles.Difference(fromSource.BackAzimuthDeg, between.BackAzimuthDeg))
        : 0;

    private List<Trace> Choose(CommandRun run, List<Trace> all)
    {
        var traces = run.Get(channel) is { } code ? all.FindAll(trace => trace.Channel?.EndsWith(code, StringComparison.OrdinalIgnoreCase) == true) : all.Vertical();
        if (traces.Count == 0)
        {
            throw new InputException(
                $"No channel ends in '{run.Get(channel)}'. The channels are {Prose.List(all.Select(trace => trace.Channel ?? "unnamed").Distinct())}.");
        }

        var names = traces.Select(trace => trace.Station ?? $"{trace.Number}").Distinct();
        List<Trace> From(string name) =>
            traces.FindAll(trace => name.Equals(trace.Station, StringComparison.OrdinalIgnoreCase)) is { Count: > 0 } named ? named
            : traces.FindAll(trace => $"{trace.Number}" == name) is { Count: > 0 } numbered ? numbered
            : throw new InputException($"No trace is from '{name}'. The stations are {Prose.List(names, 24)}.");
        return run.Get(stations)?.Split(',', StringSplitOptions.TrimEntries).SelectMany(From).Distinct().ToList() ?? traces;
    }
}
