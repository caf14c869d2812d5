using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>Weights that turn a response sampled at k = n × step into the integral of response × J(kr) k dk.</summary>
internal static class HankelWeights
{
    /// <summary>The first sample is taken this fraction of a step from zero, where the radial response does not yet vanish.</summary>
    public const double FirstSample = 1e-3;

    public static (double[] Order0, double[] Order1) For(double offsetKm, double step, int count)
    {
        double[] order0 = new double[count], order1 = new double[count];
        for (var n = 1; n < count; n++)
        {
            var (j0, j1) = Bessel(n * step * offsetKm);
            order0[n] = j0 * n * step * step;
            order1[n] = j1 * n * step * step;
        }

        // The trapezium rule leaves an error at k = 0 that shows as a false arrival at the vertical travel time.
        // These are its Euler-Maclaurin terms: Bernoulli numbers B(2j + 2) / (2j + 2), times the series of the Bessel functions.
        ReadOnlySpan<double> bernoulli = [1.0 / 12, -1.0 / 120, 1.0 / 252, -1.0 / 240, 1.0 / 132, -691.0 / 32760, 1.0 / 12];
        double half = step * offsetKm / 2, term = step * step;
        for (var j = 0; j + 1 < bernoulli.Length; j++)
        {
            order0[0] += bernoulli[j] * term;
            order1[0] += bernoulli[j + 1] * term * half / (j + 1) / FirstSample;
            term *= -half * half / ((j + 1) * (j + 1));
        }

        return (order0, order1);
    }

    /// <summary>J0 and J1 within 1e-11: the power series below 13, and Hankel's expansion above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double J0, double J1) Bessel(double x)
    {
        if (x < 13)
        {
            double j0 = 0, j1 = 0, term = 1;
            for (var m = 1; Math.Abs(term) > 1e-17; m++)
            {
                j0 += term;
                j1 += term * x / (2 * m);
                term *= -x * x / (4 * m * m);
            }

            return (j0, j1);
        }

        var (sin, cos) = Math.SinCos(x - Math.PI / 4);
        double sum0 = 0, sum1 = 0, term0 = 1, term1 = 1;
        for (var m = 1; m < 26 && Math.Abs(term1) > 1e-13; m++)
        {
            sum0 += term0 * cos;
            sum1 += term1 * sin;
            double square = (2 * m - 1) * (2 * m - 1), scale = 1 / (8 * m * x);
            term0 *= -square * scale;
            term1 *= (4 - square) * scale;
            (sin, cos) = (cos, -sin);
        }

        var size = Math.Sqrt(2 / (Math.PI * x));
        return (size * sum0, size * sum1);
    }
}
