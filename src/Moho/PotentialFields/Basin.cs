using Moho.Models;

namespace Moho.PotentialFields;

/// <summary>How the regional field is removed before a basin is inverted.</summary>
public enum BasinRegional
{
    /// <summary>A straight line through the two ends of the profile, which must lie on basement.</summary>
    Ends,

    /// <summary>The readings are already a residual anomaly.</summary>
    None,
}

/// <param name="ContrastGCm3">The density of the fill less that of the basement; negative for sediment.</param>
public sealed record BasinOptions(double ContrastGCm3)
{
    public BasinRegional Regional { get; init; }

    /// <summary>For readings that state none. By default it is estimated from their roughness.</summary>
    public double? UncertaintyMgal { get; init; }
}

/// <summary>The fill under one position. The error leaves out that of the density contrast, to which thickness is inversely proportional.</summary>
public sealed record BasinNode(double XKm, Estimate ThicknessKm)
{
    /// <summary>The delay that the fill adds to one end of a refracted ray, to be taken off observed times.</summary>
    /// <param name="refractorKmS">By default the basement itself, as for Pg.</param>
    public Estimate DelayS(double fillKmS, double basementKmS, double? refractorKmS = null)
    {
        var refractor = refractorKmS ?? basementKmS;
        return fillKmS > 0 && fillKmS < basementKmS && basementKmS <= refractor
            ? ThicknessKm.Scaled(VerticalSlowness.Of(fillKmS, refractor) - VerticalSlowness.Of(basementKmS, refractor))
            : throw new InputException("The velocities must rise from the fill to the basement, and the refractor may not be slower than the basement.");
    }
}

/// <summary>A basin found from gravity. Its top is level with the lowest reading.</summary>
/// <param name="CalculatedMgal">For each reading, regional included.</param>
public sealed record Basin(IReadOnlyList<BasinNode> Floor, GravityProfile Observed, IReadOnlyList<double> RegionalMgal, IReadOnlyList<double> CalculatedMgal)
{
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public double RmsMgal => Numerics.Statistics.Rms(Observed.Readings.Select((reading, i) => reading.AnomalyMgal - CalculatedMgal[i]));
}
