using Moho.Numerics;

namespace Moho.Rays.Flat;

/// <summary>
/// Fits times or slownesses with a slowness that is linear between knots and never rises with range, and so with a travel-time
/// curve through the origin that the Wiechert-Herglotz integral can take. The unknowns are the drops from knot to knot.
/// </summary>
internal sealed class SlownessCurve
{
    private readonly double[] knotsKm;
    private readonly double[][] rows;
    private readonly double[][] normal;

    /// <param name="weights">One over each datum's error.</param>
    /// <param name="areTimes">False when the data are slownesses.</param>
    public SlownessCurve(IReadOnlyList<double> rangesKm, IReadOnlyList<double> weights, bool areTimes, int intervals)
    {
        knotsKm = [.. Enumerable.Range(1, intervals).Select(k => Statistics.Quantile(rangesKm, (double)k / intervals)).Prepend(0).Distinct()];

        // With no picks near the shot, the delay of the cover needs an interval of its own.
        if (areTimes && intervals > 1 && rangesKm.Min() > 0 && rangesKm.Min() < knotsKm[1])
        {
            knotsKm = [0, rangesKm.Min(), .. knotsKm[1..]];
        }

        rows = [.. rangesKm.Select((range, i) => Basis(range, areTimes).Select(value => value * weights[i]).ToArray())];
        var columns = knotsKm.Select((_, k) => rows.Select(row => row[k]).ToArray()).ToArray();
        normal = [.. columns.Select(a => columns.Select(b => Vectors.Dot(a, b)).ToArray())];
    }

    public int Size => knotsKm.Length;

    public double[] Fit(double[] weightedData)
    {
        var rightSide = new double[Size];
        for (var i = 0; i < rows.Length; i++)
        {
            Vectors.AddScaled(rightSide, weightedData[i], rows[i]);
        }

        return NonNegative.Solve(normal, rightSide);
    }

    /// <summary>The same fit with the slowness free to rise; null if the data cannot give one.</summary>
    public LeastSquaresFit? FitFreely(double[] weightedData) => LeastSquares.Linear(rows, weightedData);

    public double[] WeightedValues(double[] drops) => [.. rows.Select(row => Vectors.Dot(row, drops))];

    public double VelocityAt(double[] drops, double rangeKm) => 1 / Vectors.Dot(Basis(rangeKm, false), drops);

    public double TimeAt(double[] drops, double rangeKm) => Vectors.Dot(Basis(rangeKm, true), drops);

    /// <summary>The curve at the knots and at even steps between them.</summary>
    public List<(double RangeKm, double VelocityKmS)> Sample(double[] drops)
    {
        var steps = Math.Max(3, 48 / Size);
        var ranges = knotsKm.Zip(knotsKm.Skip(1)).SelectMany(span => Interpolation.Spaced(span.First, span.Second, steps + 1).Skip(1)).Prepend(0);
        return [.. ranges.Select(range => (range, VelocityAt(drops, range)))];
    }

    // Each drop is a ramp from 1 to 0 across its interval; the last unknown is the slowness at the far end.
    private double[] Basis(double rangeKm, bool isIntegrated)
    {
        var basis = new double[Size];
        for (var k = 0; k + 1 < Size; k++)
        {
            var width = knotsKm[k + 1] - knotsKm[k];
            var crossed = Math.Clamp((rangeKm - knotsKm[k]) / width, 0, 1);
            basis[k] = isIntegrated ? Math.Min(rangeKm, knotsKm[k]) + width * crossed * (1 - crossed / 2) : 1 - crossed;
        }

        basis[^1] = isIntegrated ? rangeKm : 1;
        return basis;
    }
}
