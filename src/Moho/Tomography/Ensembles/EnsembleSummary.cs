using Moho.Models;
using Moho.Surveys;

namespace Moho.Tomography;

/// <summary>A boundary's mean depth and standard deviation at each column of an ensemble's grid; NaN where it is absent from many members.</summary>
/// <param name="Rays">How many rays constrain it there.</param>
public sealed record BoundaryBand(string Name, IReadOnlyList<double> DepthKm, IReadOnlyList<double> SpreadKm, IReadOnlyList<double> Rays)
{
    public bool Covers(int column) => Rays[column] >= RayCoverage.Enough && !double.IsNaN(DepthKm[column]);
}

/// <summary>What the members of an ensemble agree on, and by how much they differ.</summary>
/// <param name="SpreadKmS">The standard deviation of velocity at each node.</param>
/// <param name="BandFactor">The 95 % band is the mean plus or minus this many spreads. It is near 2, and more for few members.</param>
/// <param name="Members">How many were used.</param>
/// <param name="Rejected">How many were left out for failing to fit.</param>
public sealed record EnsembleSummary(
    GridModel Mean, IReadOnlyList<double> SpreadKmS, IReadOnlyList<BoundaryBand> Boundaries, double BandFactor, RayCoverage Coverage, Survey Survey,
    int Members, int Rejected, IReadOnlyList<Warning> Warnings)
{
    /// <summary>A boundary's 95 % band at a column. However wide the spread, it stops at the ground.</summary>
    internal (double LowKm, double HighKm) Limits(BoundaryBand band, int column) =>
        (Math.Max(Mean.Surface[column], band.DepthKm[column] - BandFactor * band.SpreadKm[column]), band.DepthKm[column] + BandFactor * band.SpreadKm[column]);
}
