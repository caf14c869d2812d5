using Moho.Numerics;

namespace Moho.Reflection;

/// <summary>The velocity between two reflectors.</summary>
/// <param name="ByDepthKmS">Treats the velocities as averages over depth, as Lewis (1986) does.</param>
/// <param name="DixKmS">Treats them as root-mean-square values over time.</param>
public sealed record IntervalVelocity(Estimate ByDepthKmS, Estimate DixKmS)
{
    /// <summary>From the mean velocity down to each reflector and its depth, all measured from one level.</summary>
    public static IntervalVelocity Between(Estimate upperKmS, double upperKm, Estimate lowerKmS, double lowerKm)
    {
        double upperS = upperKm / upperKmS.Value, lowerS = lowerKm / lowerKmS.Value;
        if (!(lowerKm > upperKm && lowerS > upperS && lowerKmS.Value * lowerKm > upperKmS.Value * upperKm))
        {
            throw new UndeterminedException("no-interval",
                $"Reflectors at {upperKm:G3} and {lowerKm:G3} km, under {upperKmS} and {lowerKmS} km/s, "
                + "leave no layer between them. Name the shallower one as the one above.");
        }

        return new(
            ErrorPropagation.Independent(v => (v[1] * lowerKm - v[0] * upperKm) / (lowerKm - upperKm), upperKmS, lowerKmS),
            ErrorPropagation.Independent(v => Math.Sqrt((v[1] * v[1] * lowerS - v[0] * v[0] * upperS) / (lowerS - upperS)), upperKmS, lowerKmS));
    }

    /// <summary>The same for two mapped reflectors, over the stretch of line that they share.</summary>
    public static IntervalVelocity Between(ReflectorFit upper, ReflectorFit lower) =>
        Between(upper.VelocityKmS, upper.Depths, lower.VelocityKmS, lower.Depths, lower.BasementKm);

    public static IntervalVelocity Between(MidpointSolution upper, MidpointSolution lower, double datumKm) =>
        Between(upper.VelocityKmS, upper.Depths, lower.VelocityKmS, lower.Depths, datumKm);

    private static IntervalVelocity Between(Estimate upperKmS, IReadOnlyList<ReflectorDepth> upper,
        Estimate lowerKmS, IReadOnlyList<ReflectorDepth> lower, double levelKm)
    {
        double Mean(IReadOnlyList<ReflectorDepth> depths, IReadOnlyList<ReflectorDepth> other)
        {
            var shared = depths.Where(depth => depth.XKm >= other[0].XKm && depth.XKm <= other[^1].XKm).ToList() is { Count: > 0 } some ? some : depths;
            return shared.Sum(depth => depth.Fold * depth.DepthKm.Value) / shared.Sum(depth => depth.Fold) - levelKm;
        }

        return Between(upperKmS, Mean(upper, lower), lowerKmS, Mean(lower, upper));
    }
}
