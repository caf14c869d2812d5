using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>
/// A damped step that knows the model's bounds. One that ignored them would count on layers crossing, and be spoilt when mended.
/// Bounds that a trial step breaks are added to the normal equations as stiff springs, and it is solved again.
/// </summary>
internal sealed class BoundedStep(LayeredProblem problem, double[] reference, double damping) : IStepRule
{
    private const int Rounds = 6;
    private readonly DampedStep penalty = new(problem, reference);
    private double boost;
    private int failures;

    /// <summary>The lower triangle of the sum of each row times itself and its squared weight.</summary>
    public static double[][] Normal(SparseMatrix rows, double[]? weights)
    {
        var normal = Cholesky.Zeros(rows.Columns);
        for (var row = 0; row < rows.Rows; row++)
        {
            AddOuter(normal, rows[row], weights is null ? 1 : weights[row] * weights[row]);
        }

        return normal;
    }

    public double[] Step(InversionState state, CancellationToken cancellation)
    {
        var (weights, values, count) = (state.Misfit.RowWeights(), state.Parameters, state.Parameters.Length);
        var (normal, gradient) = (Normal((SparseMatrix)state.Prediction.Jacobian, weights), new double[count]);
        state.Prediction.Jacobian.MultiplyTransposed([.. state.WeightedResiduals(weights).Select((residual, i) => residual * weights[i])], gradient);
        double[] departure = [.. values.Select((value, i) => value - reference[i])];
        for (var row = 0; row < problem.Regularisation.Rows; row++)
        {
            AddSpring(normal, gradient, problem.Regularisation[row], 1, new Bound(problem.Regularisation[row], 0).Shortfall(departure));
        }

        // The boost is in proportion to each diagonal, so that it bites however many picks there are.
        for (var i = 0; i < count; i++)
        {
            normal[i][i] = normal[i][i] * (1 + boost) + Math.Max(damping, 1e-6) / Math.Pow(problem.ParameterScales[i], 2);
        }

        var (stiffness, active) = (normal.Select((row, i) => 1e3 * row[i]).ToArray(), new HashSet<int>());
        for (var round = 1; ; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var step = new Cholesky([.. normal.Select(row => (double[])row.Clone())], 1e-14).Solve(gradient);
            double[] trial = [.. values.Select((value, i) => value + step[i])];
            var broken = problem.Bounds.All.Index().Where(bound => !active.Contains(bound.Index)).Select(bound => (bound.Index, Bound: bound.Item, By: bound.Item.Shortfall(trial)))
                .Where(bound => bound.By > 1e-9).OrderByDescending(bound => bound.By).DistinctBy(bound => string.Join(',', bound.Bound.Row.Columns)).ToList();
            if (broken.Count == 0 || round == Rounds)
            {
                return step;
            }

            foreach (var (index, bound, _) in broken)
            {
                active.Add(index);
                AddSpring(normal, gradient, bound.Row, bound.Row.Columns.Max(column => stiffness[column]), bound.Shortfall(values));
            }
        }
    }

    public double Penalty(double[] parameters) => penalty.Penalty(parameters);

    public bool Learn(double stepLength)
    {
        failures = stepLength > 0 ? 0 : failures + 1;
        boost = stepLength == 1 ? boost / 4 : Math.Max(boost, 5e-4) * (stepLength > 0 ? 4 : 30);
        return failures <= 1;
    }

    private static void AddSpring(double[][] normal, double[] gradient, SparseRow row, double stiffness, double stretch)
    {
        AddOuter(normal, row, stiffness);
        for (var i = 0; i < row.Columns.Length; i++)
        {
            gradient[row.Columns[i]] += stiffness * stretch * row.Values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOuter(double[][] normal, SparseRow row, double weight)
    {
        var (columns, values) = row;
        for (var i = 0; i < columns.Length && weight > 0; i++)
        {
            var scaled = weight * values[i];
            for (var j = 0; j <= i; j++)
            {
                normal[Math.Max(columns[i], columns[j])][Math.Min(columns[i], columns[j])] += scaled * values[j];
            }
        }
    }
}
