namespace Moho.Waveforms;

/// <summary>Traces that are viewed or processed together.</summary>
public sealed record Gather(IReadOnlyList<Trace> Traces)
{
    /// <summary>What was noticed while reading or processing them.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
