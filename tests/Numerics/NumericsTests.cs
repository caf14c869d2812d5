using CsCheck;
using Moho.Numerics;

namespace Moho.Tests.Numerics;

public class NumericsTests
{
    // Abramowitz and Stegun, tables 26.9 and 26.10.
    [Theory]
    [InlineData(1, 12.706)]
    [InlineData(4, 2.776)]
    [InlineData(30, 2.042)]
    [InlineData(1e6, 1.960)]
    public void Student_factors(double degrees, double expected) => Assert.Equal(expected, Statistics.StudentFactor(degrees), 0.0006);

    [Theory]
    [InlineData(5, 10, 3.33)]
    [InlineData(60, 120, 1.43)]
    [InlineData(20_000, 1e6, 1.017)]
    public void F_quantiles(double numerator, double denominator, double expected) => Assert.Equal(expected, Statistics.FQuantile(0.95, numerator, denominator), 0.005);

    [Fact]
    public void Roots_are_found_wherever_they_lie() => Gen.Double[-100, 100].Sample(
        root => Assert.Equal(root, Roots.Bracketed(x => Math.Cbrt(x - root), -101, 101), 1e-9), seed: "0000000000aa", iter: 200);

    [Fact]
    public void Least_squares_is_exact_on_an_ill_conditioned_polynomial_and_refuses_a_dependent_column()
    {
        var xs = Enumerable.Range(0, 21).Select(x => (double)x).ToList();

        // NIST's Wampler1.
        var fit = LeastSquares.Linear([.. xs.Select(x => Enumerable.Range(0, 6).Select(k => Math.Pow(x, k)).ToArray())], [.. xs.Select(x => Enumerable.Range(0, 6).Sum(k => Math.Pow(x, k)))])!;

        Assert.All(fit.Parameters, parameter => Assert.Equal(1, parameter, 1e-8));
        Assert.Null(LeastSquares.Linear([.. xs.Select(x => new[] { 1, x, 2 * x + 1 })], xs));
    }

    [Fact]
    public void Nonlinear_least_squares_matches_NISTs_BoxBOD()
    {
        double[] x = [1, 2, 3, 5, 7, 10], y = [109, 149, 149, 191, 213, 224];

        var fit = LeastSquares.Nonlinear(b => [.. x.Zip(y, (at, seen) => seen - b[0] * (1 - Math.Exp(-b[1] * at)))], [100, 0.75])!;

        Assert.Equal(213.809, fit[0].Value, 0.002);
        Assert.Equal(12.3545, fit[0].StandardError!.Value, 0.002);
        Assert.Equal(0.10456, fit[1].StandardError!.Value, 0.0001);
    }

    [Fact]
    public void Cholesky_names_the_unknown_that_a_singular_matrix_cannot_see()
    {
        var factor = new Cholesky([[1, 1, 2], [1, 2, 3], [2, 3, 5]]);

        Assert.Equal([2], factor.Dependent);
    }

    [Theory]
    [InlineData(8.0503, 0.0404, "8.05 ± 0.04")]
    [InlineData(8.0486, 0.0123, "8.049 ± 0.012")]
    [InlineData(1523.4, 86, "1523 ± 86")]
    public void An_estimate_shows_the_digits_its_error_supports(double value, double error, string expected) => Assert.Equal(expected, new Estimate(value, error).ToString());
}
