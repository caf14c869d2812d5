using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>The velocity that the residuals in one window of range imply; null where they show no slope.</summary>
internal sealed record LocalVelocity(double FromKm, double ToKm, int Picks, Estimate? VelocityKmS);

/// <summary>The solution once one more line of shots is included. The solution is null while the network is undetermined.</summary>
/// <param name="TermShiftS">The rms difference between its terms and those from all the picks.</param>
internal sealed record StabilityStep(string Line, int Picks, Estimate? VelocityKmS, double? TermShiftS);

/// <summary>The theses' checks on a time-term solution, and its depths under uniform cover.</summary>
internal static class TermDiagnostics
{
    /// <summary>Smith's (1974) ratio cannot exceed the square root of one less than the number of picks.</summary>
    public const int FewestForMedianTest = 11;

    private const int MaxLines = 100;

    /// <summary>The picks that lie over three standard deviations from the median residual at either of their sites (Smith, 1974).</summary>
    public static IReadOnlyList<TimeTermResidual> MedianTest(TimeTermSolution solution)
    {
        // The residuals of an exact fit are rounding, whatever their pattern.
        const double LeastS = 1e-6;
        return [.. BySite(solution).Where(site => site.Count() >= FewestForMedianTest).SelectMany(site =>
        {
            var median = Statistics.Median(site.Select(residual => residual.ResidualS));
            var scatter = Math.Sqrt(site.Sum(residual => Math.Pow(residual.ResidualS - median, 2)) / (site.Count() - 1));
            return site.Where(residual => Math.Abs(residual.ResidualS - median) > Math.Max(3 * scatter, LeastS));
        }).DistinctBy(residual => residual.Pick, ReferenceEqualityComparer.Instance)];
    }

    /// <summary>A slope m in the residuals means a slowness of 1/V + m (Summers, 1982).</summary>
    public static IReadOnlyList<LocalVelocity> Trend(TimeTermSolution solution, IReadOnlyList<double> edgesKm)
    {
        if (edgesKm.Count < 2 || edgesKm.Zip(edgesKm.Skip(1)).Any(edge => edge.Second <= edge.First))
        {
            throw new InputException("The windows need two or more rising ranges for their edges, such as 10,40,70,100.");
        }

        var tested = solution.Residuals.Where(residual => residual.Leverage < 1 - 1e-6).ToList();
        return [.. edgesKm.Zip(edgesKm.Skip(1), (from, to) =>
        {
            (double RangeKm, double TimeS)[] points = [.. tested
                .Where(residual => residual.Pick.RangeKm >= from && (residual.Pick.RangeKm < to || residual.Pick.RangeKm == edgesKm[^1] && to == edgesKm[^1]))
                .Select(residual => (residual.Pick.RangeKm, residual.ResidualS + residual.Pick.RangeKm / solution.Velocity.Value))];
            var slowness = points.DistinctBy(point => point.RangeKm).Count() >= 3 ? LineFit.Of(points).SlownessSKm : default;
            return new LocalVelocity(from, to, points.Length, slowness.Value > 2 * slowness.StandardError ? slowness.Reciprocal() : null);
        })];
    }

    /// <summary>Adds the lines of shots one at a time, starting with those that hold a constraint and then the fullest (Smith, 1974).</summary>
    public static IReadOnlyList<StabilityStep> Stability(TimeTermSolution whole, Survey survey, TimeTermOptions options, CancellationToken cancellation)
    {
        var constrained = options.Ties.SelectMany(tie => new[] { tie.A, tie.B }).Concat(options.FixedTerms.Select(term => term.Site)).ToHashSet();
        var lines = whole.Residuals.Select(residual => residual.Pick).GroupBy(pick => survey.ShotOf(pick).Line ?? "(no line)")
            .OrderByDescending(line => line.Any(pick => constrained.Contains(pick.Shot))).ThenByDescending(line => line.Count()).ToList();
        if (lines.Count is < 2 or > MaxLines)
        {
            throw new InputException($"The stability test needs shots on 2 to {MaxLines} lines, and these are on {lines.Count}. Name them in the line column of sites.csv.");
        }

        var final = whole.Terms.ToLookup(term => (term.Site, term.Kind, term.TowardsAzimuthDeg), term => term.TermS.Value);
        return [.. lines.Select((line, last) =>
        {
            var picks = lines.Take(last + 1).SelectMany(included => included).ToList();
            try
            {
                var part = TimeTerms.Solve(picks, Among(options, picks), cancellation);
                var shifts = part.Terms.SelectMany(term => final[(term.Site, term.Kind, term.TowardsAzimuthDeg)].Select(termS => term.TermS.Value - termS));
                return new StabilityStep(line.Key, picks.Count, part.Velocity, Statistics.Rms(shifts));
            }
            catch (UndeterminedException)
            {
                return new StabilityStep(line.Key, picks.Count, null, null);
            }
        })];
    }

    /// <summary>Each term as a depth, perpendicular to the refractor. The error keeps the correlation between the term and the velocity.</summary>
    public static IReadOnlyList<Estimate> DepthsKm(TimeTermSolution solution, double coverKmS)
    {
        var slowness = solution.Velocity.Reciprocal();
        var delayPerKm = VerticalSlowness.Of(coverKmS, solution.Velocity.Value);
        if (!(delayPerKm > 0))
        {
            throw new InputException($"Depths need cover slower than the refractor, but {coverKmS} km/s lies over {solution.Velocity.Value:0.00}.");
        }

        return [.. solution.Terms.Select(term =>
        {
            var depthPerSlowness = (term.TermS.Value * slowness.Value / (delayPerKm * delayPerKm) - term.RangeLeverKm) / delayPerKm;
            var error = term.ErrorAtKnownVelocityS is { } errorS ? double.Hypot(errorS / delayPerKm, depthPerSlowness * (slowness.StandardError ?? 0)) : (double?)null;
            return new Estimate(term.TermS.Value / delayPerKm, error);
        })];
    }

    private static IEnumerable<IEnumerable<TimeTermResidual>> BySite(TimeTermSolution solution) =>
        solution.Residuals.GroupBy(residual => residual.Pick.Shot).Concat(solution.Residuals.GroupBy(residual => residual.Pick.Station));

    // A constraint on a site that has no picks yet cannot apply.
    private static TimeTermOptions Among(TimeTermOptions options, List<Pick> picks)
    {
        var names = picks.SelectMany(pick => new[] { pick.Shot, pick.Station, $"shot:{pick.Shot}", $"station:{pick.Station}" }).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return options with
        {
            Ties = [.. options.Ties.Where(tie => names.Contains(tie.A) && names.Contains(tie.B))],
            FixedTerms = [.. options.FixedTerms.Where(term => names.Contains(term.Site))],
            Unsplit = [.. options.Unsplit.Where(names.Contains)],
            PropagatesReadingErrors = false,
        };
    }
}
