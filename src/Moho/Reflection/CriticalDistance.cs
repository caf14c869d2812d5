using Moho.Models;
using Moho.Numerics;

namespace Moho.Reflection;

/// <summary>A crust that is uniform down to some depth and then speeds up linearly to the Moho.</summary>
/// <param name="UniformKm">The depth at which the gradient starts.</param>
public sealed record GradientCrust(Estimate UniformKm, Estimate GradientPerS, Estimate BaseKmS, LayeredModel1D Model);

/// <summary>
/// The crust from the distance at which PmP becomes critical, with the Pn line (Holder and Bott). It assumes a level Moho and no
/// low-velocity zone, but no particular layering. Delay by sediments left in the intercept makes the crust too thick and too slow.
/// </summary>
/// <param name="InterceptS">Of Pn: the two-way delay.</param>
/// <param name="DistanceKm">The ray-theory critical distance, which the amplitude peak overshoots by about 15 km.</param>
public sealed record CriticalDistance(Estimate MantleKmS, Estimate InterceptS, Estimate DistanceKm)
{
    /// <summary>The depth average of (v / mean v − 1)², for Smith's second-order correction; about 0.003 for a usual crust.</summary>
    public double VelocityVariance { get; init; }

    public Estimate ThicknessKm => Derive(x => Crust(x).ThicknessKm);

    /// <summary>Averaged over depth.</summary>
    public Estimate MeanVelocityKmS => Derive(x => Crust(x).VelocityKmS);

    /// <summary>The thicknesses that the intercept alone and the critical distance alone give, if all the crust is as slow as Pg.</summary>
    public (Estimate LeastKm, Estimate GreatestKm) Bounds(Estimate basementKmS)
    {
        RequireSlower(basementKmS.Value, MantleKmS.Value);
        return (Derive(x => x[1] / (2 * VerticalSlowness.Of(x[3], x[0])), basementKmS), Derive(x => x[2] / (2 * VerticalSlowness.Offset(x[3], x[0])), basementKmS));
    }

    /// <summary>The mean velocity that the rest of the crust needs, below some known layers.</summary>
    public Estimate LowerCrustKmS(IReadOnlyList<(double ThicknessKm, double VelocityKmS)> upper) => upper.Sum(layer => layer.ThicknessKm) < ThicknessKm.Value
        ? Derive(x => Crust(x) is var (thickness, mean)
            ? (mean * thickness - upper.Sum(layer => layer.ThicknessKm * layer.VelocityKmS)) / (thickness - upper.Sum(layer => layer.ThicknessKm))
            : 0)
        : throw new UndeterminedException("no-lower-crust", $"The known layers are thicker than the whole crust, {ThicknessKm} km. Give only its upper part.");

    /// <summary>The velocity just above the Moho, if that rest has a linear gradient from a known velocity at its top.</summary>
    public Estimate BaseOfCrustKmS(IReadOnlyList<(double ThicknessKm, double VelocityKmS)> upper, Estimate topKmS) =>
        ErrorPropagation.Independent(x => 2 * x[0] - x[1], LowerCrustKmS(upper), topKmS);

    /// <summary>
    /// Every gradient crust whose PmP is critical and grazes at the distances given. Errors come from drawing all inputs at once,
    /// so a thickness that rests on the critical distance moves with it.
    /// </summary>
    /// <param name="thicknessKm">Known from elsewhere; by default <see cref="ThicknessKm"/>.</param>
    /// <exception cref="UndeterminedException">The equations have no root.</exception>
    public (IReadOnlyList<GradientCrust> Crusts, IReadOnlyList<Warning> Warnings) Gradient(Estimate basementKmS, Estimate grazingKm, Estimate? thicknessKm = null)
    {
        RequireSlower(basementKmS.Value, MantleKmS.Value);
        return GradientCrusts.Solve([MantleKmS, InterceptS, DistanceKm, basementKmS, grazingKm, thicknessKm ?? default], x =>
            thicknessKm is null ? Crust(x).ThicknessKm : x[5]);
    }

    private static void RequireSlower(double basementKmS, double mantleKmS)
    {
        if (!(basementKmS > 0 && basementKmS < mantleKmS))
        {
            throw new InputException($"The Pg velocity must lie between 0 and that of Pn, {mantleKmS} km/s.");
        }
    }

    private Estimate Derive(Func<double[], double> function, params Estimate[] more) =>
        MantleKmS.Value > 0 && InterceptS.Value > 0 && DistanceKm.Value > 0 && VelocityVariance is >= 0 and <= 0.02
        ? ErrorPropagation.Independent(function, [MantleKmS, InterceptS, DistanceKm, .. more]) is { Value: > 0 and < 1e30 } result
            ? result with { StandardError = result.StandardError > 0 ? result.StandardError : null }
            : throw new UndeterminedException("no-root", "No crust fits these values. Check them, and that the velocity variance is small.")
        : throw new InputException("The Pn velocity, its intercept and the critical distance must be above zero, and the velocity variance from 0 to 0.02.");

    // With F = V²/(Vn² − V²), the distance is 2H√F (1 + ε₂) and the intercept 2H (1 + ε₁)/(Vn √F).
    private (double ThicknessKm, double VelocityKmS) Crust(double[] x)
    {
        var (mantle, intercept, distance) = (x[0], x[1], x[2]);
        double OfIntercept(double f) => 1 - (1 + f) * (f - 2) / 2 * VelocityVariance;
        double OfDistance(double f) => 1 + 1.5 * f * (1 + f) * VelocityVariance;
        var plain = distance / (mantle * intercept);
        var ratio = Roots.Bracketed(f => f * OfDistance(f) - plain * OfIntercept(f), 0, 2 * plain + 2, 1e-15);
        return (Math.Sqrt(distance * intercept * mantle / (OfIntercept(ratio) * OfDistance(ratio))) / 2, mantle * Math.Sqrt(ratio / (1 + ratio)));
    }
}
