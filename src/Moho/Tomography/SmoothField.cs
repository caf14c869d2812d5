using System.Runtime.CompilerServices;

namespace Moho.Tomography;

/// <summary>
/// Turns independent unit numbers on a lattice into a field with a smooth (Matérn 3/2) correlation and a chosen spread in each row.
/// It is a pair of recursive filters, so it and its transpose cost a few operations for each node, whatever the correlation length.
/// </summary>
internal sealed class SmoothField
{
    private readonly int columns;
    private readonly int rows;
    private readonly Recursion[] across;
    private readonly Recursion down;
    private readonly double[] spreads;

    /// <param name="widths">The horizontal correlation length of each row, in columns.</param>
    /// <param name="height">The vertical correlation length, in rows.</param>
    public SmoothField(int columns, double[] widths, double height, double[] spreads)
    {
        (this.columns, rows, this.spreads) = (columns, widths.Length, spreads);
        across = Array.ConvertAll(widths, width => new Recursion(width));
        down = new(height);
    }

    public int Size => columns * rows;

    /// <summary>Adds the field that these numbers make. The scratch space is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> field, ReadOnlySpan<double> numbers, Span<double> scratch)
    {
        for (int column = 0, node = 0; column < columns; column++)
        {
            for (var row = 0; row < rows; row++, node++)
            {
                scratch[node] = across[row].Next(column, numbers[node], column > 0 ? scratch[node - rows] : 0, column > 1 ? scratch[node - 2 * rows] : 0);
            }
        }

        for (int column = 0, node = 0; column < columns; column++)
        {
            double near = 0, far = 0;
            for (var row = 0; row < rows; row++, node++)
            {
                (near, far) = (down.Next(row, scratch[node], near, far), near);
                field[node] += spreads[row] * near;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transpose(ReadOnlySpan<double> field, Span<double> numbers, Span<double> scratch)
    {
        for (int column = columns - 1, node = Size - 1; column >= 0; column--)
        {
            double near = 0, far = 0;
            for (var row = rows - 1; row >= 0; row--, node--)
            {
                (near, far) = (down.Back(row, spreads[row] * field[node], near, far), near);
                scratch[node] = across[row].Back(column, down.Gain(row) * near, column + 1 < columns ? scratch[node + rows] : 0, column + 2 < columns ? scratch[node + 2 * rows] : 0);
                numbers[node] = across[row].Gain(column) * scratch[node];
            }
        }
    }

    /// <summary>A second-order autoregression with a double root, begun in its steady state so that the ends are like the middle.</summary>
    private readonly struct Recursion
    {
        private readonly double root;
        private readonly double neighbourCorrelation;
        private readonly double secondGain;
        private readonly double gain;

        /// <param name="length">The distance, in nodes, over which correlation falls to 1/e.</param>
        public Recursion(double length)
        {
            root = Math.Exp(-2.15 / length);
            neighbourCorrelation = 2 * root / (1 + root * root);
            secondGain = Math.Sqrt(1 - neighbourCorrelation * neighbourCorrelation);
            gain = Math.Sqrt(Math.Pow(1 - root * root, 3) / (1 + root * root));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Gain(int index) => index > 1 ? gain : index == 1 ? secondGain : 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next(int index, double number, double near, double far) => Gain(index) * number - root * root * far + (index > 1 ? 2 * root : neighbourCorrelation) * near;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Back(int index, double value, double near, double far) => value - root * root * far + (index > 0 ? 2 * root : neighbourCorrelation) * near;
    }
}
