using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>
/// Weights that turn samples of a response into the integral of response × J(kr) k dk. The trapezium rule errs at k = 0, which shows
/// as a false arrival at the vertical travel time, and wrap-around magnifies it. So a few samples inside the first step fit the
/// response with a polynomial, whose Euler-Maclaurin terms are then added.
/// </summary>
internal static class HankelWeights
{
    /// <summary>Sample n lies at (n + 1) / (Inner + 1) steps while it is one of these, and at n + 1 - Inner steps after.</summary>
    public const int Inner = 4;

    private const int SeriesTerms = 24;
    private static readonly double[] Bernoulli = BernoulliTerms();

    public static (double[] Order0, double[] Order1) For(double offsetKm, double step, int count)
    {
        double[] order0 = new double[count], order1 = new double[count];
        for (var n = Inner; n < count; n++)
        {
            var k = (n + 1 - Inner) * step;
            var (j0, j1) = Bessel(k * offsetKm);
            order0[n] = j0 * k * step;
            order1[n] = j1 * k * step;
        }

        double[] even = Corrections(step * offsetKm, order: 0), odd = Corrections(step * offsetKm, order: 1);
        for (var n = 0; n < Inner; n++)
        {
            var basis = LagrangeBasis(n);
            for (var m = 0; m < Inner; m++)
            {
                order0[n] += step * step * basis[m] * even[m];
                order1[n] += step * step * basis[m] * odd[m] / InnerPosition(n);
            }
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

    private static double InnerPosition(int n) => (n + 1.0) / (Inner + 1);

    // The coefficients of the polynomial in x² that is one at an inner sample and zero at the others.
    private static double[] LagrangeBasis(int n)
    {
        var basis = new double[Inner];
        basis[0] = 1;
        for (var other = 0; other < Inner; other++)
        {
            double root = Math.Pow(InnerPosition(other), 2), gap = Math.Pow(InnerPosition(n), 2) - root;
            for (var m = Inner - 1; m >= 0 && other != n; m--)
            {
                basis[m] = ((m > 0 ? basis[m - 1] : 0) - root * basis[m]) / gap;
            }
        }

        return basis;
    }

    // What the rule misses of ∫ x^(2m + order) J(x × phase) x dx, term by term in the Bessel function's series.
    private static double[] Corrections(double phase, int order)
    {
        var corrections = new double[Inner];
        var coefficient = order == 0 ? 1 : phase / 2;
        for (var j = 0; j < SeriesTerms; j++)
        {
            for (var m = 0; m < Inner; m++)
            {
                corrections[m] += coefficient * Bernoulli[j + m + order];
            }

            coefficient *= -phase * phase / (4 * (j + 1) * (j + 1 + order));
        }

        return corrections;
    }

    // B(2n + 2) / (2n + 2), from the zeta function.
    private static double[] BernoulliTerms()
    {
        var terms = new double[SeriesTerms + Inner];
        var scale = 2 / (4 * Math.PI * Math.PI);
        for (var n = 0; n < terms.Length; n++)
        {
            var zeta = Math.Pow(100.5, -2 * n - 1) / (2 * n + 1);
            for (var i = 100; i > 0; i--)
            {
                zeta += Math.Pow(i, -2 * n - 2);
            }

            terms[n] = n == 0 ? 1.0 / 12 : scale * zeta;
            scale *= -(2 * n + 2) * (2 * n + 3) / (4 * Math.PI * Math.PI);
        }

        return terms;
    }
}
