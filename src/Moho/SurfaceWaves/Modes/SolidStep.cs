using System.Runtime.CompilerServices;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// The minors of two motions' displacements (u across, w down) and stresses (s shear, n normal). The sixth, nw, equals us.
/// In a fluid there is one motion: Ws holds its displacement and Ns its normal stress.
/// </summary>
internal struct Minors<T>
    where T : struct, IScalar<T>
{
    public T Uw, Us, Un, Ws, Ns;

    public void Scale(double factor) => (Uw, Us, Un, Ws, Ns) = (factor * Uw, factor * Us, factor * Un, factor * Ws, factor * Ns);
}

/// <summary>One of the equal steps up through a solid layer. S turns through less than π in it, so it cannot resonate when clamped.</summary>
internal readonly struct SolidStep<T>
    where T : struct, IScalar<T>
{
    public readonly long Repeats;
    public readonly double LayerGrowth;

    /// <summary>With its top clamped, the step's horizontal stiffness at its base is ClampedWs/ClampedUw. ClampedUw is negative.</summary>
    public readonly double ClampedUw, ClampedWs;

    // For P and for S: cosh, sinh over the vertical wavenumber, and sinh times it.
    private readonly T cp, sp, tp, cs, ss, ts;
    private readonly T excess, density, perDensity, g;
    private readonly double scale;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public SolidStep(in GuideLayer<T> slab, T velocitySquared, T twiceSlownessSquared, T thickness)
    {
        T qp = 1 - velocitySquared * slab.PSlownessSquared, qs = 1 - velocitySquared * slab.SSlownessSquared;
        var turnSquared = -qs.Value * thickness.Value * thickness.Value;
        Repeats = turnSquared < 9 ? 1 : 1 + (long)(Math.Sqrt(turnSquared) / 3);
        thickness = Repeats == 1 ? thickness : 1.0 / Repeats * thickness;
        Crossing<T> p = new(qp, thickness), s = new(qs, thickness);
        (cp, sp, tp) = (p.Cosh, p.SinhOverRoot, qp * p.SinhOverRoot);
        (cs, ss, ts) = (s.Cosh, s.SinhOverRoot, qs * s.SinhOverRoot);
        excess = p.CoshExcess * cs + p.Scale * s.CoshExcess;
        (density, perDensity, g) = (slab.Density, slab.InverseDensity, slab.Rigidity * twiceSlownessSquared);
        scale = p.Scale * s.Scale;
        LayerGrowth = Repeats * (p.Growth + s.Growth);
        ClampedUw = 2 * excess.Value - sp.Value * ss.Value - tp.Value * ts.Value;
        ClampedWs = density.Value * (tp.Value * cs.Value - cp.Value * ss.Value);
    }

    /// <summary>Turns to the minors n of the P and S potentials and their slopes, which cross independently, and adds back their changes d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Raise(ref Minors<T> m)
    {
        T q = g - density, twiceUs = m.Us + m.Us, perDensitySquared = perDensity * perDensity;
        T n00 = g * (g * m.Uw + twiceUs) + m.Ns, n11 = -1 * (q * (q * m.Uw + twiceUs) + m.Ns), n01 = density * m.Un, n10 = -1 * density * m.Ws;
        var d00 = perDensitySquared * (excess * n00 - cp * ss * n01 - sp * (cs * n10 - ss * n11));
        var d11 = perDensitySquared * (excess * n11 - cp * ts * n10 - tp * (cs * n01 - ts * n00));
        var d01 = perDensity * (excess * n01 - cp * ts * n00 - sp * (cs * n11 - ts * n10));
        var d10 = perDensity * (excess * n10 - cp * ss * n11 - tp * (cs * n00 - ss * n01));
        m.Uw = scale * m.Uw + d00 - d11;
        m.Us = scale * m.Us - q * d00 + g * d11;
        m.Ns = scale * m.Ns + q * q * d00 - g * g * d11;
        m.Un = scale * m.Un + d01;
        m.Ws = scale * m.Ws - d10;
    }
}
