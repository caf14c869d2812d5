using System.Numerics;
using FftFlat;

namespace Moho.Numerics;

/// <summary>Transforms of power-of-two length. Forward has the kernel exp(-iωt); the inverse divides by the length.</summary>
internal static class Fourier
{
    // FftFlat's plans hold scratch space, so each thread keeps its own.
    [ThreadStatic]
    private static Dictionary<int, FastFourierTransform>? complexPlans;

    [ThreadStatic]
    private static Dictionary<int, RealFourierTransform>? realPlans;

    /// <summary>The smallest usable length that holds this many samples.</summary>
    public static int Length(int samples) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(samples, 2));

    public static void Forward(Span<Complex> values) => ComplexPlan(values.Length).Forward(values);

    public static void Inverse(Span<Complex> values) => ComplexPlan(values.Length).Inverse(values);

    /// <summary>Transforms n real samples in place, in a buffer of n + 2, to the n/2 + 1 terms from zero to Nyquist.</summary>
    public static Span<Complex> ForwardReal(Span<double> buffer) => RealPlan(buffer.Length - 2).Forward(buffer);

    /// <summary>Turns n/2 + 1 terms in place back into n real samples.</summary>
    public static Span<double> InverseReal(Span<Complex> spectrum) => RealPlan(2 * spectrum.Length - 2).Inverse(spectrum)[..(2 * spectrum.Length - 2)];

    private static FastFourierTransform ComplexPlan(int length) =>
        (complexPlans ??= []).TryGetValue(length, out var plan) ? plan : complexPlans[length] = new(length);

    private static RealFourierTransform RealPlan(int length) =>
        (realPlans ??= []).TryGetValue(length, out var plan) ? plan : realPlans[length] = new(length);
}
