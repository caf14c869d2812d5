using Moho.Numerics;

namespace Moho.Inversion;

internal sealed record LsqrResult(double[] Solution, int Iterations, bool Converged);

/// <summary>The sparse least-squares method of Paige and Saunders (1982).</summary>
internal static class Lsqr
{
    /// <summary>Minimises |A x - b|² + damping² |x|², until the gradient has fallen by the tolerance.</summary>
    public static LsqrResult Solve(
        ILinearOperator matrix, ReadOnlySpan<double> rightSide, double damping = 0, double tolerance = 1e-6, int maxIterations = 1000, CancellationToken cancellation = default)
    {
        var basis = new Bidiagonalisation(matrix, rightSide);
        var solution = new double[matrix.Columns];
        var direction = (double[])basis.Right.Clone();
        var rotations = new LsqrRotations(basis.Alpha, basis.Beta, damping);
        var iterations = 0;
        while (rotations.RelativeGradient > tolerance && iterations < maxIterations)
        {
            cancellation.ThrowIfCancellationRequested();
            basis.Advance();
            var (stepLength, carry) = rotations.Advance(basis.Alpha, basis.Beta);
            Vectors.AddScaled(solution, stepLength, direction);
            Bidiagonalisation.Scale(direction, -carry);
            Vectors.AddScaled(direction, 1, basis.Right);
            iterations++;
        }

        return new(solution, iterations, rotations.RelativeGradient <= tolerance);
    }
}

/// <summary>The plane rotations by which LSQR solves its damped bidiagonal system, one column at a time.</summary>
internal struct LsqrRotations(double firstAlpha, double firstBeta, double damping)
{
    private readonly double firstGradient = firstAlpha * firstBeta;
    private double rhoBar = firstAlpha;
    private double phiBar = firstBeta;

    /// <summary>The gradient of the objective, as a fraction of that at the start.</summary>
    public readonly double RelativeGradient => firstGradient > 0 ? Math.Abs(rhoBar * phiBar) / firstGradient : 0;

    /// <summary>How far to go along the present direction, and how much of it to take from the next.</summary>
    public (double StepLength, double Carry) Advance(double alpha, double beta)
    {
        var damped = Math.Sqrt(rhoBar * rhoBar + damping * damping);
        phiBar *= rhoBar / damped;
        var rho = Math.Sqrt(damped * damped + beta * beta);
        double cos = damped / rho, sin = beta / rho;
        var phi = cos * phiBar;
        rhoBar = -cos * alpha;
        phiBar *= sin;
        return (phi / rho, sin * alpha / rho);
    }
}
