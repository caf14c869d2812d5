namespace Moho.PotentialFields;

/// <summary>One observed anomaly.</summary>
public sealed record GravityReading(FieldPoint Point, double AnomalyMgal, double? UncertaintyMgal = null);

/// <summary>Observed gravity along a line.</summary>
public sealed record GravityProfile(IReadOnlyList<GravityReading> Readings)
{
    /// <summary>The usual density of the Bouguer correction.</summary>
    public const double StandardBouguerGCm3 = 2.67;

    /// <summary>True for a Bouguer anomaly; false for a free-air one.</summary>
    public bool IsBouguer { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    internal FieldPoint[] Points => [.. Readings.Select(reading => reading.Point)];

    /// <summary>The options, made to give the kind of anomaly that was observed.</summary>
    public DensityOptions Matching(DensityOptions? options = null) =>
        (options ?? new()) with { BouguerDensityGCm3 = options?.BouguerDensityGCm3 ?? (IsBouguer ? StandardBouguerGCm3 : null) };

    /// <summary>Each reading's uncertainty: its own, or else the median of those given, or else the fallback.</summary>
    internal double[] Uncertainties(double fallbackMgal)
    {
        var usual = Numerics.Statistics.Median(Readings.Select(reading => reading.UncertaintyMgal).OfType<double>().DefaultIfEmpty(fallbackMgal));
        return [.. Readings.Select(reading => reading.UncertaintyMgal ?? usual)];
    }
}
