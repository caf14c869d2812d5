using Moho.Models;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Refers times to the ground or sea bed, minding the corrections that they already carry.</summary>
internal sealed class GroundLevel(Survey survey)
{
    /// <summary>The depth below sea level at which a site's rock begins.</summary>
    public double DepthKm(Site site) => survey.Settings.IsAtDatum(site) ? survey.Settings.DatumDepthKm(site) : site.GroundDepthKm;

    /// <summary>The water under a floating shot or hydrophone; negative for a shot in a hole.</summary>
    public double HeightKm(Site site) =>
        survey.Settings.IsShotOnGround(site) || DepthKm(site) != site.GroundDepthKm ? 0 : site.GroundDepthKm - site.DepthKm;

    /// <summary>The picks as if both ends lay on the ground, for a ray of this apparent velocity.</summary>
    public IReadOnlyList<Pick> Reduce(IReadOnlyList<Pick> picks, double apparentKmS, double coverKmS)
    {
        if (survey.Sites.All(site => HeightKm(site) == 0))
        {
            return picks;
        }

        static double PerKm(double layerKmS, double refractorKmS) => layerKmS < refractorKmS ? VerticalSlowness.Of(layerKmS, refractorKmS) : 0;
        double inWater = PerKm(RockProperties.WaterVelocityKmS, apparentKmS), inCover = PerKm(coverKmS, apparentKmS);
        double DelayS(Site site) => HeightKm(site) * (HeightKm(site) > 0 ? inWater : inCover);
        return [.. picks.Select(pick => pick with { TimeS = pick.TimeS - DelayS(survey.ShotOf(pick)) - DelayS(survey.StationOf(pick)) })];
    }

    /// <summary>Whether a pick's time is that of the direct wave through the water.</summary>
    public bool IsWaterWave(Pick pick)
    {
        var (shot, station) = (survey.ShotOf(pick), survey.StationOf(pick));
        var directS = double.Hypot(pick.RangeKm, shot.DepthKm - station.DepthKm) / RockProperties.WaterVelocityKmS;
        return shot.WaterDepthKm > 0 && station.WaterDepthKm > 0 && pick.TimeS > 0.95 * directS - 0.03;
    }
}
