using System.Runtime.CompilerServices;
using Moho.Formats.Tables;

namespace Moho.Formats.Rayinvr;

/// <summary>Writes rows without allocating, since boxing and joining the cells of a large survey takes as long as tracing it.</summary>
internal sealed class CsvRow(TextWriter writer)
{
    private const int LongestNumber = 20;
    private char[] line = new char[256];
    private int length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Texts(params ReadOnlySpan<string?> cells)
    {
        foreach (var cell in cells)
        {
            Add(IsPlain(cell ?? "") ? cell : Quoted(cell!));
        }
    }

    /// <summary>NaN leaves its cell empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Numbers(params ReadOnlySpan<double> cells)
    {
        Span<char> buffer = stackalloc char[LongestNumber];
        foreach (var cell in cells)
        {
            Add(FixedPoint.Short(buffer, cell));
        }
    }

    public void End()
    {
        line[length - 1] = '\n';
        writer.Write(line, 0, length);
        length = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlain(string text)
    {
        foreach (var c in text)
        {
            if (c is < ' ' or ',' or ';' or '"')
            {
                return false;
            }
        }

        return text.Length == 0 || !TableWriter.StartsFormula(text[0]);
    }

    private static string Quoted(string text)
    {
        using var cell = new StringWriter { NewLine = "" };
        TableWriter.Write(cell, [text], []);
        return cell.ToString();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<char> cell)
    {
        if (length + cell.Length >= line.Length)
        {
            Array.Resize(ref line, 2 * (length + cell.Length));
        }

        cell.CopyTo(line.AsSpan(length));
        length += cell.Length;
        line[length++] = ',';
    }
}
