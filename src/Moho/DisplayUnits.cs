namespace Moho;

/// <summary>The units that people read: km and s, or metres and milliseconds for a near-surface survey.</summary>
internal readonly record struct DisplayUnits(bool IsNearSurface)
{
    public string LengthUnit => IsNearSurface ? "m" : "km";

    public string TimeUnit => IsNearSurface ? "ms" : "s";

    public string VelocityUnit => IsNearSurface ? "m/s" : "km/s";

    public double Factor => IsNearSurface ? 1000 : 1;

    public string Length(double km) => Length(new Estimate(km, null));

    public string Length(Estimate km) => km.Scaled(Factor).ToString(Decimals(km.StandardError ?? km.Value / 10));

    /// <summary>With the decimals that another length would have, so that the two can be compared.</summary>
    public string LengthLike(double km, double otherKm)
    {
        // Adding zero takes the sign off a value that rounds to nothing.
        var decimals = Decimals(otherKm / 10);
        return new Estimate(Math.Round(km * Factor, decimals) + 0.0, null).ToString(decimals);
    }

    public string Time(double? seconds) => seconds is { } value && double.IsFinite(value) ? Time(new Estimate(value, null)) : "";

    public string Time(Estimate seconds) => seconds.Scaled(Factor).ToString(IsNearSurface ? 2 : 3);

    public string Velocity(double kmS) => Velocity(new Estimate(kmS, null));

    public string Velocity(Estimate kmS) => kmS.Scaled(Factor).ToString(IsNearSurface ? 0 : 3);

    private int Decimals(double errorKm) => (Math.Abs(errorKm) * Factor) switch { > 0 and < 0.005 => 3, > 0 and < 0.05 => 2, _ => 1 };
}
