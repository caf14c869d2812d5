using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>The velocity between two of the sites on a reversed line.</summary>
/// <param name="XKm">Midway between the two, from end A.</param>
/// <param name="MeanRangeKm">The mean of the four ranges, against which the velocity is plotted for a Wiechert inversion.</param>
public sealed record PairVelocity(string First, string Second, double XKm, double MeanRangeKm, Estimate VelocityKmS);

/// <summary>
/// Hagedoorn's minus times on a straight or crooked line: the difference of a site's times to the two ends, against
/// the difference of its true ranges. The site's own delay cancels, and the slope is the refractor's slowness.
/// </summary>
/// <param name="Fit">Its residuals follow the order of the line's common sites.</param>
public sealed record MinusTimes(ReversedLine Line, LineFit Fit, IReadOnlyList<Warning> Warnings)
{
    internal const int MostSitesForPairs = 1000;

    public Estimate VelocityKmS => Fit.VelocityKmS;

    /// <exception cref="UndeterminedException">Fewer than two sites have both times, or the minus times do not rise.</exception>
    public static MinusTimes Of(ReversedLine line)
    {
        var fit = LineFit.TryOf([.. line.Common.Select(Point)]) ?? throw new UndeterminedException(
            "unreversed", $"Minus times need two or more places between {line.A} and {line.B} with the refractor's arrival at both, and there {(line.Common.Count == 0 ? "is none" : "is one")}. Choose other ends or another phase.");
        return new(line, fit, [.. line.Warnings, .. fit.Caveats()]);
    }

    /// <summary>Every pair of gathers whose minus times give a velocity.</summary>
    public static IReadOnlyList<MinusTimes> All(Survey survey, bool keepsOffEnd = false) =>
        ReversedLine.All(survey, keepsOffEnd).Where(line => LineFit.TryOf([.. line.Common.Select(Point)]) is { SlownessSKm.Value: > 0 }).Select(Of).ToList() is { Count: > 0 } found
            ? found
            : throw new UndeterminedException("unreversed", "No two gathers have two or more sites in common between them, so there are no minus times. Try another phase, or --off-end.");

    /// <summary>The sum of squared departures of the minus times from their mean, at each trial velocity (after Armour 1977).</summary>
    public IReadOnlyList<(double VelocityKmS, double SumOfSquaresS2)> Scan(IEnumerable<double> velocitiesKmS) =>
        [.. velocitiesKmS.Select(velocity => (velocity, Fit.SumOfSquares + Fit.Spread * Math.Pow(1 / velocity - Fit.SlownessSKm.Value, 2)))];

    /// <summary>The velocity from each pair of sites whose minus times rise. Close pairs are noisy.</summary>
    /// <param name="pickErrorS">By default it comes from the scatter of the minus times.</param>
    public IReadOnlyList<PairVelocity> Pairs(double? pickErrorS = null)
    {
        if (Line.Common.Count > MostSitesForPairs)
        {
            throw new InputException($"Pairs are formed for up to {MostSitesForPairs:N0} sites, and {Line.A} and {Line.B} share {Line.Common.Count:N0}. Select fewer.");
        }

        var error = pickErrorS ?? Fit.SigmaS / Math.Sqrt(2);
        var pairs = new List<PairVelocity>();
        foreach (var (index, first) in Line.Common.Index())
        {
            foreach (var second in Line.Common.Skip(index + 1))
            {
                var gapKm = Point(second).RangeKm - Point(first).RangeKm;
                var slowness = new Estimate((Point(second).TimeS - Point(first).TimeS) / gapKm, 2 * error / Math.Abs(gapKm));
                if (slowness.Value > 0 && double.IsFinite(slowness.Value))
                {
                    var meanRange = (first.ToA.RangeKm + first.ToB.RangeKm + second.ToA.RangeKm + second.ToB.RangeKm) / 4;
                    pairs.Add(new(first.Id, second.Id, (first.XKm + second.XKm) / 2, meanRange, slowness.Reciprocal()));
                }
            }
        }

        return pairs;
    }

    internal static (double RangeKm, double TimeS) Point(CommonSite site) => (site.ToA.RangeKm - site.ToB.RangeKm, site.ToA.TimeS - site.ToB.TimeS);
}
