using System.Runtime.CompilerServices;

namespace Moho.Inversion;

/// <summary>Gathers the many small contributions of one ray into a sparse row. Keep one for each thread and reuse it.</summary>
internal sealed class RowBuilder(int columns)
{
    private readonly int[] slotPlusOne = new int[columns];
    private readonly int[] used = new int[columns];
    private readonly double[] sums = new double[columns];
    private int count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        var slot = slotPlusOne[column];
        if (slot > 0)
        {
            sums[slot - 1] += value;
            return;
        }

        used[count] = column;
        sums[count] = value;
        slotPlusOne[column] = ++count;
    }

    /// <summary>The row so far. The builder is left empty.</summary>
    public SparseRow Take()
    {
        var row = new SparseRow(used[..count], sums[..count]);
        Clear();
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (var i = 0; i < count; i++)
        {
            slotPlusOne[used[i]] = 0;
        }

        count = 0;
    }
}
