using System.Numerics;
using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Synthetics.Wavenumber;

/// <summary>The wavenumbers that are summed at each frequency, and the tapers that end the sum without a false arrival.</summary>
/// <param name="Step">Per km.</param>
/// <param name="Slowness">Every wave up to this slowness is kept, s/km.</param>
/// <param name="Fade">The width, per km, of the taper that follows.</param>
/// <param name="Window">Slownesses outside which the user wants nothing.</param>
internal sealed record WavenumberRange(double Step, double Slowness, double Fade, (double Low, double High)? Window)
{
    // The window's tapers lie outside it, and each takes this share of its width.
    private const double Skirt = 0.25;

    public int First(double omega) => Window is var (low, high) ? (int)Math.Max(0, omega * (low - Skirt * (high - low)) / Step) : 0;

    /// <summary>One beyond the last sample; not rounded, since an absurd request may overflow.</summary>
    public double End(double omega) =>
        HankelWeights.Inner + 1 + Math.Min(omega * Slowness + Fade, Window is var (low, high)
            ? omega * (high + Skirt * (high - low))
            : double.PositiveInfinity) / Step;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(double k, double omega) => k <= omega * Slowness && Window is null ? 1 : Tapered(k, omega);

    // Close to an error function, whose transform dies away fastest.
    private static double Rise(double fraction)
    {
        var x = 6.4 * (fraction - 0.5);
        return fraction >= 1 ? 1 : fraction <= 0 ? 0 : 1 / (1 + Math.Exp(-x * (2.257 + 0.2 * x * x)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Tapered(double k, double omega)
    {
        var weight = Rise(1 - (k - omega * Slowness) / Fade);
        if (Window is var (low, high))
        {
            var outside = omega > 0 ? Math.Max(low - k / omega, k / omega - high) / (Skirt * (high - low)) : 1;
            weight *= outside <= 0 ? 1 : outside >= 1 ? 0 : Taper.Rise(1 - outside);
        }

        return weight;
    }
}

/// <summary>Bouchon's discrete wavenumber sum, for one thread.</summary>
internal sealed class WavenumberSum(Kernel kernel, WavenumberRange range, IReadOnlyList<SensorComponent> components, (double[] Order0, double[] Order1)[] weights)
{
    // Responses are summed a block at a time, so that they stay in the fastest cache however many offsets there are.
    private const int Block = 128;
    private readonly ComplexLanes[][] responses = [new ComplexLanes[Block], new ComplexLanes[Block], new ComplexLanes[Block]];

    /// <summary>Displacement in m or pressure in Pa for a moment of 1 N m, by component and then offset.</summary>
    public Complex[] At(Complex omega, double referenceHz)
    {
        kernel.SetFrequency(omega, referenceHz);
        var sums = new Complex[components.Count * weights.Length];
        var (lanes, end) = (Vector<double>.Count, (int)range.End(omega.Real));
        for (var start = range.First(omega.Real); start < end; start += Block * lanes)
        {
            var count = Math.Min(Block, (end - start + lanes - 1) / lanes);
            Fill(start, count, omega.Real);
            for (var i = 0; i < sums.Length; i++)
            {
                var component = components[i / weights.Length];
                var (order0, order1) = weights[i % weights.Length];
                sums[i] += Dot(responses[(int)component].AsSpan(0, count), component == SensorComponent.Radial ? order1 : order0, start);
            }
        }

        // An explosion's potential is -M exp(-iωR/α) / (4πρα²R). The powers of ten turn GPa and km into SI units.
        var strength = -1e-15 / (4 * Math.PI * kernel.Source.Modulus);
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] *= components[i / weights.Length] == SensorComponent.Pressure ? 1e6 * strength : strength;
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Dot(ReadOnlySpan<ComplexLanes> values, double[] weights, int start)
    {
        Vector<double> re = default, im = default;
        for (var i = 0; i < values.Length; i++)
        {
            var weight = new Vector<double>(weights, start + i * Vector<double>.Count);
            re += values[i].Re * weight;
            im += values[i].Im * weight;
        }

        return new(Vector.Sum(re), Vector.Sum(im));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int start, int count, double omega)
    {
        Span<double> tapers = stackalloc double[Vector<double>.Count];
        for (var i = 0; i < count; i++)
        {
            var n = Vector<double>.Indices + new Vector<double>(start + i * tapers.Length + 1);
            var k = Vector.MaxNative(n - new Vector<double>(HankelWeights.Inner), n * (1.0 / (HankelWeights.Inner + 1))) * range.Step;
            for (var lane = 0; lane < tapers.Length; lane++)
            {
                tapers[lane] = range.Weight(k[lane], omega);
            }

            kernel.Evaluate(k, out var response);
            var taper = new Vector<double>(tapers);
            responses[(int)SensorComponent.Vertical][i] = response.Up * taper;
            responses[(int)SensorComponent.Radial][i] = response.Radial * taper;
            responses[(int)SensorComponent.Pressure][i] = response.Pressure * taper;
        }
    }
}
