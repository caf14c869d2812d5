using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>The line on which receivers lie, a boundary or a level, and the way that rays must cross it.</summary>
/// <param name="Boundary">-1 for a level.</param>
/// <param name="LevelKm">NaN for a boundary.</param>
internal readonly record struct Target(int Boundary, double LevelKm, bool Upward);

/// <summary>Where a ray ended.</summary>
internal struct Landing
{
    /// <summary>Rays that have made their main reflection have this rank.</summary>
    public const int Reflected = 1 << 20;

    /// <summary>What picks the ray out of its family: a take-off angle, or the place where a head wave leaves its boundary.</summary>
    public double Parameter;

    public RayState End;

    /// <summary>True if the ray made every reflection asked of it and met the target.</summary>
    public bool Arrived;

    /// <summary>True if the ray left by an end of the model, so that where it stopped says nothing of where its neighbours land.</summary>
    public bool Escaped;

    /// <summary>Twice the deepest layer, plus one if the ray was stopped at its bottom. It tells what may lie between two rays.</summary>
    public int Rank;

    /// <summary>The change of time with x along the target.</summary>
    public double Slope;

    public readonly double X => End.X;

    public readonly double TimeS => End.TimeS;
}

/// <summary>Follows rays of one group through the layers, applying Snell's law, reflections and conversions.</summary>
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

    public Landing Shoot(Placement source, double angleRad, PathRecorder? recorder)
    {
        var (sin, cos) = Math.SinCos(angleRad);
        var ray = new RayState { X = source.XKm, Z = source.DepthKm, Dx = sin, Dz = cos, Layer = source.Layer, Cell = mesh.Layers[source.Layer].IndexAt(source.XKm), IsS = Converts(0) };
        recorder?.Points.Add(new(ray.X, ray.Z, 0, ray.Layer, ray.IsS));
        return Follow(ray, angleRad, hasReflected: false, recorder);
    }

    public bool Converts(int meeting) => conversions.Length > 0 && Array.IndexOf(conversions, meeting) >= 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Landing Follow(RayState ray, double parameter, bool hasReflected, PathRecorder? recorder)
    {
        var (rank, bounce, hasRisen) = (hasReflected ? Landing.Reflected : 2 * ray.Layer, 0, hasReflected);
        for (var meetings = 0; meetings < 2000 && rank <= HighestRank && mesh.Layers[ray.Layer].Ratio(ray.IsS) > 0; meetings++)
        {
            var isComplete = bounce == bounces.Length && (hasReflected || kind == PathKind.Turning);
            var reflector = kind == PathKind.Floating && !hasReflected ? mesh.Reflectors[group.Index] : null;
            var stop = LayerCrossing.Cross(mesh, ref ray, Reach, isComplete ? target.LevelKm : double.NaN, target.Upward ? 1 : -1, reflector, recorder);
            if (stop == Stop.Level)
            {
                return Arrive(ray, parameter, rank, 0);
            }

            if (stop == Stop.Reflector)
            {
                (hasReflected, hasRisen, rank) = (true, true, Landing.Reflected);
                if (Deflect(ref ray, ReflectorSlope(ref ray), RayEventKind.FloatingReflection, group.Index, recorder))
                {
                    continue;
                }
            }

            if (stop is not (Stop.Top or Stop.Bottom))
            {
                return new() { Parameter = parameter, End = ray, Rank = rank, Escaped = stop is Stop.Left or Stop.Right };
            }

            // The ray meets at once all the boundaries from first to last, since layers between them are pinched out.
            var isUp = stop == Stop.Top;
            ref readonly var cell = ref mesh.Layers[ray.Layer].Cells[ray.Cell];
            var slope = isUp ? cell.Top.Slope : cell.Bottom.Slope;
            var far = mesh.Present(ray.Layer + (isUp ? -1 : 1), isUp ? -1 : 1, ray.X);
            var (first, last) = isUp ? (far + 1, ray.Layer) : (ray.Layer + 1, far < 0 ? mesh.Layers.Length : far);
            var isTarget = target.Boundary >= first && target.Boundary <= last;
            if (isComplete && isTarget && isUp == target.Upward)
            {
                return Arrive(ray, parameter, rank, slope);
            }

            var rounded = mesh.Layers[ray.Layer].RoundedSlope(ray.Cell, isUp, ray.X, mesh.CornerKm);

            // A corner beside the source turns all its rays alike, and leaves no gap to fill.
            ray.MetCorner |= Math.Abs(rounded - slope) > 1e-6 && ray.TimeS * ray.VelocityIntegral > 25 * mesh.CornerKm * mesh.CornerKm;
            if (ray.Dz - ray.Dx * rounded > 0 == isUp)
            {
                break;
            }

            hasRisen |= isUp && kind == PathKind.Turning;
            var isMain = !isUp && !hasReflected && mirror + 1 >= first && mirror < last;
            var isBounce = hasRisen && bounce < bounces.Length && bounces[bounce] < 0 == isUp && (isUp ? -bounces[bounce] - 1 : bounces[bounce]) is var at && at >= first && at <= last;
            if (isMain || isBounce)
            {
                bounce += isMain ? 0 : 1;
                (hasReflected, hasRisen, rank) = isMain ? (true, true, Landing.Reflected) : (hasReflected, true, rank);
                if ((isMain && NeedsLayer && ray.Layer != mirror) || !Deflect(ref ray, rounded, RayEventKind.Reflection, far, recorder))
                {
                    break;
                }

                // A receiver on the reflecting boundary hears the reflection at once.
                if (isTarget && target.Upward && !isUp && bounce == bounces.Length)
                {
                    return Arrive(ray, parameter, rank, slope);
                }
            }
            else if (far < 0 || (far > floor && hasReflected) || !Deflect(ref ray, rounded, RayEventKind.Transmission, far, recorder))
            {
                rank += !isUp && rank == 2 * ray.Layer ? 1 : 0;
                break;
            }
            else if (bounce == 0)
            {
                rank = Math.Max(rank, 2 * far);
            }
        }

        return new() { Parameter = parameter, End = ray, Rank = rank };
    }

    private double ReflectorSlope(ref RayState ray)
    {
        var line = mesh.Model.FloatingReflectors[group.Index];
        double left = Math.Max(line.Nodes[0].XKm, ray.X - mesh.CornerKm), right = Math.Min(line.Nodes[^1].XKm, ray.X + mesh.CornerKm);
        ray.MetCorner |= Math.Abs(double.Lerp(line.At(left), line.At(right), (ray.X - left) / (right - left)) - line.At(ray.X)) > 1e-7 * mesh.CornerKm;
        return (line.At(right) - line.At(left)) / (right - left);
    }

    private Landing Arrive(in RayState ray, double parameter, int rank, double targetSlope) => new()
    {
        Parameter = parameter,
        End = ray,
        Arrived = true,
        Rank = rank,
        Slope = (ray.Dx + ray.Dz * targetSlope) / Velocity(ray.Layer, ray.Cell, ray.IsS, ray),
    };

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
