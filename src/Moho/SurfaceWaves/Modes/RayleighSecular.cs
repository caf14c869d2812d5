using System.Runtime.CompilerServices;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// Carries the two P-SV motions that decay with depth up to the surface, as their 2 × 2 minors, which stay accurate at any
/// frequency. On the way it counts modes by the theorem of Wittrick and Williams: the count is the number of negative
/// pivots of the dynamic stiffness matrix, provided that no layer could resonate with both faces clamped.
/// </summary>
internal struct RayleighSecular<T>
    where T : struct, IScalar<T>
{
    // Minors of the displacements (u, w) and the shear and normal stresses (s, n). The sixth, nw, equals us.
    // In a fluid there is one motion: ws holds its displacement and ns its normal stress.
    private T uw, us, un, ws, ns;
    private int count;
    private int exponent;
    private double growth;

    /// <param name="countLimit">Once the count passes this the work stops, and the stress is NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Secular<T> Evaluate(ReadOnlySpan<Slab<T>> slabs, T omega, T velocity, int countLimit)
    {
        var slowness = velocity.Inverse();
        T squared = velocity * velocity, wavenumber = omega * slowness, twiceSlownessSquared = 2 * slowness * slowness;
        var state = default(RayleighSecular<T>);
        state.StartIn(slabs[^1], squared, twiceSlownessSquared);
        for (var i = slabs.Length - 2; i >= 0; i--)
        {
            ref readonly var slab = ref slabs[i];
            if (slab.IsFluid != slabs[i + 1].IsFluid)
            {
                state.ChangeMedium(slab.IsFluid);
            }

            if (slab.IsFluid)
            {
                state.CrossFluid(slab, squared, wavenumber * slab.ThicknessKm);
            }
            else if (!state.CrossSolid(slab, squared, twiceSlownessSquared, wavenumber * slab.ThicknessKm, countLimit))
            {
                return new(double.NaN, state.count, 0, 0);
            }
        }

        return new(state.ns, state.count + (slabs[0].IsFluid ? 0 : state.NegativeStiffnesses()), state.exponent, state.growth);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartIn(in Slab<T> halfSpace, T squared, T twiceSlownessSquared)
    {
        T a = (1 - squared * halfSpace.PSlownessSquared).Sqrt(), b = (1 - squared * halfSpace.SSlownessSquared).Sqrt();
        var g = halfSpace.Rigidity * twiceSlownessSquared;
        T q = g - halfSpace.Density, ab = a * b;
        uw = 1 - ab;
        us = g * ab - q;
        ns = q * q - g * g * ab;
        un = -1 * halfSpace.Density * b;
        ws = halfSpace.Density * a;
    }

    // The stiffness of everything below has determinant -ns/uw and first element ws/uw.
    private readonly int NegativeStiffnesses() => ns.Value < 0 == uw.Value < 0 ? 1 : ws.Value < 0 == uw.Value < 0 ? 0 : 2;

    private void ChangeMedium(bool isEnteringFluid)
    {
        if (isEnteringFluid)
        {
            // In a fluid the count is that of a free surface at the level reached; in a solid, that of a clamped one.
            count += NegativeStiffnesses();
            (uw, us, un) = (0, 0, 0);
        }
        else
        {
            count += ns.Value < 0 == ws.Value < 0 ? 0 : 1;
            (uw, un, ws, ns) = (ws, ns, 0, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossFluid(in Slab<T> slab, T squared, T thickness)
    {
        var q = 1 - squared * slab.PSlownessSquared;
        var across = new Crossing<T>(q, thickness);
        var stress = across.Cosh * ns + across.SinhOverRoot * slab.Density * ws;
        var motion = across.Cosh * ws + q * across.SinhOverRoot * slab.InverseDensity * ns;
        count += across.Zeros(ns.Value, stress.Value);
        growth += across.Growth;
        var factor = Secular.Rescaling(Math.Abs(stress.Value) + Math.Abs(motion.Value), ref exponent);
        (ws, ns) = (factor * motion, factor * stress);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CrossSolid(in Slab<T> slab, T squared, T twiceSlownessSquared, T thickness, int countLimit)
    {
        T qp = 1 - squared * slab.PSlownessSquared, qs = 1 - squared * slab.SSlownessSquared;

        // A clamped layer cannot resonate while S turns through less than π across it, so thicker ones are crossed in steps.
        var turnSquared = -qs.Value * thickness.Value * thickness.Value;
        var steps = turnSquared < 9 ? 1 : 1 + (long)(Math.Sqrt(turnSquared) / 3);
        thickness = steps == 1 ? thickness : 1.0 / steps * thickness;
        Crossing<T> p = new(qp, thickness), s = new(qs, thickness);
        T cp = p.Cosh, sp = p.SinhOverRoot, tp = qp * sp, cs = s.Cosh, ss = s.SinhOverRoot, ts = qs * ss;
        var excess = p.CoshExcess * cs + p.Scale * s.CoshExcess;
        T density = slab.Density, g = slab.Rigidity * twiceSlownessSquared, q = g - density;
        var perDensitySquared = slab.InverseDensity * slab.InverseDensity;
        growth += steps * (p.Growth + s.Growth);

        // The step's own horizontal stiffness at its base, when its top is clamped, is clampedWs/clampedUw; clampedUw is negative.
        var clampedUw = 2 * excess.Value - sp.Value * ss.Value - tp.Value * ts.Value;
        var clampedWs = density.Value * (tp.Value * cs.Value - cp.Value * ss.Value);
        for (var step = 0L; step < steps && count <= countLimit; step++)
        {
            // Minors of the P and S potentials and their slopes, which cross the layer independently; then the changes in them.
            T n00 = g * (g * uw + 2 * us) + ns, n11 = -1 * (q * (q * uw + 2 * us) + ns), n01 = density * un, n10 = -1 * density * ws;
            var d00 = perDensitySquared * (excess * n00 - cp * ss * n01 - sp * (cs * n10 - ss * n11));
            var d11 = perDensitySquared * (excess * n11 - cp * ts * n10 - tp * (cs * n01 - ts * n00));
            var d01 = slab.InverseDensity * (excess * n01 - cp * ts * n00 - sp * (cs * n11 - ts * n10));
            var d10 = slab.InverseDensity * (excess * n10 - cp * ss * n11 - tp * (cs * n00 - ss * n01));

            var wasNegative = uw.Value < 0;
            var pivotStartsNegative = clampedWs * uw.Value + clampedUw * ws.Value < 0 == wasNegative;
            var scale = p.Scale * s.Scale;
            uw = scale * uw + d00 - d11;
            us = scale * us - q * d00 + g * d11;
            ns = scale * ns + q * q * d00 - g * g * d11;
            un = scale * un + d01;
            ws = scale * ws - d10;
            count += uw.Value < 0 != wasNegative ? 1 : pivotStartsNegative ? 2 : 0;
            KeepInRange();
        }

        return count <= countLimit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepInRange()
    {
        var factor = Secular.Rescaling(Math.Abs(uw.Value) + Math.Abs(ns.Value) + Math.Abs(un.Value) + Math.Abs(ws.Value), ref exponent);
        if (factor != 1)
        {
            (uw, us, un, ws, ns) = (factor * uw, factor * us, factor * un, factor * ws, factor * ns);
        }
    }
}
