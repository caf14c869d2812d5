using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Settings for a semblance scan.</summary>
public sealed record SemblanceOptions(double SlowestKmS, double FastestKmS)
{
    /// <summary>Traces in the nearest group. Small groups correlate noise, and large ones blend velocities.</summary>
    public int Traces { get; init; } = 7;

    /// <summary>Traces in the farthest group, if they are to grow with range.</summary>
    public int? FarTraces { get; init; }

    /// <summary>The time over which energy is summed; one dominant period by default.</summary>
    public double? WindowS { get; init; }
}

/// <summary>A coherent arrival in one group of traces, at the group's centre.</summary>
/// <param name="ResolutionKmS">The change of velocity that moves the group's ends by an eighth of the window each way.</param>
public sealed record CoherentArrival(double OffsetKm, double TimeS, double VelocityKmS, double ResolutionKmS, double Semblance);

/// <summary>Apparent velocities along a section, from the semblance of overlapping groups of traces (Summers 1982).</summary>
public static class Semblance
{
    /// <summary>Up to five arrivals for each group, in order of offset and then of time. Traces are equalised first.</summary>
    public static IReadOnlyList<CoherentArrival> Scan(Gather gather, SemblanceOptions options, CancellationToken cancellation = default)
    {
        if (!(options.SlowestKmS > 0 && options.FastestKmS > options.SlowestKmS) || Math.Min(options.Traces, options.FarTraces ?? 3) < 3 || !gather.HasOffsets)
        {
            throw new InputException("a semblance scan needs offsets, a slowest and a higher fastest velocity, and at least three traces in a group.");
        }

        var live = gather.Traces.Where(Picking.PickTrace.IsUsable).Select(trace => Gains.Equalise(Filters.Demean(trace))).ToList();
        var groups = new List<List<Trace>>();
        foreach (var side in live.GroupBy(trace => trace.OffsetKm >= 0).Select(side => side.OrderBy(RangeKm).ToList()))
        {
            int SizeAt(int first) => (int)Math.Round(double.Lerp(options.Traces, options.FarTraces ?? options.Traces, (double)first / side.Count));
            for (var first = 0; first + SizeAt(first) <= side.Count; first += SizeAt(first) / 2)
            {
                groups.Add(side.GetRange(first, SizeAt(first)));
            }
        }

        groups.RemoveAll(group => RangeKm(group[^1]) == RangeKm(group[0]));
        var windowS = groups.Count == 0 ? 0 : options.WindowS ?? Picking.DominantPeriod.OfLoudest(live);
        var found = new List<CoherentArrival>[groups.Count];
        Threads.For(groups.Count, i => found[i] = ScanGroup(groups[i], options, windowS), cancellation);
        return [.. found.SelectMany(arrivals => arrivals).OrderBy(arrival => arrival.OffsetKm).ThenBy(arrival => arrival.TimeS)];
    }

    /// <summary>From 0 to 1, at each sample time of the middle trace, for one slowness; with the energy of the stack.</summary>
    internal static (double[] Semblance, double[] Energy) Along(IReadOnlyList<Trace> group, double slownessSKm, double windowS)
    {
        var (middle, centreKm) = (group[group.Count / 2], group.Average(RangeKm));
        double[] stacked = new double[middle.Samples.Length + 1], total = new double[middle.Samples.Length + 1];
        var shiftsS = group.Select(trace => slownessSKm * (RangeKm(trace) - centreKm)).ToArray();
        for (var t = 0; t < middle.Samples.Length; t++)
        {
            var (sum, squares) = (0.0, 0.0);
            for (var k = 0; k < shiftsS.Length; k++)
            {
                var value = group[k].ValueAt(middle.TimeOf(t) + shiftsS[k]);
                (sum, squares) = (sum + value, squares + value * value);
            }

            (stacked[t + 1], total[t + 1]) = (stacked[t] + sum * sum, total[t] + group.Count * squares);
        }

        var half = (int)Math.Min(windowS / middle.IntervalS / 2, 1e9);
        double[] Windowed(double[] running) => [.. Enumerable.Range(0, running.Length - 1).Select(t => running[Math.Min(t + half + 1, running.Length - 1)] - running[Math.Max(t - half, 0)])];
        var energy = Windowed(stacked);
        return ([.. energy.Zip(Windowed(total), (top, bottom) => bottom > 1e-10 * total[^1] ? top / bottom : 0)], energy);
    }

    private static double RangeKm(Trace trace) => Math.Abs(trace.OffsetKm!.Value);

    private static List<CoherentArrival> ScanGroup(List<Trace> group, SemblanceOptions options, double windowS)
    {
        var middle = group[group.Count / 2];
        var resolutionSKm = Math.Max(windowS, 4 * middle.IntervalS) / 4 / (RangeKm(group[^1]) - RangeKm(group[0]));
        var slownesses = Interpolation.Spaced(1 / options.FastestKmS, 1 / options.SlowestKmS, (int)Math.Clamp(3 * (1 / options.SlowestKmS - 1 / options.FastestKmS) / resolutionSKm, 21, 300));
        var best = new (double Semblance, double Energy, int Index)[middle.Samples.Length];
        foreach (var (index, slowness) in slownesses.Index())
        {
            var (semblance, energy) = Along(group, slowness, windowS);
            for (var t = 0; t < best.Length; t++)
            {
                best[t] = semblance[t] > best[t].Semblance ? (semblance[t], energy[t], index) : best[t];
            }
        }

        // Noise scores about one over the number of traces. A best slowness at an end of the scan is only a bound.
        var least = Math.Min(0.35 + 2.5 / group.Count, 0.9);
        var peaks = new List<int>();
        foreach (var t in Enumerable.Range(0, best.Length).Where(t => best[t].Semblance > least && best[t].Index > 0 && best[t].Index < slownesses.Length - 1).OrderByDescending(t => best[t].Energy))
        {
            if (peaks.Count < 5 && peaks.TrueForAll(other => Math.Abs(other - t) * middle.IntervalS > 2.5 * Math.Max(windowS, 4 * middle.IntervalS)))
            {
                peaks.Add(t);
            }
        }

        return peaks.ConvertAll(t =>
        {
            var velocity = 1 / slownesses[best[t].Index];
            return new CoherentArrival(group.Average(trace => trace.OffsetKm!.Value), middle.TimeOf(t), velocity, velocity * velocity * resolutionSKm, best[t].Semblance);
        });
    }
}
