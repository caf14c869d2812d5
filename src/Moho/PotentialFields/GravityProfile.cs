using Moho.Surveys;

namespace Moho.PotentialFields;

/// <summary>One observed anomaly.</summary>
public sealed record GravityReading(FieldPoint Point, double AnomalyMgal, double? UncertaintyMgal = null)
{
    /// <summary>Map coordinates, or the name of a line. A reading that has only coordinates has NaN for x until it is put on a line.</summary>
    public Site? Place { get; init; }
}

/// <summary>Observed gravity along a line.</summary>
public sealed record GravityProfile(IReadOnlyList<GravityReading> Readings)
{
    /// <summary>The usual density of the Bouguer correction.</summary>
    internal const double StandardBouguerGCm3 = 2.67;

    /// <summary>True for a Bouguer anomaly; false for a free-air one.</summary>
    public bool IsBouguer { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    internal FieldPoint[] Points => [.. Readings.Select(reading => reading.Point)];

    /// <summary>The readings that belong to a line, at their positions along it. Those over a tenth of its length away do not.</summary>
    public GravityProfile Along(Profile line)
    {
        double Position(GravityReading reading) =>
            reading.Place?.Line is { } name && !name.Equals(line.Name, StringComparison.OrdinalIgnoreCase) && !double.IsNaN(reading.Point.XKm) ? double.NaN
            : reading.Place is { } place && line.Project(place) is var (x, offLine) ? Math.Abs(offLine) <= 0.1 * line.LengthKm ? x : double.NaN
            : reading.Point.XKm;
        return this with
        {
            Readings = [.. Readings.Select(reading => reading with { Point = reading.Point with { XKm = Position(reading) } })
            .Where(reading => !double.IsNaN(reading.Point.XKm))]
        };
    }

    /// <summary>The options, made to give the kind of anomaly that was observed.</summary>
    internal DensityOptions Matching(DensityOptions? options = null) =>
        (options ?? new()) with { BouguerDensityGCm3 = options?.BouguerDensityGCm3 ?? (IsBouguer ? StandardBouguerGCm3 : null) };

    /// <summary>Each reading's uncertainty: its own, or else the median of those given, or else the fallback.</summary>
    internal double[] Uncertainties(double fallbackMgal)
    {
        var usual = Numerics.Statistics.Median(Readings.Select(reading => reading.UncertaintyMgal).OfType<double>().DefaultIfEmpty(fallbackMgal));
        return [.. Readings.Select(reading => reading.UncertaintyMgal ?? usual)];
    }
}
