using System.Runtime.CompilerServices;

namespace Moho.Formats.Waveforms;

/// <summary>Steim 1 and 2 compression: 64-byte frames of first differences, each led by two-bit codes for its sixteen words.</summary>
internal static class Steim
{
    /// <summary>Null when the frames hold too few differences or an impossible code.</summary>
    /// <param name="isIntact">Whether the last sample equals the copy of it that the first frame carries.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[]? Decode(ReadOnlySpan<byte> data, int count, int level, bool isBigEndian, out bool isIntact)
    {
        isIntact = false;
        if (count > data.Length / 64 * 15L * 7)
        {
            return null;
        }

        var words = new Fields(data, isBigEndian);
        var samples = new int[count];
        var filled = 0;
        for (var at = 12; at < data.Length / 64 * 64 && filled < count; at += 4)
        {
            var code = at % 64 == 0 ? 0 : words.Int32(at / 64 * 64) >> 30 - at % 64 / 2 & 3;
            var word = words.Int32(at);
            var (differences, bits) = Packing(level, code, word >>> 30);
            if (differences < 0)
            {
                return null;
            }

            // Bytes, and Steim 1's half-words, keep their order in the file whatever its endianness.
            var isReversed = !isBigEndian && bits is 8 or 16;
            for (var i = 0; i < differences && filled < count; i++)
            {
                var place = isReversed ? i : differences - 1 - i;
                var difference = word << 32 - bits * (place + 1) >> 32 - bits;
                samples[filled] = filled == 0 ? words.Int32(4) : samples[filled - 1] + difference;
                filled++;
            }
        }

        isIntact = filled == count && samples[^1] == words.Int32(8);
        return filled == count ? samples : null;
    }

    private static (int Differences, int Bits) Packing(int level, int code, int subcode) => (level, code, subcode) switch
    {
        (_, 0, _) => (0, 0),
        (_, 1, _) => (4, 8),
        (1, 2, _) => (2, 16),
        (1, 3, _) => (1, 32),
        (_, 2, > 0) => (subcode, 30 / subcode),
        (_, 3, < 3) => (5 + subcode, 6 - subcode),
        _ => (-1, 0),
    };
}
