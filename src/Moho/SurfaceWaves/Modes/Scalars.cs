using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// The arithmetic that the secular functions need. Each is written once, and gives values with <see cref="Real"/> and exact
/// derivatives with <see cref="Dual"/>.
/// </summary>
internal interface IScalar<T>
    where T : struct, IScalar<T>
{
    double Value { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator *(double a, T b);

    /// <summary>A function of this number, given the function's value and slope here.</summary>
    T Through(double value, double slope);
}

internal readonly struct Real(double value) : IScalar<Real>
{
    // The operators read a field, since the compiler stops inlining after so many calls.
    private readonly double number = value;

    public double Value => number;

    public static implicit operator Real(double value) => new(value);

    public static Real operator +(Real a, Real b) => new(a.number + b.number);

    public static Real operator -(Real a, Real b) => new(a.number - b.number);

    public static Real operator *(Real a, Real b) => new(a.number * b.number);

    public static Real operator *(double a, Real b) => new(a * b.number);

    public Real Through(double value, double slope) => new(value);
}

/// <summary>A number with its derivatives by four variables.</summary>
internal readonly struct Dual(double value, Vector256<double> slopes) : IScalar<Dual>
{
    public double Value { get; } = value;

    public Vector256<double> Slopes { get; } = slopes;

    public static implicit operator Dual(double value) => new(value, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slopes + b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, a.Slopes - b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual a, Dual b) => new(a.Value * b.Value, a.Slopes * b.Value + b.Slopes * a.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(double a, Dual b) => new(a * b.Value, b.Slopes * a);

    /// <summary>A quantity that changes with one of the four variables at the given rate.</summary>
    public static Dual Variable(double value, int index, double rate = 1) => new(value, Vector256<double>.Zero.WithElement(index, rate));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Dual Through(double value, double slope) => new(value, Slopes * slope);
}

internal static class Scalars
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Inverse<T>(this T x)
        where T : struct, IScalar<T>
    {
        var inverse = 1 / x.Value;
        return x.Through(inverse, -inverse * inverse);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sqrt<T>(this T x)
        where T : struct, IScalar<T>
    {
        var root = Math.Sqrt(x.Value);
        return x.Through(root, 0.5 / root);
    }
}
