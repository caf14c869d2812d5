using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>
/// A step for parameters that are expected to scatter independently and equally about a reference. It chooses the weight of their
/// penalty afresh each time: the heaviest that reaches the target chi-squared (Constable, Parker and Constable 1987), but never
/// lighter than the weight of greatest marginal likelihood, beyond which a model only fits noise.
/// </summary>
internal sealed class OccamStep(double[] reference, double targetChi2) : IStepRule
{
    // No step tries to remove more of the misfit than this, so that rays can follow the model.
    private const double DeepestCut = 0.12;
    private const double HeaviestWeight = 1e4;
    private const double WidestScatter = 3;
    private const int MostVectors = 400;
    private double ambition = DeepestCut;

    /// <summary>A weight to end at, in place of the choice.</summary>
    public double? FixedWeight { get; init; }

    /// <summary>The least that the true errors may be, as a fraction of those stated.</summary>
    public double LeastNoise { get; init; } = 1;

    /// <summary>The weight of the last step: the penalty is its square times |parameters - reference|².</summary>
    public double Weight { get; private set; } = double.NaN;

    /// <summary>The size of the errors that the last step's fit implies, as a multiple of those stated.</summary>
    public double Noise { get; private set; } = 1;

    public bool IsSettled { get; private set; }

    public double[] Step(InversionState state, CancellationToken cancellation)
    {
        var weights = state.Misfit.RowWeights();
        var system = new WeightedSystem(state.Prediction.Jacobian, weights);
        var residuals = state.WeightedResiduals(weights);
        var step = (double[])reference.Clone();
        Vectors.AddScaled(step, -1, state.Parameters);

        // The whole departure from the reference is solved for, so that early roughness can be taken back.
        var rightSide = new double[residuals.Length];
        system.Multiply(step, rightSide);
        Bidiagonalisation.Scale(rightSide, -1);
        Vectors.AddScaled(rightSide, 1, residuals);

        var picks = state.Misfit.Traced;
        var finalGoal = targetChi2 > 0 ? picks * targetChi2 + state.Misfit.BlunderExcess : 0;
        var goal = Math.Max(finalGoal, ambition * Vectors.Dot(residuals, residuals));
        var projected = new ProjectedProblem(system, rightSide);
        ProjectedSolution solution;
        do
        {
            projected.Grow(Math.Max(8, projected.Size / 5), cancellation);
            solution = Choose(projected, goal, picks);
        }
        while (solution.Shortfall > 1e-3 * solution.Objective && !projected.IsExhausted && projected.Size < Math.Min(MostVectors, picks));

        IsSettled = Math.Abs(Math.Log(solution.Damping / Weight)) < 0.25;
        (Weight, Noise) = (solution.Damping, NoiseOf(solution, picks));
        projected.AddTo(step, solution);
        return step;
    }

    public double Penalty(double[] parameters)
    {
        var departure = (double[])parameters.Clone();
        Vectors.AddScaled(departure, -1, reference);
        return Weight * Weight * Vectors.Dot(departure, departure);
    }

    public bool Learn(double stepLength)
    {
        var wasBold = ambition < 0.7;
        ambition = stepLength == 1 ? Math.Max(DeepestCut, ambition * ambition) : stepLength > 0 ? Math.Max(ambition, 0.4) : 0.75;
        return wasBold;
    }

    private ProjectedSolution Choose(ProjectedProblem projected, double goal, int picks)
    {
        var lightest = projected.Solve(FixedWeight ?? MostLikelyWeight(projected, picks));
        if (lightest.Misfit >= goal)
        {
            return lightest;
        }

        double Excess(double logWeight) => projected.Solve(Math.Exp(logWeight)).Misfit - goal;
        var heaviest = Math.Log(Math.Max(HeaviestWeight, lightest.Damping));
        return projected.Solve(Math.Exp(Excess(heaviest) <= 0 ? heaviest : Roots.Bracketed(Excess, Math.Log(lightest.Damping) - 1e-6, heaviest, 1e-3)));
    }

    private double MostLikelyWeight(ProjectedProblem projected, int picks)
    {
        double Surprise(double logWeight)
        {
            var solution = projected.Solve(Math.Exp(logWeight));
            var noise = NoiseOf(solution, picks);
            return 2 * picks * Math.Log(noise) + solution.Objective / (noise * noise) + solution.LogDeterminant;
        }

        var best = projected.Solve(Math.Exp(Roots.Minimum(Surprise, Math.Log(LeastNoise / WidestScatter), Math.Log(HeaviestWeight), 0.02)));
        return Math.Max(best.Damping, NoiseOf(best, picks) / WidestScatter);
    }

    private double NoiseOf(ProjectedSolution solution, int picks) => Math.Max(LeastNoise, Math.Sqrt(solution.Objective / picks));
}
