using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace Moho.Synthetics.Wavenumber;

/// <summary>One complex number in each lane of a vector register, so that several wavenumbers are worked at once.</summary>
internal readonly struct ComplexLanes(Lanes re, Lanes im)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public readonly Lanes Re = re;
    public readonly Lanes Im = im;

    public static ComplexLanes One
    {
        [MethodImpl(Inline)]
        get => new(Lanes.One, Lanes.Zero);
    }

    public Complex First => new(Re[0], Im[0]);

    [MethodImpl(Inline)]
    public static ComplexLanes Of(Complex value) => new(new(value.Real), new(value.Imaginary));

    [MethodImpl(Inline)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a) => new(-a.Re, -a.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, Lanes b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(Vector.MultiplyAddEstimate(a.Re, b.Re, -(a.Im * b.Im)), Vector.MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re));

    /// <summary>a b + c d.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Dot(in ComplexLanes a, in ComplexLanes b, in ComplexLanes c, in ComplexLanes d) => new(
        Vector.MultiplyAddEstimate(a.Re, b.Re, c.Re * d.Re) - Vector.MultiplyAddEstimate(a.Im, b.Im, c.Im * d.Im),
        Vector.MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re) + Vector.MultiplyAddEstimate(c.Re, d.Im, c.Im * d.Re));

    [MethodImpl(Inline)]
    public ComplexLanes Reciprocal()
    {
        var scale = Lanes.One / Vector.MultiplyAddEstimate(Re, Re, Im * Im);
        return new(Re * scale, -Im * scale);
    }

    /// <summary>The root with a positive real part, found without cancellation.</summary>
    [MethodImpl(Inline)]
    public ComplexLanes Sqrt()
    {
        var larger = Vector.SquareRoot((Vector.SquareRoot(Re * Re + Im * Im) + Vector.Abs(Re)) * 0.5);
        var smaller = Vector.Abs(Im) * 0.5 / larger;
        var isLeft = Vector.LessThan(Re, Lanes.Zero);
        return new(Vector.ConditionalSelect(isLeft, smaller, larger), Vector.ConditionalSelect(isLeft, larger, smaller) | (Im & new Lanes(-0.0)));
    }

    /// <summary>exp(-distance × this), good to 1e-14. It is several times faster than Vector.Exp with Vector.SinCos.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexLanes Decay(double distance)
    {
        // Adding this number leaves the nearest integer in the low bits. The floor on the exponent keeps products clear of slow subnormals.
        var rounder = new Lanes(6755399441055744.0);
        var exponent = Vector.MaxNative(Re * -distance, new Lanes(-60));
        var angle = Im * -distance;
        Lanes doublings = exponent * (1 / 0.6931471805599453) + rounder, halfTurns = angle * (1 / Math.PI) + rounder;
        Lanes x = exponent - (doublings - rounder) * 0.6931471805599453, y = angle - (halfTurns - rounder) * Math.PI;
        var square = y * y;

        var growth = Horner(x, Horner(x, Horner(x, new(1.0 / 479001600), 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320),
            1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24), 1.0 / 6, 0.5, 1, 1);
        var cos = Horner(square, Horner(square, square * (-1 / 6402373705728000.0) + new Lanes(1 / 20922789888000.0),
            -1 / 87178291200.0, 1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320), -1.0 / 720, 1.0 / 24, -0.5, 1);
        var sin = Horner(square, Horner(square, square * (-1 / 121645100408832000.0) + new Lanes(1 / 355687428096000.0),
            -1 / 1307674368000.0, 1 / 6227020800.0, -1.0 / 39916800, 1.0 / 362880), -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1);
        var size = Vector.AsVectorDouble((Vector.AsVectorInt64(growth) + (Vector.AsVectorInt64(doublings) << 52)) ^ (Vector.AsVectorInt64(halfTurns) << 63));
        return new(size * cos, size * sin * y);
    }

    [MethodImpl(Inline)]
    private static Lanes Horner(Lanes x, Lanes sum, double a, double b, double c, double d)
    {
        sum = Vector.MultiplyAddEstimate(sum, x, new Lanes(a));
        sum = Vector.MultiplyAddEstimate(sum, x, new Lanes(b));
        sum = Vector.MultiplyAddEstimate(sum, x, new Lanes(c));
        return Vector.MultiplyAddEstimate(sum, x, new Lanes(d));
    }
}
