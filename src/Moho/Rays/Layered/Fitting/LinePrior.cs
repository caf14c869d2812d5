using Moho.Inversion;
using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>How far a line may be from its reference: as a whole, and from place to place, smoothly over some distance.</summary>
internal sealed record LinePrior(double Overall, double Local, double LengthKm)
{
    /// <summary>Rows whose sum of squares is the prior's penalty: the inverse of the Cholesky factor of a Matérn 3/2 covariance.</summary>
    public IEnumerable<SparseRow> Rows(IReadOnlyList<(int Column, double XKm)> nodes)
    {
        double Covariance(int i, int j)
        {
            var apart = Math.Sqrt(3) * Math.Abs(nodes[i].XKm - nodes[j].XKm) / LengthKm;
            return Overall * Overall + Local * Local * ((1 + apart) * Math.Exp(-apart) + (i == j ? 1e-4 : 0));
        }

        // Row i is the error of predicting node i from those before it, which the last column of their inverse covariance gives.
        for (var count = 1; count <= nodes.Count; count++)
        {
            var unit = new double[count];
            unit[^1] = 1;
            var column = new Cholesky([.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, i + 1).Select(j => Covariance(i, j)).ToArray())]).Solve(unit);
            yield return new([.. nodes.Take(count).Select(node => node.Column)], [.. column.Select(value => value / Math.Sqrt(column[^1]))]);
        }
    }
}
