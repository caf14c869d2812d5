using Moho.Numerics;

namespace Moho.Rays.Flat;

/// <summary>The slabs that a family of rays crosses, each so many times, and the one that it turns in, if any.</summary>
internal sealed class RayPath
{
    private readonly (Slab Slab, int Crossings)[] legs;
    private readonly Slab turning;
    private readonly int turns;

    public RayPath(IEnumerable<(Slab Slab, int Crossings)> legs, Slab turning = default, int turns = 0)
        : this(legs.Where(leg => leg.Slab.ThicknessKm > 0 && leg.Crossings > 0).ToArray(), turning, turns)
    {
    }

    private RayPath((Slab Slab, int Crossings)[] legs, Slab turning, int turns)
    {
        (this.legs, this.turning, this.turns) = (legs, turning, turns);
        FastestKmS = turns > 0 ? turning.TopKmS : 0;
        foreach (var (slab, _) in legs)
        {
            FastestKmS = Math.Max(FastestKmS, slab.FastestKmS);
        }
    }

    /// <summary>No ray can be flatter than the one that grazes this velocity.</summary>
    public double FastestKmS { get; }

    /// <summary>Down through the slabs and up again.</summary>
    public static RayPath Reflection(IEnumerable<Slab> slabs) => new(slabs.Select(slab => (slab, 2)));

    /// <summary>Once through each slab. A slab of negative thickness takes slow rock away.</summary>
    public static RayPath Through(ReadOnlySpan<Slab> slabs)
    {
        var legs = new (Slab, int)[slabs.Length];
        for (var i = 0; i < legs.Length; i++)
        {
            legs[i] = (slabs[i], 1);
        }

        return new(legs, default, 0);
    }

    public RayStep At(double p)
    {
        var sum = turns > 0 ? default(RayStep).Plus(turning.Turn(p), 2 * turns) : default;
        foreach (var (slab, crossings) in legs)
        {
            sum = sum.Plus(slab.Cross(p), crossings);
        }

        return sum;
    }

    public double OffsetKm(double p)
    {
        var sum = turns > 0 ? 2 * turns * Slab.Cosine(p, turning.TopKmS) / (p * turning.GradientPerS) : 0;
        foreach (var (slab, crossings) in legs)
        {
            sum += crossings * slab.CrossingKm(p);
        }

        return sum;
    }

    /// <summary>
    /// The slowness and time of the ray that crosses the slabs to an offset without turning. Beyond the grazing ray the time
    /// goes on at the fastest velocity, as the diffraction does, so that a fit sees a smooth function.
    /// </summary>
    public (double P, double TimeS) Aim(double offsetKm)
    {
        var grazing = 1 / FastestKmS;
        var farthest = OffsetKm(grazing);
        return Aim(offsetKm, (0, 0), (grazing, Math.Max(farthest, offsetKm)));
    }

    /// <summary>The same between two rays whose offsets lie on either side.</summary>
    public (double P, double TimeS) Aim(double offsetKm, (double P, double OffsetKm) from, (double P, double OffsetKm) to)
    {
        // Offsets are squashed into a finite range, which also straightens the pole at grazing incidence.
        double Miss(double reachedKm) => double.IsInfinity(reachedKm) ? 1 : reachedKm == offsetKm
            ? 0 : 1 - 2 * offsetKm * offsetKm / (reachedKm * reachedKm + offsetKm * offsetKm);
        var p = Roots.Bracketed(trial => Miss(OffsetKm(trial)), from.P, Miss(from.OffsetKm), to.P, Miss(to.OffsetKm), 1e-13 * Math.Max(from.P, to.P));

        // This form is stationary in p, so what error remains in p does not reach the time.
        return (p, At(p).DelayS + p * offsetKm);
    }
}
