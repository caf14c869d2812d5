using Moho.Geodesy;

namespace Moho.Surveys;

/// <summary>The line, straight or crooked, that sites project onto. Projection never changes a pick's true range.</summary>
public sealed class Profile
{
    private readonly SiteMap map;

    internal Profile(string name, SiteMap map, IReadOnlyList<MapPoint> vertices)
    {
        (Name, this.map, Vertices) = (name, map, vertices);
        LengthKm = vertices.Zip(vertices.Skip(1), (a, b) => a.DistanceKm(b)).Sum();
    }

    public string Name { get; }

    /// <summary>The corners of the line on the survey's map.</summary>
    public IReadOnlyList<MapPoint> Vertices { get; }

    public double LengthKm { get; }

    /// <summary>The position of the first vertex. It is zero, except where the sites already have positions along a line.</summary>
    public double StartKm => map.IsLinear ? Vertices[0].EastKm : 0;

    /// <summary>The best straight line through the given sites, or all of them; it runs west to east or south to north.</summary>
    public static Profile Fit(Survey survey, IEnumerable<Site>? sites = null, string name = "profile")
    {
        var points = (sites ?? survey.Sites).Select(survey.Map.Locate).OfType<MapPoint>().Distinct().ToList();
        if (points.Count < 2)
        {
            throw new UndeterminedException("no-positions", "A profile needs at least two sites with different positions. Give latitude and longitude, easting and northing, or x_km in sites.csv.");
        }

        double east = points.Average(p => p.EastKm), north = points.Average(p => p.NorthKm);
        var angle = 0.5 * Math.Atan2(
            2 * points.Sum(p => (p.EastKm - east) * (p.NorthKm - north)),
            points.Sum(p => Math.Pow(p.EastKm - east, 2) - Math.Pow(p.NorthKm - north, 2)));
        var (sin, cos) = Math.SinCos(angle < -Math.PI / 4 ? angle + Math.PI : angle);
        var along = points.Select(p => (p.EastKm - east) * cos + (p.NorthKm - north) * sin).ToList();
        return new(name, survey.Map, [.. new[] { along.Min(), along.Max() }.Select(s => new MapPoint(east + s * cos, north + s * sin))]);
    }

    /// <summary>The line that joins the named sites in order.</summary>
    public static Profile Through(Survey survey, IReadOnlyList<string> siteIds, string name = "profile")
    {
        var vertices = siteIds.Select(id => survey.FindSite(id) is { } site && survey.Map.Locate(site) is { } point
            ? point
            : throw new InputException($"Profile '{name}' passes through '{id}', which is not a site with a position. Correct the name, or give the site coordinates.")).Distinct().ToList();
        return vertices.Count < 2
            ? throw new InputException($"Profile '{name}' needs at least two sites at different places.")
            : new(name, survey.Map, survey.Map.IsLinear ? [.. vertices.OrderBy(v => v.EastKm)] : vertices);
    }

    /// <summary>Where a site falls along the line, and how far to its left; null for a site with no position.</summary>
    public (double XKm, double OffLineKm)? Project(Site site) => map.Locate(site) is { } point ? Project(point) : null;

    /// <summary>
    /// The part of a survey within a distance of the line, with <see cref="Site.XKm"/> set and true ranges kept.
    /// This is the form that the two-dimensional methods take.
    /// </summary>
    public Survey Flatten(Survey survey, double halfWidthKm = double.PositiveInfinity)
    {
        var kept = survey.Sites.Select(site => (Site: site, Place: Project(site))).Where(s => s.Place is { } place && Math.Abs(place.OffLineKm) <= halfWidthKm).ToList();
        var originals = kept.Select(s => s.Site).ToHashSet(ReferenceEqualityComparer.Instance);
        return survey.With(
            kept.Select(s => map.IsLinear ? s.Site : s.Site with { XKm = s.Place!.Value.XKm }),
            survey.AllPicks.Where(pick => originals.Contains(survey.ShotOf(pick)) && originals.Contains(survey.StationOf(pick))));
    }

    internal (double XKm, double OffLineKm) Project(MapPoint point)
    {
        var best = (XKm: 0.0, OffLineKm: double.PositiveInfinity);
        var start = StartKm;
        for (var i = 0; i + 1 < Vertices.Count; i++)
        {
            MapPoint a = Vertices[i], b = Vertices[i + 1];
            var length = a.DistanceKm(b);
            double east = (b.EastKm - a.EastKm) / length, north = (b.NorthKm - a.NorthKm) / length;
            var along = (point.EastKm - a.EastKm) * east + (point.NorthKm - a.NorthKm) * north;
            var left = (point.NorthKm - a.NorthKm) * east - (point.EastKm - a.EastKm) * north;

            // The end segments run on for ever, so that a site beyond an end keeps its distance.
            var foot = Math.Clamp(along, i == 0 ? double.NegativeInfinity : 0, i + 2 == Vertices.Count ? double.PositiveInfinity : length);
            var distance = double.Hypot(along - foot, left);
            if (distance < Math.Abs(best.OffLineKm))
            {
                best = (start + foot, Math.CopySign(distance, left));
            }

            start += length;
        }

        return best;
    }
}
