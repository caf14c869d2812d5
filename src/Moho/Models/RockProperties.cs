namespace Moho.Models;

/// <summary>Usual values for what a model leaves unstated.</summary>
internal static class RockProperties
{
    public const double WaterVelocityKmS = 1.5;
    public const double SeaWaterDensityGCm3 = 1.03;

    /// <summary>Brocher's (2005) polynomial for the Nafe-Drake curve, held constant outside 1.5 to 8.5 km/s.</summary>
    public static double NafeDrakeDensity(double vpKmS)
    {
        var v = Math.Clamp(vpKmS, 1.5, 8.5);
        return v * (1.6612 + v * (-0.4721 + v * (0.0671 + v * (-0.0043 + v * 0.000106))));
    }
}
