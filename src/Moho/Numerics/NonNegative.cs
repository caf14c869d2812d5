namespace Moho.Numerics;

/// <summary>Least squares in which no unknown may be negative, by Lawson and Hanson's active sets.</summary>
internal static class NonNegative
{
    /// <param name="normal">The full normal matrix, of a few dozen unknowns at most.</param>
    public static double[] Solve(double[][] normal, double[] rightSide)
    {
        var x = new double[rightSide.Length];
        var free = new List<int>();
        for (var step = 0; step < 3 * x.Length; step++)
        {
            double Pull(int i) => (rightSide[i] - Vectors.Dot(normal[i], x)) / Math.Sqrt(normal[i][i]);
            var next = Enumerable.Range(0, x.Length).Where(i => normal[i][i] > 0 && !free.Contains(i)).DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : Pull(i));
            if (next < 0 || !(Pull(next) > 1e-13 * Math.Abs(rightSide[next]) / Math.Sqrt(normal[next][next])))
            {
                break;
            }

            free.Add(next);
            while (!MoveFreeUnknowns(normal, rightSide, x, free))
            {
                free.RemoveAll(i => x[i] <= 0);
            }
        }

        return x;
    }

    // Goes towards the unconstrained solution, stopping where an unknown reaches zero. True if it got all the way.
    private static bool MoveFreeUnknowns(double[][] normal, double[] rightSide, double[] x, List<int> free)
    {
        var target = new Cholesky([.. free.Select(i => free.Select(j => normal[i][j]).ToArray())], 1e-14).Solve([.. free.Select(i => rightSide[i])]);
        var (fraction, blocker) = (1.0, -1);
        for (var k = 0; k < free.Count; k++)
        {
            if (target[k] < 0 && x[free[k]] / (x[free[k]] - target[k]) is var room && room <= fraction)
            {
                (fraction, blocker) = (room, k);
            }
        }

        for (var k = 0; k < free.Count; k++)
        {
            x[free[k]] = k == blocker ? 0 : double.Lerp(x[free[k]], target[k], fraction);
        }

        return blocker < 0;
    }
}
