using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>The Golub-Kahan process under LSQR: unit vectors between which the matrix has only two diagonals, alpha and beta.</summary>
internal sealed class Bidiagonalisation
{
    private readonly ILinearOperator matrix;
    private readonly List<double[]>? lefts;
    private readonly List<double[]>? rights;
    private double[] left;
    private double[] spareLeft;
    private double[] spareRight;

    /// <param name="keepsVectors">Stores the vectors, and holds those of the shorter side orthogonal against rounding.</param>
    public Bidiagonalisation(ILinearOperator matrix, ReadOnlySpan<double> rightSide, bool keepsVectors = false)
    {
        this.matrix = matrix;
        rights = keepsVectors ? [] : null;
        lefts = keepsVectors && matrix.Rows < matrix.Columns ? [] : null;
        left = rightSide.ToArray();
        spareLeft = new double[matrix.Rows];
        Right = new double[matrix.Columns];
        spareRight = new double[matrix.Columns];
        Beta = Normalise(left);
        matrix.MultiplyTransposed(left, Right);
        Alpha = Normalise(Right);
    }

    public double Alpha { get; private set; }

    public double Beta { get; private set; }

    /// <summary>The newest vector in the space of the unknowns. Its array is reused.</summary>
    public double[] Right { get; private set; }

    /// <summary>The vectors before the newest, if they are kept.</summary>
    public IReadOnlyList<double[]> Rights => rights ?? [];

    public void Advance()
    {
        lefts?.Add((double[])left.Clone());
        rights?.Add((double[])Right.Clone());
        matrix.Multiply(Right, spareLeft);
        Vectors.AddScaled(spareLeft, -Alpha, left);
        (left, spareLeft) = (spareLeft, left);
        Orthogonalise(left, lefts);
        Beta = Normalise(left);
        matrix.MultiplyTransposed(left, spareRight);
        Vectors.AddScaled(spareRight, -Beta, Right);
        (Right, spareRight) = (spareRight, Right);
        Orthogonalise(Right, lefts is null ? rights : null);
        Alpha = Normalise(Right);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> values, double factor)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] *= factor;
        }

        for (var i = wide.Length * Vector<double>.Count; i < values.Length; i++)
        {
            values[i] *= factor;
        }
    }

    private static void Orthogonalise(double[] vector, List<double[]>? earlier)
    {
        foreach (var other in earlier ?? [])
        {
            Vectors.AddScaled(vector, -Vectors.Dot(vector, other), other);
        }
    }

    private static double Normalise(double[] vector)
    {
        var length = Math.Sqrt(Vectors.Dot(vector, vector));
        Scale(vector, length > 0 ? 1 / length : 0);
        return length;
    }
}
