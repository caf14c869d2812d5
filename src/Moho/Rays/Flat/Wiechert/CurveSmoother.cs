using Moho.Numerics;

namespace Moho.Rays.Flat;

/// <summary>Chooses how much detail a rising velocity curve needs to fit the data, and draws other curves that fit as well.</summary>
internal sealed class CurveSmoother
{
    private static readonly int[] IntervalCounts = [1, 2, 3, 4, 6, 9, 13, 19, 28];
    private readonly double[] data;
    private readonly SlownessCurve best, richer, tester;
    private readonly double[] drops;
    private readonly double sigma, floorSigma;

    /// <param name="hasErrors">True when the weights are one over stated errors, which then set a floor to the scatter.</param>
    public CurveSmoother(List<(double RangeKm, double Value, double Weight)> points, bool areTimes, bool hasErrors)
    {
        double[] ranges = [.. points.Select(point => point.RangeKm)], weights = [.. points.Select(point => point.Weight)];
        if (ranges.Distinct().Count() < (areTimes ? 4 : 3))
        {
            throw new UndeterminedException("too-few-picks", $"A velocity curve needs {(areTimes ? "times at four" : "velocities at three")} or more different ranges.");
        }

        (AreTimes, data) = (areTimes, [.. points.Select(point => point.Value * point.Weight)]);
        var curves = IntervalCounts.Where(count => count == 1 || 2 * (count + 1) <= ranges.Length)
            .Select(count => new SlownessCurve(ranges, weights, areTimes, count)).ToList();

        // Akaike's criterion, corrected for small samples.
        double Score(SlownessCurve curve) => data.Length * Math.Log(Misfit(curve) + 1e-24) + 2.0 * curve.Size * data.Length / Math.Max(data.Length - curve.Size - 1, 0.5);
        best = curves.MinBy(Score)!;
        drops = best.Fit(data);

        // Trials get more freedom than the best curve needed, so the envelope also holds detail that the data cannot rule out.
        richer = curves[Math.Min(curves.IndexOf(best) + 1, curves.Count - 1)];
        sigma = Math.Max(Math.Sqrt(Misfit(best) / Math.Max(1, data.Length - best.Size)), hasErrors ? 1 : 0);
        floorSigma = hasErrors ? 1 : 1e-4 * Statistics.Rms(data);
        tester = curves[Math.Min(curves.Count - 1, 4)];
    }

    public bool AreTimes { get; }

    public List<(double RangeKm, double VelocityKmS)> Best() => best.Sample(drops);

    public double TimeAt(double rangeKm) => best.TimeAt(drops, rangeKm);

    public List<(double RangeKm, double VelocityKmS)> Trial(SeededRandom random) => richer.Sample(richer.Fit([.. data.Select(value => value + sigma * random.Normal())]));

    /// <summary>Where the velocity falls with range, if a curve that is free to do so fits far better; otherwise null.</summary>
    public string? Fall()
    {
        if (tester.FitFreely(data) is not { Sigma: { } freeSigma } free)
        {
            return null;
        }

        var variance = Math.Pow(Math.Max(freeSigma, floorSigma), 2);
        var excess = Math.Min(Misfit(tester), Misfit(best)) - free.SumOfSquares;
        if (excess < 0.5 * free.SumOfSquares || Statistics.FTail(excess / tester.Size / variance, tester.Size, free.DegreesOfFreedom) > 0.01)
        {
            return null;
        }

        var curve = tester.Sample(free.Parameters);
        var (from, to) = curve.SelectMany((a, i) => curve.Skip(i).Select(b => (a, b))).MaxBy(pair => 1 / pair.b.VelocityKmS - 1 / pair.a.VelocityKmS);
        return $"between {from.RangeKm:G3} and {to.RangeKm:G3} km, to {to.VelocityKmS:0.00} km/s";
    }

    private double Misfit(SlownessCurve curve) => curve.WeightedValues(curve.Fit(data)).Zip(data, (a, b) => (a - b) * (a - b)).Sum();
}
