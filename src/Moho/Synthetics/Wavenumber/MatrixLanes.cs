using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>The complex matrix [A B; C D] in each lane. It is too large to return cheaply, so results go to an out parameter that must not be an input.</summary>
internal struct MatrixLanes
{
    public ComplexLanes A;
    public ComplexLanes B;
    public ComplexLanes C;
    public ComplexLanes D;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(in MatrixLanes left, in MatrixLanes right, out MatrixLanes product)
    {
        product.A = ComplexLanes.Dot(left.A, right.A, left.B, right.C);
        product.B = ComplexLanes.Dot(left.A, right.B, left.B, right.D);
        product.C = ComplexLanes.Dot(left.C, right.A, left.D, right.C);
        product.D = ComplexLanes.Dot(left.C, right.B, left.D, right.D);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(in MatrixLanes matrix, out MatrixLanes inverse)
    {
        var scale = (matrix.A * matrix.D - matrix.B * matrix.C).Reciprocal();
        inverse.A = matrix.D * scale;
        inverse.B = -(matrix.B * scale);
        inverse.C = -(matrix.C * scale);
        inverse.D = matrix.A * scale;
    }

    /// <summary>The sum and the difference of two matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Butterfly(in MatrixLanes left, in MatrixLanes right, out MatrixLanes sum, out MatrixLanes difference)
    {
        sum.A = left.A + right.A;
        sum.B = left.B + right.B;
        sum.C = left.C + right.C;
        sum.D = left.D + right.D;
        difference.A = left.A - right.A;
        difference.B = left.B - right.B;
        difference.C = left.C - right.C;
        difference.D = left.D - right.D;
    }
}
