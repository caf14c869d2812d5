using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>The receivers that want one group of a family.</summary>
/// <param name="queries">In order of x.</param>
internal sealed class Audience(RayGroup group, Query[] queries)
{
    public RayGroup Group => group;

    /// <summary>The rank of the rays that they want.</summary>
    public int Rank { get; } = group.Kind == PathKind.Turning ? 2 * group.Index : Landing.Reflected;

    public Query[] Queries => queries;

    /// <summary>Picks mostly run outwards from the source, so that they need turning round more often than sorting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Query[] InOrder(List<Query> queries)
    {
        var all = queries.ToArray();
        var falling = 1;
        while (falling < all.Length && all[falling].X < all[falling - 1].X)
        {
            falling++;
        }

        Array.Reverse(all, 0, falling);
        for (var i = 1; i < all.Length; i++)
        {
            if (all[i].X < all[i - 1].X)
            {
                Array.Sort(all, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (a, b) => a.X.CompareTo(b.X));
                break;
            }
        }

        return all;
    }

    /// <summary>One audience for each rank that some of these want.</summary>
    public static List<Audience> Merged(IEnumerable<Audience> audiences)
    {
        var merged = new List<Audience>();
        foreach (var audience in audiences)
        {
            if (merged.FindIndex(other => other.Rank == audience.Rank) is >= 0 and var same)
            {
                merged[same] = new(merged[same].Group, InOrder([.. merged[same].Queries, .. audience.Queries]));
            }
            else
            {
                merged.Add(audience);
            }
        }

        return merged;
    }

    /// <summary>The index of the first receiver at or beyond x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int From(double xKm)
    {
        var (low, high) = (0, queries.Length);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = queries[middle].X < xKm ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public bool AnyBetween(double fromKm, double toKm) => From(fromKm) is var first && first < queries.Length && queries[first].X <= toKm;
}
