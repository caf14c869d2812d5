using System.Text;

namespace Moho.Formats.Waveforms;

internal enum SegyVariant
{
    Standard,
    SeismicUnix,

    /// <summary>One trace with no file headers.</summary>
    Passcal,
}

/// <summary>Where the traces of a SEG-Y or SU file lie. Byte numbers are those of the standard, from 1.</summary>
internal sealed record SegyLayout(SegyVariant Variant, SampleCoding Coding, long Start, long End)
{
    public const int TraceHeaderBytes = 240, TextBytes = 3200, FileHeaderBytes = 3600;

    /// <summary>The longest trace: 1 GB of 32-bit samples.</summary>
    public const int MaxSamples = 250_000_000;

    public static Encoding Ebcdic { get; } = CodePagesEncodingProvider.Instance.GetEncoding(37)!;

    public int Revision { get; init; }

    /// <summary>With any extension headers.</summary>
    public int HeaderBytes { get; init; } = TraceHeaderBytes;

    /// <summary>Null when each trace's header gives its own length.</summary>
    public int? Samples { get; init; }

    public int Count { get; init; }

    /// <summary>Bytes after the last whole trace.</summary>
    public long SpareBytes { get; init; }

    public double FileIntervalS { get; init; }

    public bool IsInFeet { get; init; }

    public string? Text { get; init; }

    public Warning? Disagreement { get; init; }

    /// <summary>Null when the file fits none of the variants.</summary>
    public static SegyLayout? Find(Stream stream, byte[] head, string path)
    {
        var standard = new[] { true, false }.Select(isBig => Standard(stream, head, isBig, path)).FirstOrDefault(layout => layout is not null);
        if (standard is { SpareBytes: 0, Count: > 0 } || head.Length <= TraceHeaderBytes)
        {
            return standard;
        }

        // SU has no signature, so only the best-fitting byte order is believed, and only on good evidence.
        var bare = new[] { false, true }.Select(isBig => Passcal(stream, head, isBig) ?? SeismicUnix(stream, head, isBig)).OfType<SegyLayout>()
            .OrderBy(layout => layout.SpareBytes > 0).ThenByDescending(layout => Plausibility(head, layout)).FirstOrDefault();
        return bare is { SpareBytes: 0 } ? bare : standard ?? bare;
    }

    /// <summary>A trace's length by its own header, which may defer to PASSCAL's long field or to revision 2's extension header.</summary>
    public int SamplesIn(ReadOnlySpan<byte> header)
    {
        var fields = new Fields(header, Coding.IsBigEndian, 1);
        int count = fields.UInt16(115);
        return HeaderBytes > TraceHeaderBytes && fields.Int32(TraceHeaderBytes + 137) is > 0 and <= MaxSamples and var extended ? extended
            : count is short.MaxValue or ushort.MaxValue && fields.Int32(229) is > short.MaxValue and <= MaxSamples and var passcal ? passcal
            : count;
    }

    private static SegyLayout? Standard(Stream stream, byte[] head, bool isBig, string path)
    {
        var file = new Fields(head, isBig, 1);
        if (head.Length < FileHeaderBytes || CodingOf(file.Int16(3225), isBig) is not { } coding)
        {
            return null;
        }

        // Revision 1 stored its number as a 16-bit word, which little-endian writers swap.
        var revision = file.Byte(3501) is 1 or 2 ? file.Byte(3501) : !isBig && file.Byte(3501) == 0 && file.Byte(3502) is 1 or 2 ? file.Byte(3502) : 0;
        var isNew = revision == 2;
        var textBlocks = CountTextBlocks(stream, file.Int16(3505), revision);
        var textEnd = FileHeaderBytes + (long)TextBytes * textBlocks;
        var start = isNew && file.Int64(3521) >= FileHeaderBytes && file.Int64(3521) < stream.Length ? file.Int64(3521) : textEnd;
        var trailer = isNew && file.Int32(3529) > 0 && (long)TextBytes * file.Int32(3529) < stream.Length - start ? (long)TextBytes * file.Int32(3529) : 0;
        var extensions = !isNew ? 0 : file.Int32(3507) is >= 0 and < 256 and var wide ? wide : file.Int16(3507) is > 0 and < 256 and var narrow ? narrow : 0;
        var layout = new SegyLayout(SegyVariant.Standard, coding, start, stream.Length - trailer)
        {
            Revision = revision,
            HeaderBytes = TraceHeaderBytes * (1 + extensions),
            FileIntervalS = (isNew && file.Double(3273) is > 1e-6 and < 1e13 and var exact ? exact : file.UInt16(3217)) / 1e6,
            IsInFeet = file.Int16(3255) == 2,
            Text = string.Concat(Enumerable.Range(0, textBlocks + 1).Select(block => TextAt(stream, block))),
        };
        var declared = isNew && file.Int32(3269) is > 0 and <= MaxSamples and var extended ? extended : file.UInt16(3221);
        return layout.Measure(stream, declared, path);
    }

    private static SegyLayout? Passcal(Stream stream, byte[] head, bool isBig)
    {
        var header = new Fields(head, isBig, 1);
        var layout = new SegyLayout(SegyVariant.Passcal, new(SampleKind.Signed, header.Int16(205) == 0 ? 2 : 4, isBig), 0, stream.Length);
        var count = layout.SamplesIn(head);
        var repeatsItself = header.Int32(229) == count || (header.Int32(201) > 0 && (header.Int32(201) == header.UInt16(117) || header.UInt16(117) == 1));
        var present = (stream.Length - TraceHeaderBytes) / layout.Coding.Size;
        var isDated = header.Int16(157) is > 1900 and < 2200 && header.Int16(159) is > 0 and <= 366;
        return header.Int16(205) is 0 or 1 && repeatsItself && present > 0 && (present == count || (present < count && isDated))
            ? layout with { Samples = (int)present, Count = 1, Disagreement = present < count ? new("truncated-file", $"The trace is cut short: {present:N0} of its {count:N0} samples are there.") : null }
            : null;
    }

    private static SegyLayout? SeismicUnix(Stream stream, byte[] head, bool isBig)
    {
        var layout = new SegyLayout(SegyVariant.SeismicUnix, new(SampleKind.Ieee, 4, isBig), 0, stream.Length);
        var count = layout.SamplesIn(head);

        // A header of text, unlike a real one, has no zero bytes.
        if (count == 0 || head.AsSpan(0, TraceHeaderBytes).Count((byte)0) < 40 || layout.Measure(stream, count, "") is not { Count: > 0 } measured)
        {
            return null;
        }

        var isConfirmed = measured.SpareBytes == 0 || (layout.Repeats(stream, count) && stream.Length >= 2 * TraceHeaderBytes + 4L * count);
        return isConfirmed && Plausibility(head, measured) > 0.7 ? measured : null;
    }

    /// <summary>The share of the first samples that have a believable size, and a little more for a believable interval.</summary>
    private static double Plausibility(byte[] head, SegyLayout layout)
    {
        var length = Math.Min((long)layout.SamplesIn(head) * layout.Coding.Size, head.Length - TraceHeaderBytes);
        var samples = layout.Coding.Decode(head.AsSpan(TraceHeaderBytes, (int)length));
        var isRound = new Fields(head, layout.Coding.IsBigEndian, 1).UInt16(117) % 25 == 0;
        var believable = samples.Count(sample => Math.Abs(sample) is 0 or (> 1e-20f and < 1e15f));
        var wild = samples.Count(sample => !(Math.Abs(sample) < 1e30f));
        return (samples.Length == 0 ? 0 : 1 - (0.25 * (samples.Length - believable) + 4.0 * wild) / samples.Length) + (isRound ? 0.02 : 0);
    }

    private static SampleCoding? CodingOf(int code, bool isBig) => code switch
    {
        1 => new(SampleKind.Ibm, 4, isBig),
        2 or 3 or 7 or 8 or 9 => new(SampleKind.Signed, code switch { 2 => 4, 3 => 2, 7 => 3, 8 => 1, _ => 8 }, isBig),
        4 => new(SampleKind.GainRanged, 4, isBig),
        5 or 6 => new(SampleKind.Ieee, code == 5 ? 4 : 8, isBig),
        10 or 11 or 12 or 15 or 16 => new(SampleKind.Unsigned, code switch { 10 => 4, 11 => 2, 12 => 8, 15 => 3, _ => 1 }, isBig),
        _ => null,
    };

    private static int CountTextBlocks(Stream stream, int declared, int revision)
    {
        var room = (int)Math.Min((stream.Length - FileHeaderBytes) / TextBytes, short.MaxValue);
        if (declared == -1)
        {
            return Enumerable.Range(1, room).FirstOrDefault(block => TextAt(stream, block).Contains("EndText", StringComparison.OrdinalIgnoreCase));
        }

        // In revision 0 the field is unassigned and may hold anything, so the text must be seen to be there.
        return declared > 0 && declared <= room && (revision > 0 || TextAt(stream, 1).Count(char.IsControl) < TextBytes / 20) ? declared : 0;
    }

    /// <summary>Block 0 is the file's textual header, and the rest follow the binary one.</summary>
    private static string TextAt(Stream stream, int block)
    {
        var bytes = BytesAt(stream, block == 0 ? 0 : FileHeaderBytes + (block - 1L) * TextBytes, TextBytes);
        var isEbcdic = bytes.Count(b => b is 0x40 or >= 0x80) > bytes.Count(b => b is >= 0x20 and < 0x7F and not 0x40);
        return (isEbcdic ? Ebcdic : Encoding.Latin1).GetString(bytes);
    }

    private static byte[] BytesAt(Stream stream, long position, int count)
    {
        var bytes = new byte[count];
        stream.Position = position;
        stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false);
        return bytes;
    }

    /// <summary>Lets the file's length choose between the binary header's trace length, the first trace's, and each trace's own.</summary>
    private SegyLayout? Measure(Stream stream, int declared, string path)
    {
        var own = SamplesIn(BytesAt(stream, Start, HeaderBytes));
        var even = new[] { declared, own }.Where(count => count > 0).Distinct().Select(Even).ToList();
        var repeating = even.FindAll(layout => Repeats(stream, layout.Samples!.Value));
        var chosen = repeating.Find(layout => layout.SpareBytes == 0);
        if (chosen is null && even.Count > 0)
        {
            var uneven = Uneven(stream);
            chosen = uneven.SpareBytes == 0 ? uneven
                : even.Find(layout => layout.SpareBytes == 0 && Variant == SegyVariant.Standard) ?? repeating.MaxBy(layout => layout.Count) ?? (uneven.Count > 0 ? uneven : even[0]);
        }

        var used = chosen?.Samples ?? own;
        var message = $"In {Path.GetFileName(path)} the binary header says {declared:N0} samples and the first trace header says {own:N0}; the file's length fits {used:N0}, which was used.";
        return chosen is not null && even.Count == 2 && chosen.Samples is not null ? chosen with { Disagreement = new("headers-disagree", message) } : chosen;
    }

    private SegyLayout Even(int samples)
    {
        var (count, spare) = Math.DivRem(End - Start, HeaderBytes + (long)samples * Coding.Size);
        return this with { Samples = samples, Count = (int)Math.Min(count, int.MaxValue), SpareBytes = spare };
    }

    private SegyLayout Uneven(Stream stream)
    {
        var (position, count) = (Start, 0);
        while (position + HeaderBytes <= End && SamplesIn(BytesAt(stream, position, HeaderBytes)) is > 0 and var samples && position + HeaderBytes + (long)samples * Coding.Size <= End)
        {
            position += HeaderBytes + (long)samples * Coding.Size;
            count++;
        }

        return this with { Count = count, SpareBytes = End - position };
    }

    /// <summary>Whether, at this trace length, headers spread through the file repeat the first one's length and interval.</summary>
    private bool Repeats(Stream stream, int samples)
    {
        var stride = HeaderBytes + (long)samples * Coding.Size;
        var last = Math.Max(End - Start - TraceHeaderBytes, 0) / stride;
        var first = BytesAt(stream, Start + 114, 4);
        return Enumerable.Range(1, 8).Select(i => last * i / 8).Append(Math.Min(last, 1)).All(index => BytesAt(stream, Start + index * stride + 114, 4).SequenceEqual(first));
    }
}
