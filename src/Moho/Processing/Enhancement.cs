using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Operations that combine one trace with others to bring out an arrival.</summary>
public static class Enhancement
{
    /// <summary>Subtracts a tape's demodulated reference tone, which holds only its flutter (Smith 1974).</summary>
    /// <param name="factor">Its gain relative to the trace's; by default the least-squares value.</param>
    public static Trace SubtractFlutter(Trace trace, Trace reference, double? factor = null)
    {
        var (own, flutter) = (Filters.Demean(trace).Samples, AtTimesOf(trace, reference));
        var power = flutter.Sum(value => value * value);
        var gain = factor ?? (power > 0 ? own.Zip(flutter, (a, b) => a * b).Sum() / power : 0);
        return trace with { Samples = [.. trace.Samples.Zip(flutter, (sample, noise) => (float)(sample - gain * noise))] };
    }

    /// <summary>
    /// The vertical trace times the running mean of its product with a horizontal one (Shimshoni and Smith 1964). Motion along a line
    /// survives and elliptical noise fades. The result is cubic in amplitude, in units of the traces' peaks, and its sign follows the horizontal's.
    /// </summary>
    /// <param name="windowS">About one period.</param>
    public static Trace Polarise(Trace vertical, Trace horizontal, double windowS)
    {
        var z = Gains.Equalise(Filters.Demean(vertical)).Samples;
        var h = AtTimesOf(vertical, Gains.Equalise(Filters.Demean(horizontal)));
        var sums = new double[z.Length + 1];
        for (var i = 0; i < z.Length; i++)
        {
            sums[i + 1] = sums[i] + z[i] * h[i];
        }

        var width = (int)Math.Clamp(Math.Round(windowS / vertical.KnownIntervalS), 1, 1e9);
        return vertical with { Scale = 1, Samples = [.. z.Select((value, i) => (float)(value * (sums[Math.Min(i - width / 2 + width, z.Length)] - sums[Math.Max(i - width / 2, 0)]) / width))] };
    }

    /// <summary>
    /// Averages each picked trace with its picked neighbours, after lining up their onsets (Summers 1982). It makes any picks look right,
    /// even picks on noise. Traces with no pick, or too near an end, are unchanged.
    /// </summary>
    public static Gather CorrelationStack(Gather gather, IEnumerable<TracePick> picks, int neighbours = 2)
    {
        var onsets = picks.DistinctBy(pick => pick.Trace).ToDictionary(pick => pick.Trace, pick => pick.TimeS);
        var picked = gather.Traces.Where(onsets.ContainsKey).ToList();
        var places = picked.Index().DistinctBy(pair => pair.Item).ToDictionary(pair => pair.Item, pair => pair.Index);
        return gather.Map(trace =>
        {
            if (!places.TryGetValue(trace, out var at) || at < neighbours || at + neighbours >= picked.Count)
            {
                return trace;
            }

            var sum = new double[trace.Samples.Length];
            foreach (var other in picked.GetRange(at - neighbours, 2 * neighbours + 1))
            {
                Numerics.Vectors.AddScaled(sum, 1.0 / (2 * neighbours + 1), AtTimesOf(trace, other.StartingAt(other.FirstSampleS + onsets[trace] - onsets[other])));
            }

            return trace with { Samples = Signal.ToFloats(sum) };
        });
    }

    private static double[] AtTimesOf(Trace times, Trace values)
    {
        var centred = Filters.Demean(values);
        return [.. Enumerable.Range(0, times.Samples.Length).Select(i => centred.ValueAt(times.TimeOf(i)))];
    }
}
