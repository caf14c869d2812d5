using System.Runtime.CompilerServices;
using Moho.Models;

namespace Moho.Tomography.Forward;

/// <summary>Bilinear interpolation from one hung grid to another.</summary>
internal sealed class Resampler(double[] fromX, double[] fromBelow, double[] toX, double[] toBelow)
{
    private readonly (int Index, double Fraction)[] columns = Array.ConvertAll(toX, x => GridModel.Locate(fromX, x));
    private readonly (int Index, double Fraction)[] rows = Array.ConvertAll(toBelow, depth => GridModel.Locate(fromBelow, depth));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Apply(ReadOnlySpan<double> values)
    {
        var result = new double[columns.Length * rows.Length];
        var blended = new double[fromBelow.Length];
        var node = 0;
        foreach (var (column, across) in columns)
        {
            var start = column * blended.Length;
            for (var row = 0; row < blended.Length; row++)
            {
                blended[row] = values[start + row] + across * (values[start + blended.Length + row] - values[start + row]);
            }

            foreach (var (row, down) in rows)
            {
                result[node++] = blended[row] + down * (blended[row + 1] - blended[row]);
            }
        }

        return result;
    }
}
