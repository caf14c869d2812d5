using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>
/// One weighted least-squares solution of time = term + term + Σ slowness × path. As in Berry and West (1966), terms are
/// fitted to the times and to each path column apart, and the slownesses come from what those fits leave over.
/// </summary>
internal sealed class TermFit
{
    /// <param name="paths">Columns that multiply the unknown slownesses; the first is the range.</param>
    /// <param name="fixedSlowness">Holds the first slowness.</param>
    public TermFit(TermNetwork network, double[] timesS, double[][] paths, double[] weights, double? fixedSlowness)
    {
        var held = network.Held();
        (Weights, Equations) = (weights, new(network.TermEnds, held, weights));
        var fixedTerms = network.FixedS.Select(value => value ?? 0).ToArray();
        var free = Equations.Remainder(timesS, fixedTerms);
        Terms = Equations.Fit(free);
        Residuals = Equations.Remainder(free, Terms);
        Vectors.AddScaled(Terms, 1, fixedTerms);
        Levers = [.. paths.Select(Equations.Fit)];
        Unexplained = [.. paths.Select((path, k) => Equations.Remainder(path, Levers[k]))];

        var normal = Unexplained.Select(a => Unexplained.Select(b => WeightedDot(a, b)).ToArray()).ToArray();
        var rightSide = Unexplained.Select(column => WeightedDot(column, Residuals)).ToArray();

        // A path column that the terms match to a part in 30,000 of its size tells nothing that range errors could not.
        var sizes = paths.Select(path => WeightedDot(path, path)).ToArray();
        var whole = new Cholesky([.. normal.Select(line => line.ToArray())], 1e-9, sizes);
        FreeSlowness = whole.Solve(rightSide)[0];
        Curvature = whole.Dependent.Contains(0) ? 0 : 1 / whole.Inverse()[0][0];
        if (fixedSlowness is { } slowness)
        {
            Vectors.AddScaled(rightSide, -slowness, normal[0]);
            Array.Clear(normal[0]);
            Array.ForEach(normal, line => line[0] = 0);
        }

        var factor = new Cholesky(normal, 1e-9, sizes);
        Unresolved = [.. factor.Dependent.Where(k => k > 0 || fixedSlowness is null)];
        (Slownesses, UnitCovariance) = (factor.Solve(rightSide), factor.Inverse());
        Slownesses[0] = fixedSlowness ?? Slownesses[0];
        for (var k = 0; k < paths.Length; k++)
        {
            Vectors.AddScaled(Terms, -Slownesses[k], Levers[k]);
            Vectors.AddScaled(Residuals, -Slownesses[k], Unexplained[k]);
        }

        SumOfSquares = WeightedDot(Residuals, Residuals);
        Unknowns = held.Count(isHeld => !isHeld) + factor.Rank;
        (TermVariances, Leverages) = Equations.Variances();
        for (var pick = 0; pick < Leverages.Length; pick++)
        {
            Leverages[pick] = Math.Clamp(weights[pick] * (Leverages[pick] + SlownessVariance(Unexplained, pick)), 0, 1);
        }
    }

    public TermEquations Equations { get; }

    public double[] Weights { get; }

    public double[] Terms { get; }

    /// <summary>For unit variance and known slownesses.</summary>
    public double[] TermVariances { get; }

    /// <summary>For each path column, the terms fitted to it: F.</summary>
    public double[][] Levers { get; }

    /// <summary>For each path column, what those terms leave over: D.</summary>
    public double[][] Unexplained { get; }

    public double[] Slownesses { get; }

    public double[][] UnitCovariance { get; }

    /// <summary>The path columns whose slowness the picks cannot give.</summary>
    public int[] Unresolved { get; }

    /// <summary>The first slowness as it would be if not held.</summary>
    public double FreeSlowness { get; }

    /// <summary>How fast the sum of squares grows with the square of a change in that slowness: ΣD².</summary>
    public double Curvature { get; }

    public double[] Residuals { get; }

    public double[] Leverages { get; }

    public double SumOfSquares { get; }

    public int Unknowns { get; }

    public int DegreesOfFreedom => Residuals.Length - Unknowns;

    public double? Sigma => DegreesOfFreedom > 0 ? Math.Sqrt(SumOfSquares / DegreesOfFreedom) : null;

    /// <summary>The unit variance of Σ slowness × column, at one index of the columns.</summary>
    public double SlownessVariance(double[][] columns, int index)
    {
        var sum = 0.0;
        for (var k = 0; k < columns.Length; k++)
        {
            for (var l = 0; l < columns.Length; l++)
            {
                sum += columns[k][index] * UnitCovariance[k][l] * columns[l][index];
            }
        }

        return sum;
    }

    /// <summary>A function of the slownesses, with its error.</summary>
    public Estimate Derive(Func<double[], double> function)
    {
        var unit = ErrorPropagation.Correlated(function, Slownesses, UnitCovariance);
        return unit with { StandardError = unit.StandardError * Sigma };
    }

    private double WeightedDot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += Weights[i] * a[i] * b[i];
        }

        return sum;
    }
}
