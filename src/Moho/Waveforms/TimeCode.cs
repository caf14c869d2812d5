using Moho.Numerics;

namespace Moho.Waveforms;

/// <summary>A decoded clock channel: the sample at which each second begins. Times between are interpolated, which absorbs tape flutter.</summary>
public sealed class TimeCode
{
    private const int Marker = 2;

    private readonly double[] seconds, edges;

    private TimeCode(DateTime start, double[] seconds, double[] edges) => (Start, this.seconds, this.edges) = (start, seconds, edges);

    /// <summary>The time of the first pulse.</summary>
    public DateTime Start { get; }

    /// <summary>The time of the last pulse.</summary>
    public DateTime End => Start.AddSeconds(seconds[^1]);

    public double MeanRateHz => (edges[^1] - edges[0]) / seconds[^1];

    /// <summary>How many whole minutes were read and agree.</summary>
    public int Frames { get; private init; }

    public IReadOnlyList<Warning> Warnings { get; private init; } = [];

    /// <param name="near">A date within two weeks of the recording, since the codes give only the day of the month.</param>
    public static TimeCode Decode(Trace channel, TimeCodeLayout layout, DateTime near)
    {
        var pulses = Pulses(channel, layout);
        var symbols = pulses.ToDictionary(pulse => pulse.Second, pulse => pulse.Symbol);
        bool StartsMinute(int second) => symbols.GetValueOrDefault(second) == Marker && (!layout.HasDoubleMarker || symbols.GetValueOrDefault(second - 1) == Marker);
        var starts = pulses.Where(pulse => StartsMinute(pulse.Second) && StartsMinute(pulse.Second + 60)).Select(pulse => Minute(symbols, pulse.Second, layout, near)?.AddSeconds(-pulse.Second)).ToList();
        var votes = starts.OfType<DateTime>().CountBy(start => start).OrderByDescending(vote => vote.Value).ToList();
        if (votes.Count == 0 || (votes.Count > 1 && votes[0].Value == votes[1].Value))
        {
            throw new UndeterminedException("no-time-code", votes.Count > 0 ? "The minutes of the time code disagree, and none has a majority. Decode a longer or cleaner stretch."
                : $"No whole minute of time code could be read among {Prose.Count(pulses.Count, "pulse")}. Check the channel, the layout and the rate, and give at least two minutes of recording.");
        }

        Warning[] warnings = votes[0].Value < starts.Count ? [new("time-code-errors", $"{starts.Count - votes[0].Value} of {starts.Count} minutes were unreadable or disagreed with the rest. If the tape was stopped, split the file there.")]
            : starts.Count == 1 ? [new("one-frame", "Only one minute could be read, so nothing checks it.")]
            : [];
        return new(votes[0].Key, [.. pulses.Select(pulse => (double)pulse.Second)], [.. pulses.Select(pulse => pulse.Edge)]) { Frames = votes[0].Value, Warnings = warnings };
    }

    /// <summary>The fractional index, from 0, of a time between the first and last pulses.</summary>
    public double SampleAt(DateTime time) => time >= Start && time <= End ? Interpolation.Linear(seconds, edges, (time - Start).TotalSeconds)
        : throw new InputException($"{Clock.Text(time)} is outside the time code, which runs from {Clock.Text(Start)} to {Clock.Text(End)}.");

    /// <summary>The time of a sample, at the mean rate beyond the first and last pulses.</summary>
    public DateTime TimeAt(double sample) => Start.AddSeconds(Interpolation.Linear(edges, seconds, sample) + (sample - Math.Clamp(sample, edges[0], edges[^1])) / MeanRateHz);

    /// <summary>A channel that was recorded beside the clock, resampled evenly in true time between the first and last pulses.</summary>
    public Trace Retime(Trace trace) => trace with
    {
        StartTime = Clock.Add(Start, trace.FirstSampleS),
        Samples = [.. Enumerable.Range(0, (int)(seconds[^1] / trace.KnownIntervalS) + 1).Select(i => (float)Signal.Cubic(trace.Samples, Interpolation.Linear(seconds, edges, i * trace.IntervalS)))],
    };

    private static List<(int Second, double Edge, int Symbol)> Pulses(Trace channel, TimeCodeLayout layout)
    {
        // Quantiles stand in for the extremes, so that neither an offset nor a spike moves the threshold.
        var levels = channel.Samples.Select(sample => (double)sample).ToArray();
        var threshold = double.Lerp(Statistics.Quantile(levels, 0.03), Statistics.Quantile(levels, 0.97), layout.PulsesAreHigh ? 0.5 : 2.0 / 3);
        var squared = Array.ConvertAll(levels, level => level > threshold == layout.PulsesAreHigh);
        bool IsOn(int i) => i > 0 && i < squared.Length - 1 && squared[i - 1] == squared[i + 1] ? squared[i - 1] : squared[i];
        var pulses = new List<(int Second, double Edge, int Symbol)>();
        var rate = 1 / channel.KnownIntervalS;
        for (var i = 1; i < levels.Length; i++)
        {
            // An edge that is not a whole number of seconds on is noise, or MSF's second bit. After a long dropout any edge will do.
            var elapsed = pulses.Count == 0 ? 1 : (i - 0.5 - pulses[^1].Edge) / rate;
            if (IsOn(i) && !IsOn(i - 1) && elapsed is > 0.8 and < 1e6 && (Math.Abs(elapsed - Math.Round(elapsed)) < 0.15 || elapsed > 5))
            {
                var widthS = Enumerable.Range(i, levels.Length - i).TakeWhile(IsOn).Count() / rate;
                pulses.Add((pulses.Count == 0 ? 0 : pulses[^1].Second + (int)Math.Round(elapsed), i - 0.5, widthS >= layout.MarkerFromS ? Marker : widthS >= layout.OneFromS ? 1 : 0));
                rate = pulses[^1].Second > 10 ? (pulses[^1].Edge - pulses[0].Edge) / pulses[^1].Second : rate;
            }
        }

        return pulses;
    }

    private static DateTime? Minute(Dictionary<int, int> symbols, int first, TimeCodeLayout layout, DateTime near)
    {
        int Read(TimeCodeField field)
        {
            var bits = Enumerable.Range(first + field.FirstSecond, field.Bits).Select(second => symbols.GetValueOrDefault(second, Marker)).ToList();
            var packed = bits.Aggregate(0, (sum, bit) => 2 * sum + bit);
            return bits.Contains(Marker) || packed % 16 > 9 ? int.MaxValue : packed / 16 * 10 + packed % 16;
        }

        var (day, hour, minute) = (Read(layout.Day), Read(layout.Hour), Read(layout.Minute));
        var dates = Enumerable.Range(-20, 41).OrderBy(Math.Abs).Select(days => Clock.Add(DateTime.SpecifyKind(near.Date, DateTimeKind.Utc), days * 86_400.0));
        return hour < 24 && minute < 60 ? dates.FirstOrDefault(date => date?.Day == day)?.AddMinutes(60 * hour + minute - (layout.AnnouncesNextMinute ? 1 : 0)) : null;
    }
}
