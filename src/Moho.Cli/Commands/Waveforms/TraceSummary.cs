using Moho.Cli.Hosting;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>The spread of the headers of any number of traces, gathered in one pass.</summary>
internal sealed class TraceSummary
{
    private readonly HashSet<string> shots = [], stations = [], channels = [];
    private readonly Extent samples = new(), intervals = new(), starts = new(), offsets = new(), peaks = new();
    private readonly int count, silent;

    public TraceSummary(IEnumerable<Trace> traces, CancellationToken cancellation)
    {
        Trace? first = null;
        foreach (var trace in traces)
        {
            cancellation.ThrowIfCancellationRequested();
            first ??= trace;
            var peak = Signal.Peak(trace.Samples);
            (count, silent) = (count + 1, silent + (peak == 0 ? 1 : 0));
            Note(shots, trace.Shot);
            Note(stations, trace.Station);
            Note(channels, trace.Channel);
            samples.Add(trace.Samples.Length);
            intervals.Add(trace.IntervalS);
            starts.Add(trace.FirstSampleS);
            offsets.Add(trace.OffsetKm);
            peaks.Add(peak);
        }

        First = first!;
    }

    public Trace First { get; }

    public void Print(CommandRun run)
    {
        var isNear = Math.Max(-offsets.Low ?? 0, offsets.High ?? 0) < 2;
        run.Line($"Traces        {count:N0}{(silent > 0 ? $", of which {silent:N0} are all zero" : "")}");
        run.Line($"Samples       {samples.Text(1, "N0")} at {intervals.Text(1000)} ms, the first at {starts.Text()} s after the shot");
        run.Line($"Shots         {Names(shots)}");
        run.Line($"Stations      {Names(stations)}");
        run.Line($"Channels      {Names(channels)}");
        run.Line($"Offsets       {(offsets.Low is null ? "not given" : isNear ? $"{offsets.Text(1000)} m" : $"{offsets.Text()} km")}");
        run.Line($"Largest value {peaks.High:G6}");
        run.Json(new { traces = count, shots = shots.Count, stations = stations.Count, channels, min_offset_km = offsets.Low, max_offset_km = offsets.High, peak = peaks.High });
    }

    private static void Note(HashSet<string> names, string? name)
    {
        if (name is not null)
        {
            names.Add(name);
        }
    }

    private static string Names(HashSet<string> names) => names.Count == 0 ? "not given" : Prose.List(names, 5);

    private sealed class Extent
    {
        public double? Low { get; private set; }

        public double? High { get; private set; }

        public void Add(double? value) => (Low, High) = (Low is null || value < Low ? value : Low, High is null || value > High ? value : High);

        public string Text(double factor = 1, string format = "G6") =>
            string.Join(" to ", new[] { Low, High }.Select(value => (value * factor)?.ToString(format, System.Globalization.CultureInfo.InvariantCulture)).Distinct());
    }
}
