namespace Moho.Numerics;

/// <summary>
/// Factors a symmetric, positive semi-definite matrix such as normal equations. An unknown that depends on earlier
/// ones is listed in <see cref="Dependent"/> and held at zero, so callers can say what the data leave open.
/// </summary>
internal sealed class Cholesky
{
    private readonly double[][] lower;
    private readonly List<int> dependent = [];

    /// <param name="matrix">Rows of the matrix; only the lower triangle is read, and it is overwritten.</param>
    /// <param name="tolerance">The fraction of its scale below which a pivot counts as zero.</param>
    /// <param name="scales">The size of each diagonal before any earlier elimination; by default the diagonal itself.</param>
    public Cholesky(double[][] matrix, double tolerance = 1e-11, double[]? scales = null)
    {
        lower = matrix;
        for (var i = 0; i < Size; i++)
        {
            var row = lower[i];
            for (var j = 0; j < i; j++)
            {
                row[j] = lower[j][j] == 0 ? 0 : (row[j] - Vectors.Dot(row.AsSpan(0, j), lower[j])) / lower[j][j];
            }

            var pivot = row[i] - Vectors.Dot(row.AsSpan(0, i), row);
            var isIndependent = pivot > tolerance * (scales?[i] ?? row[i]);
            row[i] = isIndependent ? Math.Sqrt(pivot) : 0;
            if (!isIndependent)
            {
                dependent.Add(i);
            }
        }
    }

    public int Size => lower.Length;

    public int Rank => Size - dependent.Count;

    public IReadOnlyList<int> Dependent => dependent;

    /// <summary>A square matrix of zeros.</summary>
    public static double[][] Zeros(int size) => [.. Enumerable.Range(0, size).Select(_ => new double[size])];

    public double[] Solve(ReadOnlySpan<double> rightSide)
    {
        var x = rightSide.ToArray();
        for (var i = 0; i < Size; i++)
        {
            x[i] = lower[i][i] == 0 ? 0 : (x[i] - Vectors.Dot(x.AsSpan(0, i), lower[i])) / lower[i][i];
        }

        SubstituteBack(x);
        return x;
    }

    public double[][] Inverse()
    {
        var inverse = new double[Size][];

        // Columns go to threads in blocks, so a small matrix starts none.
        const int Block = 64;
        Threads.For((Size + Block - 1) / Block, block =>
        {
            for (var i = block * Block; i < Math.Min(Size, (block + 1) * Block); i++)
            {
                var unit = new double[Size];
                unit[i] = 1;
                inverse[i] = Solve(unit);
            }
        });
        return inverse;
    }

    private void SubstituteBack(double[] x)
    {
        for (var i = Size - 1; i >= 0; i--)
        {
            x[i] = lower[i][i] == 0 ? 0 : x[i] / lower[i][i];
            Vectors.AddScaled(x, -x[i], lower[i].AsSpan(0, i));
        }
    }
}
