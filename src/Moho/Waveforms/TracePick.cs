namespace Moho.Waveforms;

/// <summary>The onset of an arrival on one trace, as a time after the shot.</summary>
public sealed record TracePick(Trace Trace, double TimeS, double UncertaintyS)
{
    /// <summary>Null for an unlabelled first arrival.</summary>
    public string? Phase { get; init; }

    /// <summary>The rms of the first cycle over that of the noise before it.</summary>
    public double SignalToNoise { get; init; }

    /// <summary>For a tracked phase, the normalised correlation with the template.</summary>
    public double? Correlation { get; init; }
}

/// <summary>The picks on some traces. A trace with nothing to see has none.</summary>
/// <param name="PeriodS">The arrivals' dominant period; null when none was found.</param>
public sealed record GatherPicks(IReadOnlyList<TracePick> Picks, double? PeriodS)
{
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
