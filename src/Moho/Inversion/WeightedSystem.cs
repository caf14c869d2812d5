using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>The weighted Jacobian above the regularisation rows, with each column multiplied by its parameter's scale.</summary>
internal sealed class WeightedSystem(ILinearOperator jacobian, double[] rowWeights, SparseMatrix? regularisation = null, double[]? scales = null) : ILinearOperator
{
    private readonly double[] pickScratch = new double[jacobian.Rows];
    private readonly double[] parameterScratch = new double[jacobian.Columns];

    public int Rows => jacobian.Rows + (regularisation?.Rows ?? 0);

    public int Columns => jacobian.Columns;

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        if (scales is not null)
        {
            Product(vector, scales, parameterScratch);
            vector = parameterScratch;
        }

        jacobian.Multiply(vector, pickScratch);
        Product(pickScratch, rowWeights, result);
        regularisation?.Multiply(vector, result[jacobian.Rows..]);
    }

    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> result)
    {
        Product(vector, rowWeights, pickScratch);
        jacobian.MultiplyTransposed(pickScratch, result);
        if (regularisation is not null)
        {
            regularisation.MultiplyTransposed(vector[jacobian.Rows..], parameterScratch);
            Vectors.AddScaled(result, 1, parameterScratch);
        }

        if (scales is not null)
        {
            Product(result, scales, result);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Product(ReadOnlySpan<double> values, double[] factors, Span<double> result)
    {
        for (var i = 0; i < factors.Length; i++)
        {
            result[i] = values[i] * factors[i];
        }
    }
}
