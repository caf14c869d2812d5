using Moho.Numerics;
using Moho.Processing.Picking;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>What a pick is moved to.</summary>
public enum SnapTo
{
    Onset,
    Peak,
    Trough,
}

/// <summary>Settings for picking. None is needed.</summary>
public sealed record PickOptions
{
    /// <summary>The arrivals' dominant frequency; measured from the traces by default.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>The channel to pick where a station has several; by default the vertical, or else the hydrophone.</summary>
    public string? Channel { get; init; }
}

/// <summary>Picks arrivals on unfiltered traces. Every length of time that it uses is a multiple of the arrivals' own period.</summary>
public static class Picker
{
    /// <summary>
    /// First arrivals on one shot or station gather, found with the help of neighbouring traces. Where the first arrival
    /// cannot be seen there is no pick. A direct wave through the sea is labelled Pw.
    /// </summary>
    public static GatherPicks FirstBreaks(Gather gather, PickOptions? options = null, CancellationToken cancellation = default)
    {
        if (PickLine.Of(gather, options) is not { } line)
        {
            return new([], null);
        }

        var periodS = 1 / options?.FrequencyHz ?? DominantPeriod.OfLoudest(line.Traces);
        var (searches, onsets) = line.Search(periodS, cancellation);

        // The loudest wave may be ground roll or a water wave, with a period unlike the first arrival's.
        var distant = onsets.OrderBy(onset => onset.X).Skip(onsets.Count / 3).Select(onset => (onset.Trace.Source, onset.TimeS)).ToList();
        if (options?.FrequencyHz is null && distant.Count > 0 && DominantPeriod.OfOnsets(distant, periodS) is var better && Math.Abs(Math.Log(better / periodS)) > 0.2)
        {
            (periodS, (searches, onsets)) = (better, line.Search(better, cancellation));
        }

        if (WaveletMatch.Of(onsets) is { } match)
        {
            searches.ForEach(search => search.FindByShape(match));
            onsets = [.. searches.SelectMany(search => search.Measure(match))];
        }

        var picks = onsets.ConvertAll(onset => ToPick(onset, line.IsWaterWave(onset) ? "Pw" : null));
        return new(picks, picks.Count > 0 ? periodS : null) { Warnings = [.. PickLine.Doubts(gather, picks)] };
    }

    /// <summary>First arrivals on every gather of a survey, in the order of its gathers.</summary>
    public static IReadOnlyList<GatherPicks> FirstBreaks(Recordings recordings, PickOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var results = new GatherPicks[recordings.Gathers.Count];
        var done = 0;
        Threads.For(results.Length, i =>
        {
            results[i] = FirstBreaks(recordings.Gathers[i], options, cancellation);
            progress?.Report(new("Picking first arrivals", (double)Interlocked.Increment(ref done) / results.Length));
        }, cancellation);
        return results;
    }

    /// <summary>
    /// A later phase, such as PmP, near its predicted times. The prediction may be out by a smooth amount. There is no pick where
    /// the phase does not rise above the coda, or is within two periods of the first arrival.
    /// </summary>
    /// <param name="predictedTimeS">Null or NaN where the phase does not exist.</param>
    /// <param name="windowS">How far either side of the prediction to look; six periods by default.</param>
    /// <param name="firstBreaks">Those of this gather, if they are already known.</param>
    public static GatherPicks Along(
        Gather gather, string phase, Func<Trace, double?> predictedTimeS, double? windowS = null, GatherPicks? firstBreaks = null, PickOptions? options = null, CancellationToken cancellation = default) =>
        Along(gather, phase, predictedTimeS, _ => double.NegativeInfinity, windowS, firstBreaks, options, cancellation);

    /// <param name="earliestS">A time that the phase cannot beat.</param>
    internal static GatherPicks Along(
        Gather gather, string phase, Func<Trace, double?> predictedTimeS, Func<Trace, double> earliestS, double? windowS, GatherPicks? firstBreaks, PickOptions? options, CancellationToken cancellation)
    {
        if (PickLine.Of(gather, options) is not { } line)
        {
            return new([], null);
        }

        firstBreaks ??= FirstBreaks(gather, options, cancellation);
        var periodS = 1 / options?.FrequencyHz ?? firstBreaks.PeriodS ?? DominantPeriod.OfLoudest(line.Traces);
        var firstTimes = firstBreaks.Picks.ToLookup(pick => pick.Trace, pick => pick.TimeS);
        double OpensS(Trace trace) => Math.Max(earliestS(trace), firstTimes[trace].DefaultIfEmpty(double.NegativeInfinity).Min() + 2 * periodS);
        var picks = new List<TracePick>();
        foreach (var side in line.Sides(periodS))
        {
            var wanted = side
                .Select(onset => onset with { DelayS = predictedTimeS(onset.Trace.Source) ?? double.NaN, TimeS = OpensS(onset.Trace.Source) })
                .Where(onset => double.IsFinite(onset.DelayS)).ToList();
            picks.AddRange(wanted.Count == 0 ? [] : LaterPhaseSearch.Find(wanted, windowS ?? 6 * periodS, cancellation).Select(onset => ToPick(onset, phase)));
        }

        return new(picks, picks.Count > 0 ? periodS : null);
    }

    /// <summary>
    /// Follows any phase outward from one pick by matched filtering, on that side of the gather, until it fades. Times mark the same
    /// point of the waveform as the starting pick, which is among them. Picks that may have skipped a cycle are left out, with a warning.
    /// </summary>
    /// <param name="start">One of the gather's traces.</param>
    public static GatherPicks Track(Gather gather, Trace start, double timeS, string? phase = null, PickOptions? options = null)
    {
        var periodS = PeriodAt(start, timeS, options);
        var line = PickLine.Of(gather, (options ?? new()) with { Channel = start.Channel });
        var side = line?.Sides(periodS).Find(candidates => candidates.Exists(onset => ReferenceEquals(onset.Trace.Source, start)))
            ?? throw new InputException("the starting trace is not one of the gather's.");
        var at = side.FindIndex(onset => ReferenceEquals(onset.Trace.Source, start));
        var seed = side[at] with { TimeS = timeS, SignalToNoise = Math.Max(Math.Sqrt(side[at].Trace.PowerRatio(timeS, 4)), 1e-3) };
        var (low, high) = line!.Slopes(side);
        var slope = PhaseTracker.StartSlope(seed, [.. side.Where((_, i) => i != at && Math.Abs(i - at) <= 3)], low, Math.Max(high, line.HasRanges && seed.X > 0 ? Math.Min(1.2 * timeS / seed.X, 4 * high) : 0));
        var (inward, inwardDoubts) = new PhaseTracker([seed, .. side[..at].AsEnumerable().Reverse()]).Follow(slope);
        var (outward, outwardDoubts) = new PhaseTracker([seed, .. side[(at + 1)..]]).Follow(slope);
        var first = ToPick(seed with { UncertaintyS = OnsetTimer.Uncertainty(start, periodS, seed.SignalToNoise, seed.SignalToNoise) }, phase) with { Correlation = 1 };
        var doubts = inwardDoubts + outwardDoubts;
        Warning?[] warnings =
        [
            doubts > 0 ? new("cycle-skip", $"{Prose.Count(doubts, "tracked pick")} may be a cycle out, and {(doubts == 1 ? "was" : "were")} dropped. Start again from a clear trace among them.") : null,
            seed.SignalToNoise < 2 ? new("weak-start", "The starting pick hardly rises above the noise, so the track may follow noise. Start from a clearer trace.") : null,
        ];
        return new([.. inward.AsEnumerable().Reverse().Append(first).Concat(outward).Select(pick => pick with { Phase = phase })], periodS) { Warnings = [.. warnings.OfType<Warning>()] };
    }

    /// <summary>Moves a rough time to the onset within about a period of it, or to the nearest peak or trough of the trace as given.</summary>
    public static TracePick Snap(Trace trace, double timeS, SnapTo to = SnapTo.Onset, PickOptions? options = null)
    {
        var periodS = PeriodAt(trace, timeS, options);
        var ready = new PickTrace(trace, periodS);
        var snappedS = to == SnapTo.Onset ? OnsetNear(ready, timeS) : ExtremeNear(trace, timeS, periodS, to == SnapTo.Peak ? 1 : -1);
        var signalToNoise = Math.Sqrt(ready.PowerRatio(to == SnapTo.Onset ? snappedS : snappedS - periodS / 2, 8));
        return new(trace, snappedS, OnsetTimer.Uncertainty(trace, periodS, signalToNoise, to == SnapTo.Onset ? signalToNoise : 100)) { SignalToNoise = signalToNoise };
    }

    private static TracePick ToPick(Onset onset, string? phase) => new(onset.Trace.Source, onset.TimeS, onset.UncertaintyS) { Phase = phase, SignalToNoise = onset.SignalToNoise };

    private static double PeriodAt(Trace trace, double timeS, PickOptions? options)
    {
        if (!PickTrace.IsUsable(trace) || !(timeS >= trace.FirstSampleS && timeS <= trace.LastSampleS))
        {
            throw new InputException($"there is nothing to pick at {timeS:G5} s: the trace is dead, or runs from {trace.FirstSampleS:G5} to {trace.LastSampleS:G5} s.", trace.File);
        }

        return 1 / options?.FrequencyHz ?? DominantPeriod.OfOnsets([(trace, timeS)], DominantPeriod.OfLoudest([trace]));
    }

    private static double OnsetNear(PickTrace trace, double timeS)
    {
        var roughS = Interpolation.Spaced(timeS - trace.PeriodS, timeS + trace.PeriodS, 17).MaxBy(time => trace.OnsetRatio(time, 4));
        return Math.Clamp(ChangePoint.Near(trace, roughS, 3, 0.75).Best(roughS - 0.75 * trace.PeriodS), trace.Source.FirstSampleS, trace.Source.LastSampleS);
    }

    private static double ExtremeNear(Trace trace, double timeS, double periodS, int sign)
    {
        var samples = trace.Samples;
        int Index(double time) => (int)Math.Clamp(Math.Round(trace.SampleAt(time)), 1, samples.Length - 2);
        var best = Enumerable.Range(Index(timeS - periodS / 2), Index(timeS + periodS / 2) - Index(timeS - periodS / 2) + 1).MaxBy(i => sign * samples[i]);

        // The highest sample may be the window's edge, part of the way up a peak outside it.
        while (new[] { best - 1, best + 1 }.Where(i => i > 0 && i < samples.Length - 1).MaxBy(i => sign * samples[i]) is var next && sign * samples[next] > sign * samples[best])
        {
            best = next;
        }

        return trace.TimeOf(best + Signal.PeakShift(samples[best - 1], samples[best], samples[best + 1]));
    }
}
