using Moho.Models;

namespace Moho.PotentialFields;

/// <summary>Density in g/cm³ from P velocity v in km/s.</summary>
public enum DensityRelation
{
    /// <summary>Brocher's polynomial for the Nafe-Drake curve, for all rocks.</summary>
    NafeDrake,

    /// <summary>1.741 v^0.25, for sediments.</summary>
    Gardner,

    /// <summary>0.541 + 0.360 v, for crystalline continental crust.</summary>
    ChristensenMooney,

    /// <summary>(v + 1.87) / 3.05, for igneous rocks.</summary>
    Birch,

    /// <summary>3.81 - 6.0 / v, for oceanic crust.</summary>
    CarlsonRaskin,
}

/// <summary>How a velocity model becomes densities.</summary>
public sealed record DensityOptions
{
    public DensityRelation Relation { get; init; }

    /// <summary>One for each layer from the top. A null leaves the layer to its own density, or else to the relation.</summary>
    public IReadOnlyList<double?>? DensitiesGCm3 { get; init; }

    /// <summary>Gives a Bouguer anomaly, with land removed and sea filled at this density; null gives a free-air anomaly.</summary>
    public double? BouguerDensityGCm3 { get; init; }

    /// <summary>No relation is let fall below the density of water, as most would in slow ground.</summary>
    public double DensityOf(double vpKmS) => Math.Max(RockProperties.SeaWaterDensityGCm3, Relation switch
    {
        DensityRelation.Gardner => 1.741 * Math.Pow(vpKmS, 0.25),
        DensityRelation.ChristensenMooney => 0.5406 + 0.3601 * vpKmS,
        DensityRelation.Birch => (vpKmS + 1.87) / 3.05,
        DensityRelation.CarlsonRaskin => 3.81 - 6.0 / vpKmS,
        _ => RockProperties.NafeDrakeDensity(vpKmS),
    });
}
