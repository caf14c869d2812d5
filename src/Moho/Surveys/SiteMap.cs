using Moho.Geodesy;
using Moho.Numerics;

namespace Moho.Surveys;

/// <summary>Lays a survey's sites on one flat map, using the kind of position that most of them have.</summary>
internal sealed class SiteMap
{
    private readonly Func<Site, MapPoint?> locate;

    public SiteMap(IReadOnlyList<Site> sites, Ellipsoid ellipsoid)
    {
        var geographic = sites.Where(s => s.Latitude is not null && s.Longitude is not null).ToList();
        var gridded = sites.Count(s => s.EastingKm is not null && s.NorthingKm is not null);
        var linear = sites.Count(s => s.XKm is not null);
        if (geographic.Count > 0 && geographic.Count >= Math.Max(gridded, linear))
        {
            var meridian = geographic[0].Longitude!.Value;
            var origin = (
                Latitude: Statistics.Median(geographic.Select(s => s.Latitude!.Value)),
                Longitude: meridian + Statistics.Median(geographic.Select(s => Angles.Difference(s.Longitude!.Value, meridian))));
            Origin = origin;
            Ellipsoid = ellipsoid;
            locate = s => s is { Latitude: { } latitude, Longitude: { } longitude } ? Locate(latitude, longitude) : null;
        }
        else if (gridded > 0 && gridded >= linear)
        {
            locate = s => s is { EastingKm: { } east, NorthingKm: { } north } ? new(east, north) : null;
        }
        else
        {
            IsLinear = true;
            locate = s => s.XKm is { } x ? new(x, 0) : null;
        }
    }

    /// <summary>The centre of the map, when positions are geographic.</summary>
    public (double Latitude, double Longitude)? Origin { get; }

    /// <summary>True when sites have only positions along a line.</summary>
    public bool IsLinear { get; }

    private Ellipsoid Ellipsoid { get; } = Ellipsoid.Wgs84;

    public static Geodesic? Between(Site a, Site b, Ellipsoid ellipsoid)
    {
        if (a is { Latitude: { } latitudeA, Longitude: { } longitudeA } && b is { Latitude: { } latitudeB, Longitude: { } longitudeB })
        {
            return ellipsoid.Between(latitudeA, longitudeA, latitudeB, longitudeB);
        }

        return (b.EastingKm - a.EastingKm, b.NorthingKm - a.NorthingKm, b.XKm - a.XKm) switch
        {
            ({ } east, { } north, _) => new(double.Hypot(east, north), Angles.Azimuth(east, north), Angles.Azimuth(-east, -north)),
            (_, _, { } along) => new(Math.Abs(along), along >= 0 ? 90 : 270, along >= 0 ? 270 : 90),
            _ => null,
        };
    }

    public MapPoint? Locate(Site site) => locate(site);

    /// <summary>Azimuthal equidistant about the origin: scale errs by under 0.1 % within 500 km.</summary>
    public MapPoint Locate(double latitude, double longitude)
    {
        var path = Ellipsoid.Between(Origin!.Value.Latitude, Origin.Value.Longitude, latitude, longitude);
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(path.AzimuthDeg));
        return new(path.RangeKm * sin, path.RangeKm * cos);
    }
}
