using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>The same velocities averaged in each of the usual ways. The weighted means are null unless every velocity has an error.</summary>
/// <param name="Plain">With the standard error of the mean.</param>
/// <param name="ByError">Weighted by 1/σ, as Smith (1974) did.</param>
/// <param name="ByVariance">Weighted by 1/σ², with its error widened if the values disagree by more than their errors.</param>
public sealed record VelocityMeans(Estimate Plain, double? StandardDeviation, Estimate? ByError, Estimate? ByVariance);

/// <summary>One slope through several gathers, each with an intercept of its own.</summary>
/// <param name="Probability">Of slopes differing as much as these if they were truly equal (F test); null with no picks to spare.</param>
public sealed record CommonSlope(Estimate VelocityKmS, double? Probability);

/// <summary>Compares and combines lines that were fitted to different picks.</summary>
public static class LineComparison
{
    /// <summary>Welch's test: the slopes' difference in standard errors, and the chance of one so large if they were equal. Null without errors.</summary>
    public static (double Sigmas, double Probability)? Slopes(LineFit a, LineFit b)
    {
        if (a.SlownessSKm.StandardError is not { } errorA || b.SlownessSKm.StandardError is not { } errorB || errorA + errorB == 0)
        {
            return null;
        }

        var error = double.Hypot(errorA, errorB);
        var sigmas = (a.SlownessSKm.Value - b.SlownessSKm.Value) / error;
        var freedom = 1 / (Math.Pow(errorA / error, 4) / a.DegreesOfFreedom + Math.Pow(errorB / error, 4) / b.DegreesOfFreedom);
        return (sigmas, Statistics.StudentTail(sigmas, freedom));
    }

    public static VelocityMeans Average(IReadOnlyList<Estimate> velocities)
    {
        if (velocities.Count == 0)
        {
            throw new InputException("There are no velocities to average.");
        }

        double? deviation = velocities.Count > 1 ? Statistics.StandardDeviation([.. velocities.Select(v => v.Value)]) : null;
        var plain = new Estimate(velocities.Average(v => v.Value), deviation / Math.Sqrt(velocities.Count));
        if (!velocities.All(v => v.StandardError > 0))
        {
            return new(plain, deviation, null, null);
        }

        var best = WeightedMean(velocities, power: 2);
        var disagreement = velocities.Sum(v => Math.Pow((v.Value - best.Value) / v.StandardError!.Value, 2)) / Math.Max(1, velocities.Count - 1);
        return new(plain, deviation, WeightedMean(velocities, power: 1), best with { StandardError = best.StandardError * Math.Sqrt(Math.Max(1, disagreement)) });
    }

    /// <summary>The analysis of covariance, which takes the picks of all the gathers to be equally good.</summary>
    public static CommonSlope Pool(IReadOnlyList<LineFit> lines)
    {
        var spread = lines.Sum(line => line.Spread);
        var slowness = lines.Sum(line => line.Spread * line.SlownessSKm.Value) / spread;
        var within = lines.Sum(line => line.SumOfSquares);
        var between = lines.Sum(line => line.Spread * Math.Pow(line.SlownessSKm.Value - slowness, 2));
        int spare = lines.Sum(line => line.DegreesOfFreedom), slopes = lines.Count - 1;
        double? error = spare + slopes > 0 ? Math.Sqrt((within + between) / (spare + slopes) / spread) : null;
        return new(
            new Estimate(slowness, error).Reciprocal(),
            spare > 0 && slopes > 0 && within > 0 ? Statistics.FTail(between / slopes / (within / spare), slopes, spare) : null);
    }

    /// <summary>Holder's acceptance test: a correction is worth keeping only if the scatter about the line falls. Null for two picks.</summary>
    internal static bool? Accepts(LineFit uncorrected, LineFit corrected) => corrected.SigmaS is null ? null : corrected.SigmaS < uncorrected.SigmaS;

    private static Estimate WeightedMean(IReadOnlyList<Estimate> values, int power)
    {
        var terms = values.Select(v => (v.Value, Error: v.StandardError!.Value, Weight: Math.Pow(v.StandardError.Value, -power))).ToList();
        var total = terms.Sum(term => term.Weight);
        return new(terms.Sum(term => term.Weight * term.Value) / total, Math.Sqrt(terms.Sum(term => Math.Pow(term.Weight * term.Error, 2))) / total);
    }
}
