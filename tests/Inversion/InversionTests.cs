using Moho.Inversion;
using Moho.Numerics;

namespace Moho.Tests.Inversion;

public class InversionTests
{
    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(2, 0.7)]
    [InlineData(3, 5)]
    public void Both_sparse_solvers_agree_with_dense_least_squares(int seed, double damping)
    {
        const int Unknowns = 12;
        var random = new SeededRandom(seed);
        var dense = Enumerable.Range(0, 40).Select(_ => Enumerable.Range(0, Unknowns).Select(_ => random.Uniform() < 0.4 ? random.Normal() : 0).ToArray()).ToList();
        var data = dense.Select(_ => random.Normal()).ToArray();
        var matrix = new SparseMatrix(Unknowns, dense.Select(row => SparseRow.Of([.. row.Index().Where(entry => entry.Item != 0)])));
        var brakes = Enumerable.Range(0, Unknowns).Select(i => Enumerable.Range(0, Unknowns).Select(j => i == j ? damping : 0).ToArray());
        var expected = LeastSquares.Linear([.. dense, .. brakes], [.. data, .. new double[Unknowns]])!;

        var projected = new ProjectedProblem(matrix, data);
        while (!projected.IsExhausted)
        {
            projected.Grow(default);
        }

        var kept = new double[Unknowns];
        projected.AddTo(kept, projected.Solve(damping));
        Assert.Equal(expected.SumOfSquares, projected.Solve(damping).Objective, 8);
        Assert.Equal(expected.Parameters, kept, (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal(expected.Parameters, Lsqr.Solve(matrix, data, damping, 1e-12).Solution, (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void Blunders_bend_a_plain_fit_but_not_a_robust_one()
    {
        var problem = new Hyperbola(lostAboveKmS: 99);
        problem.ObservedS[3] += 4;
        problem.ObservedS[6] += 3;
        double Velocity(bool robust) => GaussNewton.Solve(problem, [4, 20], new() { IsRobust = robust, TargetChi2 = 0 }).Parameters[0];
        Assert.Equal(6, Velocity(robust: true), 0.005);
        Assert.True(Math.Abs(Velocity(robust: false) - 6) > 0.05);
    }

    [Fact]
    public void Losing_the_hard_picks_is_never_an_improvement()
    {
        var result = GaussNewton.Solve(new Hyperbola(lostAboveKmS: 4.01, fixedDepthKm: 30), [4, 30], new() { TargetChi2 = 0 });
        Assert.All(result.Iterations, step => Assert.Equal(30, step.Traced));
    }

    [Fact]
    public void It_stops_by_itself_and_can_be_cancelled()
    {
        var result = GaussNewton.Solve(new Hyperbola(99), [4, 20]);
        Assert.Equal(StopReason.Fitted, result.Stop);
        Assert.InRange(result.Iterations.Count, 2, 10);
        Assert.Throws<OperationCanceledException>(() => GaussNewton.Solve(new Hyperbola(99), [4, 20], cancellation: new(canceled: true)));
    }

    /// <summary>A reflection from 30 km at 6 km/s, whose rays are all but one lost in any model faster than a limit.</summary>
    private sealed class Hyperbola(double lostAboveKmS, double? fixedDepthKm = null) : IForwardProblem
    {
        private static readonly double[] Ranges = Interpolation.Spaced(10, 155, 30);

        public double[] ObservedS { get; } = Array.ConvertAll(Ranges, x => double.Hypot(x, 60) / 6);

        public double[] UncertaintiesS { get; } = Array.ConvertAll(Ranges, _ => 0.05);

        public void Constrain(double[] trial, double[] current) => trial[1] = fixedDepthKm ?? trial[1];

        public Prediction Predict(double[] model, CancellationToken cancellation)
        {
            var times = Ranges.Select((x, i) => i > 0 && model[0] > lostAboveKmS ? double.NaN : double.Hypot(x, 2 * model[1]) / model[0]).ToArray();
            return new(times, new SparseMatrix(2, times.Select(t => double.IsNaN(t) ? default : SparseRow.Of((0, -t / model[0]), (1, 4 * model[1] / (t * model[0] * model[0]))))));
        }
    }
}
