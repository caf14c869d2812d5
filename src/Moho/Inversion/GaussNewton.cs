namespace Moho.Inversion;

internal sealed record GaussNewtonOptions
{
    public int MaxIterations { get; init; } = 20;

    /// <summary>The inversion stops once chi-squared is this low. Zero runs it to convergence.</summary>
    public double TargetChi2 { get; init; } = 1;

    /// <summary>A step that lowers the objective by less than this fraction ends the inversion.</summary>
    public double Tolerance { get; init; } = 0.005;

    public bool IsRobust { get; init; } = true;

    /// <summary>The name under which progress is reported.</summary>
    public string Stage { get; init; } = "Inverting";
}

internal sealed record GaussNewtonResult(double[] Parameters, Prediction Prediction, IReadOnlyList<InversionStep> Iterations, StopReason Stop);

/// <summary>Where an inversion stands when it asks for a step.</summary>
internal sealed record InversionState(IForwardProblem Problem, double[] Parameters, Prediction Prediction, Misfit Misfit)
{
    /// <summary>Observed less predicted times, multiplied by the row weights; zero for lost picks.</summary>
    public double[] WeightedResiduals(double[] rowWeights) =>
        [.. rowWeights.Select((weight, i) => weight > 0 ? weight * (Problem.ObservedS[i] - Prediction.TimesS[i]) : 0)];
}

/// <summary>How the linearised problem is regularised and solved.</summary>
internal interface IStepRule
{
    /// <summary>False while the rule is still changing its own weights, when neither a good fit nor a small gain ends the inversion.</summary>
    bool IsSettled => true;

    double[] Step(InversionState state, CancellationToken cancellation);

    /// <summary>What the rule adds to the misfit, with the weights of its last step.</summary>
    double Penalty(double[] parameters);

    /// <summary>Told how much of the step was taken; zero when none of it helped. Returns whether a new step might then do better.</summary>
    bool Learn(double stepLength);
}

/// <summary>The loop shared by every travel-time inversion: linearise, solve, search along the step, and stop when there is no more to gain.</summary>
internal static class GaussNewton
{
    private static readonly double[] StepLengths = [1, 0.5, 0.2];

    /// <param name="rule">By default a <see cref="DampedStep"/> whose reference is the start.</param>
    public static GaussNewtonResult Solve(
        IForwardProblem problem, double[] start, GaussNewtonOptions? options = null, IStepRule? rule = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        rule ??= new DampedStep(problem, start);
        var state = StateAt(problem, start, problem.Predict(start, cancellation), options);
        if (state.Misfit.Traced == 0)
        {
            throw new UndeterminedException("no-rays", "No ray reaches any pick in the starting model. Check that the model covers the sites, and that the phases belong to its layers.");
        }

        List<InversionStep> steps = [Misfit.Record(problem, state.Prediction.TimesS, 0, 0)];
        var gain = double.PositiveInfinity;
        while (true)
        {
            var fitted = state.Misfit.ClippedChi2 <= options.TargetChi2;
            var finished = gain <= 0 || (rule.IsSettled && (fitted || gain < options.Tolerance));
            if (finished || steps.Count > options.MaxIterations)
            {
                return new(state.Parameters, state.Prediction, steps, fitted ? StopReason.Fitted : finished ? StopReason.Converged : StopReason.IterationLimit);
            }

            progress?.Report(new($"{options.Stage}: step {steps.Count}, chi-squared {steps[^1].Chi2:G3}", (steps.Count - 1.0) / options.MaxIterations));
            var trial = Improve(state, rule, cancellation);
            gain = trial?.Gain ?? 0;
            if (trial is not null)
            {
                state = StateAt(problem, trial.Parameters, trial.Prediction, options);
                steps.Add(Misfit.Record(problem, trial.Prediction.TimesS, steps.Count, trial.StepLength));
            }
        }
    }

    private static InversionState StateAt(IForwardProblem problem, double[] parameters, Prediction prediction, GaussNewtonOptions options) =>
        new(problem, parameters, prediction, new(problem, prediction.TimesS, options.IsRobust));

    private static Trial? Improve(InversionState state, IStepRule rule, CancellationToken cancellation)
    {
        while (true)
        {
            var trial = Search(state, rule, rule.Step(state, cancellation), cancellation);
            if (!rule.Learn(trial?.StepLength ?? 0) || trial is not null)
            {
                return trial;
            }
        }
    }

    private static Trial? Search(InversionState state, IStepRule rule, double[] step, CancellationToken cancellation)
    {
        var before = state.Misfit.Of(state.Prediction.TimesS) + rule.Penalty(state.Parameters);
        foreach (var length in StepLengths)
        {
            cancellation.ThrowIfCancellationRequested();
            var parameters = (double[])state.Parameters.Clone();
            Numerics.Vectors.AddScaled(parameters, length, step);
            state.Problem.Constrain(parameters, state.Parameters);
            var prediction = state.Problem.Predict(parameters, cancellation);
            var after = state.Misfit.Of(prediction.TimesS) + rule.Penalty(parameters);
            if (after < before)
            {
                return new(parameters, prediction, length, 1 - after / before);
            }
        }

        return null;
    }

    private sealed record Trial(double[] Parameters, Prediction Prediction, double StepLength, double Gain);
}
