using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>The receivers that want one group of a family.</summary>
internal sealed class Audience(RayGroup group, List<Query> queries)
{
    private double[] positions = [];

    public RayGroup Group => group;

    /// <summary>The rank of the rays that they want.</summary>
    public int Rank { get; } = group.Kind == PathKind.Turning ? 2 * group.Index : Landing.Reflected;

    public Query[] Queries { get; } = [.. queries];

    /// <summary>Puts the receivers in order of x, as the searches need.</summary>
    public void Sort()
    {
        positions = Array.ConvertAll(Queries, query => query.X);
        Array.Sort(positions, Queries);
    }

    /// <summary>The index of the first receiver at or beyond x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int From(double xKm)
    {
        var (low, high) = (0, positions.Length);
        while (low < high)
        {
            var middle = (low + high) >> 1;
            (low, high) = positions[middle] < xKm ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public bool AnyBetween(double fromKm, double toKm) => From(fromKm) is var first && first < positions.Length && positions[first] <= toKm;
}
