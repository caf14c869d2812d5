using Moho.Formats.Files;

namespace Moho.Formats.Waveforms;

/// <summary>Streams the traces of a SEG-Y or SU file.</summary>
internal static class SegyReader
{
    public static WaveformSource Open(string path, SegyLayout layout)
    {
        if (layout.HeaderBytes + (long)(layout.Samples ?? 0) * layout.Coding.Size > Array.MaxLength)
        {
            throw new InputException("a trace is over 2 GB long. Split it.", path);
        }

        var names = SegyNames.Parse(layout.Text);
        var warnings = new[] { layout.Disagreement, layout.SpareBytes > 0 ? WaveformSource.Truncated(path, layout.Count, layout.SpareBytes) : null };
        var format = layout.Variant switch { SegyVariant.Standard => "SEG-Y", SegyVariant.SeismicUnix => "SU", _ => "PASSCAL SEG-Y" };
        var traces = Records(path, layout).Select(record => TraceHeader.Read(record.Span, layout, names, layout.Coding.Decode(record.Span[layout.HeaderBytes..])));
        return new(format, layout.Count, traces)
        {
            Storage = layout.Variant == SegyVariant.Standard ? $"revision {layout.Revision}, {layout.Coding}" : layout.Coding.ToString(),
            Text = layout.Text is null ? null : string.Join('\n', layout.Text.Chunk(80).Select(line => string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c)).TrimEnd())).TrimEnd(),
            Noticed = [.. warnings.OfType<Warning>()],
            FirstSum = Records(path, layout).Select(record => layout.Coding.Sum(record.Span[layout.HeaderBytes..])).FirstOrDefault(),
            StoresShotTime = layout.Variant != SegyVariant.Passcal,
        };
    }

    /// <summary>Each trace's header and samples, valid until the next is asked for. Blocks that fit the cache are read straight from the file.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> Records(string path, SegyLayout layout)
    {
        using var stream = InputFile.Open(path);
        stream.Position = layout.Start;
        var buffer = new byte[1 << 18];
        int start = 0, end = 0;
        void Need(long bytes)
        {
            if (end - start < bytes)
            {
                var target = bytes > buffer.Length ? new byte[bytes] : buffer;
                buffer.AsSpan(start, end - start).CopyTo(target);
                (buffer, start, end) = (target, 0, end - start);
                end += stream.ReadAtLeast(buffer.AsSpan(end), (int)bytes - end, throwOnEndOfStream: false);
            }

            if (end - start < bytes)
            {
                throw new InputException("the file became shorter while it was being read. Try again when nothing is writing to it.", path);
            }
        }

        for (var i = 0; i < layout.Count; i++)
        {
            Need(layout.HeaderBytes);
            var length = layout.HeaderBytes + (long)layout.Coding.Size * (layout.Samples ?? layout.SamplesIn(buffer.AsSpan(start)));
            Need(length);
            yield return buffer.AsMemory(start, (int)length);
            start += (int)length;
        }
    }
}
