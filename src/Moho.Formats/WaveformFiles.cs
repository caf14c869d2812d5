using Moho.Formats.Files;
using Moho.Formats.Waveforms;
using Moho.Waveforms;

namespace Moho.Formats;

/// <summary>Reads SEG-Y, SU, miniSEED, SAC and SEG-2, recognised by content, and bare integers; writes SEG-Y, SU and SAC.</summary>
public static class WaveformFiles
{
    /// <summary>For the formats that are parsed in memory: all but SEG-Y and SU.</summary>
    internal const long MaxWholeFileBytes = 2000L << 20;

    /// <summary>Every trace of a file, with its samples as stored.</summary>
    public static Gather Read(string path, WaveformOptions? options = null)
    {
        var source = Open(path, options);
        RequireMemoryFor(new FileInfo(path).Length, path);
        return new([.. source.Traces]) { Warnings = source.Warnings };
    }

    /// <summary>Recognises a file, and reads its traces as they are enumerated.</summary>
    public static WaveformSource Open(string path, WaveformOptions? options = null) => TryOpen(path, options) ?? throw new InputException(
        "this is not SEG-Y, SU, miniSEED, SAC or SEG-2, or its headers are damaged. Unpack it if it is compressed; for bare integers give --raw CHANNELS,RATE.", path);

    /// <summary>
    /// Writes in the format that the extension names: .sgy or .segy, .su or .sac. SAC holds one trace, so several go to
    /// NAME.0001.sac and so on. Traces are written as they are enumerated.
    /// </summary>
    /// <returns>What the format could not hold.</returns>
    public static IReadOnlyList<Warning> Write(IEnumerable<Trace> traces, string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".sgy" or ".segy" => SegyWriter.Write(traces, path, isSu: false),
        ".su" => SegyWriter.Write(traces, path, isSu: true),
        ".sac" => SacFile.Write(traces, path),
        _ => throw new InputException("traces are written as SEG-Y, SU or SAC. End the name in .sgy, .su or .sac.", path),
    };

    /// <inheritdoc cref="Write(IEnumerable{Trace}, string)"/>
    public static IReadOnlyList<Warning> Write(Gather gather, string path) => Write(gather.Traces, path);

    /// <summary>Null for a file in none of the formats.</summary>
    internal static WaveformSource? TryOpen(string path, WaveformOptions? options = null)
    {
        var source = options?.Raw is { } layout ? RawFile.Read(path, layout) : Recognise(path);
        return source is { Count: 0 } ? throw new InputException($"this {source.Format} file has no whole trace. It may be cut short; copy it again.", path)
            : source is null ? null
            : source with { Traces = Finish(source, path, options) };
    }

    internal static void RequireMemoryFor(long bytes, string path)
    {
        if (bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3)
        {
            throw new InputException($"{bytes >> 20:N0} MB of recordings is over a third of this machine's memory. Take fewer files, or cut them down with 'moho process', which reads in pieces.", path);
        }
    }

    private static WaveformSource? Recognise(string path)
    {
        using var stream = InputFile.Open(path);
        if (!stream.CanSeek)
        {
            throw new InputException("recordings cannot be read from a pipe, since their length is needed. Save them to a file.", path);
        }

        var buffer = new byte[Math.Min(stream.Length, 1 << 16)];
        stream.ReadExactly(buffer);
        return Seg2File.Matches(buffer) ? Seg2File.Read(path)
            : MiniSeedFile.Matches(buffer) ? MiniSeedFile.Read(path)
            : SacFile.Matches(buffer) ? SacFile.Read(path)
            : SegyLayout.Find(stream, buffer, path) is { } layout ? SegyReader.Open(path, layout)
            : null;
    }

    private static IEnumerable<Trace> Finish(WaveformSource source, string path, WaveformOptions? options)
    {
        var number = 0;
        foreach (var stored in source.Traces)
        {
            var trace = stored with { File = path, Number = ++number };
            trace = options?.Apply(trace) ?? trace;
            if (!float.IsFinite(Signal.Peak(trace.Samples)))
            {
                trace = trace with { Samples = Array.ConvertAll(trace.Samples, sample => float.IsFinite(sample) ? sample : 0) };
                Notice(source, "bad-samples", $"{Path.GetFileName(path)} has samples that are not finite numbers, first in trace {number}; they were set to zero.");
            }

            if (trace.IntervalS is not (>= 1e-12 and <= 1e7))
            {
                trace = trace with { IntervalS = 0 };
                Notice(source, "no-interval", $"{Path.GetFileName(path)} does not give its sample interval. Supply it with --dt.");
            }

            yield return trace;
        }
    }

    private static void Notice(WaveformSource source, string code, string message)
    {
        if (!source.Noticed.Exists(warning => warning.Code == code))
        {
            source.Noticed.Add(new(code, message));
        }
    }
}
