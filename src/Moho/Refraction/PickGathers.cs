using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>A half of the compass. On a line given by x alone, east is towards larger x.</summary>
internal enum GatherSide
{
    North,
    East,
    South,
    West,
}

/// <summary>Sorts picks into the gathers that lines are fitted to.</summary>
internal static class PickGathers
{
    /// <summary>The picks whose other end lies on one side of their shot, or of their station.</summary>
    public static IReadOnlyList<Pick> OnSide(IEnumerable<Pick> picks, SiteKind centre, GatherSide side) =>
        [.. picks.Where(pick => Math.Abs(Angles.Difference(Bearing(pick, centre), 90 * (int)side)) < 90)];

    /// <summary>The picks of each shot or each station, in order of first appearance.</summary>
    /// <param name="splitsSides">Parts each gather into its two sides, along the axis of its own picks.</param>
    public static IReadOnlyList<(string Name, IReadOnlyList<Pick> Picks)> By(IEnumerable<Pick> picks, SiteKind centre, bool splitsSides = false) =>
    [
        .. picks.GroupBy(pick => centre == SiteKind.Shot ? pick.Shot : pick.Station).SelectMany(gather => splitsSides
            ? Sides([.. gather], centre).Select(side => ($"{gather.Key} {side.Key.ToString()[0]}", (IReadOnlyList<Pick>)[.. side]))
            : [(gather.Key, [.. gather])]),
    ];

    /// <summary>The kind of site with the larger gathers: stations at sea, shots on a geophone spread.</summary>
    internal static SiteKind Centre(IReadOnlyList<Pick> picks) =>
        picks.DistinctBy(pick => pick.Shot).Count() <= picks.DistinctBy(pick => pick.Station).Count() ? SiteKind.Shot : SiteKind.Station;

    private static IEnumerable<IGrouping<GatherSide, Pick>> Sides(List<Pick> gather, SiteKind centre)
    {
        // Doubling the angles makes opposite bearings agree on one axis.
        var doubled = gather.Select(pick => Math.SinCos(double.DegreesToRadians(2 * Bearing(pick, centre)))).ToList();
        var axis = Angles.Azimuth(doubled.Sum(angle => angle.Sin), doubled.Sum(angle => angle.Cos)) / 2;
        GatherSide Facing(double bearing) => (GatherSide)((int)Math.Round(bearing / 90) % 4);
        return gather.GroupBy(pick => Facing(Math.Abs(Angles.Difference(Bearing(pick, centre), axis)) <= 90 ? axis : axis + 180));
    }

    private static double Bearing(Pick pick, SiteKind centre) => (centre == SiteKind.Shot ? 0 : 180) + (pick.AzimuthDeg
        ?? throw new InputException($"Sides need positions, and {pick.Shot} or {pick.Station} has none. Give positions in sites.csv, or select the sites by name."));
}
