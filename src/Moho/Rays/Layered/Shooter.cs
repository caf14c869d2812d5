using System.Runtime.CompilerServices;
using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>The line on which receivers lie, a boundary or a level, and the way that rays must cross it.</summary>
/// <param name="Boundary">-1 for a level.</param>
/// <param name="LevelKm">NaN for a boundary.</param>
internal readonly record struct Target(int Boundary, double LevelKm, bool Upward);

/// <summary>What the rays of one group do when they meet something: Snell's law, reflections, conversions and arrival.</summary>
internal sealed class Shooter(Mesh mesh, RayGroup group, Target target)
{
    private readonly int[] bounces = [.. group.Bounces];
    private readonly int[] conversions = [.. group.Conversions];
    private readonly PathKind kind = group.Kind;

    /// <summary>The layer whose bottom gives the main reflection.</summary>
    private readonly int mirror = group.Kind == PathKind.Reflected ? group.Index : -2;

    /// <summary>A reflection that dived under its reflector on the way back would be another phase.</summary>
    private readonly int floor = group is { Kind: PathKind.Reflected or PathKind.Head, Bounces: [] } ? group.Index : int.MaxValue;

    /// <summary>True to reflect only where the layer is present, and not where its bottom touches its top.</summary>
    public bool NeedsLayer { get; init; }

    /// <summary>A ray that passes either x is too far from every receiver to come back.</summary>
    public (double LeftKm, double RightKm) Reach { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A ray whose rank passes this has dived under every layer that is wanted.</summary>
    public int HighestRank { get; init; } = int.MaxValue;

    public Target Target { get; } = target;

    /// <summary>The floating reflector that the rays seek, if any.</summary>
    public Node[]? Reflector { get; } = group.Kind == PathKind.Floating ? mesh.Reflectors[group.Index] : null;

    public bool Converts(int meeting) => conversions.Length > 0 && Array.IndexOf(conversions, meeting) >= 0;

    public bool IsInReach(double xKm) => xKm >= Reach.LeftKm && xKm <= Reach.RightKm;

    /// <summary>True for a ray that has made every reflection asked of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsComplete(in Landing ray) => ray.Bounces == bounces.Length && (ray.Rank == Landing.Reflected || kind == PathKind.Turning);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayGoOn(in Landing ray) => ray.End.Meetings < 2000 && ray.Rank <= HighestRank && mesh.Layers[ray.End.Layer].Ratio(ray.End.IsS) > 0;

    /// <summary>False if the ray ends here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Meet(ref Landing landing, Stop stop, PathRecorder? recorder)
    {
        switch (stop)
        {
            case Stop.Top or Stop.Bottom:
                return MeetBoundary(ref landing, stop == Stop.Top, recorder);
            case Stop.Level:
                return Arrive(ref landing, 0);
            case Stop.Reflector:
                (landing.HasRisen, landing.Rank) = (true, Landing.Reflected);
                return Deflect(ref landing.End, ReflectorSlope(ref landing.End), RayEventKind.FloatingReflection, group.Index, recorder);
            default:
                landing.Escaped = stop != Stop.None;
                return false;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MeetBoundary(ref Landing landing, bool isUp, PathRecorder? recorder)
    {
        // The ray meets at once all the boundaries from first to last, since layers between them are pinched out.
        ref var ray = ref landing.End;
        ref readonly var cell = ref mesh.Layers[ray.Layer].Cells[ray.Cell];
        var slope = isUp ? cell.Top.Slope : cell.Bottom.Slope;
        var far = mesh.Present(ray.Layer + (isUp ? -1 : 1), isUp ? -1 : 1, ray.X);
        var (first, last) = isUp ? (far + 1, ray.Layer) : (ray.Layer + 1, far < 0 ? mesh.Layers.Length : far);
        var isTarget = Target.Boundary >= first && Target.Boundary <= last;
        if (isTarget && isUp == Target.Upward && IsComplete(landing))
        {
            return Arrive(ref landing, slope);
        }

        var rounded = mesh.Layers[ray.Layer].RoundedSlope(ray.Cell, isUp, ray.X, mesh.CornerKm);

        // A corner beside the source turns all its rays alike, and leaves no gap to fill.
        ray.MetCorner |= Math.Abs(rounded - slope) > 1e-6 && ray.TimeS * ray.VelocityIntegral > 25 * mesh.CornerKm * mesh.CornerKm;
        if (ray.Dz - ray.Dx * rounded > 0 == isUp)
        {
            return false;
        }

        landing.HasRisen |= isUp && kind == PathKind.Turning;
        var (hasReflected, next) = (landing.Rank == Landing.Reflected, landing.Bounces < bounces.Length ? bounces[landing.Bounces] : 0);
        var isMain = !isUp && !hasReflected && mirror + 1 >= first && mirror < last;
        var isBounce = landing.HasRisen && next != 0 && next < 0 == isUp && (isUp ? -next - 1 : next) is var at && at >= first && at <= last;
        if (isMain || isBounce)
        {
            (landing.HasRisen, landing.Rank, landing.Bounces) = isMain ? (true, Landing.Reflected, landing.Bounces) : (true, landing.Rank, landing.Bounces + 1);
            var reflects = !(isMain && NeedsLayer && ray.Layer != mirror) && Deflect(ref ray, rounded, RayEventKind.Reflection, far, recorder);

            // A receiver on the reflecting boundary hears the reflection at once.
            return reflects && isTarget && Target.Upward && !isUp && landing.Bounces == bounces.Length ? Arrive(ref landing, slope) : reflects;
        }

        if (far < 0 || (far > floor && hasReflected) || !Deflect(ref ray, rounded, RayEventKind.Transmission, far, recorder))
        {
            landing.Rank += !isUp && landing.Rank == 2 * ray.Layer ? 1 : 0;
            return false;
        }

        landing.Rank = landing.Bounces == 0 ? Math.Max(landing.Rank, 2 * far) : landing.Rank;
        return true;
    }

    private double ReflectorSlope(ref RayState ray)
    {
        var line = mesh.Model.FloatingReflectors[group.Index];
        double left = Math.Max(line.Nodes[0].XKm, ray.X - mesh.CornerKm), right = Math.Min(line.Nodes[^1].XKm, ray.X + mesh.CornerKm);
        ray.MetCorner |= Math.Abs(double.Lerp(line.At(left), line.At(right), (ray.X - left) / (right - left)) - line.At(ray.X)) > 1e-7 * mesh.CornerKm;
        return (line.At(right) - line.At(left)) / (right - left);
    }

    /// <summary>Gives false, since the ray goes no further.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Arrive(ref Landing landing, double targetSlope)
    {
        ref readonly var ray = ref landing.End;
        (landing.Arrived, landing.Slope) = (true, (ray.Dx + ray.Dz * targetSlope) / Velocity(ray.Layer, ray.Cell, ray.IsS, ray));
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Velocity(int layer, int cell, bool isS, in RayState ray) => mesh.Layers[layer].Cells[cell].Velocity(ray.X, ray.Z) * mesh.Layers[layer].Ratio(isS);

    /// <summary>Snell's law. False if no ray can leave: past the critical angle, or as S in a fluid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Deflect(ref RayState ray, double slope, RayEventKind what, int far, PathRecorder? recorder)
    {
        var passes = what == RayEventKind.Transmission;
        var (layer, cell) = passes ? (far, mesh.Layers[far].IndexAt(ray.X)) : (ray.Layer, ray.Cell);
        var isS = ray.IsS ^ Converts(ray.Meetings + 1);
        var tangentX = 1 / Math.Sqrt(1 + slope * slope);
        var tangentZ = slope * tangentX;
        double along = ray.Dx * tangentX + ray.Dz * tangentZ, across = ray.Dz * tangentX - ray.Dx * tangentZ;
        var velocity = Velocity(layer, cell, isS, ray);
        var sin = along * velocity / Velocity(ray.Layer, ray.Cell, ray.IsS, ray);
        if (velocity == 0 || Math.Abs(sin) >= 1)
        {
            return false;
        }

        var cos = Math.CopySign(Math.Sqrt(1 - sin * sin), passes ? across : -across);
        double dx = sin * tangentX - cos * tangentZ, dz = sin * tangentZ + cos * tangentX;
        recorder?.Events.Add(new(what, recorder.Points.Count - 1, ray.Layer, far, ray.IsS, isS, Math.Atan2(Math.Abs(along), Math.Abs(across)))
        {
            Directions = (ray.AngleRad, Math.Atan2(dx, dz)),
        });
        (ray.Dx, ray.Dz, ray.Layer, ray.Cell, ray.IsS) = (dx, dz, layer, cell, isS);
        ray.Meetings++;
        return true;
    }
}
