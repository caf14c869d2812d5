using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>
/// A Levenberg-Marquardt step under the problem's own regularisation rows. The damping rises when a step has to be cut short,
/// and falls back to its first value when whole steps succeed.
/// </summary>
/// <param name="reference">The model from which the regularisation rows measure departures.</param>
/// <param name="damping">At 1, changing a parameter by its scale costs as much as a pick that is off by its uncertainty.</param>
internal sealed class DampedStep(IForwardProblem problem, double[] reference, double damping = 1) : IStepRule
{
    private const int Retries = 2;
    private readonly SparseMatrix? regularisation = problem.Regularisation;
    private readonly double[]? scales = problem.ParameterScales;
    private double boost = 1;
    private int failures;

    public double[] Step(InversionState state, CancellationToken cancellation)
    {
        var weights = state.Misfit.RowWeights();
        var system = new WeightedSystem(state.Prediction.Jacobian, weights, regularisation, scales);
        double[] rightSide = [.. state.WeightedResiduals(weights), .. Roughness(state.Parameters).Select(value => -value)];
        var step = Lsqr.Solve(system, rightSide, damping * boost, 1e-5, cancellation: cancellation).Solution;
        return scales is null ? step : [.. step.Select((value, i) => value * scales[i])];
    }

    public double Penalty(double[] parameters)
    {
        var roughness = Roughness(parameters);
        return Vectors.Dot(roughness, roughness);
    }

    public bool Learn(double stepLength)
    {
        failures = stepLength > 0 ? 0 : failures + 1;
        boost = stepLength == 1 ? Math.Max(1, boost / 2) : boost * (stepLength > 0 ? 2 : 6);
        return damping > 0 && failures <= Retries;
    }

    private double[] Roughness(double[] parameters)
    {
        var result = new double[regularisation?.Rows ?? 0];
        regularisation?.Multiply([.. parameters.Select((value, i) => value - reference[i])], result);
        return result;
    }
}
