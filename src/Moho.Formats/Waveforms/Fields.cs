using System.Buffers.Binary;
using System.Text;

namespace Moho.Formats.Waveforms;

/// <summary>The fields of a binary header, addressed from byte <paramref name="origin"/> so that code can use a specification's own numbers.</summary>
internal readonly ref struct Fields(ReadOnlySpan<byte> bytes, bool isBigEndian, int origin = 0)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public byte Byte(int at) => bytes[at - origin];

    public short Int16(int at) => isBigEndian ? BinaryPrimitives.ReadInt16BigEndian(bytes[(at - origin)..]) : BinaryPrimitives.ReadInt16LittleEndian(bytes[(at - origin)..]);

    public ushort UInt16(int at) => (ushort)Int16(at);

    public int Int32(int at) => isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes[(at - origin)..]) : BinaryPrimitives.ReadInt32LittleEndian(bytes[(at - origin)..]);

    public long Int64(int at) => isBigEndian ? BinaryPrimitives.ReadInt64BigEndian(bytes[(at - origin)..]) : BinaryPrimitives.ReadInt64LittleEndian(bytes[(at - origin)..]);

    public float Single(int at) => BitConverter.Int32BitsToSingle(Int32(at));

    public double Double(int at) => BitConverter.Int64BitsToDouble(Int64(at));

    /// <summary>Up to the first NUL, trimmed; null when blank.</summary>
    public string? Text(int at, int length)
    {
        var field = bytes.Slice(at - origin, length);
        var end = field.IndexOf((byte)0);
        return Encoding.Latin1.GetString(end < 0 ? field : field[..end]).Trim() is { Length: > 0 } text ? text : null;
    }
}

/// <summary>The same, for writing.</summary>
internal readonly ref struct FieldWriter(Span<byte> bytes, bool isBigEndian, int origin = 0)
{
    private readonly Span<byte> bytes = bytes;

    public void Int16(int at, int value) => Put(at, 2, value);

    public void Int32(int at, int value) => Put(at, 4, value);

    public void Single(int at, double value) => Put(at, 4, BitConverter.SingleToInt32Bits((float)value));

    public void Double(int at, double value) => Put(at, 8, BitConverter.DoubleToInt64Bits(value));

    /// <summary>Cut or padded with spaces to the length.</summary>
    public void Text(int at, int length, string text) => Encoding.Latin1.GetBytes(text.PadRight(length).AsSpan(0, length), bytes[(at - origin)..]);

    private void Put(int at, int size, long value)
    {
        for (var i = 0; i < size; i++)
        {
            bytes[at - origin + (isBigEndian ? size - 1 - i : i)] = (byte)(value >> 8 * i);
        }
    }
}
