using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>
/// The yardstick for one step, set from the model that the step starts at. It grows only logarithmically for outliers, so that a blunder
/// hardly pulls at all, and it charges for every pick that a trial model loses, so that dropping hard picks never pays.
/// </summary>
internal sealed class Misfit
{
    private const double OutlierSigmas = 2.5;
    private const double LossSurcharge = 2;
    private readonly IForwardProblem problem;
    private readonly double[] current;
    private readonly double threshold;
    private readonly double meanCost;

    public Misfit(IForwardProblem problem, double[] timesS, bool robust)
    {
        this.problem = problem;
        current = Normalised(problem, timesS);
        var reached = Array.FindAll(current, double.IsFinite);
        Traced = reached.Length;
        threshold = robust && Traced > 0 ? OutlierSigmas * Math.Max(1, Statistics.RobustScale(reached)) : double.PositiveInfinity;
        meanCost = reached.Sum(Cost) / Math.Max(1, Traced);
        ClippedChi2 = reached.Sum(residual => Math.Min(residual * residual, 2 * threshold * threshold)) / Math.Max(1, Traced);
    }

    public int Traced { get; }

    /// <summary>Chi-squared with blunders capped, so that a few cannot drive the model to fit noise elsewhere.</summary>
    public double ClippedChi2 { get; }

    /// <summary>The mean weighted square of errors that are truly Gaussian: a little under 1 if their tails are weighted down.</summary>
    public double ExpectedWeightedSquare => threshold < 3 ? 0.978 : 1;

    /// <summary>What the blunders add to the sum of weighted squares, beyond the 1 that each would add if it were a good pick.</summary>
    public double BlunderExcess => current.Where(IsBlunder).Sum(_ => threshold * threshold - 1);

    public static InversionStep Record(IForwardProblem problem, double[] timesS, int iteration, double stepLength)
    {
        var (count, squares, chi2) = (0, 0.0, 0.0);
        for (var i = 0; i < timesS.Length; i++)
        {
            var residual = problem.ObservedS[i] - timesS[i];
            if (double.IsFinite(residual))
            {
                count++;
                squares += residual * residual;
                chi2 += residual * residual / (problem.UncertaintiesS[i] * problem.UncertaintiesS[i]);
            }
        }

        return new(iteration, count, Math.Sqrt(squares / count), chi2 / count, stepLength);
    }

    /// <summary>What each pick's equation is multiplied by: one over its uncertainty, less for an outlier, and zero when lost.</summary>
    public double[] RowWeights() =>
        [.. current.Select((residual, i) => double.IsFinite(residual) ? Math.Min(1, threshold / Math.Abs(residual)) / problem.UncertaintiesS[i] : 0)];

    public bool IsBlunder(int pick) => IsBlunder(current[pick]);

    public double Of(double[] timesS)
    {
        var trial = Normalised(problem, timesS);
        var sum = 0.0;
        for (var i = 0; i < trial.Length; i++)
        {
            var wasReached = double.IsFinite(current[i]);
            var charge = LossSurcharge + (wasReached ? Math.Max(Cost(current[i]), meanCost) : meanCost);

            // A pick that is won back never costs more than it did while lost.
            sum += !double.IsFinite(trial[i]) ? charge : wasReached ? Cost(trial[i]) : Math.Min(charge, Cost(trial[i]));
        }

        return sum;
    }

    private static double[] Normalised(IForwardProblem problem, double[] timesS) =>
        [.. timesS.Select((time, i) => (problem.ObservedS[i] - time) / problem.UncertaintiesS[i])];

    private bool IsBlunder(double residual) => Math.Abs(residual) > 1.6 * threshold;

    private double Cost(double residual) => Math.Abs(residual) <= threshold ? residual * residual : threshold * threshold * (1 + 2 * Math.Log(Math.Abs(residual) / threshold));
}
