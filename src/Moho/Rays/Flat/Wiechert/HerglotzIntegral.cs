namespace Moho.Rays.Flat;

/// <summary>Turns apparent velocity against range, linear between points and never falling, into velocity against depth.</summary>
internal static class HerglotzIntegral
{
    /// <summary>
    /// A node for each point. Two points at one range are a crossover: the integral would smear that jump into too deep a
    /// gradient, so from there down plane layers are stripped off by their intercept times.
    /// </summary>
    public static List<(double DepthKm, double VelocityKmS)> Invert(IReadOnlyList<(double RangeKm, double VelocityKmS)> curve)
    {
        var nodes = new List<(double DepthKm, double VelocityKmS)> { (0, curve[0].VelocityKmS) };
        var (timeS, isBelowJump) = (0.0, false);
        for (var i = 1; i < curve.Count; i++)
        {
            var (before, here) = (curve[i - 1], curve[i]);
            timeS += new Slab(here.RangeKm - before.RangeKm, before.VelocityKmS, here.VelocityKmS).Cross(0).DelayS;
            var isJump = here.RangeKm == before.RangeKm && here.VelocityKmS > before.VelocityKmS;
            isBelowJump |= isJump;
            var depthKm = isBelowJump
                ? Strip(nodes, here.VelocityKmS, timeS - here.RangeKm / here.VelocityKmS, isJump)
                : Math.Max(nodes[^1].DepthKm, TurningDepthKm(curve, i));
            if (isJump)
            {
                nodes.Add((depthKm, before.VelocityKmS));
            }

            nodes.Add((depthKm, here.VelocityKmS));
        }

        return nodes;
    }

    // Each straight segment is integrated exactly, because the integrand has a square-root end point.
    private static double TurningDepthKm(IReadOnlyList<(double RangeKm, double VelocityKmS)> curve, int end)
    {
        var turning = curve[end].VelocityKmS;
        double Angle(double v) => Math.Acosh(Math.Max(1, turning / v));
        double Primitive(double v) => v * Angle(v) - turning * Math.Acos(Math.Min(1, v / turning));
        var sum = 0.0;
        for (var i = 0; i < end; i++)
        {
            double from = curve[i].VelocityKmS, to = curve[i + 1].VelocityKmS;
            sum += (curve[i + 1].RangeKm - curve[i].RangeKm) * (to - from > 1e-9 * to ? (Primitive(to) - Primitive(from)) / (to - from) : Angle(to));
        }

        return sum / Math.PI;
    }

    private static double Strip(List<(double DepthKm, double VelocityKmS)> nodes, double velocityKmS, double interceptS, bool isJump)
    {
        var above = RayPath.Reflection(nodes.Zip(nodes.Skip(1), (a, b) => new Slab(b.DepthKm - a.DepthKm, a.VelocityKmS, b.VelocityKmS)));
        var (depthKm, lastKmS) = nodes[^1];
        var perKm = 2 * new Slab(1, lastKmS, isJump ? lastKmS : velocityKmS).Cross(1 / velocityKmS).DelayS;
        return depthKm + (perKm > 1e-9 ? Math.Max(0, interceptS - above.At(1 / velocityKmS).DelayS) / perKm : 0);
    }
}
