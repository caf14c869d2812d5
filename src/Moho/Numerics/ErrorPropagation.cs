namespace Moho.Numerics;

/// <summary>Carries errors through any formula to first order, by central differences.</summary>
internal static class ErrorPropagation
{
    /// <summary>For independent inputs. Inputs without an error count as exact; if none has one, neither has the result.</summary>
    public static Estimate Independent(Func<double[], double> function, params Estimate[] inputs)
    {
        var values = inputs.Select(input => input.Value).ToArray();
        if (inputs.All(input => input.StandardError is null))
        {
            return new(function(values), null);
        }

        var variance = Gradient(function, values).Zip(inputs, (slope, input) => input.StandardError > 0 ? Math.Pow(slope * input.StandardError.Value, 2) : 0).Sum();
        return new(function(values), double.IsFinite(variance) ? Math.Sqrt(variance) : null);
    }

    public static Estimate Correlated(Func<double[], double> function, double[] values, double[][] covariance)
    {
        var gradient = Gradient(function, values);
        var variance = gradient.Select((slope, i) => slope * Vectors.Dot(gradient, covariance[i])).Sum();
        return new(function(values), double.IsFinite(variance) ? Math.Sqrt(Math.Max(variance, 0)) : null);
    }

    public static double[] Gradient(Func<double[], double> function, double[] values)
    {
        var gradient = new double[values.Length];
        var shifted = values.ToArray();
        for (var i = 0; i < values.Length; i++)
        {
            var step = 1e-6 * Math.Max(Math.Abs(values[i]), 1e-3);
            shifted[i] = values[i] + step;
            var above = function(shifted);
            shifted[i] = values[i] - step;
            gradient[i] = (above - function(shifted)) / (2 * step);
            shifted[i] = values[i];
        }

        return gradient;
    }
}
