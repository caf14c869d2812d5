using System.Runtime.CompilerServices;

namespace Moho.Inversion;

/// <summary>The non-zero entries of one row. A column may appear more than once; its entries then add.</summary>
internal readonly record struct SparseRow(int[] Columns, double[] Values)
{
    public static SparseRow Empty { get; } = new([], []);

    public static SparseRow Of(params ReadOnlySpan<(int Column, double Value)> entries)
    {
        var row = new SparseRow(new int[entries.Length], new double[entries.Length]);
        for (var i = 0; i < entries.Length; i++)
        {
            (row.Columns[i], row.Values[i]) = entries[i];
        }

        return row;
    }
}

/// <summary>A matrix kept row by row, so that threads can each fill their own rows. A default row is empty.</summary>
internal sealed class SparseMatrix(int columns, IEnumerable<SparseRow> rows) : ILinearOperator
{
    private readonly SparseRow[] rows = [.. rows.Select(row => row.Columns is null ? SparseRow.Empty : row)];

    public int Rows => rows.Length;

    public int Columns => columns;

    public SparseRow this[int row] => rows[row];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var row = 0; row < rows.Length; row++)
        {
            var (indices, values) = rows[row];

            // Two sums, so that each addition need not wait for the one before.
            double even = 0, odd = 0;
            var i = 0;
            for (; i + 1 < indices.Length; i += 2)
            {
                even += values[i] * vector[indices[i]];
                odd += values[i + 1] * vector[indices[i + 1]];
            }

            result[row] = even + odd + (i < indices.Length ? values[i] * vector[indices[i]] : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> result)
    {
        result.Clear();
        for (var row = 0; row < rows.Length; row++)
        {
            var (indices, values) = rows[row];
            var factor = vector[row];
            for (var i = 0; i < indices.Length; i++)
            {
                result[indices[i]] += factor * values[i];
            }
        }
    }
}
