using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Inversion;

/// <summary>The solution for one damping, in the coordinates of a <see cref="ProjectedProblem"/>.</summary>
/// <param name="Misfit">|A x - b|².</param>
/// <param name="Objective">The misfit plus damping² |x|².</param>
/// <param name="Shortfall">A bound on how much lower the objective could go with more vectors.</param>
internal sealed record ProjectedSolution(double Damping, double[] Coordinates, double Misfit, double Objective, double Shortfall);

/// <summary>
/// LSQR with its vectors kept. They do not depend on the damping, so once they are built any damping can be tried at almost no cost.
/// </summary>
internal sealed class ProjectedProblem
{
    private readonly Bidiagonalisation basis;
    private readonly int mostVectors;
    private readonly List<double> alphas = [];
    private readonly List<double> betas = [];

    public ProjectedProblem(ILinearOperator matrix, ReadOnlySpan<double> rightSide)
    {
        basis = new(matrix, rightSide, keepsVectors: true);
        mostVectors = Math.Min(400, Math.Min(matrix.Rows, matrix.Columns));
        alphas.Add(basis.Alpha);
        betas.Add(basis.Beta);
    }

    public int Size => alphas.Count - 1;

    /// <summary>True when the vectors already span all that the data can reach, or are as many as may be kept.</summary>
    public bool IsExhausted => Size >= mostVectors || !(alphas[^1] > 1e-9 * alphas[0]) || (Size > 0 && !(betas[^1] > 1e-9 * alphas[0]));

    public void Grow(CancellationToken cancellation)
    {
        for (var vectors = Math.Max(8, Size / 5); vectors > 0 && !IsExhausted; vectors--)
        {
            cancellation.ThrowIfCancellationRequested();
            basis.Advance();
            alphas.Add(basis.Alpha);
            betas.Add(basis.Beta);
        }
    }

    /// <summary>Solves the tridiagonal normal equations of the bidiagonal matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ProjectedSolution Solve(double damping)
    {
        var size = Size;
        double[] pivots = new double[size], y = new double[size + 1];
        for (var i = 0; i < size; i++)
        {
            var coupling = alphas[i] * betas[i];
            var multiplier = i == 0 ? 0 : coupling / pivots[i - 1];
            pivots[i] = alphas[i] * alphas[i] + betas[i + 1] * betas[i + 1] + damping * damping - multiplier * coupling;
            y[i] = i == 0 ? coupling : -multiplier * y[i - 1];
        }

        double misfit = 0, length = 0;
        for (var i = size - 1; i >= 0; i--)
        {
            y[i] = (y[i] - alphas[i + 1] * betas[i + 1] * y[i + 1]) / pivots[i];
            var residual = betas[i + 1] * y[i] + alphas[i + 1] * y[i + 1];
            misfit += residual * residual;
            length += y[i] * y[i];
        }

        misfit += Math.Pow(alphas[0] * y[0] - betas[0], 2);
        var gradient = alphas[size] * betas[size] * (size > 0 ? y[size - 1] : 1);
        return new(damping, y, misfit, misfit + damping * damping * length, gradient * gradient / (damping * damping));
    }

    /// <summary>Adds the solution, in the space of the unknowns, to a vector.</summary>
    public void AddTo(Span<double> vector, ProjectedSolution solution)
    {
        for (var i = 0; i < Size; i++)
        {
            Vectors.AddScaled(vector, solution.Coordinates[i], basis.Rights[i]);
        }
    }
}
