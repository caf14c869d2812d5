using Moho.Geodesy;
using Moho.Waveforms;

namespace Moho.Arrays;

public enum BeamMethod
{
    /// <summary>The power of the sum of the delayed traces.</summary>
    Beam,

    /// <summary>The product of the sums of two arms (Holder, 1969), in which each trace's own noise averages to nothing.</summary>
    Correlator,
}

/// <param name="LengthS">Of the window, which is timed at the array's reference point.</param>
public sealed record BeamOptions(double LengthS, double LowHz, double HighHz)
{
    /// <summary>The window's start by the clock, in UTC. It wins over <see cref="StartS"/>.</summary>
    public DateTime? StartTime { get; init; }

    /// <summary>The window's start after the shot.</summary>
    public double StartS { get; init; }

    public BeamMethod Method { get; init; }

    /// <summary>The slowest velocity searched; by default about where the sensors' spacing begins to alias.</summary>
    public double? SlowestKmS { get; init; }

    /// <summary>Holds the direction, and searches velocity alone.</summary>
    public double? BackAzimuthDeg { get; init; }

    /// <summary>Makes the wavefront circular.</summary>
    public double? RangeKm { get; init; }

    /// <summary>Gives the range, and the true direction to compare with the one found.</summary>
    public MapPoint? SourcePosition { get; init; }

    /// <summary>The length of the running mean in velocity against time; one period of the band's centre by default.</summary>
    public double? SmoothingS { get; init; }

    public OnsetOptions Onsets { get; init; } = new();

    internal double CentreHz => Math.Sqrt(LowHz * HighHz);
}

/// <summary>Values on a square of slownesses, as [north][east], with the same axis both ways.</summary>
public sealed record SlownessMap(IReadOnlyList<double> AxisSKm, IReadOnlyList<double[]> Values);

/// <summary>The array's output in one direction, as [slowness][time], scaled to a largest value of 1. Times are from the window's start.</summary>
public sealed record VelocityTimeMap(IReadOnlyList<double> TimesS, IReadOnlyList<double> SlownessesSKm, IReadOnlyList<double[]> Values)
{
    /// <summary>The strongest velocity at each time.</summary>
    public IEnumerable<(double TimeS, double VelocityKmS, double Output)> Track() => TimesS.Select((time, i) =>
    {
        var best = Enumerable.Range(0, Values.Count).MaxBy(row => Values[row][i]);
        return (time, 1 / SlownessesSKm[best], Values[best][i]);
    });
}

/// <summary>The strongest wave in a window, and how well the array sees it.</summary>
/// <param name="Coherence">1 when the delayed traces are all alike.</param>
/// <param name="HalfWidthSKm">The change of slowness that halves the array's response. Waves closer than this merge when they overlap.</param>
/// <param name="Onsets">The fit to cross-correlation onsets, which gives the errors; null if too few traces correlate.</param>
public sealed record BeamResult(Slowness Peak, double Coherence, double HalfWidthSKm, OnsetAnalysis? Onsets, IReadOnlyList<Warning> Warnings)
{
    public bool IsDirectionHeld { get; init; }

    public WavefrontFit? Fit => IsDirectionHeld ? Onsets?.Events[0].Known : Onsets?.Events[0].Free;

    public Estimate SlownessSKm => new(Peak.SizeSKm, Fit?.SlownessSKm.StandardError);

    public Estimate VelocityKmS => SlownessSKm.Reciprocal();

    public Estimate BackAzimuthDeg => new(Peak.BackAzimuthDeg, Fit?.BackAzimuthDeg?.StandardError);

    public required SlownessMap Map { get; init; }

    /// <summary>The map that a perfect plane wave from straight below would give, with this wave's spectrum.</summary>
    public required SlownessMap Response { get; init; }

    public required VelocityTimeMap VelocityAgainstTime { get; init; }

    /// <summary>The filtered traces, delayed to the peak and scaled to unit rms.</summary>
    public required IReadOnlyList<Trace> Aligned { get; init; }

    /// <summary>Their mean.</summary>
    public required Trace Beam { get; init; }
}
