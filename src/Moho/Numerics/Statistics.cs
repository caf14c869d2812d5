using MathNet.Numerics;

namespace Moho.Numerics;

/// <summary>Summary statistics and the distributions behind confidence limits.</summary>
internal static class Statistics
{
    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    /// <summary>Interpolates between order statistics; NaN for no values.</summary>
    public static double Quantile(IEnumerable<double> values, double probability)
    {
        var sorted = values.ToArray();
        if (sorted.Length == 0)
        {
            return double.NaN;
        }

        Array.Sort(sorted);
        var position = probability * (sorted.Length - 1);
        var below = (int)position;
        return below + 1 < sorted.Length ? sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]) : sorted[below];
    }

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Select(v => v * v).DefaultIfEmpty(double.NaN).Average());

    /// <summary>The sample standard deviation; NaN for fewer than two values.</summary>
    public static double StandardDeviation(IReadOnlyCollection<double> values)
    {
        if (values.Count < 2)
        {
            return double.NaN;
        }

        var mean = values.Average();
        return Math.Sqrt(values.Sum(v => (v - mean) * (v - mean)) / (values.Count - 1));
    }

    /// <summary>The standard deviation of zero-mean residuals, from their median size so that outliers do not inflate it.</summary>
    public static double RobustScale(IEnumerable<double> residuals) => 1.4826 * Median(residuals.Select(Math.Abs));

    /// <summary>The probability that an F variate exceeds the ratio.</summary>
    public static double FTail(double ratio, double numeratorDegrees, double denominatorDegrees) =>
        ratio <= 0 ? 1 : IncompleteBeta(denominatorDegrees / 2, numeratorDegrees / 2, denominatorDegrees / (denominatorDegrees + numeratorDegrees * ratio));

    /// <summary>The F ratio below which the given probability lies. Unlike Math.NET's, it works for any degrees of freedom.</summary>
    public static double FQuantile(double probability, double numeratorDegrees, double denominatorDegrees) =>
        Math.Exp(Roots.Bracketed(log => FTail(Math.Exp(log), numeratorDegrees, denominatorDegrees) - (1 - probability), -30, 60, 1e-11));

    /// <summary>The two-sided probability that Student's t is larger in size than this.</summary>
    public static double StudentTail(double t, double degrees) => FTail(t * t, 1, degrees);

    /// <summary>The multiple of a standard error that gives two-sided limits at this confidence.</summary>
    public static double StudentFactor(double degrees, double confidence = 0.95) => Math.Sqrt(FQuantile(confidence, 1, degrees));

    // Lentz's evaluation of the continued fraction (DLMF 8.17.22), run to convergence however large a and b are.
    private static double IncompleteBeta(double a, double b, double x)
    {
        if (x <= 0 || x >= 1)
        {
            return x <= 0 ? 0 : 1;
        }

        if (x > (a + 1) / (a + b + 2))
        {
            return 1 - IncompleteBeta(b, a, 1 - x);
        }

        const double Tiny = 1e-300;
        double fraction = 1, c = 1, d = 0;
        for (var step = 1; step < 100_000; step++)
        {
            var m = step / 2;
            var term = (step % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) * x / ((a + step - 1) * (a + step));
            d = 1 + term * d;
            d = 1 / (Math.Abs(d) < Tiny ? Tiny : d);
            c = 1 + term / c;
            c = Math.Abs(c) < Tiny ? Tiny : c;
            fraction *= c * d;
            if (Math.Abs(c * d - 1) < 1e-14)
            {
                break;
            }
        }

        return Math.Exp(a * Math.Log(x) + b * Math.Log(1 - x) - SpecialFunctions.BetaLn(a, b)) / (a * fraction);
    }
}
