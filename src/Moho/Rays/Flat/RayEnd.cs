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
        var isAtSea = site.WaterDepthKm > 0;
        if (survey.Settings.PhasesAtSeaLevel.Any(name => Phases.Same(name, phase)))
        {
            return default;
        }

        if (survey.Settings.IsAtDatum(site))
        {
            return new(0, survey.Settings.DatumDepthKm(site));
        }

        var depthKm = survey.Settings.IsShotOnGround(site) ? site.GroundDepthKm : site.DepthKm;
        return isAtSea && depthKm < site.GroundDepthKm ? new(site.GroundDepthKm - Math.Max(0, depthKm), site.GroundDepthKm) : new(0, depthKm);
    }

    /// <summary>The water's share of the intercept time of a ray with this slowness.</summary>
    public double WaterDelayS(double p) => WaterKm * Slab.Cosine(p, RockProperties.WaterVelocityKmS) / RockProperties.WaterVelocityKmS;
}
