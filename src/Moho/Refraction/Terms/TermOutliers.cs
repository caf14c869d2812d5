using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>
/// Finds picks that disagree with the rest. A gross error spreads over its neighbours' residuals, so the worst are
/// set aside first and the others judged again.
/// </summary>
internal static class TermOutliers
{
    // The chance that a survey with only normal errors has any pick flagged.
    private const double FalseAlarm = 0.05;

    /// <returns>The outliers by index, each with whether it is ambiguous, and the fit in which they barely count.</returns>
    public static (Dictionary<int, bool> Flagged, TermFit Robust) Find(TermNetwork network, TermFit fit, double typicalTimeS, Func<double[], TermFit> refit, CancellationToken cancellation)
    {
        var flagged = new Dictionary<int, bool>();
        var original = fit.Weights;
        var maxPasses = Math.Clamp(2_000_000 / original.Length, 1, 40);
        for (var pass = 0; pass < maxPasses && fit.DegreesOfFreedom >= 3; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            var scores = fit.Residuals.Select((residual, i) => fit.Leverages[i] > 1 - 1e-6 || flagged.ContainsKey(i) ? double.NaN : Math.Abs(residual) * Math.Sqrt(fit.Weights[i] / (1 - fit.Leverages[i]))).ToArray();
            var (scale, limit) = Limit(scores, fit.DegreesOfFreedom - flagged.Count, 5e-5 * typicalTimeS);
            var suspects = Enumerable.Range(0, scores.Length).Where(i => scores[i] > limit).OrderByDescending(i => scores[i]).ToList();
            if (suspects.Count == 0)
            {
                break;
            }

            // The last pass takes every suspect, as a huge survey cannot afford more and hardly smears its errors.
            var chosen = pass == maxPasses - 1 ? suspects : Worst(suspects, scores, network);
            foreach (var (rank, pick) in chosen.Index())
            {
                flagged[pick] = (rank > 0 && AreTwins(scores[pick], scores[chosen[rank - 1]])) || (rank + 1 < chosen.Count && AreTwins(scores[pick], scores[chosen[rank + 1]]));
            }

            var weights = original.ToArray();
            foreach (var pick in flagged.Keys)
            {
                var leftOutS = fit.Residuals[pick] / Math.Max(1 - fit.Leverages[pick], 1e-6);
                weights[pick] = Math.Clamp(Math.Pow(scale / leftOutS, 2), 1e-9 * original[pick], original[pick]);
            }

            fit = refit(weights);
        }

        return (flagged, fit);
    }

    private static (double Scale, double Limit) Limit(double[] scores, int degrees, double floorS)
    {
        var testable = scores.Where(double.IsFinite).ToArray();
        if (degrees < 3 || testable.Length < 3)
        {
            return (floorS, double.PositiveInfinity);
        }

        // The scatter without the worst pick is the sharper test. The median is only 37 % efficient, but several outliers cannot hide behind it.
        var confidence = 1 - FalseAlarm / testable.Length;
        var floor = Math.Max(floorS, 1e-9);
        var withoutWorst = Math.Max(floor, Math.Sqrt(Math.Max(0, testable.Average(s => s * s) * degrees - Math.Pow(testable.Max(), 2)) / (degrees - 1)));
        var sharp = (Scale: withoutWorst, Limit: withoutWorst * Statistics.StudentFactor(degrees - 1, confidence));
        var median = Math.Max(floor, Statistics.RobustScale(testable));
        return degrees >= 20 && median * Statistics.StudentFactor(0.37 * degrees, confidence) is var limit && limit < sharp.Limit ? (median, limit) : sharp;
    }

    // Those within a factor of two of the largest of all, and the largest at both their sites; at either, when there are very many.
    private static List<int> Worst(List<int> suspects, double[] scores, TermNetwork network)
    {
        var largestAt = new Dictionary<int, double>();
        return suspects.FindAll(pick =>
        {
            var (a, b) = network.TermEnds[pick];
            largestAt.TryAdd(a, scores[pick]);
            largestAt.TryAdd(b, scores[pick]);
            bool leadsAtA = AreTwins(largestAt[a], scores[pick]), leadsAtB = AreTwins(largestAt[b], scores[pick]);
            return scores[pick] > scores[suspects[0]] / 2 && (suspects.Count > 200 ? leadsAtA || leadsAtB : leadsAtA && leadsAtB);
        });
    }

    // The two picks of a site that has no others always score alike.
    private static bool AreTwins(double a, double b) => Math.Abs(a - b) <= 1e-7 * a;
}
