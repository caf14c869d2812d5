using Moho.Waveforms;

namespace Moho.Formats;

/// <summary>A recognised waveform file. SEG-Y and SU traces are read as they are asked for, so a file of any size fits in memory.</summary>
/// <param name="Format">Such as SEG-Y or miniSEED.</param>
/// <param name="Traces">May be enumerated more than once.</param>
public sealed record WaveformSource(string Format, int Count, IEnumerable<Trace> Traces)
{
    /// <summary>How the samples are stored, in words.</summary>
    public string Storage { get; init; } = "";

    /// <summary>The file's textual header or notes.</summary>
    public string? Text { get; init; }

    /// <summary>What has been noticed so far; reading the traces may add more.</summary>
    public IReadOnlyList<Warning> Warnings => Noticed;

    internal List<Warning> Noticed { get; init; } = [];

    /// <summary>Of the first trace's stored values, where single precision may have rounded them.</summary>
    internal double? FirstSum { get; init; }

    /// <summary>True where the header's clock time is that of the shot, and the delay is stored apart.</summary>
    internal bool StoresShotTime { get; init; }

    internal static Warning Truncated(string path, int count, long spareBytes) => new(
        "truncated-file", $"{Path.GetFileName(path)} is cut short: {Prose.Count(count, "trace")} could be read, and the last {spareBytes:N0} bytes could not.");
}
