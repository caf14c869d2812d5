namespace Moho.Rays.Layered;

/// <summary>A point of a path. The layer and wave type are those of the stretch that ends here.</summary>
public readonly record struct RayPoint(double XKm, double DepthKm, double TimeS, int Layer, bool IsS);

public enum RayEventKind
{
    Transmission,
    Reflection,
    FloatingReflection,
    HeadWaveStart,
    HeadWaveEnd,
}

/// <summary>A ray's meeting with a boundary or a floating reflector.</summary>
/// <param name="Point">The index of the place in <see cref="RayPath2D.Points"/>.</param>
/// <param name="Layer">The layer that the ray comes from.</param>
/// <param name="FarLayer">The layer across the boundary, or -1 for the air and for what lies under the base. For a floating reflector, its index.</param>
/// <param name="IncidenceRad">The angle between the arriving ray and the boundary's normal.</param>
public readonly record struct RayEvent(RayEventKind Kind, int Point, int Layer, int FarLayer, bool ArrivesAsS, bool LeavesAsS, double IncidenceRad)
{
    /// <summary>The directions before and after, as angles from straight down towards +x.</summary>
    public (double ArrivingRad, double LeavingRad) Directions { get; init; }
}

/// <summary>A path from source to receiver. A diffracted path may list only its floating reflection among the events.</summary>
/// <param name="TakeOffRad">The direction at the source, from straight down towards +x.</param>
/// <param name="EmergenceRad">The direction at the receiver, from straight up towards +x.</param>
public sealed record RayPath2D(IReadOnlyList<RayPoint> Points, IReadOnlyList<RayEvent> Events, double TakeOffRad, double EmergenceRad)
{
    /// <summary>The time spent in a layer as a P wave, or as an S wave.</summary>
    public double TimeInLayerS(int layer, bool asS = false) =>
        Enumerable.Range(1, Points.Count - 1).Where(i => Points[i].Layer == layer && Points[i].IsS == asS).Sum(i => Points[i].TimeS - Points[i - 1].TimeS);
}

/// <summary>Collects a path while a ray is followed.</summary>
internal sealed class PathRecorder
{
    public List<RayPoint> Points { get; } = [];

    public List<RayEvent> Events { get; } = [];

    public RayPath2D ToPath(double takeOffRad, double emergenceRad) => new(Points, Events, takeOffRad, emergenceRad);
}
