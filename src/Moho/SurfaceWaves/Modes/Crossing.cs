using System.Runtime.CompilerServices;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// How a solution of f'' = q f changes across a layer: with x = h√q, cosh x and sinh(x)/√q, or their circular
/// counterparts when q is negative. All are multiplied by <see cref="Scale"/>, so that nothing overflows.
/// </summary>
internal readonly struct Crossing<T>
    where T : struct, IScalar<T>
{
    /// <summary>cosh x - 1, which thin stiff layers need to full precision.</summary>
    public readonly T CoshExcess;

    public readonly T SinhOverRoot;

    public readonly double Scale = 1;

    /// <summary>The logarithm of the growth that <see cref="Scale"/> removes.</summary>
    public readonly double Growth;

    /// <summary>The radians that a travelling wave turns through; zero for an evanescent one.</summary>
    public readonly double Turn;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Crossing(T q, T h)
    {
        var squared = q * h * h;
        var y = squared.Value;
        double excess, sinc, sincSlope;
        if (Math.Abs(y) < 0.04)
        {
            excess = y * (1.0 / 2 + y * (1.0 / 24 + y * (1.0 / 720 + y * (1.0 / 40320 + y * (1.0 / 3628800 + y * (1.0 / 479001600))))));
            sinc = 1 + y * (1.0 / 6 + y * (1.0 / 120 + y * (1.0 / 5040 + y * (1.0 / 362880 + y * (1.0 / 39916800)))));
            sincSlope = 1.0 / 6 + y * (1.0 / 60 + y * (1.0 / 1680 + y * (1.0 / 90720)));
        }
        else if (y > 0)
        {
            Growth = Math.Sqrt(y);
            Scale = Growth > 40 ? 0 : Math.Exp(-Growth);
            excess = 0.5 * (1 - Scale) * (1 - Scale);
            sinc = 0.5 * (1 - Scale * Scale) / Growth;
            sincSlope = (excess + Scale - sinc) / (2 * y);
        }
        else
        {
            Turn = Math.Sqrt(-y);
            var (sin, cos) = Math.SinCos(Turn);
            excess = cos - 1;
            sinc = sin / Turn;
            sincSlope = (cos - sinc) / (2 * y);
        }

        CoshExcess = squared.Through(excess, 0.5 * sinc);
        SinhOverRoot = h * squared.Through(sinc, sincSlope);
    }

    public T Cosh => CoshExcess + Scale;

    /// <summary>The zeros inside the layer of a solution that has these values at its faces.</summary>
    public int Zeros(double before, double after)
    {
        var halfTurns = (int)Math.Min(Turn * (1 / Math.PI), 1e5);
        var changesSign = before < 0 != after < 0;
        return halfTurns + (changesSign == int.IsEvenInteger(halfTurns) ? 1 : 0);
    }
}
