using System.Buffers;
using System.Numerics;
using System.Text;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>The header of one miniSEED record, version 2 or 3.</summary>
/// <param name="Source">Network, station, location and channel, joined by underscores.</param>
/// <param name="Payload">Where in the file its samples lie.</param>
internal sealed record MiniSeedRecord(int Version, int Length, string Source, DateTime Start, double RateHz, int Count, int Coding, bool IsBigEndian, Range Payload)
{
    private const int OldHeaderBytes = 48, NewHeaderBytes = 40;
    private static readonly SearchValues<byte> SequenceDigits = SearchValues.Create("0123456789 \0"u8);

    /// <summary>Null unless a whole, valid record starts here.</summary>
    public static MiniSeedRecord? At(byte[] file, int at) =>
        StartsNew(file.AsSpan(at)) ? ReadNew(file.AsSpan(at), at) : StartsOld(file.AsSpan(at)) ? ReadOld(file.AsSpan(at), at) : null;

    public static bool StartsNew(ReadOnlySpan<byte> bytes) => bytes.Length >= NewHeaderBytes && bytes is [(byte)'M', (byte)'S', 3, ..] && bytes[12] < 24 && bytes[13] < 60;

    public static bool StartsOld(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= OldHeaderBytes && "DRQM"u8.Contains(bytes[6]) && bytes[7] is 0 or 32 && !bytes[..6].ContainsAnyExcept(SequenceDigits)
        && bytes[24] < 24 && bytes[25] < 60 && bytes[26] <= 60 && (HasDate(new(bytes, true)) || HasDate(new(bytes, false)));

    private static bool HasDate(Fields header) => header.UInt16(20) is >= 1900 and <= 2100 && header.UInt16(22) is >= 1 and <= 366;

    private static MiniSeedRecord? ReadNew(ReadOnlySpan<byte> bytes, int at)
    {
        var header = new Fields(bytes, isBigEndian: false);
        var payload = NewHeaderBytes + header.Byte(33) + header.UInt16(34);
        var length = payload + (long)(uint)header.Int32(36);
        var start = Clock.FromDayOfYear(header.UInt16(8), header.UInt16(10), header.Byte(12), header.Byte(13), header.Byte(14) + header.Int32(4) / 1e9);
        if (length > bytes.Length || start is null || Checksum(bytes[..(int)length]) != (uint)header.Int32(28))
        {
            return null;
        }

        var parts = Encoding.UTF8.GetString(bytes.Slice(NewHeaderBytes, header.Byte(33))).Replace("FDSN:", "", StringComparison.Ordinal).Split('_');
        var source = parts.Length == 6 ? $"{parts[0]}_{parts[1]}_{parts[2]}_{string.Concat(parts[3..])}" : $"_{string.Join('-', parts)}__";
        var rate = header.Double(16);

        // Only the Steim codings are big-endian in version 3.
        return new(3, (int)length, source, start.Value, rate < 0 ? -1 / rate : rate, header.Int32(24), header.Byte(15), header.Byte(15) is 10 or 11, (at + payload)..(at + (int)length));
    }

    /// <summary>CRC-32C, with the field that holds it taken as zero.</summary>
    private static uint Checksum(ReadOnlySpan<byte> record)
    {
        var crc = uint.MaxValue;
        for (var i = 0; i < record.Length; i++)
        {
            crc = BitOperations.Crc32C(crc, i is >= 28 and < 32 ? (byte)0 : record[i]);
        }

        return ~crc;
    }

    private static MiniSeedRecord? ReadOld(ReadOnlySpan<byte> bytes, int at)
    {
        var isBig = HasDate(new(bytes, true));
        var header = new Fields(bytes, isBig);
        var (factor, multiplier) = ((double)header.Int16(32), (double)header.Int16(34));
        var rate = factor == 0 || multiplier == 0 ? 0 : (factor > 0 ? factor : -1 / factor) * (multiplier > 0 ? multiplier : -1 / multiplier);
        var isCorrected = (header.Byte(36) & 2) != 0;
        var shiftS = (header.UInt16(28) + (isCorrected ? 0.0 : header.Int32(40))) / 1e4;

        // Without blockette 1000 the record is taken to be Steim 1, and to last until the next.
        var (length, coding, isDataBig) = (0, 10, isBig);
        for (int blockette = header.UInt16(46), previous = OldHeaderBytes - 1; blockette > previous && blockette + 8 <= bytes.Length; (previous, blockette) = (blockette, header.UInt16(blockette + 2)))
        {
            switch (header.UInt16(blockette))
            {
                case 100:
                    rate = header.Single(blockette + 4);
                    break;
                case 1000:
                    (coding, isDataBig, length) = (header.Byte(blockette + 4), header.Byte(blockette + 5) != 0, 1 << Math.Clamp((int)header.Byte(blockette + 6), 6, 30));
                    break;
                case 1001:
                    shiftS += (sbyte)header.Byte(blockette + 5) / 1e6;
                    break;
            }
        }

        length = length > 0 ? length : DistanceToNext(bytes);
        var start = Clock.Add(Clock.FromDayOfYear(header.UInt16(20), header.UInt16(22), header.Byte(24), header.Byte(25), header.Byte(26)), shiftS);
        var source = $"{header.Text(18, 2)}_{header.Text(8, 5)?.Replace('_', '-')}_{header.Text(13, 2)}_{header.Text(15, 3)}";
        return length > bytes.Length || header.UInt16(44) > length || start is null ? null
            : new(2, length, source, start.Value, rate, header.UInt16(30), coding, isDataBig, (at + header.UInt16(44))..(at + length));
    }

    private static int DistanceToNext(ReadOnlySpan<byte> bytes)
    {
        var length = 128;
        while (length < Math.Min(bytes.Length, 1 << 16) && !StartsOld(bytes[length..]))
        {
            length *= 2;
        }

        return length;
    }
}
