using Moho.Models;
using Moho.Surveys;

namespace Moho.Rays.Flat;

/// <summary>Where a pick's time is counted from at one site, given the corrections that it already carries.</summary>
/// <param name="WaterKm">The water that the ray still crosses.</param>
/// <param name="RockTopKm">The depth below sea level at which it enters rock.</param>
internal readonly record struct RayEnd(double WaterKm, double RockTopKm)
{
    public double DepthKm => RockTopKm - WaterKm;

    public static RayEnd Of(Survey survey, Site site, string? phase)
    {
        var done = survey.Settings.Corrections;
        var isAtSea = site.WaterDepthKm > 0;
        if (survey.Settings.PhasesAtSeaLevel.Any(name => Phases.Same(name, phase)) || done.HasFlag(isAtSea ? TimeCorrections.Water : TimeCorrections.Datum))
        {
            return default;
        }

        var depthKm = site.Kind == SiteKind.Shot && done.HasFlag(TimeCorrections.ShotDepth) ? site.GroundDepthKm : site.DepthKm;
        return isAtSea && depthKm < site.GroundDepthKm ? new(site.GroundDepthKm - Math.Max(0, depthKm), site.GroundDepthKm) : new(0, depthKm);
    }

    /// <summary>The water's share of the intercept time of a ray with this slowness.</summary>
    public double WaterDelayS(double p) => WaterKm * Slab.Cosine(p, RockProperties.WaterVelocityKmS) / RockProperties.WaterVelocityKmS;
}
