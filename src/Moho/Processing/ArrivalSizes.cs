using Moho.Numerics;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>The amplitude response of a velocity sensor and of its recorder's analogue Butterworth filters. What is zero is left out.</summary>
/// <param name="Damping">As a fraction of critical.</param>
public sealed record InstrumentResponse(double NaturalHz = 0, double Damping = 0.7, double LowCutHz = 0, double HighCutHz = 0, int Poles = 4)
{
    public double At(double hz) =>
        hz * hz / double.Hypot(NaturalHz * NaturalHz - hz * hz, 2 * Damping * NaturalHz * hz)
        / Math.Sqrt((1 + Math.Pow(LowCutHz / hz, 2 * Poles)) * (1 + (HighCutHz > 0 ? Math.Pow(hz / HighCutHz, 2 * Poles) : 0)));
}

/// <summary>The size of one picked arrival.</summary>
/// <param name="Amplitude">Peak to peak, with gain and response removed.</param>
public sealed record ArrivalSize(Pick Pick, double Amplitude, double FrequencyHz);

/// <summary>Amplitudes of picked phases against range, which locate the PmP critical distance (Holder 1969; Smith 1974).</summary>
public static class ArrivalSizes
{
    /// <summary>The largest swing in the first cycles after each pick, stopping short of the next phase picked on its trace. Vertical channels are used.</summary>
    public static IReadOnlyList<ArrivalSize> Measure(IEnumerable<Trace> traces, IEnumerable<Pick> picks, InstrumentResponse? response = null, double cycles = 4)
    {
        var byNames = picks.ToLookup(pick => (pick.Shot, pick.Station));
        var picked = traces.Where(Picking.PickTrace.IsUsable).Vertical().DistinctBy(trace => (trace.Shot, trace.Station))
            .SelectMany(trace => byNames[(trace.Shot ?? "", trace.Station ?? "")].Where(pick => pick.TimeS >= trace.FirstSampleS && pick.TimeS < trace.LastSampleS).Select(pick => (Trace: trace, Pick: pick))).ToList();
        if (picked.Count == 0)
        {
            throw new InputException("no pick falls on these recordings. Their shots and stations must have the same names; 'moho pick' writes such a table.");
        }

        var periodS = Picking.DominantPeriod.OfOnsets([.. picked.Select(pair => (pair.Trace, pair.Pick.TimeS))], Picking.DominantPeriod.OfLoudest([.. picked.Select(pair => pair.Trace)]));
        var sizes = new List<ArrivalSize>();
        foreach (var (trace, pick) in picked)
        {
            var nextS = byNames[(pick.Shot, pick.Station)].Where(other => other.TimeS > pick.TimeS + periodS / 4).Select(other => other.TimeS).DefaultIfEmpty(double.PositiveInfinity).Min();
            if (LargestSwing(trace.Between(pick.TimeS, Math.Min(pick.TimeS + cycles * periodS, nextS)), periodS) is var (swing, hz))
            {
                sizes.Add(new(pick, swing * Math.Abs(trace.Scale) / (response?.At(hz) ?? 1), hz));
            }
        }

        return [.. sizes.OrderBy(size => size.Pick.RangeKm)];
    }

    /// <summary>One phase's amplitude over another's on the same trace, which cancels the shot's strength and the sensor's coupling (Lewis 1986).</summary>
    /// <param name="below">Null for unlabelled first arrivals.</param>
    public static IReadOnlyList<ArrivalSize> Ratios(IReadOnlyList<ArrivalSize> sizes, string? above, string? below)
    {
        var references = sizes.Where(size => Phases.Same(size.Pick.Phase, below)).ToLookup(size => (size.Pick.Shot, size.Pick.Station));
        return [.. sizes.Where(size => Phases.Same(size.Pick.Phase, above))
            .SelectMany(size => references[(size.Pick.Shot, size.Pick.Station)].Take(1).Select(reference => size with { Amplitude = size.Amplitude / reference.Amplitude }))];
    }

    /// <summary>
    /// The range at which a smoothed curve of amplitudes is highest, give or take half the span over which it is within its scatter of that.
    /// Null when the curve has too few points, or does not fall clearly on both sides.
    /// </summary>
    public static Estimate? PeakRangeKm(IEnumerable<ArrivalSize> sizes)
    {
        var points = sizes.Where(size => size.Amplitude > 0).Select(size => (Km: size.Pick.RangeKm, Log: Math.Log(size.Amplitude))).OrderBy(point => point.Km).ToList();
        if (points.Count < 7)
        {
            return null;
        }

        var reach = Math.Max(points.Count / 25, 1);
        var smooth = points.Select((_, i) => points[Math.Max(i - reach, 0)..Math.Min(i + reach + 1, points.Count)].Average(point => point.Log)).ToList();
        var noise = Math.Max(1.5 * Statistics.RobustScale(points.Select((point, i) => point.Log - smooth[i])) / Math.Sqrt(2 * reach + 1), 0.02);
        var (peak, highest) = smooth.Index().MaxBy(point => point.Item);
        if (highest - smooth[..(peak + 1)].Min() < 4 * noise || highest - smooth[peak..].Min() < 4 * noise)
        {
            return null;
        }

        var near = points.Where((_, i) => smooth[i] > highest - noise).ToList();
        return new(points[peak].Km, Math.Max((near[^1].Km - near[0].Km) / 2, (points[peak + 1].Km - points[peak - 1].Km) / 4));
    }

    /// <summary>Between a turning point and a later one within a period, so that a ripple of noise does not split a swing.</summary>
    private static (double Swing, double Hz)? LargestSwing(Trace window, double periodS)
    {
        var x = window.Samples;
        var turns = Enumerable.Range(1, Math.Max(x.Length - 2, 0)).Where(i => (x[i] > x[i - 1] && x[i] >= x[i + 1]) || (x[i] < x[i - 1] && x[i] <= x[i + 1]))
            .Select(i => window.TimeOf(i + Signal.PeakShift(x[i - 1], x[i], x[i + 1]))).Select(timeS => (TimeS: timeS, Value: window.ValueAt(timeS))).ToList();
        var swings = turns.SelectMany((a, i) => turns.Skip(i + 1).TakeWhile((b, k) => k == 0 || b.TimeS - a.TimeS < periodS)
            .Select(b => (Swing: Math.Abs(b.Value - a.Value), Hz: 0.5 / Math.Max(b.TimeS - a.TimeS, window.IntervalS)))).ToList();
        return swings.Count > 0 ? swings.Max() : null;
    }
}
