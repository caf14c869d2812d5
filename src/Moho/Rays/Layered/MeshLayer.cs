using System.Runtime.CompilerServices;
using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>One layer, cut into trapezoids at every node of its boundaries and velocities.</summary>
internal sealed class MeshLayer
{
    private const double RayinvrStepKmS = 0.001;
    private readonly int[] firstInBucket;
    private readonly double bucketsPerKm;
    private readonly double leftKm;

    /// <param name="marginKm">How far the layer is carried on beyond each end, so that rays can land on both sides of a receiver there.</param>
    public MeshLayer(LayeredModel2D model, int index, double thinKm, double marginKm)
    {
        NodeLine top = model.Boundary(index), bottom = model.Boundary(index + 1), upper = model.TopVelocityOf(index), lower = model.BottomVelocityOf(index);
        var step = model.UsesRayinvrRules && model.Layers[index].TopVelocity is null ? RayinvrStepKmS : 0;
        var cuts = Cuts(model, [top, bottom, upper, lower], marginKm);
        var sides = Array.ConvertAll(cuts, x =>
        {
            var (zTop, zBottom, velocity) = (top.At(x), bottom.At(x), upper.At(x) + step);
            var isThin = zBottom - zTop < thinKm;
            var rise = model.Layers[index].BottomVelocity is null || (isThin && model.UsesRayinvrRules) ? 0 : lower.At(x) - velocity;
            return (Top: zTop, Bottom: Math.Max(zTop, zBottom), Velocity: velocity, Rise: rise, IsThin: isThin);
        });
        Cells = new Trapezoid[cuts.Length - 1];
        for (var i = 0; i < Cells.Length; i++)
        {
            var (a, b, width) = (sides[i], sides[i + 1], cuts[i + 1] - cuts[i]);
            Cells[i] = new(
                cuts[i], width, Ramp.Between(a.Top, b.Top, width), Ramp.Between(a.Bottom, b.Bottom, width),
                Ramp.Between(a.Velocity, b.Velocity, width), Ramp.Between(a.Rise, b.Rise, width), a.IsThin && b.IsThin);
            FastestKmS = Math.Max(FastestKmS, Cells[i].IsAbsent ? 0 : Math.Max(a.Velocity + Math.Max(0, a.Rise), b.Velocity + Math.Max(0, b.Rise)));
        }

        var poisson = model.Layers[index].PoissonRatio;
        ShearRatio = Math.Sqrt(Math.Max(0, 1 - 2 * poisson) / (2 - 2 * poisson));
        leftKm = cuts[0];
        firstInBucket = new int[8 * Cells.Length + 64];
        bucketsPerKm = firstInBucket.Length / (cuts[^1] - leftKm);
        for (int bucket = 0, cell = 0; bucket < firstInBucket.Length; bucket++)
        {
            firstInBucket[bucket] = cell = Advance(cell, leftKm + bucket / bucketsPerKm);
        }
    }

    public Trapezoid[] Cells { get; }

    /// <summary>S velocity over P velocity; zero in a fluid.</summary>
    public double ShearRatio { get; }

    /// <summary>The highest P velocity; zero if the layer is absent everywhere.</summary>
    public double FastestKmS { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexAt(double xKm) => Advance(firstInBucket[Math.Clamp(double.ConvertToIntegerNative<int>((xKm - leftKm) * bucketsPerKm), 0, firstInBucket.Length - 1)], xKm);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Trapezoid At(double xKm) => ref Cells[IndexAt(xKm)];

    /// <summary>The slope that Snell's law uses: the boundary's own, except within a radius of a corner, across which it turns evenly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RoundedSlope(int cell, bool isTop, double xKm, double radiusKm)
    {
        ref readonly var own = ref Cells[cell];
        var (slope, fromLeft) = (isTop ? own.Top.Slope : own.Bottom.Slope, xKm - own.LeftKm);
        var (next, distance) = 2 * fromLeft < own.WidthKm ? (cell - 1, fromLeft) : (cell + 1, own.WidthKm - fromLeft);
        if (distance >= radiusKm || (uint)next >= Cells.Length)
        {
            return slope;
        }

        ref readonly var other = ref Cells[next];
        var reach = Math.Min(radiusKm, Math.Min(own.WidthKm, other.WidthKm) / 2);
        return double.Lerp(slope, isTop ? other.Top.Slope : other.Bottom.Slope, Math.Max(0, 1 - distance / reach) / 2);
    }

    /// <summary>The velocity of a wave type as a fraction of the P velocity.</summary>
    public double Ratio(bool isS) => isS ? ShearRatio : 1;

    private static double[] Cuts(LayeredModel2D model, NodeLine[] lines, double marginKm)
    {
        var cuts = new List<double> { model.XMinKm - marginKm, model.XMinKm, model.XMaxKm, model.XMaxKm + marginKm };
        foreach (var line in lines.Where(line => line.Nodes.Count > 1))
        {
            foreach (var node in line.Nodes)
            {
                cuts.Add(Math.Clamp(node.XKm, cuts[0], cuts[3]));
            }
        }

        cuts.Sort();
        var distinct = new List<double> { cuts[0] };
        for (var i = 1; i < cuts.Count; i++)
        {
            if (cuts[i] - cuts[i - 1] > 1e-8 * marginKm)
            {
                distinct.Add(cuts[i]);
            }
        }

        return [.. distinct];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Advance(int cell, double xKm)
    {
        var cells = Cells;
        while (cell + 1 < cells.Length && cells[cell + 1].LeftKm <= xKm)
        {
            cell++;
        }

        return cell;
    }
}
