using System.Runtime.CompilerServices;

namespace Moho.Tomography.Forward;

/// <summary>How a point of a ray may move when the ray is bent.</summary>
internal enum Tether
{
    Free,
    Fixed,

    /// <summary>Fixed, and joined to its neighbour by a straight leg through the water.</summary>
    InWater,
    OnSeaBed,
    OnReflector,
}

internal struct GridRayPoint
{
    public double X;
    public double Z;
    public Cell Cell;
    public Tether Tether;

    /// <summary>The time taken from the point before, once the ray has been timed.</summary>
    public double LegS;
}

/// <summary>A path from a receiver back to a source. One is kept for each thread and refilled.</summary>
internal sealed class GridRay
{
    private GridRayPoint[] points = new GridRayPoint[256];

    public Medium Medium { get; private set; } = null!;

    public int Count { get; private set; }

    public Span<GridRayPoint> Points => points.AsSpan(0, Count);

    public ref GridRayPoint End => ref points[Count - 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWaterLeg(in GridRayPoint from, in GridRayPoint to) => from.Tether == Tether.InWater || to.Tether == Tether.InWater;

    public void Begin(Medium medium, Place place, Tether tether)
    {
        (Medium, Count) = (medium, 1);
        points[0] = new() { X = place.X, Z = place.Z, Cell = medium.CellAt(place), Tether = tether };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double x, double z, Tether tether = Tether.Free)
    {
        if (Count == points.Length)
        {
            Array.Resize(ref points, 2 * Count);
        }

        var cell = End.Cell;
        Medium.Move(ref cell, x, z);
        points[Count++] = new() { X = x, Z = z, Cell = cell, Tether = tether };
    }

    /// <summary>Takes back up to this many points, but none that is tethered.</summary>
    public void DropFreeEnds(int count)
    {
        for (; count > 0 && End.Tether == Tether.Free; count--)
        {
            Count--;
        }
    }

    /// <summary>Ends a stretch of the ray, dropping a last free point that would leave a sliver of a leg.</summary>
    public void Close(Place place, Tether tether)
    {
        if (Count > 1 && End.Tether == Tether.Free && place.DistanceTo(End.X, End.Z) < 0.4 * place.DistanceTo(points[Count - 2].X, points[Count - 2].Z))
        {
            Count--;
        }

        Add(place.X, place.Z, tether);
    }

    /// <summary>Integrates slowness along the path by Simpson's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Time()
    {
        var medium = Medium;
        var (total, before) = (0.0, 1 / medium.Interpolate(medium.Velocities, points[0].Cell));
        for (var i = 1; i < Count; i++)
        {
            ref GridRayPoint from = ref points[i - 1], to = ref points[i];
            var middle = to.Cell;
            medium.Move(ref middle, (from.X + to.X) / 2, (from.Z + to.Z) / 2);
            var after = 1 / medium.Interpolate(medium.Velocities, to.Cell);
            var slowness = IsWaterLeg(from, to) ? medium.WaterSlowness : (before + 4 / medium.Interpolate(medium.Velocities, middle) + after) * (1.0 / 6);
            to.LegS = slowness * new Place(from.X, from.Z).DistanceTo(to.X, to.Z);
            total += to.LegS;
            before = after;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double XKm, double DepthKm)[] ToPath()
    {
        var path = new (double, double)[Count];
        for (var i = 0; i < Count; i++)
        {
            path[i] = (points[i].X, points[i].Z);
        }

        return path;
    }

    /// <summary>Where the ray reflects, and how much later it would arrive for each km that the reflector sank there.</summary>
    public (double X, double SecondsPerKm)? Bounce()
    {
        for (var i = 1; i + 1 < Count; i++)
        {
            if (points[i].Tether == Tether.OnReflector)
            {
                var at = new Place(points[i].X, points[i].Z);
                double Cosine(in GridRayPoint other) => (at.Z - other.Z) / Math.Max(at.DistanceTo(other.X, other.Z), 1e-300);
                return (at.X, (Cosine(points[i - 1]) + Cosine(points[i + 1])) / Medium.Interpolate(Medium.Velocities, points[i].Cell));
            }
        }

        return null;
    }
}
