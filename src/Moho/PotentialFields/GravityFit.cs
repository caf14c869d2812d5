namespace Moho.PotentialFields;

/// <summary>The field of everything that a model leaves out.</summary>
public enum GravityBackground
{
    Constant,
    Linear,
    None,
}

public sealed record GravityFitOptions
{
    public GravityBackground Background { get; init; }

    /// <summary>The bodies or layers, counted from zero, whose densities are fitted.</summary>
    public IReadOnlyList<int> FreeParts { get; init; } = [];

    /// <summary>Fits every density that the data can tell apart, except those of water and of a model's deepest layer.</summary>
    public bool FitsAll { get; init; }
}

/// <summary>The mean density of a body or layer. One that was not fitted has no error.</summary>
public sealed record FittedDensity(string Name, double StartGCm3, Estimate DensityGCm3, bool IsFitted);

/// <summary>A model beside the observations.</summary>
/// <param name="Model">With the fitted densities.</param>
/// <param name="CalculatedMgal">For each reading, background included.</param>
/// <param name="BackgroundMgal">At the mean position of the readings.</param>
public sealed record GravityFit(
    DensityModel Model, GravityProfile Observed, IReadOnlyList<double> CalculatedMgal,
        IReadOnlyList<FittedDensity> Densities, Estimate? BackgroundMgal, Estimate? SlopeMgalPerKm)
{
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>Observed less calculated.</summary>
    public IReadOnlyList<double> ResidualsMgal => [.. Observed.Readings.Select((reading, i) => reading.AnomalyMgal - CalculatedMgal[i])];

    public double RmsMgal => Numerics.Statistics.Rms(ResidualsMgal);

    /// <summary>The scatter of the readings about their mean, which is the misfit of a flat Earth.</summary>
    public double ObservedRmsMgal => Observed.Readings.Average(r => r.AnomalyMgal) is var mean
        ? Numerics.Statistics.Rms(Observed.Readings.Select(r => r.AnomalyMgal - mean))
        : 0;
}
