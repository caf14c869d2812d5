using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>Turns a fit into each site's term with its several kinds of error.</summary>
internal static class TermErrors
{
    private const long MaxReadingWork = 200_000_000;

    /// <param name="assumedSigmaS">The scatter of a pick, in place of the fit's own.</param>
    public static List<TimeTerm> Describe(TermNetwork network, TermFit fit, IReadOnlyList<Pick> picks, TimeTermOptions options, double? assumedSigmaS = null)
    {
        double[] terms = [.. fit.Terms], variances = [.. fit.TermVariances];
        var levers = fit.Levers.Select(column => column.ToArray()).ToArray();
        var ruleErrors = Balance(network, fit, terms, levers, variances);
        var squares = new double[network.TermCount];
        var counts = new int[network.TermCount];
        foreach (var (pick, (a, b)) in network.TermEnds.Index())
        {
            var square = fit.Weights[pick] * fit.Residuals[pick] * fit.Residuals[pick];
            (squares[a], counts[a]) = (squares[a] + square, counts[a] + 1);
            (squares[b], counts[b]) = a == b ? (squares[b], counts[b]) : (squares[b] + square, counts[b] + 1);
        }

        var reading = options.PropagatesReadingErrors ? ReadingErrors(network, fit, picks) : null;
        return [.. network.Sites.Select(site =>
        {
            var k = site.Term;
            double? Error(double unitVariance) => (assumedSigmaS ?? fit.Sigma) is { } sigma ? Math.Sqrt(sigma * sigma * Math.Max(unitVariance, 0) + ruleErrors[k] * ruleErrors[k]) : null;
            return new TimeTerm(site.Key.Id, site.Key.Kind, new(terms[k], Error(variances[k] + fit.SlownessVariance(levers, k))), site.Picks)
            {
                TowardsAzimuthDeg = site.TowardsAzimuthDeg,
                IsFixed = network.FixedS[k] is not null,
                BerryWestErrorS = counts[k] > 1 ? Math.Sqrt(squares[k] / (counts[k] * (counts[k] - 1.0))) : null,
                ErrorAtKnownVelocityS = Error(variances[k]),
                RangeLeverKm = levers[0][k],
                ReadingError = reading?[k],
            };
        })];
    }

    /// <summary>
    /// Shifts each floating network so that its two sides have equal mean terms, carrying the variances along.
    /// Returns the error of that rule for each term.
    /// </summary>
    private static double[] Balance(TermNetwork network, TermFit fit, double[] terms, double[][] levers, double[] variances)
    {
        var floating = network.Subnetworks.Where(part => part.IsFloating).Select(part => part.Sites.Select(site => site.Term).Distinct().ToArray()).ToList();
        var (sides, imbalance, ruleErrors) = (network.Sides, new double[terms.Length], new double[terms.Length]);
        foreach (var members in floating)
        {
            var perSide = members.CountBy(term => sides[term]).ToDictionary();
            Array.ForEach(members, term => imbalance[term] = sides[term] / (2.0 * perSide[sides[term]]));
        }

        var covariance = floating.Count > 0 ? fit.Equations.Solve(imbalance) : imbalance;
        foreach (var members in floating)
        {
            double Shift(double[] values) => members.Sum(term => imbalance[term] * values[term]);
            foreach (var values in levers.Append(terms))
            {
                var shift = Shift(values);
                Array.ForEach(members, term => values[term] -= sides[term] * shift);
            }

            // Shots and stations differ systematically (sea and land, say), so averaging does not shrink this error.
            var spread = Statistics.StandardDeviation([.. members.Select(term => terms[term])]);
            var ruleError = double.Hypot(spread / Math.Sqrt(2), 0.08 * members.Average(term => terms[term]));
            var shiftVariance = Shift(covariance);
            foreach (var term in members)
            {
                variances[term] += shiftVariance - 2 * sides[term] * covariance[term];
                ruleErrors[term] = ruleError;
            }
        }

        return ruleErrors;
    }

    // Swinburn (1975): each term is a weighted sum of the times, so their stated errors add through those weights.
    private static (double, double)[] ReadingErrors(TermNetwork network, TermFit fit, IReadOnlyList<Pick> picks)
    {
        if (picks.Any(pick => pick.UncertaintyS is null) || network.Subnetworks.Any(part => part.IsFloating) || (long)picks.Count * network.TermCount > MaxReadingWork)
        {
            throw new InputException($"Reading errors need an uncertainty_s for every pick, a tied network, and picks × sites below {MaxReadingWork:N0}.");
        }

        return [.. Enumerable.Range(0, network.TermCount).Select(term =>
        {
            var unit = new double[network.TermCount];
            unit[term] = 1;
            var column = fit.Equations.Solve(unit);
            var effects = network.TermEnds.Select((ends, i) => Math.Abs(column[ends.A] + column[ends.B]) * fit.Weights[i] * picks[i].UncertaintyS!.Value).ToArray();
            return (Math.Sqrt(Vectors.Dot(effects, effects)), effects.Sum());
        })];
    }
}
