namespace Moho.Arrays;

/// <summary>A horizontal slowness, pointing towards the source.</summary>
public readonly record struct Slowness(double EastSKm, double NorthSKm)
{
    public double SizeSKm => double.Hypot(EastSKm, NorthSKm);

    public double BackAzimuthDeg => Geodesy.Angles.Azimuth(EastSKm, NorthSKm);

    public static Slowness Towards(double backAzimuthDeg, double sizeSKm)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(backAzimuthDeg));
        return new(sizeSKm * sin, sizeSKm * cos);
    }
}

/// <summary>When a wave reaches each sensor.</summary>
/// <param name="RangeKm">From the reference point to the source of a circular front; null for a plane one.</param>
/// <param name="CoverVelocityKmS">Of the ground between the sensors' heights; null to ignore heights.</param>
internal readonly record struct Wavefront(double? RangeKm, double? CoverVelocityKmS)
{
    /// <summary>The time after the wave passes the reference point.</summary>
    public double DelayS(Sensor sensor, Slowness slowness)
    {
        var size = slowness.SizeSKm;
        var acrossGround = RangeKm is { } range && size > 0
            ? double.Hypot(range * slowness.EastSKm - size * sensor.EastKm, range * slowness.NorthSKm - size * sensor.NorthKm) - range * size
            : -sensor.EastKm * slowness.EastSKm - sensor.NorthKm * slowness.NorthSKm;
        return acrossGround + SiteDelayS(sensor, size);
    }

    public double SiteDelayS(Sensor sensor, double slownessSKm) =>
        sensor.DelayS + (CoverVelocityKmS is { } cover ? sensor.HeightKm * Math.Sqrt(Math.Max(0, 1 / (cover * cover) - slownessSKm * slownessSKm)) : 0);
}
