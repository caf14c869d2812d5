using Moho.Geodesy;

namespace Moho.Arrays;

/// <summary>The time at which a wave reached a sensor, on any clock that the event's sensors share.</summary>
public sealed record SensorOnset(Sensor Sensor, double TimeS)
{
    public double? UncertaintyS { get; init; }

    /// <summary>From the source to this sensor, if known. It wins over the source's position.</summary>
    public double? RangeKm { get; init; }
}

/// <summary>One arrival across the array, with whatever is known of its source.</summary>
public sealed record ArrayEvent(string Name, IReadOnlyList<SensorOnset> Onsets)
{
    /// <summary>Events that share a source and a phase are averaged.</summary>
    public string? Source { get; init; }

    public string? Phase { get; init; }

    /// <summary>Relative to the array's reference point.</summary>
    public MapPoint? SourcePosition { get; init; }

    /// <summary>From the reference point. Alone, it makes the wavefront circular.</summary>
    public double? RangeKm { get; init; }

    public double? BackAzimuthDeg { get; init; }

    /// <summary>Gives the range when nothing else does.</summary>
    public double? SMinusPS { get; init; }
}

public sealed record OnsetOptions
{
    /// <summary>The velocity beneath the sensors, for height corrections; null for none.</summary>
    public double? CoverVelocityKmS { get; init; }

    /// <summary>Range for each second of S minus P: VpVs/(Vp - Vs), by default of a 6 km/s Poisson crust.</summary>
    public double KmPerSMinusP { get; init; } = 8.2;

    /// <summary>The difference of velocity that must be told apart; a tenth of the velocity by default.</summary>
    public double? ResolveKmS { get; init; }
}

/// <summary>A wavefront fitted to onsets.</summary>
/// <param name="BackAzimuthDeg">Null when it was given rather than fitted.</param>
/// <param name="ConfidenceFactor">Turns a standard error into a 95 % limit.</param>
/// <param name="SigmaS">The scatter of an onset; null when there are none to spare.</param>
/// <param name="ResidualsS">Observed minus calculated, in the order of the onsets.</param>
public sealed record WavefrontFit(Estimate SlownessSKm, Estimate? BackAzimuthDeg, double ConfidenceFactor, double? SigmaS, IReadOnlyList<double> ResidualsS)
{
    public Estimate VelocityKmS => SlownessSKm.Reciprocal();

    public double? VelocityLimitKmS => VelocityKmS.StandardError * ConfidenceFactor;

    public double? BackAzimuthLimitDeg => BackAzimuthDeg?.StandardError * ConfidenceFactor;

    /// <summary>How much farther the wave ran to each sensor than to the reference point, or its whole range.</summary>
    public IReadOnlyList<double> DistancesKm { get; init; } = [];

    /// <summary>The scatter of the onsets about a front held at another velocity, from the same direction.</summary>
    internal double SigmaAt(double velocityKmS)
    {
        double change = 1 / velocityKmS - SlownessSKm.Value, mean = DistancesKm.Average();
        return Math.Sqrt(ResidualsS.Zip(DistancesKm, (residual, distance) => Math.Pow(residual - change * (distance - mean), 2)).Sum() / (ResidualsS.Count - 1));
    }
}

/// <param name="Known">With the direction or the ranges that were given; null if there were none.</param>
/// <param name="Free">With the azimuth fitted too; null if the sensors cannot give it.</param>
public sealed record EventSolution(ArrayEvent Event, double? RangeKm, WavefrontFit? Known, WavefrontFit? Free)
{
    public WavefrontFit Best => Known ?? Free!;

    public double? TrueBackAzimuthDeg => Event.BackAzimuthDeg ?? (Event.SourcePosition is { } at ? Angles.Azimuth(at.EastKm, at.NorthKm) : null);

    /// <summary>Fitted minus true back azimuth.</summary>
    public double? AzimuthAnomalyDeg => Free?.BackAzimuthDeg is { } fitted && TrueBackAzimuthDeg is { } known ? Angles.Difference(fitted.Value, known) : null;

    /// <summary>Where the range and the fitted azimuth put the source, relative to the reference point.</summary>
    public MapPoint? Located => RangeKm is { } range && Free?.BackAzimuthDeg is { } azimuth
        ? new(range * double.SinPi(azimuth.Value / 180), range * double.CosPi(azimuth.Value / 180))
        : null;
}

/// <summary>The weighted mean over the events from one source.</summary>
public sealed record SourceVelocity(string Source, string? Phase, double? RangeKm, int Events, Estimate VelocityKmS);

/// <summary>A sensor's mean residual over the events, which estimates its site delay.</summary>
public sealed record SensorResidual(Sensor Sensor, int Events, Estimate MeanS, double? ScatterS);

public sealed record OnsetAnalysis(
    IReadOnlyList<EventSolution> Events, IReadOnlyList<SourceVelocity> Sources, IReadOnlyList<SensorResidual> Sensors, IReadOnlyList<Warning> Warnings);
