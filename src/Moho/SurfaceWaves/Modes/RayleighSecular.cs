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
    private Minors<T> minors;
    private int count;
    private int exponent;
    private double growth;

    /// <param name="countLimit">Once the count passes this the work stops, and the stress is NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Secular<T> Evaluate(ReadOnlySpan<GuideLayer<T>> slabs, T omega, T velocity, int countLimit)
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

        return new(state.minors.Ns, state.count + (slabs[0].IsFluid ? 0 : state.NegativeStiffnesses()), state.exponent, state.growth);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartIn(in GuideLayer<T> halfSpace, T squared, T twiceSlownessSquared)
    {
        T a = (1 - squared * halfSpace.PSlownessSquared).Sqrt(), b = (1 - squared * halfSpace.SSlownessSquared).Sqrt();
        var g = halfSpace.Rigidity * twiceSlownessSquared;
        T q = g - halfSpace.Density, ab = a * b;
        minors.Uw = 1 - ab;
        minors.Us = g * ab - q;
        minors.Ns = q * q - g * g * ab;
        minors.Un = -1 * halfSpace.Density * b;
        minors.Ws = halfSpace.Density * a;
    }

    // The stiffness of everything below has determinant -ns/uw and first element ws/uw.
    private readonly int NegativeStiffnesses() => minors.Ns.Value < 0 == minors.Uw.Value < 0 ? 1 : minors.Ws.Value < 0 == minors.Uw.Value < 0 ? 0 : 2;

    private void ChangeMedium(bool isEnteringFluid)
    {
        if (isEnteringFluid)
        {
            // In a fluid the count is that of a free surface at the level reached; in a solid, that of a clamped one.
            count += NegativeStiffnesses();
            minors = new() { Ws = minors.Ws, Ns = minors.Ns };
        }
        else
        {
            count += minors.Ns.Value < 0 == minors.Ws.Value < 0 ? 0 : 1;
            minors = new() { Uw = minors.Ws, Un = minors.Ns };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossFluid(in GuideLayer<T> slab, T squared, T thickness)
    {
        var q = 1 - squared * slab.PSlownessSquared;
        var across = new Crossing<T>(q, thickness);
        var stress = across.Cosh * minors.Ns + across.SinhOverRoot * slab.Density * minors.Ws;
        var motion = across.Cosh * minors.Ws + q * across.SinhOverRoot * slab.InverseDensity * minors.Ns;
        count += across.Zeros(minors.Ns.Value, stress.Value);
        growth += across.Growth;
        var factor = Secular.Rescaling(Math.Abs(stress.Value) + Math.Abs(motion.Value), ref exponent);
        (minors.Ws, minors.Ns) = (factor * motion, factor * stress);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CrossSolid(in GuideLayer<T> slab, T squared, T twiceSlownessSquared, T thickness, int countLimit)
    {
        var step = new SolidStep<T>(slab, squared, twiceSlownessSquared, thickness);
        growth += step.LayerGrowth;
        for (var i = 0L; i < step.Repeats && count <= countLimit; i++)
        {
            // The pivot's determinant is negative if uw changes sign; otherwise its first element gives the sign of both eigenvalues.
            var wasNegative = minors.Uw.Value < 0;
            var pivotStartsNegative = step.ClampedWs * minors.Uw.Value + step.ClampedUw * minors.Ws.Value < 0 == wasNegative;
            step.Raise(ref minors);
            count += minors.Uw.Value < 0 != wasNegative ? 1 : pivotStartsNegative ? 2 : 0;
            KeepInRange();
        }

        return count <= countLimit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepInRange()
    {
        var factor = Secular.Rescaling(Math.Abs(minors.Uw.Value) + Math.Abs(minors.Ns.Value) + Math.Abs(minors.Un.Value) + Math.Abs(minors.Ws.Value), ref exponent);
        if (factor != 1)
        {
            minors.Scale(factor);
        }
    }
}
