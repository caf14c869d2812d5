using Moho.Geodesy;
using Moho.Numerics;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>What the survey's reflections add to its first arrivals.</summary>
/// <param name="Reflectors">From the top down.</param>
public sealed record ReflectionFindings(IReadOnlyList<ReflectorFit> Reflectors)
{
    public ReflectorFit? Moho => Reflectors.FirstOrDefault(fit => Reflections.IsMoho(fit.Line.Phase));

    /// <summary>The Moho depths that first arrivals alone give, under the sites that the reflections speak for.</summary>
    public IReadOnlyList<SiteCrust> WithoutReflections { get; init; } = [];

    /// <summary>The mean velocity from the top of the basement to the Moho, for sites where the reflections give it.</summary>
    internal Func<Site, Estimate?> CrustVelocityAt { get; init; } = _ => null;

    /// <summary>The Moho's depth from the reflections themselves; null unless they sample it beneath the site.</summary>
    internal Estimate? MohoKmAt(Site site)
    {
        if (Moho is not { Line.Profile: { } profile } moho || profile.Project(site) is not var (xKm, offLineKm))
        {
            return null;
        }

        var nearest = moho.Depths.MinBy(depth => Math.Abs(depth.XKm - xKm))!;
        return double.Hypot(nearest.XKm - xKm, offLineKm) <= 0.25 * nearest.DepthKm.Value ? nearest.DepthKm : null;
    }
}

internal static class ReflectionStage
{
    // The crust's mean velocity is taken to wander by this much, at once and over each 100 km, and to be unknown beyond the reach.
    private const double LocalChangeKmS = 0.03, ChangePer100KmS = 0.1, ReachKm = 200;

    /// <summary>Null when the survey has no reflections.</summary>
    /// <param name="findings">Has the labelled survey, its refractors and the cover velocity, but no depths yet.</param>
    public static ReflectionFindings? Run(Findings findings, Notes notes, CancellationToken cancellation)
    {
        var survey = findings.Survey;
        var phases = survey.Picks.PhaseNames()
            .Where(phase => Phases.IsReflection(phase) && !survey.Settings.IgnoredPhases.Contains(phase, StringComparer.OrdinalIgnoreCase));
        var fits = phases.Select(phase => Fit(survey, phase, notes, cancellation)).OfType<ReflectorFit>().OrderBy(fit => fit.MeanDepthKm.Value).ToList();
        if (fits.Count == 0)
        {
            return findings.Refractors.Count > 0
                ? null
                : throw new UndeterminedException("no-reflector", notes.Warnings.LastOrDefault()?.Message ?? "The survey has no picks that can be interpreted.");
        }

        var found = new ReflectionFindings(fits);
        if (found.Moho is not { } moho)
        {
            return found;
        }

        notes.Assume($"The crust's mean velocity from {moho.Line.Phase}, {moho.VelocityKmS} km/s, "
            + $"holds within {ReachKm} km of its paths, with an error that grows with distance.", "--crust-velocity V");
        var velocityAt = Reach(survey, moho);
        var minima = findings.Refractors.Any(refractor => refractor.IsMantle) ? new DepthStage(findings, []).Run() : [];
        return found with
        {
            CrustVelocityAt = velocityAt,
            WithoutReflections = [.. minima.Where(crust => crust is { MohoIsMinimum: true, Moho.IsInterpolated: false } && velocityAt(crust.Site) is not null)]
        };
    }

    private static ReflectorFit? Fit(Survey survey, string phase, Notes notes, CancellationToken cancellation)
    {
        if (char.ToUpperInvariant(phase[0]) == 'S' || char.ToUpperInvariant(phase[^1]) == 'S')
        {
            notes.Warn("reflection-unused", $"The {phase} picks were not used: only P reflections are mapped. 'moho invert1d' fits S and converted waves.");
            return null;
        }

        try
        {
            var fit = Reflections.Fit(survey, phase, null, null, cancellation);
            notes.Warnings.AddRange(fit.Warnings.Select(warning => warning with { Code = $"reflection-{warning.Code}" }));
            return fit;
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            notes.Warn("reflection-unused", $"The {phase} picks were not used. {error.Message}");
            return null;
        }
    }

    private static Func<Site, Estimate?> Reach(Survey survey, ReflectorFit moho)
    {
        var own = moho.Line.Picks.SelectMany(placed => new[] { survey.ShotOf(placed.Pick), survey.StationOf(placed.Pick) }).ToHashSet();
        var places = own.Select(survey.Map.Locate).OfType<MapPoint>().ToList();
        var usualKm = Statistics.Median(survey.Picks.Select(pick => pick.RangeKm));
        return site =>
        {
            var distanceKm = own.Contains(site) ? 0 : places.Count > 0 && survey.Map.Locate(site) is { } here ? places.Min(here.DistanceKm) : Math.Min(usualKm, ReachKm);
            var changeKmS = double.Hypot(LocalChangeKmS, ChangePer100KmS * Math.Sqrt(distanceKm / 100));
            return distanceKm <= ReachKm ? moho.VelocityKmS with { StandardError = double.Hypot(moho.VelocityKmS.StandardError ?? 0, changeKmS) } : null;
        };
    }
}
