using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

public sealed record AirgunOptions
{
    /// <summary>By default that of the direct wave.</summary>
    public Estimate? CoverVelocityKmS { get; init; }

    /// <summary>The one-way delays under ends A and B. By default half of each end's intercept, which supposes a plane refractor.</summary>
    public (Estimate A, Estimate B)? DelaysS { get; init; }

    /// <summary>The number of neighbouring shots whose slope gives each apparent velocity; at least 3.</summary>
    public int WindowShots { get; init; } = 11;

    /// <summary>Averages the two apparent velocities and takes horizontal distance for distance along the refractor, as Summers did.</summary>
    public bool IsAsPublished { get; init; }

    /// <summary>For the simulated picks that give the errors.</summary>
    public int Seed { get; init; } = 1;
}

/// <summary>Where the ray from one shot to one end meets the refractor, measured from end A.</summary>
public sealed record RefractionPoint(double XKm, Estimate DepthKm, double RangeKm, double ApparentVelocityKmS);

/// <summary>
/// Summers's (1982) reversed airgun method. Closely spaced shots give a local apparent velocity, which fixes each ray's angle
/// and so the point where it meets the refractor. The two directions then give the velocity along it.
/// </summary>
/// <param name="Velocities">Along the stretch that both directions sample.</param>
/// <param name="DisagreementKm">The rms difference of the two depth profiles over that stretch.</param>
public sealed record ReversedAirgun(
    IReadOnlyList<(double XKm, Estimate VelocityKmS)> Velocities,
    IReadOnlyList<RefractionPoint> FromA,
    IReadOnlyList<RefractionPoint> FromB,
    double DisagreementKm,
    int Iterations,
    IReadOnlyList<Warning> Warnings)
{
    private const int Simulations = 60;

    public static ReversedAirgun Solve(ReversedLine line, AirgunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.WindowShots < 3)
        {
            throw new InputException("The window needs at least 3 shots.");
        }

        if (Math.Min(line.FromA.Count, line.FromB.Count) < options.WindowShots || double.IsNaN(line.LengthKm))
        {
            throw new UndeterminedException("too-few-shots", $"Each end needs at least {options.WindowShots} picks to fill the window, and a known distance to the other; {line.A} has {line.FromA.Count} and {line.B} has {line.FromB.Count}. Narrow the window, or use plusminus.");
        }

        var cover = options.CoverVelocityKmS ?? line.CoverVelocityKmS ?? throw ReversedLine.NoCover();
        var delays = options.DelaysS ?? (LineFit.Of(line.FromA).InterceptS.Scaled(0.5), LineFit.Of(line.FromB).InterceptS.Scaled(0.5));
        AirgunGather a = Gather(line.FromA, delays.A.Value, options.WindowShots), b = Gather(line.FromB, delays.B.Value, options.WindowShots);
        var best = new AirgunTrace(a, b, cover.Value, line.LengthKm, options.IsAsPublished);
        if (best.OverlapNodes.Count == 0)
        {
            throw new UndeterminedException("unreversed", "No stretch of the refractor is sampled from both ends at apparent velocities above the cover's. Check the cover velocity and delays, or use longer lines of shots.");
        }

        var trials = new AirgunTrace[Simulations];
        Threads.For(trials.Length, trial =>
        {
            var random = new SeededRandom(options.Seed, trial);
            double Draw(Estimate estimate) => estimate.Value + (estimate.StandardError ?? 0) * random.Normal();
            trials[trial] = new(a.Perturbed(Draw(delays.A), random), b.Perturbed(Draw(delays.B), random), Draw(cover), line.LengthKm, options.IsAsPublished);
        }, cancellation);

        Estimate Spread(Func<AirgunTrace, double> quantity) =>
            new(quantity(best), Statistics.StandardDeviation([.. trials.Select(quantity).Where(double.IsFinite)]) is var error && double.IsFinite(error) ? error : null);

        List<RefractionPoint> Points(int end, AirgunGather gather) =>
        [
            .. Enumerable.Range(0, gather.RangesKm.Length).Where(i => double.IsFinite(best.DepthsKm[end][i]))
                .Select(i => new RefractionPoint(best.PlacesKm[end][i], Spread(trace => trace.DepthsKm[end][i]), gather.RangesKm[i], 1 / gather.SlownessesSKm[i])),
        ];

        var result = new ReversedAirgun(
            [.. best.OverlapNodes.Select(node => (best.NodeKm(node), Spread(trace => trace.VelocitiesKmS[node])))], Points(0, a), Points(1, b), best.DisagreementKm(), best.Iterations, []);
        return result with { Warnings = [.. line.Warnings, .. result.Caveats(line, options, best.HasConverged)] };
    }

    private static AirgunGather Gather(IReadOnlyList<Pick> picks, double delayS, int window)
    {
        var sorted = picks.OrderBy(pick => pick.RangeKm).ToList();
        return new([.. sorted.Select(pick => pick.RangeKm)], [.. sorted.Select(pick => pick.TimeS)], delayS, window);
    }

    private IEnumerable<Warning> Caveats(ReversedLine line, AirgunOptions options, bool hasConverged)
    {
        if (options.DelaysS is null)
        {
            yield return new("assumed-delays", "The delays under the ends are taken as half the intercepts, which is right only for a plane refractor. Give time terms with --delays.");
        }

        if (line.FromA.Count + line.FromB.Count - FromA.Count - FromB.Count is > 0 and var lost)
        {
            yield return new("no-ray", $"{Prose.Count(lost, "pick")} gave no point on the refractor, being too early or no faster than the cover. Widen the window, or check the delays.");
        }

        if (!hasConverged)
        {
            yield return new("no-convergence", $"The depths were still moving after {Iterations} passes. Widen the window.");
        }

        var points = FromA.Concat(FromB).ToList();
        if (DisagreementKm > Math.Max(3 * Statistics.Median(points.Select(point => point.DepthKm.StandardError ?? 0)), 0.1 * Statistics.Median(points.Select(point => point.DepthKm.Value))))
        {
            yield return new("profiles-disagree", $"The two depth profiles differ by {DisagreementKm:G2} km rms, more than their errors allow; take that as the error. Check the delays and the cover velocity.");
        }
    }
}
