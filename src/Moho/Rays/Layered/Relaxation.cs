using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Choices = System.Runtime.Intrinsics.Vector256<double>;

namespace Moho.Rays.Layered;

/// <summary>A point of a path, and the leg that arrives at it.</summary>
internal readonly record struct Knot(double X, double Z, int Leg, bool EndsLeg);

/// <summary>
/// One pass of bending. Each point of a path may stay or take a step either way, and dynamic programming picks the best choice for
/// all points at once. A point's choices are the lanes of a vector: stay, forwards, backwards, and stay again to fill it.
/// </summary>
internal sealed class Relaxation(Mesh mesh)
{
    [ThreadStatic]
    private static Offer[]? offers;

    /// <summary>Gives the new time, and how much was gained.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double TimeS, double GainS) Relax(Route route, Span<Knot> path, double stepKm)
    {
        offers = offers?.Length >= path.Length ? offers : new Offer[2 * path.Length];
        var own = offers.AsSpan(0, path.Length);
        for (var i = 0; i < path.Length; i++)
        {
            Fill(ref own[i], route, path, i, stepKm);
        }

        var (time, before) = (Choices.Zero, 0.0);
        for (var i = 1; i < own.Length; i++)
        {
            ref Offer from = ref own[i - 1], to = ref own[i];
            var stay = Piece(from, 0, to);
            Choices first = Vector256.Create(time[0]) + stay, second = Vector256.Create(time[1]) + Piece(from, 1, to), third = Vector256.Create(time[2]) + Piece(from, 2, to);
            time = Vector256.MinNative(first, Vector256.MinNative(second, third));
            before += stay[0];
            to.Moves = Vector256.GreaterThan(first, time).ExtractMostSignificantBits();
            to.MovesBack = Vector256.GreaterThan(second, time).ExtractMostSignificantBits() & to.Moves;
        }

        for (int i = path.Length - 1, chosen = 0; i > 0; i--)
        {
            path[i] = new(Lane(own[i].X, chosen), Lane(own[i].Z, chosen), path[i].Leg, path[i].EndsLeg);
            chosen = (int)((own[i].Moves >> chosen & 1) + (own[i].MovesBack >> chosen & 1));
        }

        return (time[0], before - time[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(in Choices choices, int lane) => Unsafe.Add(ref Unsafe.As<Choices, double>(ref Unsafe.AsRef(in choices)), lane);

    /// <summary>The times from one choice for a point to every choice for the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Choices Piece(in Offer from, int lane, in Offer to)
    {
        Choices dx = to.X - Vector256.Create(Lane(from.X, lane)), dz = to.Z - Vector256.Create(Lane(from.Z, lane));
        return 0.5 * Vector256.Sqrt(dx * dx + dz * dz) * (Vector256.Create(Lane(from.Leaving, lane)) + to.Arriving);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Choices At(in Ramp ramp, Choices across) => Vector256.MultiplyAddEstimate(Vector256.Create(ramp.Slope), across, Vector256.Create(ramp.Start));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(in Trapezoid cell, double xKm, double reachKm) => !cell.IsAbsent && xKm - reachKm >= cell.LeftKm && xKm + reachKm < cell.LeftKm + cell.WidthKm;

    /// <summary>The end of a leg slides along its boundary, and any other point moves across the path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(ref Offer offer, Route route, Span<Knot> path, int i, double stepKm)
    {
        var (knot, leg) = (path[i], route.Legs[path[i].Leg]);
        var (isFixed, stepX, stepZ) = (i == 0 || i == path.Length - 1, stepKm, 0.0);
        if (isFixed)
        {
            offer.X = Vector256.Create(knot.X);
            offer.Z = Vector256.Create(knot.Z);
            offer.Arriving = offer.Leaving = Vector256.Create(leg.Slowness(mesh, knot.X, knot.Z));
            return;
        }

        if (!knot.EndsLeg)
        {
            double dx = path[i + 1].X - path[i - 1].X, dz = path[i + 1].Z - path[i - 1].Z, scale = stepKm / (3 * Math.Sqrt(dx * dx + dz * dz) + 1e-200);
            (stepX, stepZ) = (-dz * scale, dx * scale);
        }

        var signs = Vector256.Create(0.0, 1, -1, 0);
        Choices x = Vector256.Create(knot.X) + stepX * signs, z = Vector256.Create(knot.Z) + stepZ * signs;
        var (layer, next) = (mesh.Layers[leg.Layer], knot.EndsLeg ? route.Legs[knot.Leg + 1] : null);
        ref readonly var cell = ref layer.At(knot.X);
        if (!Holds(cell, knot.X, Math.Abs(stepX)) || (next is not null && leg.EndsOn == Leg.Reflector))
        {
            FillSingly(ref offer, route, leg, next, x, z);
            return;
        }

        var across = x - Vector256.Create(cell.LeftKm);
        Choices top = At(cell.Top, across), bottom = At(cell.Bottom, across);
        z = (next is null ? leg.Clings : leg.EndsOn == leg.Layer) ? top : next is null ? Vector256.MaxNative(top, Vector256.MinNative(z, bottom)) : bottom;
        (offer.X, offer.Z) = (x, z);
        offer.Arriving = offer.Leaving = Slowness(cell, layer.Ratio(leg.IsS), x, z);
        if (next is not null)
        {
            ref readonly var beyond = ref mesh.Layers[next.Layer].At(knot.X);
            offer.Leaving = Holds(beyond, knot.X, stepX) ? Slowness(beyond, mesh.Layers[next.Layer].Ratio(next.IsS), x, z) : SlownessSingly(next, x, z);
        }
    }

    /// <summary>For choices that lie in different trapezoids, where a layer is pinched out, or on a floating reflector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSingly(ref Offer offer, Route route, Leg leg, Leg? next, Choices x, Choices z)
    {
        (double X, double Z) Put(double xKm, double depthKm) => next is null ? (xKm, leg.Confine(mesh, xKm, depthKm)) : route.EndAt(leg, xKm);
        var (stay, ahead, back) = (Put(x[0], z[0]), Put(x[1], z[1]), Put(x[2], z[2]));
        (offer.X, offer.Z) = (Vector256.Create(stay.X, ahead.X, back.X, stay.X), Vector256.Create(stay.Z, ahead.Z, back.Z, stay.Z));
        offer.Arriving = SlownessSingly(leg, offer.X, offer.Z);
        offer.Leaving = next is null ? offer.Arriving : SlownessSingly(next, offer.X, offer.Z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Choices Slowness(in Trapezoid cell, double ratio, Choices x, Choices z)
    {
        var across = x - Vector256.Create(cell.LeftKm);
        var top = At(cell.Top, across);
        var thickness = Vector256.MaxNative(At(cell.Bottom, across) - top, Vector256.Create(1e-30));
        var depth = Vector256.MinNative(Vector256.MaxNative(z - top, Choices.Zero), thickness);
        return thickness / (ratio * (At(cell.TopVelocity, across) * thickness + At(cell.Rise, across) * depth));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Choices SlownessSingly(Leg leg, in Choices x, in Choices z)
    {
        var stay = leg.Slowness(mesh, x[0], z[0]);
        return Vector256.Create(stay, leg.Slowness(mesh, x[1], z[1]), leg.Slowness(mesh, x[2], z[2]), stay);
    }

    /// <summary>The places that a point may take, with the slownesses on their two sides.</summary>
    private struct Offer
    {
        public Choices X;
        public Choices Z;
        public Choices Arriving;
        public Choices Leaving;

        /// <summary>A bit for each choice: set if the quickest way to it moves the point before, and if it moves it backwards.</summary>
        public uint Moves;
        public uint MovesBack;
    }
}
