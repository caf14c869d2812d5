using Moho.Numerics;

namespace Moho.Surveys;

/// <summary>What the firing ship noted about one shot.</summary>
public sealed record ShotLog
{
    public DateTime? FiredAt { get; init; }

    /// <summary>From the charge to the ship's hydrophone, measured level.</summary>
    public double? ShipDistanceKm { get; init; }

    /// <summary>From the drop to the detonation.</summary>
    public double? FuseS { get; init; }

    /// <summary>The lag of the sea-bed echo behind the direct water wave.</summary>
    public double? EchoLagS { get; init; }
}

/// <summary>Depths of charges at sea, from their echoes and the rate at which they sink (Smith 1974).</summary>
public static class ShotDepths
{
    // A fuse this many times the usual suggests a charge that floated before it sank.
    private const double LongFuse = 2;

    /// <summary>Null when no depth in this much water gives the lag.</summary>
    public static double? FromEcho(double lagS, double waterDepthKm, double shipDistanceKm, double waterKmS = 1.5)
    {
        double Excess(double depthKm) => double.Hypot(shipDistanceKm, 2 * waterDepthKm - depthKm) - double.Hypot(shipDistanceKm, depthKm) - waterKmS * lagS;
        return lagS >= 0 && Excess(0) >= 0 ? lagS == 0 ? waterDepthKm : Roots.Bracketed(Excess, 0, waterDepthKm) : null;
    }

    /// <summary>Fills in the depth of each shot at sea that lacks one, from its echo or else from the sink rate of its size of charge.</summary>
    internal static List<Site> Fill(IEnumerable<Site> sites, IReadOnlyDictionary<string, ShotLog> logs, double waterKmS, List<Warning> warnings)
    {
        ShotLog? Log(Site site) => site is { Kind: SiteKind.Shot, WaterDepthKm: > 0 } ? logs.GetValueOrDefault(site.Id) : null;
        var impossible = new List<string>();
        var echoed = sites.Select(site =>
        {
            if (site.ShotDepthKm is not null || Log(site) is not { EchoLagS: { } lag } log)
            {
                return site;
            }

            var depth = FromEcho(lag, site.WaterDepthKm!.Value, log.ShipDistanceKm ?? 0, waterKmS);
            impossible.AddRange(depth is null ? [site.Id] : []);
            return site with { ShotDepthKm = depth };
        }).ToList();
        if (impossible.Count > 0)
        {
            warnings.Add(new("impossible-echo", $"The echo lag of {Prose.List(impossible)} is too long for the water depth, and is not used."));
        }

        // A charge that reached the bed says nothing of how fast it sank.
        var sinking = echoed.Where(site => site.ShotDepthKm < site.WaterDepthKm && Log(site)?.FuseS > 0).GroupBy(site => site.ChargeKg ?? 0).ToDictionary(
            size => size.Key,
            size => (RateKmS: Statistics.Median(size.Select(site => site.ShotDepthKm!.Value / Log(site)!.FuseS!.Value)),
                FuseS: Statistics.Median(size.Select(site => Log(site)!.FuseS!.Value)),
                DepthKm: size.Average(site => site.ShotDepthKm!.Value)));
        return echoed.ConvertAll(site => site.ShotDepthKm is null && Log(site)?.FuseS is { } fuse && sinking.TryGetValue(site.ChargeKg ?? 0, out var usual)
            ? site with { ShotDepthKm = Math.Min(fuse > LongFuse * usual.FuseS ? usual.DepthKm : usual.RateKmS * fuse, site.WaterDepthKm!.Value) }
            : site);
    }
}
