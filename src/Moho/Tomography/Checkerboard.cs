using Moho.Inversion;
using Moho.Numerics;

namespace Moho.Tomography;

/// <summary>A test of resolution: a pattern is added to a tomogram, its times are computed and given noise, and they are inverted as the real ones were.</summary>
/// <param name="Pattern">The fractional change of velocity put in at each node.</param>
/// <param name="Recovered">The change that came back.</param>
/// <param name="Correlation">Between the two, where rays cover the model. Above 0.7 the pattern is well recovered.</param>
public sealed record Checkerboard(double WidthKm, double HeightKm, double Amplitude, IReadOnlyList<double> Pattern, IReadOnlyList<double> Recovered, double Correlation)
{
    /// <param name="widthKm">Of one square of the pattern.</param>
    /// <param name="amplitude">The largest fractional change; by default 5 %, or 15 % near the surface.</param>
    public static Checkerboard Test(
        Tomogram tomogram, double widthKm, double heightKm, double? amplitude = null, int seed = 1, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var (model, size) = (tomogram.Model, amplitude ?? (tomogram.Survey.IsNearSurface ? 0.15 : 0.05));
        if (!(widthKm >= 2 * (model.X[^1] - model.X[0]) / (model.Columns - 1) && heightKm >= 2 * (model.Below[1] - model.Below[0]) && size is > 0 and < 1))
        {
            throw new InputException("A checkerboard's squares must be at least two cells wide and high, in km, and its amplitude between 0 and 100 %.");
        }

        if (widthKm > model.X[^1] - model.X[0] || heightKm > model.Below[^1])
        {
            throw new InputException($"A checkerboard's squares must fit in the model, which is {model.X[^1] - model.X[0]:G3} by {model.Below[^1]:G3} km. Their size is in km.");
        }

        double[] pattern = [.. model.X.SelectMany(x => model.Below.Select(below => size * double.SinPi((x - model.X[0]) / widthKm) * double.SinPi(below / heightKm)))];
        var problem = tomogram.Problem;
        var random = new SeededRandom(seed);
        var times = problem.Times(model.WithVelocities(model.Velocities.Select((velocity, node) => velocity * (1 + pattern[node]))), cancellation);
        var noise = Math.Sqrt(Math.Max(1, new Misfit(problem, [.. tomogram.Picks.Select(pick => pick.ComputedS)], true).ClippedChi2));
        problem = problem with { ObservedS = [.. times.Select((time, i) => time + noise * problem.UncertaintiesS[i] * random.Normal())] };
        var rule = new OccamStep(tomogram.Parameters, 0) { FixedWeight = double.IsNaN(tomogram.Smoothing) ? null : tomogram.Smoothing };
        var found = ((GridPrediction)problem.Solve(tomogram.Parameters, rule, progress, cancellation).Prediction).Model;
        double[] recovered = [.. found.Velocities.Select((velocity, node) => velocity / model.Velocities[node] - 1)];

        double[] Covered(double[] values) => [.. values.Where((_, node) => tomogram.Coverage.Covers(node))];
        double[] put = Covered(pattern), got = Covered(recovered);
        var spread = Math.Sqrt(Vectors.Dot(put, put) * Vectors.Dot(got, got));
        return new(widthKm, heightKm, size, pattern, recovered, spread > 0 ? Vectors.Dot(put, got) / spread : 0);
    }
}
