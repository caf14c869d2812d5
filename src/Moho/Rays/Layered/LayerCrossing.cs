using System.Runtime.CompilerServices;
using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>A ray on its way. (Dx, Dz) is its unit direction.</summary>
internal struct RayState
{
    public double X;
    public double Z;
    public double Dx;
    public double Dz;
    public double TimeS;
    public double VelocityIntegral;
    public int Layer;
    public int Cell;
    public bool IsS;

    /// <summary>True once the ray has been turned by the rounded part of a corner.</summary>
    public bool MetCorner;

    /// <summary>How many boundaries the ray has met.</summary>
    public int Meetings;

    /// <summary>From straight down towards +x.</summary>
    public readonly double AngleRad => Math.Atan2(Dx, Dz);
}

/// <summary>What ended a step.</summary>
internal enum Stop
{
    None,
    Top,
    Bottom,
    Left,
    Right,
    Level,
    Reflector,
}

/// <summary>
/// Carries a ray across one layer in circular arcs, each with the curvature found at its middle. An arc is measured by
/// w = (2 / curvature) tan(turn / 2), in which its meeting with a straight line is a quadratic, so a step ends exactly on a boundary
/// with no iteration and no trigonometry. Arcs are exact in a linear gradient, and by Fermat's principle time errs only to second order elsewhere.
/// </summary>
internal static class LayerCrossing
{
    // The relative change of velocity in a step; the time rule then errs by under 1e-5.
    private const double LargestChange = 0.11;
    private const int SpareSteps = 3000;

    /// <param name="levelKm">A depth to stop at, or NaN.</param>
    /// <param name="levelSide">1 stops a ray that rises to the level, and -1 one that sinks to it.</param>
    /// <returns>Left or Right only at the ends of the model or of the reach, and None for a ray that is trapped.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Stop Cross(Mesh mesh, ref RayState ray, (double LeftKm, double RightKm) reach, double levelKm, int levelSide, Node[]? reflector, PathRecorder? recorder)
    {
        var cells = mesh.Layers[ray.Layer].Cells;
        var ratio = mesh.Layers[ray.Layer].Ratio(ray.IsS);
        var hasExtras = reflector is not null || !double.IsNaN(levelKm);
        for (var steps = 2 * cells.Length + SpareSteps; steps > 0; steps--)
        {
            ref readonly var cell = ref cells[ray.Cell];
            var (v, gx, gz) = cell.IsUniform ? (cell.TopVelocity.Start, 0, 0) : cell.Field(ray.X, ray.Z);
            var (w, curvature, slowness) = (mesh.LengthKm * 4, 0.0, 1 / v);
            if (!cell.IsUniform)
            {
                w = LongestStep(cell, ray, v / (Math.Abs(gx) + Math.Abs(gz) + 1e-30), mesh.LengthKm);
                var half = StraightExit(cell, ray, w) / 2;
                var veer = (gx * ray.Dz - gz * ray.Dx) * slowness * half;
                var middle = cell.Field(ray.X + half * (ray.Dx - veer / 2 * ray.Dz), ray.Z + half * (ray.Dz + veer / 2 * ray.Dx));
                var (along, across) = (1 - veer * veer / 2, veer - veer * veer * veer / 6);
                curvature = (middle.Dx * (along * ray.Dz + across * ray.Dx) - middle.Dz * (along * ray.Dx - across * ray.Dz)) / middle.V;
            }

            var stop = Exit(cell, ray, curvature, ref w);
            stop = hasExtras ? MeetExtras(ray, curvature, ref w, levelKm, levelSide, reflector) ?? stop : stop;
            var end = Arc(ray, curvature, w);
            var (vEnd, gxEnd, gzEnd) = cell.IsUniform ? (v, 0, 0) : cell.Field(end.X, end.Z);
            var turn = curvature * w * curvature * w / 4;
            var length = w * (1 - turn * (1.0 / 3 - turn / 5));

            // The trapezium rule with its end correction, which costs no further look at the velocity.
            var slownessEnd = 1 / vEnd;
            var bend = (gxEnd * end.Dx + gzEnd * end.Dz) * slownessEnd * slownessEnd - (gx * ray.Dx + gz * ray.Dz) * slowness * slowness;
            var time = length * ((slowness + slownessEnd) / 2 + length * bend * (1.0 / 12));
            time = ray.IsS ? time / ratio : time;
            if (recorder is not null)
            {
                Record(recorder, ray, curvature, w, time);
            }

            (ray.X, ray.Z, ray.Dx, ray.Dz) = end;
            ray.TimeS += time;
            ray.VelocityIntegral += length * ratio * (v + vEnd) / 2;
            if (stop is Stop.Left or Stop.Right)
            {
                var next = ray.Cell + (stop == Stop.Left ? -1 : 1);
                if ((uint)next >= cells.Length || cells[next].IsAbsent || ray.X < reach.LeftKm || ray.X > reach.RightKm)
                {
                    return stop;
                }

                ray.Cell = next;
            }
            else if (stop != Stop.None)
            {
                return stop;
            }
        }

        return Stop.None;
    }

    // In a wedge the gradient changes along the ray, so a step may change the thickness only so much.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LongestStep(in Trapezoid cell, in RayState ray, double radiusKm, double modelKm)
    {
        var longest = double.MinNative(LargestChange * radiusKm, modelKm / 8);
        var thinning = Math.Abs((cell.Bottom.Slope - cell.Top.Slope) * ray.Dx);
        var allowed = 0.3 * (cell.BottomAt(ray.X) - cell.TopAt(ray.X));
        return double.MaxNative(thinning * longest > allowed && thinning > 0 ? allowed / thinning : longest, 2e-6 * modelKm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double X, double Z, double Dx, double Dz) Arc(in RayState ray, double curvature, double w)
    {
        var q = curvature * w / 2;
        var scale = 1 / (1 + q * q);
        double along = w * scale, cos = (1 - q * q) * scale, sin = 2 * q * scale;
        return (ray.X + along * (ray.Dx - q * ray.Dz), ray.Z + along * (ray.Dz + q * ray.Dx), cos * ray.Dx - sin * ray.Dz, cos * ray.Dz + sin * ray.Dx);
    }

    /// <summary>How far a straight ray would go in the trapezoid, which is enough to say where the middle of the step is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double StraightExit(in Trapezoid cell, in RayState ray, double longestKm)
    {
        var across = ray.X - cell.LeftKm;
        double rising = cell.Top.Slope * ray.Dx - ray.Dz, sinking = ray.Dz - cell.Bottom.Slope * ray.Dx;
        var toSide = double.MaxNative(-across / ray.Dx, (cell.WidthKm - across) / ray.Dx);
        var toTop = (ray.Z - cell.Top.At(across) + 1e-12) / double.MaxNative(rising, 1e-300);
        var toBottom = (cell.Bottom.At(across) - ray.Z + 1e-12) / double.MaxNative(sinking, 1e-300);
        return double.MinNative(double.MinNative(Math.Abs(toTop), Math.Abs(toBottom)), double.MinNative(Math.Abs(toSide), longestKm));
    }

    /// <summary>Shortens a step to the first side of the trapezoid that it meets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Stop Exit(in Trapezoid cell, in RayState ray, double curvature, ref double w)
    {
        var across = ray.X - cell.LeftKm;
        var stop = Meets(ray, curvature, cell.WidthKm - across, -1, 0, ref w) ? Stop.Right : Stop.None;
        stop = Meets(ray, curvature, across, 1, 0, ref w) ? Stop.Left : stop;
        stop = Meets(ray, curvature, ray.Z - cell.Top.At(across), -cell.Top.Slope, 1, ref w) ? Stop.Top : stop;
        return Meets(ray, curvature, cell.Bottom.At(across) - ray.Z, cell.Bottom.Slope, -1, ref w) ? Stop.Bottom : stop;
    }

    /// <summary>Shortens a step that takes a linear function, now equal to the clearance and with gradient (ax, az), down through zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Meets(in RayState ray, double curvature, double clearance, double ax, double az, ref double w)
    {
        var c = double.MaxNative(clearance, 0);
        var b = ax * ray.Dx + az * ray.Dz;
        var a = curvature * (c * curvature / 4 + (az * ray.Dx - ax * ray.Dz) / 2);
        if (c + w * (b + a * w) >= 0 && (b >= 0 || b + 2 * a * w <= 0))
        {
            return false;
        }

        var discriminant = b * b - 4 * a * c;
        if (discriminant < 0)
        {
            return false;
        }

        w = b < 0 ? 2 * c / (Math.Sqrt(discriminant) - b) : (-b - Math.Sqrt(discriminant)) / (2 * a);
        return true;
    }

    private static Stop? MeetExtras(in RayState ray, double curvature, ref double w, double levelKm, int levelSide, Node[]? reflector)
    {
        var clearance = levelSide * (ray.Z - levelKm);
        Stop? stop = clearance > 0 && Meets(ray, curvature, clearance, 0, levelSide, ref w) ? Stop.Level : null;
        for (var i = 1; i < reflector?.Length; i++)
        {
            var (left, right) = (reflector[i - 1], reflector[i]);
            var slope = (right.Value - left.Value) / (right.XKm - left.XKm);
            var above = left.Value + slope * (ray.X - left.XKm) - ray.Z;
            var shorter = w;
            var side = Math.Sign(above);
            if (Meets(ray, curvature, side * above, side * slope, -side, ref shorter) && Arc(ray, curvature, shorter).X is var x && x >= left.XKm && x <= right.XKm)
            {
                (w, stop) = (shorter, Stop.Reflector);
            }
        }

        return stop;
    }

    private static void Record(PathRecorder recorder, in RayState ray, double curvature, double w, double timeS)
    {
        var parts = Math.Abs(curvature * w) > 0.02 ? 3 : 1;
        for (var part = 1; part <= parts; part++)
        {
            var place = Arc(ray, curvature, w * part / parts);
            recorder.Points.Add(new(place.X, place.Z, ray.TimeS + timeS * part / parts, ray.Layer, ray.IsS));
        }
    }
}
