using System.Numerics;
using System.Runtime.CompilerServices;
using Moho.Models;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace Moho.Rays.Layered;

/// <summary>
/// As many rays as fit in a vector, each in its own trapezoid, taking one step together. A step is a circular arc with the curvature found
/// at its middle. It is measured by w = (2 / curvature) tan(turn / 2), in which its meeting with a straight line is a quadratic, so it ends
/// exactly on a boundary with no iteration and no trigonometry. Arcs are exact in a linear gradient, and by Fermat's principle time errs
/// only to second order elsewhere. No lane affects another, so a ray is the same whatever its company.
/// </summary>
internal struct RayPack
{
    // The relative change of velocity in a step; the time rule then errs by under 1e-5.
    private const double LargestChange = 0.11;

    private Lanes x, z, dx, dz, time, integral, ratio;
    private Lanes left, width, top, topSlope, bottom, bottomSlope, velocity, velocitySlope, rise, riseSlope;

    // A depth to stop at or NaN, and 1 where the floating reflector is still sought.
    private Lanes level, seeksReflector;

    // The step in hand: the velocity at its start with its gradient along the ray, and its shape and end.
    private Lanes startVelocity, startGradient, curvature, w, stop, startTime;
    private Lanes startX, startZ, startDx, startDz;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Seat(int lane, in RayState ray, double velocityRatio, double levelKm, bool seeks)
    {
        At(ref x, lane) = ray.X;
        At(ref z, lane) = ray.Z;
        At(ref dx, lane) = ray.Dx;
        At(ref dz, lane) = ray.Dz;
        At(ref time, lane) = ray.TimeS;
        At(ref integral, lane) = ray.VelocityIntegral;
        At(ref ratio, lane) = velocityRatio;
        At(ref level, lane) = levelKm;
        At(ref seeksReflector, lane) = seeks ? 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(int lane, in Trapezoid cell)
    {
        At(ref left, lane) = cell.LeftKm;
        At(ref width, lane) = cell.WidthKm;
        At(ref top, lane) = cell.Top.Start;
        At(ref topSlope, lane) = cell.Top.Slope;
        At(ref bottom, lane) = cell.Bottom.Start;
        At(ref bottomSlope, lane) = cell.Bottom.Slope;
        At(ref velocity, lane) = cell.TopVelocity.Start;
        At(ref velocitySlope, lane) = cell.TopVelocity.Slope;
        At(ref rise, lane) = cell.Rise.Start;
        At(ref riseSlope, lane) = cell.Rise.Slope;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Unseat(int lane, ref RayState ray)
    {
        ray.X = At(ref x, lane);
        ray.Z = At(ref z, lane);
        ray.Dx = At(ref dx, lane);
        ray.Dz = At(ref dz, lane);
        ray.TimeS = At(ref time, lane);
        ray.VelocityIntegral = At(ref integral, lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stop StopOf(int lane) => (Stop)double.ConvertToIntegerNative<int>(At(ref stop, lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double XOf(int lane) => At(ref x, lane);

    /// <summary>Chooses the longest step that is accurate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(double modelKm)
    {
        var v = Field(x, z, out var gx, out var gz);
        (startVelocity, startGradient, curvature) = (v, gx * dx + gz * dz, (gx * dz - gz * dx) / v);

        // In a wedge the gradient changes along the ray, so a step may change the thickness only so much.
        var longest = MinNative(LargestChange * v / (Abs(gx) + Abs(gz) + Create(1e-30)), Create(modelKm / 8));
        var thinning = MaxNative(Abs((bottomSlope - topSlope) * dx), Create(1e-100));
        var allowed = 0.3 * (bottom - top + (bottomSlope - topSlope) * (x - left)) + Create(1e-50);
        var isUniform = Vector.Equals(Abs(velocitySlope) + Abs(rise) + Abs(riseSlope), Lanes.Zero);
        w = ConditionalSelect(isUniform, Create(4 * modelKm), MaxNative(MinNative(longest, allowed / thinning), Create(2e-6 * modelKm)));
    }

    /// <summary>Finds the curvature at the middle of the step. How far a straight ray would go in the trapezoid is enough to say where that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Curve()
    {
        var (across, tiny, hair) = (x - left, Create(1e-200), Create(1e-12));
        var toSide = ConditionalSelect(GreaterThan(dx, Lanes.Zero), width - across, across) / MaxNative(Abs(dx), tiny);
        var toTop = (z - TopAt(across) + hair) / MaxNative(topSlope * dx - dz, tiny);
        var toBottom = (BottomAt(across) - z + hair) / MaxNative(dz - bottomSlope * dx, tiny);
        var half = 0.5 * MinNative(MinNative(Abs(toTop), Abs(toBottom)), MinNative(Abs(toSide), w));
        var veer = curvature * half;
        var v = Field(x + half * (dx - 0.5 * veer * dz), z + half * (dz + 0.5 * veer * dx), out var gx, out var gz);
        var (cos, sin) = (Lanes.One - 0.5 * veer * veer, veer - 1.0 / 6 * veer * veer * veer);
        curvature = (gx * (cos * dz + sin * dx) - gz * (cos * dx - sin * dz)) / v;
    }

    /// <summary>Shortens each step to the first side of its trapezoid that it meets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StopAtSides()
    {
        var (across, length, first) = (x - left, w, Lanes.Zero);
        first = ConditionalSelect(Meets(width - across, -dx, dz, ref length), Create((double)Stop.Right), first);
        first = ConditionalSelect(Meets(across, dx, -dz, ref length), Create((double)Stop.Left), first);
        first = ConditionalSelect(Meets(z - TopAt(across), dz - topSlope * dx, dx + topSlope * dz, ref length), Create((double)Stop.Top), first);
        stop = ConditionalSelect(Meets(BottomAt(across) - z, bottomSlope * dx - dz, -dx - bottomSlope * dz, ref length), Create((double)Stop.Bottom), first);
        w = length;
    }

    /// <param name="side">1 stops a ray that rises to its level, and -1 one that sinks to it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StopAtLevel(double side)
    {
        var (clearance, length) = (side * (z - level), w);
        Shorten(Meets(clearance, side * dz, side * dx, ref length) & GreaterThan(clearance, Lanes.Zero), length, Stop.Level);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void StopAtReflector(Node[] reflector)
    {
        var seeks = GreaterThan(seeksReflector, Lanes.Zero);
        for (var i = 1; i < reflector.Length && seeks != Vector<long>.Zero; i++)
        {
            var (from, to) = (reflector[i - 1], reflector[i]);
            var slope = (to.Value - from.Value) / (to.XKm - from.XKm);
            var above = Create(from.Value) + slope * (x - Create(from.XKm)) - z;
            var (side, length) = (CopySign(Lanes.One, above), w);
            var meets = seeks & GreaterThan(Abs(above), Lanes.Zero) & Meets(Abs(above), side * (slope * dx - dz), side * (-dx - slope * dz), ref length);
            var endX = x + Arc(dx, dz, length).X;
            Shorten(meets & GreaterThanOrEqual(endX, Create(from.XKm)) & LessThanOrEqual(endX, Create(to.XKm)), length, Stop.Reflector);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        (startX, startZ, startDx, startDz, startTime) = (x, z, dx, dz, time);
        (var moveX, var moveZ, dx, dz) = Arc(dx, dz, w);
        (x, z) = (x + moveX, z + moveZ);
        var v = Field(x, z, out var gx, out var gz);
        var turn = 0.25 * (curvature * w) * (curvature * w);
        var length = w * (Lanes.One - turn * (Create(1.0 / 3) - 0.2 * turn));

        // The trapezium rule with its end correction, which costs no further look at the velocity.
        var (before, after) = (Lanes.One / startVelocity, Lanes.One / v);
        var bend = (gx * dx + gz * dz) * after * after - startGradient * before * before;
        time += length / ratio * (0.5 * (before + after) + 1.0 / 12 * length * bend);
        integral += 0.5 * length * ratio * (startVelocity + v);
    }

    /// <summary>Adds the step just taken to a path, in three pieces if it curves enough to see.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int lane, List<RayPoint> points, int layer, bool isS)
    {
        for (var third = 1; third < 3 && Math.Abs(At(ref curvature, lane) * At(ref w, lane)) > 0.02; third++)
        {
            var (moveX, moveZ, _, _) = Arc(startDx, startDz, third / 3.0 * w);
            var timeS = double.Lerp(At(ref startTime, lane), At(ref time, lane), third / 3.0);
            points.Add(new(At(ref startX, lane) + At(ref moveX, lane), At(ref startZ, lane) + At(ref moveZ, lane), timeS, layer, isS));
        }

        points.Add(new(At(ref x, lane), At(ref z, lane), At(ref time, lane), layer, isS));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double At(ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes TopAt(Lanes across) => MultiplyAddEstimate(topSlope, across, top);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes BottomAt(Lanes across) => MultiplyAddEstimate(bottomSlope, across, bottom);

    /// <summary>The P velocity with its derivatives along x and z, as <see cref="Trapezoid.Field"/> gives them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes Field(Lanes xKm, Lanes depthKm, out Lanes gx, out Lanes gz)
    {
        var across = xKm - left;
        var above = TopAt(across);
        var perThickness = Lanes.One / MaxNative(BottomAt(across) - above, Create(1e-9));
        var fraction = MinNative(MaxNative((depthKm - above) * perThickness, Lanes.Zero), Lanes.One);
        var gain = MultiplyAddEstimate(riseSlope, across, rise);
        gz = gain * perThickness;
        gx = MultiplyAddEstimate(riseSlope, fraction, velocitySlope) - gz * MultiplyAddEstimate(bottomSlope - topSlope, fraction, topSlope);
        return MultiplyAddEstimate(gain, fraction, MultiplyAddEstimate(velocitySlope, across, velocity));
    }

    /// <summary>How far an arc moves, and its direction at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly (Lanes X, Lanes Z, Lanes Dx, Lanes Dz) Arc(Lanes fromDx, Lanes fromDz, Lanes length)
    {
        var q = 0.5 * curvature * length;
        var scale = Lanes.One / MultiplyAddEstimate(q, q, Lanes.One);
        Lanes along = length * scale, cos = (Lanes.One - q * q) * scale, sin = (q + q) * scale;
        return (along * (fromDx - q * fromDz), along * (fromDz + q * fromDx), cos * fromDx - sin * fromDz, cos * fromDz + sin * fromDx);
    }

    /// <summary>Shortens each step that takes a linear function, now equal to the clearance, down through zero.</summary>
    /// <param name="ahead">The function's gradient along the ray.</param>
    /// <param name="aside">Its gradient towards the side that a positive curvature turns to.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector<long> Meets(Lanes clearance, Lanes ahead, Lanes aside, ref Lanes length)
    {
        var c = MaxNative(clearance, Lanes.Zero);
        var twiceA = curvature * MultiplyAddEstimate(0.5 * c, curvature, aside);
        var discriminant = ahead * ahead - (c + c) * twiceA;
        var root = SquareRoot(MaxNative(discriminant, Lanes.Zero));
        var nears = LessThan(ahead, Lanes.Zero);
        var endsBeyond = LessThan(MultiplyAddEstimate(length, MultiplyAddEstimate(0.5 * twiceA, length, ahead), c), Lanes.Zero);
        var meets = (endsBeyond | (nears & GreaterThan(MultiplyAddEstimate(twiceA, length, ahead), Lanes.Zero))) & GreaterThanOrEqual(discriminant, Lanes.Zero);
        length = ConditionalSelect(meets, ConditionalSelect(nears, c + c, -ahead - root) / ConditionalSelect(nears, root - ahead, twiceA), length);
        return meets;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shorten(Vector<long> where, Lanes length, Stop reason) =>
        (w, stop) = (ConditionalSelect(where, length, w), ConditionalSelect(where, Create((double)reason), stop));
}
