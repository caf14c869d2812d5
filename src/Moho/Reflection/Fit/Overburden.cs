using Moho.Models;
using Moho.Rays.Flat;

namespace Moho.Reflection;

/// <summary>
/// The rock above a reflector: a cover whose thickness differs from site to site, then an upper and a lower crust, each with a
/// gradient. Depths are below sea level.
/// </summary>
/// <param name="TopKmS">The upper crust's velocity, carried up to <paramref name="LevelKm"/>.</param>
/// <param name="LowerKmS">The lower crust's velocity at <paramref name="BoundaryKm"/>.</param>
internal sealed record Overburden(double CoverKmS, double CoverDelayPerKm, double LevelKm, double TopKmS,
    double UpperGradient, double BoundaryKm, double LowerKmS, double LowerGradient)
{
    /// <summary>Layers that the user gave in place of the cover and the upper crust. Site delays are then plain shifts in time.</summary>
    public IReadOnlyList<Slab>? Known { get; init; }

    public int MaxSlabs => 4 + (Known?.Count ?? 0);

    public bool IsPossible => LowerKmS > (Known is null ? CoverKmS : 0) && LowerKmS < 20 && TopKmS < 20 && (Known is not null || CoverDelayPerKm > 0);

    /// <summary>The thickness of cover that gives this delay. It may be negative, so that noise averages out.</summary>
    public double CoverKm(double delayS) => Known is null ? delayS / CoverDelayPerKm : 0;

    public double UpperKmS(double depthKm) => TopKmS + UpperGradient * (depthKm - LevelKm);

    /// <summary>Writes the slabs from one end of a ray down to a depth, and returns their number.</summary>
    /// <param name="reliefKm">How much deeper than usual the top of the lower crust is on this path.</param>
    public int Fill(Span<Slab> slabs, RayEnd end, double delayS, double bottomKm, double reliefKm = 0)
    {
        var count = 0;
        var coverKm = Math.Min(CoverKm(delayS), 0.95 * (bottomKm - end.RockTopKm));
        var topKm = end.RockTopKm + coverKm;
        var boundaryKm = Math.Min(Math.Max(BoundaryKm + reliefKm, topKm), bottomKm);
        Add(slabs, ref count, new(end.WaterKm, RockProperties.WaterVelocityKmS));
        if (Known is null)
        {
            Add(slabs, ref count, new(coverKm, CoverKmS));
            Add(slabs, ref count, new(boundaryKm - topKm, UpperKmS(topKm), UpperKmS(boundaryKm)));
        }
        else
        {
            AddKnown(slabs, ref count, topKm, boundaryKm);
        }

        Add(slabs, ref count, new(bottomKm - boundaryKm, LowerKmS + LowerGradient * (boundaryKm - BoundaryKm), LowerKmS + LowerGradient * (bottomKm - BoundaryKm)));
        return count;
    }

    /// <summary>The time of the wave that runs or dives through the top of the basement.</summary>
    public double BasementTimeS(double rangeKm, RayEnd shot, double shotDelayS, RayEnd station, double stationDelayS)
    {
        var coverKm = CoverKm(shotDelayS + stationDelayS);
        var velocity = UpperKmS((shot.RockTopKm + station.RockTopKm + coverKm) / 2);
        var bend = UpperGradient * rangeKm / (2 * velocity);
        var p = 1 / (velocity * Math.Sqrt(1 + bend * bend));
        return rangeKm / velocity * (bend > 1e-6 ? Math.Asinh(bend) / bend : 1)
            + coverKm * Slab.Cosine(p, CoverKmS) / CoverKmS + shot.WaterDelayS(p) + station.WaterDelayS(p);
    }

    private static void Add(Span<Slab> slabs, ref int count, Slab slab)
    {
        if (slab.ThicknessKm != 0)
        {
            slabs[count++] = slab;
        }
    }

    // The first layer is carried up to sites above sea level.
    private void AddKnown(Span<Slab> slabs, ref int count, double fromKm, double toKm)
    {
        var topKm = 0.0;
        for (var i = 0; i < Known!.Count; topKm += Known[i++].ThicknessKm)
        {
            double from = i == 0 ? fromKm : Math.Max(0, fromKm - topKm), to = Math.Min(Known[i].ThicknessKm, toKm - topKm);
            if (to > from)
            {
                Add(slabs, ref count, new(to - from, Known[i].VelocityAt(Math.Max(0, from)), Known[i].VelocityAt(Math.Max(0, to))));
            }
        }
    }
}
