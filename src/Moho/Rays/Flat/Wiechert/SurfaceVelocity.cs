using Moho.Numerics;

namespace Moho.Rays.Flat;

/// <summary>Fills the gap between the shot and the nearest datum with a curve that starts at an assumed velocity.</summary>
internal static class SurfaceVelocity
{
    /// <param name="keepsTime">Bends the filling so that the time to the nearest datum stays as observed, as far as a rising curve can.</param>
    public static List<(double RangeKm, double VelocityKmS)> Impose(List<(double RangeKm, double VelocityKmS)> curve, double surfaceKmS, double nearestKm, bool keepsTime)
    {
        var first = Math.Max(1, curve.FindIndex(point => point.RangeKm >= nearestKm));
        var (endKm, endKmS) = curve[first];
        surfaceKmS = Math.Min(surfaceKmS, endKmS);
        if (!keepsTime || surfaceKmS == endKmS)
        {
            return [(0, surfaceKmS), .. curve[first..]];
        }

        // Slowness falls as a power of the distance still to go; the power sets the area under it.
        var timeS = Enumerable.Range(0, first)
            .Sum(i => new Slab(curve[i + 1].RangeKm - curve[i].RangeKm, curve[i].VelocityKmS, curve[i + 1].VelocityKmS).Cross(0).DelayS);
        var drop = 1 / surfaceKmS - 1 / endKmS;
        var power = 1 / Math.Clamp((timeS / endKm - 1 / endKmS) / drop, 0.02, 0.98) - 1;
        var filling = Interpolation.Spaced(0, 1, 17).SkipLast(1).Select(u => (endKm * u * u, 1 / (1 / endKmS + drop * Math.Pow(1 - u * u, power))));
        return [.. filling, .. curve[first..]];
    }
}
