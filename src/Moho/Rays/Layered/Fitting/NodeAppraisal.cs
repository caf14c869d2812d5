using Moho.Inversion;
using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>The linear error and resolution of each free node at the end of an inversion.</summary>
internal static class NodeAppraisal
{
    public static List<NodeEstimate> Of(LayeredProblem problem, ModelParameters parameters, GaussNewtonResult solved, LayeredInversionOptions options, bool isDense)
    {
        var jacobian = (SparseMatrix)solved.Prediction.Jacobian;
        var hits = new int[parameters.Count];
        for (var row = 0; row < jacobian.Rows; row++)
        {
            var (columns, values) = jacobian[row];
            for (var i = 0; i < columns.Length; i++)
            {
                hits[columns[i]] += Math.Abs(values[i]) * problem.ParameterScales[columns[i]] > 1e-6 * problem.UncertaintiesS[row] ? 1 : 0;
            }
        }

        var linear = isDense ? Linear(problem, jacobian, solved, options) : null;
        var start = parameters.ValuesIn(parameters.Start);
        return [.. parameters.Owners.Select((owner, i) =>
        {
            var (error, resolution) = linear?[i] ?? (double.NaN, double.NaN);
            var x = owner.Line.Line.Nodes.Count == 1 ? parameters.Start.XMaxKm : owner.Line.Line.Nodes[owner.Node].XKm;
            return new NodeEstimate(owner.Line.Kind, owner.Line.Index, x, start[i], new(solved.Parameters[i], hits[i] > 0 && isDense ? error : null), resolution, hits[i]) { PosteriorError = error };
        })];
    }

    private static (double Error, double Resolution)[] Linear(LayeredProblem problem, SparseMatrix jacobian, GaussNewtonResult solved, LayeredInversionOptions options)
    {
        var misfit = new Misfit(problem, solved.Prediction.TimesS, options.IsRobust);
        var widening = Math.Sqrt(Math.Max(1, misfit.ClippedChi2));
        var data = BoundedStep.Normal(jacobian, [.. misfit.RowWeights().Select(weight => weight / widening)]);
        var total = BoundedStep.Normal(problem.Regularisation, null);
        for (var i = 0; i < total.Length; i++)
        {
            Vectors.AddScaled(total[i], 1, data[i]);
            total[i][i] += Math.Max(options.Prior is null ? options.Damping : 0, 1e-6) / Math.Pow(problem.ParameterScales[i], 2);
        }

        var covariance = new Cholesky(total, 1e-15).Inverse();
        return [.. covariance.Select((row, i) => (Math.Sqrt(row[i]), Math.Clamp(row.Select((value, j) => value * data[Math.Max(i, j)][Math.Min(i, j)]).Sum(), 0, 1)))];
    }
}
