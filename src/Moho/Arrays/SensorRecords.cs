using Moho.Waveforms;

namespace Moho.Arrays;

/// <summary>A sensor's trace, and the time of its first sample after the window's start.</summary>
internal sealed record SensorRecord(Sensor Sensor, Trace Trace, double FirstSampleS)
{
    public double LastSampleS => FirstSampleS + (Trace.Samples.Length - 1) * Trace.IntervalS;
}

/// <summary>Finds, for each sensor listed, the trace that holds the window.</summary>
internal static class SensorRecords
{
    public static List<SensorRecord> Match(IReadOnlyList<Sensor> sensors, Gather gather, BeamOptions options, List<Warning> warnings)
    {
        // Traces that name no listed station go by their number in the file.
        var byName = gather.Traces.ToLookup(trace => trace.Station ?? "", StringComparer.OrdinalIgnoreCase);
        var isNamed = sensors.Any(sensor => Named(byName, sensor.Id).Any());
        IEnumerable<Trace> TracesOf(Sensor sensor) =>
            isNamed ? Named(byName, sensor.Id) : int.TryParse(sensor.Id, out var number) && number > 0 ? gather.Traces.Skip(number - 1).Take(1) : [];

        var records = new List<SensorRecord>();
        List<string> absent = [], gapped = [], dead = [];
        foreach (var sensor in sensors)
        {
            var candidates = TracesOf(sensor).Vertical().Select(trace => new SensorRecord(sensor, trace, FirstSampleS(trace, options))).ToList();
            var covering = candidates.FindAll(r => r.FirstSampleS <= r.Trace.IntervalS && r.LastSampleS >= options.LengthS - 1.001 * r.Trace.IntervalS);
            if (covering.DistinctBy(record => record.Trace.Shot).Count() > 1)
            {
                throw new InputException($"Sensor {sensor.Id} has traces of several shots in this window. Give the recordings of one shot.");
            }

            if (covering.Find(record => IsLive(record, options.LengthS)) is { } live)
            {
                records.Add(live);
            }
            else
            {
                (candidates.Count == 0 ? absent : covering.Count == 0 ? gapped : dead).Add(sensor.Id);
            }
        }

        if (absent.Count == sensors.Count)
        {
            throw new InputException(
                $"No trace belongs to a listed sensor. The recordings have {Prose.List(byName.Select(group => group.Key.Length > 0 ? group.Key : "no names"))}: "
                + $"use those as ids, or trace numbers from 1.");
        }

        if (records.Count == 0 && gapped.Count > 0)
        {
            throw new InputException($"No trace covers the whole window. {Span(gather.Traces[0], options)}");
        }

        foreach (var (ids, code, reason) in new[] { (absent, "no-trace", "no trace"),
            (gapped, "gap", "a gap in the window"), (dead, "dead-trace", "a flat or damaged trace") }.Where(list => list.Item1.Count > 0))
        {
            warnings.Add(new(code, $"Left out for having {reason}: {Prose.List(ids)}."));
        }

        return records.Count >= 2
            ? records
            : throw new UndeterminedException("too-few-sensors", "Fewer than two of the listed sensors recorded the window. List more, or move it.");
    }

    private static IEnumerable<Trace> Named(ILookup<string, Trace> byName, string id) =>
        byName.Contains(id) ? byName[id] : byName.Where(group => group.Key.Split('.').Intersect(id.Split('.').TakeLast(1), StringComparer.OrdinalIgnoreCase).Any())
            .SelectMany(group => group);

    private static double FirstSampleS(Trace trace, BeamOptions options) => options.StartTime is not { } start ? trace.FirstSampleS - options.StartS
        : trace.StartTime is { } first ? (first - start).TotalSeconds
        : throw new InputException("The recordings have no clock time. Give the start in seconds after the shot.");

    private static string Span(Trace trace, BeamOptions options) => options.StartTime is not null && trace.StartTime is { } first
        ? $"The first starts at {first:yyyy-MM-ddTHH:mm:ss.FFF} UTC and lasts {trace.Samples.Length * trace.IntervalS:G6} s."
        : $"The first runs from {trace.FirstSampleS:G6} to {trace.TimeOf(trace.Samples.Length):G6} s.";

    private static bool IsLive(SensorRecord record, double lengthS)
    {
        var window = record.Trace.Samples.Skip((int)(-record.FirstSampleS / record.Trace.IntervalS)).Take(2 + (int)(lengthS / record.Trace.IntervalS)).ToList();
        return window.TrueForAll(float.IsFinite) && window.Exists(sample => sample != window[0]);
    }
}
