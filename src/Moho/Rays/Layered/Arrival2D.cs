namespace Moho.Rays.Layered;

/// <summary>A place on a profile. Depth is positive down from sea level.</summary>
public readonly record struct ProfilePoint(double XKm, double DepthKm);

public enum ArrivalStatus
{
    /// <summary>There is no time; <see cref="Arrival2D.Reason"/> says why.</summary>
    Lost,

    /// <summary>A ray that obeys Snell's law all the way, or a head wave.</summary>
    Ray,

    /// <summary>The receiver is in a shadow, and the time is that of the quickest path round the obstacle.</summary>
    Diffracted,
}

/// <summary>What reaches one receiver. The time is NaN for a lost arrival.</summary>
public sealed record Arrival2D(double TimeS, ArrivalStatus Status)
{
    /// <summary>The group of the phase that arrived.</summary>
    public RayGroup? Group { get; init; }

    /// <summary>True for a ray that met a boundary within a few metres of a corner, where it is rounded. A perfectly sharp corner would diffract it instead.</summary>
    public bool ViaCorner { get; init; }

    public string? Reason { get; init; }

    /// <summary>Present when <see cref="TraceOptions.Paths"/> asks for it.</summary>
    public RayPath2D? Path { get; init; }

    /// <summary>Present for a true ray other than a head wave, when <see cref="TraceOptions.Spreading"/> asks for it.</summary>
    public RaySpreading? Spreading { get; init; }

    /// <summary>The integral of velocity along the path, which sets the spreading out of the plane.</summary>
    public double VelocityIntegralKm2S { get; init; }

    internal static Arrival2D Lost(string reason) => new(double.NaN, ArrivalStatus.Lost) { Reason = reason };
}

/// <summary>How the tube of rays round an arrival has widened.</summary>
/// <param name="RangePerRadianKm">The change of the end point's x with the take-off angle.</param>
/// <param name="WidthPerRadianKm">The width of the tube across the ray at its end; never negative.</param>
/// <param name="Caustics">How often the tube has turned inside out.</param>
public sealed record RaySpreading(double RangePerRadianKm, double WidthPerRadianKm, int Caustics);

/// <summary>What a trace should work out besides times.</summary>
public sealed record TraceOptions
{
    public bool Paths { get; init; }

    /// <summary>Keeps the path of one ray in this many, for a picture that could not show them all.</summary>
    internal int PathStride { get; init; } = 1;

    /// <summary>Also gives paths.</summary>
    public bool Spreading { get; init; }
}
