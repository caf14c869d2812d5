using System.Runtime.CompilerServices;

namespace Moho.PotentialFields;

/// <summary>
/// A straight piece of boundary, the one element of every density model. Integrating over depth first turns the attraction of an area
/// into 2G ∫ jump × ln r dx along its boundaries. A level edge may run to infinity.
/// </summary>
/// <param name="Jump">The density above less that below, g/cm³, for an edge that runs towards greater x; the opposite otherwise.</param>
internal readonly record struct Edge(double X1, double Z1, double X2, double Z2, double Jump)
{
    /// <summary>2G, in mGal for each g/cm³ and km.</summary>
    public const double TwoG = 2 * 6.6743;

    /// <summary>2πG, the attraction of an endless slab.</summary>
    public const double Slab = Math.PI * TwoG;

    /// <summary>In mGal. It means something only when summed over boundaries that close.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Attraction(double x, double z)
    {
        double dx = X2 - X1, dz = Z2 - Z1, x1 = X1 - x, z1 = Z1 - z, squaredLength = dx * dx + dz * dz;
        if (double.IsInfinity(dx))
        {
            return TwoG * Jump * (LogIntegral(X2 - x, z1) - LogIntegral(x1, z1));
        }

        if (squaredLength * 900 < x1 * x1 + z1 * z1)
        {
            // From thirty lengths away, two Gauss points are good to 1e-9 and need one logarithm.
            const double Near = 0.21132486540518713, Far = 1 - Near;
            double xa = x1 + Near * dx, za = z1 + Near * dz, xb = x1 + Far * dx, zb = z1 + Far * dz;
            return TwoG * Jump * dx * 0.25 * Math.Log((xa * xa + za * za) * (xb * xb + zb * zb));
        }

        var (start, end, distance, length) = SeenFrom(x, z);
        return dx == 0 ? 0 : TwoG * Jump * dx / length * (LogIntegral(end, distance) - LogIntegral(start, distance));
    }

    /// <summary>The same for a face that ends along strike: -G ∫∫ jump / R dx dy.</summary>
    public double Attraction(double x, double z, (double FromKm, double ToKm) strike)
    {
        var (start, end, distance, length) = SeenFrom(x, z);
        double Corner(double s, double y) =>
            TimesAsinh(s, y, double.Hypot(s, distance)) + TimesAsinh(y, s, double.Hypot(y, distance))
            - (distance == 0 ? 0 : distance * Math.Atan(s * y / (distance * Math.Sqrt(s * s + y * y + distance * distance))));

        var integral = Corner(end, strike.ToKm) - Corner(start, strike.ToKm) - Corner(end, strike.FromKm) + Corner(start, strike.FromKm);
        return -TwoG / 2 * Jump * (X2 - X1) / length * integral;
    }

    /// <summary>The ends' positions along the edge from the foot of the perpendicular, and its distance along the normal (-dz, dx).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Start, double End, double Distance, double Length) SeenFrom(double x, double z)
    {
        double dx = X2 - X1, dz = Z2 - Z1, length = Math.Sqrt(dx * dx + dz * dz);
        return (((X1 - x) * dx + (Z1 - z) * dz) / length, ((X2 - x) * dx + (Z2 - z) * dz) / length, ((Z1 - z) * dx - (X1 - x) * dz) / length, length);
    }

    /// <summary>Where a vertical line crosses the edge, with the density above less that below.</summary>
    public (double DepthKm, double Jump)? Crossing(double x) =>
        X1 <= x == X2 <= x ? null : (Z1 == Z2 ? Z1 : Z1 + (Z2 - Z1) * (x - X1) / (X2 - X1), X2 > X1 ? Jump : -Jump);

    // ∫ ln r ds. At infinity the part that grows is left out, since it cancels between the top and bottom of a layer.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LogIntegral(double s, double distance)
    {
        var squared = s * s + distance * distance;
        var angle = distance == 0 ? 0 : distance * Math.Atan(s / distance);
        return squared == 0 || double.IsInfinity(s) ? angle : s * (0.5 * Math.Log(squared) - 1) + angle;
    }

    private static double TimesAsinh(double factor, double along, double across) => factor == 0 ? 0 : factor * Math.Asinh(along / across);
}
