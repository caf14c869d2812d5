namespace Moho.SurfaceWaves;

public enum VelocityKind
{
    Phase,
    Group,
}

/// <summary>One observed velocity of a surface wave.</summary>
public sealed record CurvePoint(double PeriodS, VelocityKind Kind, Estimate VelocityKmS)
{
    public SurfaceWave Wave { get; init; }

    public int Mode { get; init; }
}

public enum CurveMethod
{
    /// <summary>Group velocity from the source to each station, by multiple filtering.</summary>
    Group,

    /// <summary>Group velocity between two stations in line with the source.</summary>
    PairGroup,

    /// <summary>Phase velocity between two stations, from the phases of their spectra.</summary>
    Spectra,

    /// <summary>Phase velocity between two stations, by the cross-multiplication of Bloch and Hales.</summary>
    Cross,

    /// <summary>Phase velocity along a line of sensors, from the phase-shift image.</summary>
    Image,
}

/// <summary>A velocity sensor with a free period and a damping, as a fraction of critical.</summary>
/// <param name="Station">Null for every station that has none of its own.</param>
public sealed record Seismometer(string? Station, double PeriodS, double Damping);

public sealed record CurveOptions
{
    public CurveMethod Method { get; init; }

    /// <summary>By default a range that suits the distances and the sampling.</summary>
    public IReadOnlyList<double>? PeriodsS { get; init; }

    /// <summary>The velocities searched; by default a range that suits the distances.</summary>
    public (double Min, double Max)? VelocitiesKmS { get; init; }

    /// <summary>β in the filter exp(-β(ω/ω₀ - 1)²). More is sharper in period and vaguer in time.</summary>
    public double Sharpness { get; init; } = 40;

    /// <summary>A rough velocity at one period. It chooses the ridge, or the whole number of cycles between two stations.</summary>
    public (double PeriodS, double VelocityKmS)? Guess { get; init; }

    /// <summary>Sensors whose phase is to be removed.</summary>
    public IReadOnlyList<Seismometer> Seismometers { get; init; } = [];

    /// <summary>What the curve is to be labelled as; the measurement cannot tell.</summary>
    public SurfaceWave Wave { get; init; }

    public int Mode { get; init; }
}

/// <summary>The strength of a wave from 0 to 1, as [period][velocity]. Velocities rise in equal ratios.</summary>
public sealed record PeriodVelocityImage(IReadOnlyList<double> PeriodsS, IReadOnlyList<double> VelocitiesKmS, IReadOnlyList<double[]> Values);

/// <param name="Points">Only the periods at which the wave could be measured.</param>
/// <param name="Records">How many traces, pairs or shots were combined.</param>
public sealed record MeasuredCurve(CurveMethod Method, IReadOnlyList<CurvePoint> Points, PeriodVelocityImage Image, int Records, IReadOnlyList<Warning> Warnings);
