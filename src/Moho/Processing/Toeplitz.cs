using Moho.Numerics;

namespace Moho.Processing;

/// <summary>Autocorrelations, and the normal equations that they make.</summary>
internal static class Toeplitz
{
    public static double[] Autocorrelation(ReadOnlySpan<double> values, int lags)
    {
        var result = new double[lags];
        for (var lag = 0; lag < Math.Min(lags, values.Length); lag++)
        {
            result[lag] = Vectors.Dot(values[lag..], values[..^lag]);
        }

        return result;
    }

    /// <summary>The autocorrelation implied by Burg's reflection coefficients, which, unlike the plain sum, assumes no zeros beyond a short window.</summary>
    public static double[] BurgAutocorrelation(ReadOnlySpan<double> values, int lags)
    {
        double[] forward = values.ToArray(), backward = values.ToArray(), result = new double[lags], filter = [1];
        result[0] = Vectors.Dot(values, values);
        for (var order = 1; order < lags; order++)
        {
            var count = Math.Max(values.Length - order, 0);
            Span<double> f = forward.AsSpan(values.Length - count), b = backward.AsSpan(0, count);
            var power = Vectors.Dot(f, f) + Vectors.Dot(b, b);
            var reflection = power > 0 ? -2 * Vectors.Dot(f, b) / power : 0;
            for (var t = 0; t < count; t++)
            {
                (f[t], b[t]) = (f[t] + reflection * b[t], b[t] + reflection * f[t]);
            }

            filter = Extended(filter, reflection);
            for (var j = 1; j <= order; j++)
            {
                result[order] -= filter[j] * result[order - j];
            }
        }

        return result;
    }

    /// <summary>Solves Σ x[j] r[|i - j|] = right[i] by Levinson's recursion, stopping early if the matrix is singular.</summary>
    public static double[] Solve(ReadOnlySpan<double> r, ReadOnlySpan<double> right)
    {
        double[] solution = new double[right.Length], filter = [1];
        var error = r[0];
        for (var n = 0; n < right.Length && error > 1e-14 * r[0]; n++)
        {
            var (misfit, leak) = (right[n], 0.0);
            for (var j = 0; j < n; j++)
            {
                misfit -= solution[j] * r[n - j];
            }

            for (var j = 0; j <= n; j++)
            {
                solution[j] += misfit / error * filter[n - j];
                leak += n + 1 < right.Length ? filter[j] * r[n + 1 - j] : 0;
            }

            filter = Extended(filter, -leak / error);
            error -= leak * leak / error;
        }

        return solution;
    }

    private static double[] Extended(double[] filter, double reflection)
    {
        double[] longer = [.. filter, 0];
        for (var j = 1; j < longer.Length; j++)
        {
            longer[j] += reflection * filter[^j];
        }

        return longer;
    }
}
