namespace Moho.Numerics;

/// <summary>A least-squares solution with its covariance.</summary>
/// <param name="Residuals">Observed minus calculated, unweighted for a linear fit.</param>
/// <param name="UnitCovariance">The inverse of the weighted normal matrix; times the variance it is the covariance.</param>
/// <param name="SumOfSquares">Of the weighted residuals.</param>
internal sealed record LeastSquaresFit(double[] Parameters, double[] Residuals, double[][] UnitCovariance, double SumOfSquares)
{
    public int DegreesOfFreedom => Residuals.Length - Parameters.Length;

    /// <summary>The scatter of a datum of unit weight; null when there is no redundancy to measure it.</summary>
    public double? Sigma => DegreesOfFreedom > 0 ? Math.Sqrt(SumOfSquares / DegreesOfFreedom) : null;

    public Estimate this[int parameter] => new(Parameters[parameter], Sigma * Math.Sqrt(UnitCovariance[parameter][parameter]));

    /// <summary>Any function of the parameters, with the full covariance carried to first order.</summary>
    public Estimate Derive(Func<double[], double> function)
    {
        var unit = ErrorPropagation.Correlated(function, Parameters, UnitCovariance);
        return unit with { StandardError = unit.StandardError * Sigma };
    }
}

/// <summary>Dense least squares, linear and nonlinear.</summary>
internal static class LeastSquares
{
    /// <summary>
    /// Solves by Gram-Schmidt with a second pass, which keeps the accuracy of QR. Returns null when the data do not
    /// determine every parameter.
    /// </summary>
    /// <param name="rows">One row of the design matrix for each datum.</param>
    /// <param name="weights">One over each datum's standard error; all ones by default.</param>
    public static LeastSquaresFit? Linear(IReadOnlyList<double[]> rows, IReadOnlyList<double> data, IReadOnlyList<double>? weights = null)
    {
        if (rows.Count == 0 || rows.Count < rows[0].Length)
        {
            return null;
        }

        var size = rows[0].Length;
        var basis = new double[size + 1][];
        var upper = Cholesky.Zeros(size + 1);
        for (var j = 0; j <= size; j++)
        {
            var column = basis[j] = new double[rows.Count];
            for (var i = 0; i < column.Length; i++)
            {
                column[i] = (j < size ? rows[i][j] : data[i]) * (weights?[i] ?? 1);
            }

            var length = Math.Sqrt(Vectors.Dot(column, column));
            for (var k = 0; k < 2 * j; k++)
            {
                var overlap = Vectors.Dot(basis[k % j], column);
                upper[k % j][j] += overlap;
                Vectors.AddScaled(column, -overlap, basis[k % j]);
            }

            var remainder = upper[j][j] = Math.Sqrt(Vectors.Dot(column, column));
            if (j < size && !(remainder > 1e-10 * length))
            {
                return null;
            }

            for (var i = 0; i < column.Length; i++)
            {
                column[i] /= remainder;
            }
        }

        var inverse = InvertUpper(upper, size);
        var projected = upper.Select(row => row[size]).ToArray();
        var parameters = inverse.Select(row => Vectors.Dot(row, projected)).ToArray();
        return new(
            parameters,
            [.. rows.Select((row, i) => data[i] - Vectors.Dot(row, parameters))],
            [.. inverse.Select(a => inverse.Select(b => Vectors.Dot(a, b)).ToArray())],
            upper[size][size] * upper[size][size]);
    }

    /// <summary>
    /// Levenberg-Marquardt for a few dozen parameters at most. Returns null when the start is not allowed or the data do not
    /// determine every parameter at the minimum, and throws <see cref="UndeterminedException"/> when it does not converge.
    /// </summary>
    /// <param name="residuals">Weighted observed minus calculated values, or null for parameters that are not allowed.</param>
    /// <param name="jacobian">Derivatives of the weighted calculated values, a row for each datum; differences by default.</param>
    public static LeastSquaresFit? Nonlinear(Func<double[], double[]?> residuals, double[] start, Func<double[], double[][]>? jacobian = null, int maxSteps = 500)
    {
        var parameters = start;
        if (residuals(parameters) is not { } misfit)
        {
            return null;
        }

        var damping = 1e-3;
        for (var step = 0; step < maxSteps; step++)
        {
            var rows = jacobian?.Invoke(parameters) ?? Differences(residuals, parameters, misfit);
            var before = Vectors.Dot(misfit, misfit);
            for (; damping < 1e12; damping *= 5)
            {
                var trial = DampedStep(rows, misfit, parameters, damping);
                if (trial is not null && residuals(trial) is { } next && Vectors.Dot(next, next) < before)
                {
                    (parameters, misfit, damping) = (trial, next, Math.Max(damping / 10, 1e-14));
                    break;
                }
            }

            var after = Vectors.Dot(misfit, misfit);
            if (before - after <= 1e-10 * before)
            {
                return Linear(rows, misfit) is { } local ? new(parameters, misfit, local.UnitCovariance, after) : null;
            }
        }

        throw new UndeterminedException("no-convergence", $"The fit was still moving after {maxSteps} steps. Hold some parameters fixed, or start nearer the answer.");
    }

    private static double[]? DampedStep(double[][] rows, double[] misfit, double[] parameters, double damping)
    {
        var brakes = Cholesky.Zeros(parameters.Length);
        for (var j = 0; j < parameters.Length; j++)
        {
            brakes[j][j] = Math.Sqrt(damping * Math.Max(rows.Sum(row => row[j] * row[j]), 1e-20));
        }

        return Linear([.. rows, .. brakes], [.. misfit, .. new double[parameters.Length]])?.Parameters.Zip(parameters, (change, value) => value + change).ToArray();
    }

    private static double[][] Differences(Func<double[], double[]?> residuals, double[] parameters, double[] misfit)
    {
        var rows = misfit.Select(_ => new double[parameters.Length]).ToArray();
        for (var j = 0; j < parameters.Length; j++)
        {
            var step = 1e-6 * Math.Max(Math.Abs(parameters[j]), 1e-2);
            double[]? Shifted(double by) => residuals([.. parameters.Select((value, k) => k == j ? value + by : value)]);
            double[]? above = Shifted(step), below = Shifted(-step);
            var width = above is null || below is null ? step : 2 * step;
            for (var i = 0; i < rows.Length; i++)
            {
                rows[i][j] = ((below ?? misfit)[i] - (above ?? misfit)[i]) / width;
            }
        }

        return rows;
    }

    private static double[][] InvertUpper(double[][] upper, int size)
    {
        var inverse = Cholesky.Zeros(size);
        for (var i = size - 1; i >= 0; i--)
        {
            inverse[i][i] = 1 / upper[i][i];
            for (var k = i + 1; k < size; k++)
            {
                Vectors.AddScaled(inverse[i], -upper[i][k] / upper[i][i], inverse[k]);
            }
        }

        return inverse;
    }
}
