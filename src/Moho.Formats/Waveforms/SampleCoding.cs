using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Moho.Formats.Waveforms;

internal enum SampleKind
{
    Signed,
    Unsigned,
    Ieee,
    Ibm,

    /// <summary>A zero byte, a gain exponent and a 16-bit mantissa: SEG-Y's obsolete format 4.</summary>
    GainRanged,
}

/// <summary>How samples of a fixed size are stored.</summary>
internal readonly record struct SampleCoding(SampleKind Kind, int Size, bool IsBigEndian)
{
    public override string ToString()
    {
        var kind = Kind switch
        {
            SampleKind.Signed => "integers",
            SampleKind.Unsigned => "unsigned integers",
            SampleKind.Ieee => "IEEE floats",
            SampleKind.Ibm => "IBM floats",
            _ => "gain-ranged integers",
        };
        return $"{8 * Size}-bit {kind}, {(IsBigEndian ? "big" : "little")}-endian";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Decode(ReadOnlySpan<byte> bytes)
    {
        var samples = GC.AllocateUninitializedArray<float>(bytes.Length / Size);
        var done = 0;
        if (Size == 4 && Kind is SampleKind.Ieee or SampleKind.Ibm or SampleKind.Signed)
        {
            var words = MemoryMarshal.Cast<float, int>(samples.AsSpan());
            CopyWords(MemoryMarshal.Cast<byte, int>(bytes), words, IsBigEndian);
            done = Kind == SampleKind.Ieee ? samples.Length : ConvertWords(words, samples);
        }

        for (var i = done; i < samples.Length; i++)
        {
            samples[i] = (float)Exact(bytes.Slice(i * Size, Size));
        }

        return samples;
    }

    /// <summary>The sum of the stored values, before single precision rounds them.</summary>
    public double Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = 0.0;
        for (var at = 0; at + Size <= bytes.Length; at += Size)
        {
            sum += Exact(bytes.Slice(at, Size));
        }

        return sum;
    }

    /// <summary>Copies 32-bit words between this machine's byte order and a file's.</summary>
    public static void CopyWords(ReadOnlySpan<int> source, Span<int> target, bool isBigEndian)
    {
        if (isBigEndian == BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(source, target);
        }
        else
        {
            source.CopyTo(target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Exact(ReadOnlySpan<byte> sample)
    {
        var bits = 0UL;
        for (var i = 0; i < sample.Length; i++)
        {
            bits = bits << 8 | sample[IsBigEndian ? i : sample.Length - 1 - i];
        }

        return Kind switch
        {
            SampleKind.Signed => (long)(bits << 64 - 8 * Size) >> 64 - 8 * Size,
            SampleKind.Unsigned => bits,
            SampleKind.Ieee => Size == 4 ? BitConverter.UInt32BitsToSingle((uint)bits) : BitConverter.UInt64BitsToDouble(bits),
            SampleKind.Ibm => Math.ScaleB(bits >> 31 == 0 ? bits & 0xFFFFFF : -(double)(bits & 0xFFFFFF), 4 * (int)(bits >> 24 & 127) - 280),
            _ => Math.ScaleB((short)bits, -(int)(bits >> 16 & 255)),
        };
    }

    /// <summary>Converts whole vectors in place, and returns how many samples that covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ConvertWords(Span<int> words, Span<float> samples)
    {
        var i = 0;
        for (; i <= words.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            var word = new Vector<int>(words[i..]);
            (Kind == SampleKind.Ibm ? FromIbm(word) : Vector.ConvertToSingle(word)).CopyTo(samples[i..]);
        }

        return i;
    }

    // The value is fraction × 2^(4e - 280). That power is beyond a float's range, so it is applied as its root, twice.
    // Multiplying, unlike shifting bits, is also right for unnormalised fractions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> FromIbm(Vector<int> word)
    {
        var rootExponent = Vector.Max(((word >>> 23) & new Vector<int>(254)) - new Vector<int>(13), Vector<int>.Zero);
        var root = Vector.AsVectorSingle(rootExponent << 23);
        var size = Vector.ConvertToSingle(word & new Vector<int>(0xFFFFFF)) * root * root;
        return size | Vector.AsVectorSingle(word & new Vector<int>(int.MinValue));
    }
}
