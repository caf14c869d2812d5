using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>
/// The time-term method of Willmore and Bancroft (1960): each time is range / velocity plus a delay at either end.
/// It assumes gentle dips, and a delay that does not depend on the direction of the ray.
/// </summary>
public static class TimeTerms
{
    private const int MaxDipPasses = 60;

    /// <summary>Solves for one refractor's velocity and every site's term.</summary>
    /// <exception cref="UndeterminedException">The network is untied or unreversed; the message names the cure.</exception>
    public static TimeTermSolution Solve(IEnumerable<Pick> picks, TimeTermOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var used = Select(picks, options);
        var warnings = new List<Warning>();
        var network = new TermNetwork(used, options, warnings);
        var law = new VelocityLaw(options);
        double[] times = [.. used.Select(pick => pick.TimeS)];
        var paths = law.Columns(used);
        TermFit Fit(double[] weights) => new(network, times, paths, weights, 1 / options.VelocityKmS);

        var fit = Fit(Weights(used, options, warnings));
        RequireDetermined(network, fit, law, used, options, warnings);
        int? dipPasses = null;
        if (options.DipCoverVelocityKmS is { } coverKmS)
        {
            var (level, weights) = (paths, fit.Weights);
            (fit, dipPasses) = IterateDip(network, fit, used, coverKmS, cosines =>
            {
                paths = [.. level.Select(column => column.Zip(cosines, (length, cosine) => length * cosine).ToArray())];
                return Fit(weights);
            });
        }

        var (flagged, robust) = TermOutliers.Find(network, fit, times.Average(), Fit, cancellation);
        fit = options.IsRobust ? robust : fit;
        RequireResolved(fit, law, used, options, flagged.Count > 0 && !options.IsRobust);
        var solution = Describe(network, fit, used, options) with
        {
            Outliers = [.. flagged.Select(entry => new TimeTermOutlier(used[entry.Key], robust.Residuals[entry.Key], entry.Value)).OrderByDescending(outlier => Math.Abs(outlier.ResidualS))],
            DipPasses = dipPasses,
        };
        solution = law.Describe(solution, fit, used, warnings);
        WarnOfWeakness(solution, fit, used, options, warnings);
        return solution with { Warnings = warnings };
    }

    /// <summary>The picks within the range window, after checking the options.</summary>
    internal static List<Pick> Select(IEnumerable<Pick> picks, TimeTermOptions options)
    {
        if (options.VelocityKmS is <= 0 || options.DipCoverVelocityKmS is <= 0)
        {
            throw new InputException("A velocity must be above zero.");
        }

        var used = picks.Where(pick => !pick.Excluded && pick.RangeKm >= options.MinRangeKm && pick.RangeKm <= options.MaxRangeKm).ToList();
        return used.Count == 0 ? throw new InputException("No picks are left to solve. Check the phase name and the range window.")
            : used.Find(pick => !double.IsFinite(pick.TimeS)) is { } untimed ? throw new InputException($"The pick from {untimed.Shot} to {untimed.Station} has no time.")
            : used;
    }

    /// <summary>Refuses a layout that no times could make determinate, and warns of one that leans on its constraints.</summary>
    internal static void RequireDetermined(TermNetwork network, TermFit fit, VelocityLaw law, IReadOnlyList<Pick> picks, TimeTermOptions options, List<Warning> warnings)
    {
        var isUntied = network.Subnetworks.Any(part => part.IsFloating);
        var isRefused = isUntied && (!options.BalancesUntied || options.SplitAzimuthDeg is not null);
        if (fit.Unresolved is [var column, ..])
        {
            throw new UndeterminedException(column == 0 ? "unreversed" : "velocity-undetermined", law.Undetermined(column, picks) + (isRefused ? $" {NetworkAdvice.Untied(network, picks, options)}" : ""));
        }

        if (isRefused)
        {
            throw new UndeterminedException(network.Subnetworks.Count > 1 && options.SplitAzimuthDeg is null ? "disconnected" : "untied", NetworkAdvice.Untied(network, picks, options));
        }

        if (isUntied)
        {
            warnings.Add(new("balanced", "With no tie, the mean shot term was set equal to the mean station term. The velocity is unaffected; the terms' errors are widened to allow for it."));
        }

        if (network.Subnetworks.Count > 1 && options.SplitAzimuthDeg is null)
        {
            warnings.Add(new("disconnected", $"{NetworkAdvice.Disconnected(network)} They share the velocity, but the level of each one's terms rests on its own constraint."));
        }

        if (options.VelocityKmS is null && DataShare(network, fit, picks, options) is < 0.2 and var share)
        {
            warnings.Add(new("velocity-dictated", NetworkAdvice.Dictated(picks, share)));
        }
    }

    /// <summary>Scaled to average one, so that sigma stays in seconds.</summary>
    internal static double[] Weights(IReadOnlyList<Pick> picks, TimeTermOptions options, List<Warning> warnings)
    {
        var stated = options.IsWeighted ? picks.Select(pick => pick.UncertaintyS).OfType<double>().Where(uncertainty => uncertainty > 0).ToList() : [1];
        if (stated.Count == 0)
        {
            throw new InputException("Weights need uncertainties, and these picks have none. Add an uncertainty_s column.");
        }

        if (options.IsWeighted && stated.Count < picks.Count)
        {
            warnings.Add(new("missing-uncertainty", $"{Prose.Count(picks.Count - stated.Count, "pick")} with no uncertainty took the median of the others."));
        }

        var usual = Statistics.Median(stated);
        var weights = picks.Select(pick => options.IsWeighted && pick.UncertaintyS > 0 ? Math.Pow(usual / pick.UncertaintyS.Value, 2) : 1).ToArray();
        var mean = weights.Average();
        return [.. weights.Select(weight => weight / mean)];
    }

    // The part of ΣD² that is left without the ties and fixed terms. One constraint to a network cannot touch the velocity.
    private static double DataShare(TermNetwork network, TermFit fit, IReadOnlyList<Pick> picks, TimeTermOptions options)
    {
        var constraints = options.Ties.Count + options.SiteTies.Count + options.FixedTerms.Count;
        if (constraints == 0 || (constraints == 1 && network.Subnetworks is [{ IsFloating: false }] && network.Sites.DistinctBy(site => site.Key.Id).Count() == network.Sites.Count))
        {
            return 1;
        }

        var bare = new TermNetwork(picks, options with { Ties = [], SiteTies = [], FixedTerms = [] }, []);
        return new TermFit(bare, new double[picks.Count], new VelocityLaw(options).Columns(picks), fit.Weights, null).Curvature / fit.Curvature;
    }

    private static void RequireResolved(TermFit fit, VelocityLaw law, IReadOnlyList<Pick> picks, TimeTermOptions options, bool hasOutliers)
    {
        var factor = fit.DegreesOfFreedom > 0 ? Statistics.StudentFactor(fit.DegreesOfFreedom) : 0;
        for (var k = options.VelocityKmS is null ? 0 : 1; k <= options.Regions.Count; k++)
        {
            // Its 95 % limits must exclude an infinite velocity; and no rock is near 20 km/s.
            if (!(fit.Slownesses[k] > Math.Max(1 / 20.0, factor * (fit.Sigma ?? 0) * Math.Sqrt(fit.UnitCovariance[k][k]))))
            {
                throw new UndeterminedException("unreversed", law.Undetermined(k, picks) + (hasOutliers ? " Gross outliers may be the cause instead: try --robust." : ""));
            }
        }
    }

    // Swinburn (1975), with the fixed point sin(dip) = (difference of perpendicular depths) / range.
    private static (TermFit, int) IterateDip(TermNetwork network, TermFit fit, IReadOnlyList<Pick> picks, double coverKmS, Func<double[], TermFit> refit)
    {
        var cosines = Enumerable.Repeat(1.0, picks.Count).ToArray();
        for (var pass = 1; pass <= MaxDipPasses; pass++)
        {
            var delayPerKm = VerticalSlowness.Of(coverKmS, 1 / fit.Slownesses[0]);
            if (!(delayPerKm > 0))
            {
                throw new UndeterminedException("dip-diverged", $"The dip iteration needs cover slower than the refractor, but {coverKmS} km/s lies over {1 / fit.Slownesses[0]:0.00}.");
            }

            var terms = TermErrors.Describe(network, fit, picks, new()).Select(term => term.TermS.Value).ToArray();
            var next = network.Ends.Select((ends, i) => Math.Abs(terms[ends.Shot] - terms[ends.Station]) / delayPerKm is var stepKm && stepKm > 0
                ? picks[i].RangeKm / double.Hypot(picks[i].RangeKm, stepKm / cosines[i])
                : 1).ToArray();
            var change = next.Zip(cosines, (a, b) => Math.Abs(a - b)).Max();
            if (next.Min() < 0.3)
            {
                var steepest = picks[Array.IndexOf(next, next.Min())];
                throw new UndeterminedException("dip-diverged", $"The dip iteration diverges: depths under {steepest.Shot} and {steepest.Station} differ by about their distance apart. Leave out short picks, or solve without it.");
            }

            (cosines, fit) = (next, refit(next));
            if (change < 1e-5)
            {
                return (fit, pass);
            }
        }

        throw new UndeterminedException("dip-diverged", $"The dip iteration did not settle in {MaxDipPasses} passes, as happens in poorly reversed networks. Solve without it.");
    }

    private static TimeTermSolution Describe(TermNetwork network, TermFit fit, List<Pick> picks, TimeTermOptions options)
    {
        var velocity = options.VelocityKmS is { } held ? new Estimate(held, null) : fit.Derive(slownesses => 1 / slownesses[0]) with { Value = 1 / fit.Slownesses[0] };
        var residuals = picks.Select((pick, i) => new TimeTermResidual(pick, fit.Residuals[i], fit.Leverages[i])).ToArray();
        var reach = options.VelocityKmS is null && fit.Sigma is { } sigma
            ? sigma * Math.Sqrt(fit.Unknowns * Statistics.FQuantile(0.95, fit.Unknowns, fit.DegreesOfFreedom) / fit.Curvature)
            : (double?)null;
        return new(velocity, fit.Sigma, fit.DegreesOfFreedom, TermErrors.Describe(network, fit, picks, options), residuals)
        {
            Factor95 = fit.DegreesOfFreedom > 0 ? Statistics.StudentFactor(fit.DegreesOfFreedom) : null,
            VarianceRatioLimits = reach is { } half ? (1 / (fit.Slownesses[0] + half), 1 / Math.Max(fit.Slownesses[0] - half, 0)) : null,
            MisfitCurve = (Math.Max(0, fit.SumOfSquares - fit.Curvature * Math.Pow(fit.Slownesses[0] - fit.FreeSlowness, 2)), fit.FreeSlowness, fit.Curvature),
        };
    }

    private static void WarnOfWeakness(TimeTermSolution solution, TermFit fit, List<Pick> picks, TimeTermOptions options, List<Warning> warnings)
    {
        if (fit.DegreesOfFreedom <= 0)
        {
            warnings.Add(new("no-redundancy", "There are no more picks than unknowns, so the fit is exact and no error can be estimated. Record more shots at the same stations."));
        }

        if (solution.Velocity.StandardError > 0.05 * solution.Velocity.Value)
        {
            warnings.Add(new("weak-velocity", $"The velocity, {solution.Velocity} km/s, is weakly determined: few paths are reversed."
                + (options.SplitAzimuthDeg is null ? "" : " Leave more sites unsplit.")));
        }

        if (solution.Outliers.Count > 0)
        {
            var names = Prose.List(solution.Outliers.Select(outlier => $"{outlier.Pick.Shot} to {outlier.Pick.Station} ({Math.Round(outlier.ResidualS, Math.Abs(outlier.ResidualS) < 0.02 ? 5 : 3):+0.#####;-0.#####} s)"), 3);
            var effect = options.IsRobust ? "Outliers barely count in this robust fit." : "Outliers are kept; check the picks, or use --robust.";
            warnings.Add(new("outliers", $"{Prose.Count(solution.Outliers.Count, "outlier")} among {picks.Count:N0} picks: {names}. {effect}"));
        }
    }
}
