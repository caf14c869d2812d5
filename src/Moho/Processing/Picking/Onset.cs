using Moho.Numerics;

namespace Moho.Processing.Picking;

/// <summary>An arrival on one trace of a run, as it passes from a rough time to a measured one.</summary>
/// <param name="X">The trace's place in the run: its range, or failing that its number.</param>
/// <param name="DelayS">A known delay, taken off wherever the run is assumed to be smooth.</param>
internal sealed record Onset(PickTrace Trace, double X, double DelayS)
{
    public double TimeS { get; init; }

    /// <summary>The ridge that it was found on.</summary>
    public int Run { get; init; }

    public double UncertaintyS { get; init; }

    public double SignalToNoise { get; init; }

    /// <summary>The time with the known delay removed.</summary>
    public double LevelS => TimeS - DelayS;

    /// <summary>The Theil-Sen line through some onsets, which ignores a stray one: its slope, and its level time at x.</summary>
    public static (double Slope, double LevelS) Line(IReadOnlyList<Onset> onsets, double x)
    {
        var slopes = onsets.SelectMany((a, i) => onsets.Skip(i + 1).Where(b => b.X != a.X).Select(b => (b.LevelS - a.LevelS) / (b.X - a.X))).DefaultIfEmpty(0);
        var slope = Statistics.Median(slopes);
        return (slope, Statistics.Median(onsets.Select(onset => onset.LevelS + slope * (x - onset.X))));
    }
}
