using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>The part of a family between two rays, which are given by their places in <see cref="SearchLists.Rays"/>.</summary>
/// <param name="MoveA">How far the end of ray A would move across the gap, at the rate last seen beside it.</param>
internal readonly record struct Gap(int A, int B, double MoveA, double MoveB)
{
    /// <summary>True if aiming has gone badly here, so that the next ray should just halve the gap.</summary>
    public bool Bisects { get; init; }

    /// <summary>How far across the gap its new ray lies.</summary>
    public double Fraction { get; init; }
}

/// <summary>Gaps waiting for the next round. A List of them would have to be compiled at every start of the program.</summary>
internal sealed class GapQueue
{
    private Gap[] gaps = new Gap[256];

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Gap gap)
    {
        if (Count == gaps.Length)
        {
            Array.Resize(ref gaps, 2 * Count);
        }

        gaps[Count++] = gap;
    }

    /// <summary>Empties the queue. What it held is good until the next is added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Gap> Drain()
    {
        (var count, Count) = (Count, 0);
        return new(gaps, 0, count);
    }
}

/// <summary>The rays of one search in the order of shooting, and the gaps between them that still need work.</summary>
internal sealed class SearchLists
{
    private Landing[] rays = new Landing[512];
    private int[] next = new int[512];

    public Landing[] Rays => rays;

    /// <summary>For each ray, the one with the next larger parameter.</summary>
    public int[] Next => next;

    public int Count { get; private set; }

    public GapQueue Unexplored { get; } = new();

    /// <summary>The runs of rays that are being explored, each from its first ray to its last.</summary>
    public GapQueue Stretches { get; } = new();

    /// <summary>Neighbours that may flank a receiver.</summary>
    public GapQueue Pairs { get; } = new();

    /// <summary>The gaps that this round's rays divide.</summary>
    public GapQueue Split { get; } = new();

    public void Clear()
    {
        Count = 0;
        Array.ForEach([Unexplored, Stretches, Pairs, Split], queue => queue.Drain());
    }

    /// <summary>Adds a ray yet to be shot, after another (-1 for none), and gives its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(double parameter, int after)
    {
        if (Count == Rays.Length)
        {
            Array.Resize(ref rays, 2 * Count);
            Array.Resize(ref next, 2 * Count);
        }

        Rays[Count].Parameter = parameter;
        if (after >= 0)
        {
            (Next[Count], Next[after]) = (Next[after], Count);
        }

        return Count++;
    }
}
