using System.Runtime.CompilerServices;

namespace Moho.Formats.Rayinvr;

/// <summary>Plain decimals by integer arithmetic. The general routines would take longer over a large tx.in than tracing it does.</summary>
internal static class FixedPoint
{
    private const int MostDigits = 15;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a sign, digits and a point. The result is correctly rounded, since the digits and the power of ten are both exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryRead(ReadOnlySpan<char> text, out double value)
    {
        var (isNegative, whole, digits, point) = (text is ['-', ..], 0L, 0, -1);
        value = 0;
        foreach (var c in isNegative ? text[1..] : text)
        {
            if (c == '.' && point < 0)
            {
                point = digits;
            }
            else if (char.IsAsciiDigit(c) && digits++ < MostDigits)
            {
                whole = 10 * whole + (c - '0');
            }
            else
            {
                return false;
            }
        }

        value = (isNegative ? -whole : whole) / Powers[point < 0 ? 0 : digits - point];
        return digits > 0;
    }

    /// <summary>Writes at the right of a field, and gives the index of the first character; -1 if the number does not fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int WriteRight(Span<char> field, double value, int decimals)
    {
        var scaled = Math.Round(Math.Abs(value) * Powers[decimals]);
        var room = field.Length - (decimals > 0 ? 1 : 0) - (value < 0 && scaled > 0 ? 1 : 0);
        if (room <= decimals || !(scaled < Powers[Math.Min(room, MostDigits)]))
        {
            return -1;
        }

        var at = field.Length;
        for (var (rest, digits) = ((long)scaled, 0); rest > 0 || digits <= decimals; rest /= 10)
        {
            field[--at] = (char)('0' + rest % 10);
            if (++digits == decimals)
            {
                field[--at] = '.';
            }
        }

        if (value < 0 && scaled > 0)
        {
            field[--at] = '-';
        }

        return at;
    }

    /// <summary>Up to seven decimals, without trailing zeros; empty for NaN.</summary>
    /// <param name="buffer">At least 20 characters.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<char> Short(Span<char> buffer, double value)
    {
        if (WriteRight(buffer, value, 7) is not (>= 0 and var start))
        {
            return [];
        }

        var end = buffer.Length;
        while (buffer[end - 1] == '0')
        {
            end--;
        }

        return buffer[start..(buffer[end - 1] == '.' ? end - 1 : end)];
    }
}
