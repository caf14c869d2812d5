namespace Moho.Surveys;

/// <summary>What a correction does at one end of a ray: the layers added to its path, with removed ones negative, and where the site then is.</summary>
internal sealed record SiteMove(Site Moved, params (double ThicknessKm, double VelocityKmS)[] Layers)
{
    /// <summary>A charge or hydrophone in the water goes to the sea bed, and a buried charge up to the ground.</summary>
    public static SiteMove? ToGround(Site site, CorrectionOptions options)
    {
        var isShot = site.Kind == SiteKind.Shot;
        if (!(site.WaterDepthKm > 0))
        {
            return isShot && site.ShotDepthKm > 0 ? new(site with { ShotDepthKm = 0 }, (site.ShotDepthKm.Value, Rock(options))) : null;
        }

        var aboveBed = site.GroundDepthKm - site.DepthKm;
        var moved = isShot ? site with { ShotDepthKm = site.WaterDepthKm } : site with { ElevationKm = null };
        return new(moved, (-aboveBed, aboveBed >= 0 ? options.WaterKmS : Rock(options)));
    }

    /// <summary>A site on the sea bed rises to sea level through rock.</summary>
    public static SiteMove? WithoutWater(Site site, CorrectionOptions options) => site.WaterDepthKm > 0
        ? new(site with { WaterDepthKm = null, ElevationKm = 0, ShotDepthKm = site.Kind == SiteKind.Shot ? 0 : null }, (site.WaterDepthKm.Value, Rock(options)))
        : null;

    /// <summary>A site of unknown height is taken to be at sea level.</summary>
    public static SiteMove? ToDatum(Site site, CorrectionOptions options) => site.WaterDepthKm > 0 || (site.ElevationKm is null && options.DatumKm == 0)
        ? null
        : new(site with { ElevationKm = options.DatumKm }, (options.DatumKm - (site.ElevationKm ?? 0), Rock(options)));

    public static SiteMove? ToLevelFloor(Site site, CorrectionOptions options) => site.WaterDepthKm > 0 && options.SeaFloorLevelKm is { } level
        ? new(site with { WaterDepthKm = level, ElevationKm = null, ShotDepthKm = site.Kind == SiteKind.Shot ? level : null }, (site.WaterDepthKm.Value - level, Sediment(options)))
        : null;

    public static SiteMove? WithoutSediment(Site site, CorrectionOptions options) =>
        options.SedimentKm.TryGetValue(site.Id, out var thickness) ? new(site, (-thickness, Sediment(options)), (thickness, Rock(options))) : null;

    /// <summary>The time added to a ray of this horizontal slowness; zero is vertical. A layer as fast as the refractor delays nothing.</summary>
    public double AddedS(double slownessSKm)
    {
        var added = 0.0;
        foreach (var (thickness, velocity) in Layers)
        {
            added += thickness * Math.Sqrt(Math.Max(0, 1 / (velocity * velocity) - slownessSKm * slownessSKm));
        }

        return added;
    }

    private static double Rock(CorrectionOptions options) =>
        options.RockKmS > 0 ? options.RockKmS.Value : throw new InputException("This correction adds or removes rock, and needs its velocity. Give it with --rock-velocity.");

    private static double Sediment(CorrectionOptions options) =>
        options.SedimentKmS > 0 ? options.SedimentKmS.Value : throw new InputException("This correction removes sediment, and needs its velocity. Give it with --sediment-velocity.");
}
