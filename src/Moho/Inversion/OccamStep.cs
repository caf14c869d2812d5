using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>
/// A step for parameters that are expected to scatter independently and equally about a reference. It chooses the weight of their
/// penalty afresh each time: the heaviest that reaches the target chi-squared (Constable, Parker and Constable 1987), but never
/// lighter than the weight of greatest marginal likelihood, beyond which a model only fits noise.
/// </summary>
internal sealed class OccamStep(double[] reference, double targetChi2) : IStepRule
{
    // A step leaves this share of the misfit that it could remove, and lightens the weight by at most a set factor, so that rays can follow the model.
    private const double ShareLeft = 0.12;
    private const double FastestLightening = 5;
    private const double HeaviestWeight = 1e4;
    private const double WidestScatter = 3;

    // Levenberg-Marquardt damping, as a multiple of the penalty. It is zero until a step overshoots.
    private double brake;
    private int failures;

    /// <summary>A weight to end at, in place of the choice.</summary>
    public double? FixedWeight { get; init; }

    /// <summary>The weight of the last step: the penalty is its square times |parameters - reference|².</summary>
    public double Weight { get; private set; } = double.NaN;

    /// <summary>The size of the errors that the last step's fit implies, as a multiple of those stated; at least 1.</summary>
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
        var rightSide = LeftAfter(step, system, residuals);

        // How much of pure noise a weight can fit measures the number of free parameters that it leaves (Girard 1989).
        var random = new SeededRandom(1);
        var noise = Array.ConvertAll(weights, weight => Math.CopySign(weight > 0 ? 1 : 0, random.Uniform() - 0.5));
        var fits = new Fits(new(system, rightSide), FixedWeight is null ? new(system, noise) : null, state.Misfit);
        ProjectedSolution solution;
        do
        {
            fits.Data.Grow(cancellation);
            fits.Noise?.Grow(cancellation);
            solution = Choose(fits, Vectors.Dot(residuals, residuals));
        }
        while (solution.Shortfall > 1e-3 * solution.Objective && !fits.Data.IsExhausted);

        IsSettled = Math.Abs(Math.Log(solution.Damping / Weight)) < 0.25;
        (Weight, Noise) = (solution.Damping, NoiseOf(solution, state.Misfit.Traced));
        fits.Data.AddTo(step, solution);
        step = brake > 0 ? Braked(system, residuals, state.Parameters, cancellation) : step;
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
        failures = stepLength > 0 ? 0 : failures + 1;
        brake = stepLength == 1 ? (brake > 1 ? brake / 2.5 : 0) : Math.Max(2, brake * (stepLength > 0 ? 3 : 10));
        return failures <= 2;
    }

    /// <summary>The penalty and the brake together are one heavier penalty, about a point between the model and the reference.</summary>
    private double[] Braked(WeightedSystem system, double[] residuals, double[] parameters, CancellationToken cancellation)
    {
        var step = new double[parameters.Length];
        Vectors.AddScaled(step, 1 / (1 + brake), reference);
        Vectors.AddScaled(step, -1 / (1 + brake), parameters);
        Vectors.AddScaled(step, 1, Lsqr.Solve(system, LeftAfter(step, system, residuals), Weight * Math.Sqrt(1 + brake), 1e-3, 300, cancellation).Solution);
        return step;
    }

    private static double[] LeftAfter(double[] step, WeightedSystem system, double[] residuals)
    {
        var left = new double[residuals.Length];
        system.Multiply(step, left);
        Bidiagonalisation.Scale(left, -1);
        Vectors.AddScaled(left, 1, residuals);
        return left;
    }

    /// <summary>
    /// The misfit to end at: the target for each degree of freedom that the model leaves. Chi-squared itself scatters by √(2N),
    /// and a model that stopped at the top of that range would leave real structure unfitted, so the goal is at the bottom.
    /// </summary>
    private double FinalGoal(Fits fits, double weight)
    {
        var picks = fits.Misfit.Traced;
        var share = Math.Max(0.8, 1 - (fits.Freedom(weight) + Math.Sqrt(2.0 * picks)) / picks);
        return targetChi2 * share * picks * fits.Misfit.ExpectedWeightedSquare + fits.Misfit.BlunderExcess;
    }

    private ProjectedSolution Choose(Fits fits, double presentMisfit)
    {
        var floor = FixedWeight ?? MostLikelyWeight(fits);
        var least = fits.Data.Solve(floor).Misfit;
        var nearGoal = presentMisfit > 2 * least ? double.Lerp(least, presentMisfit, ShareLeft) : 0;
        var goal = Math.Max(nearGoal, FixedWeight is null && targetChi2 > 0 ? FinalGoal(fits, floor) : 0);
        var lightest = fits.Data.Solve(Weight / FastestLightening > floor ? Weight / FastestLightening : floor);
        if (lightest.Misfit >= goal)
        {
            return lightest;
        }

        double Excess(double logWeight) => fits.Data.Solve(Math.Exp(logWeight)).Misfit - goal;
        var heaviest = Math.Log(Math.Max(HeaviestWeight, lightest.Damping));
        return fits.Data.Solve(Math.Exp(Excess(heaviest) <= 0 ? heaviest : Roots.Bracketed(Excess, Math.Log(lightest.Damping) - 1e-6, heaviest, 1e-3)));
    }

    /// <summary>The likelihood peaks where the penalty equals the number of free parameters times the variance of the noise (MacKay 1992).</summary>
    private double MostLikelyWeight(Fits fits)
    {
        double Surplus(double weight)
        {
            var solution = fits.Data.Solve(weight);
            var noise = NoiseOf(solution, fits.Misfit.Traced);
            return Math.Min((solution.Objective - solution.Misfit) / (noise * noise) - fits.Freedom(weight), weight * WidestScatter - noise);
        }

        var lightest = 0.9 / WidestScatter;
        while (lightest < HeaviestWeight && Surplus(2 * lightest) < 0)
        {
            lightest *= 2;
        }

        return lightest < HeaviestWeight ? Roots.Bracketed(Surplus, lightest, 2 * lightest, 1e-3 * lightest) : HeaviestWeight;
    }

    private static double NoiseOf(ProjectedSolution solution, int picks) => Math.Max(1, Math.Sqrt(solution.Objective / picks));

    /// <summary>The linearised problem solved for the picks, and for noise alone.</summary>
    private sealed record Fits(ProjectedProblem Data, ProjectedProblem? Noise, Misfit Misfit)
    {
        public double Freedom(double weight) => Misfit.Traced - Noise!.Solve(weight).Objective;
    }
}
