namespace Moho.Geodesy;

/// <summary>A shortest path: its length, and the azimuth from each end towards the other, clockwise from north.</summary>
public readonly record struct Geodesic(double RangeKm, double AzimuthDeg, double BackAzimuthDeg);

/// <summary>A reference figure of the Earth.</summary>
public sealed record Ellipsoid(string Name, double EquatorialRadiusKm, double Flattening)
{
    public static Ellipsoid Wgs84 { get; } = new("WGS84", 6378.137, 1 / 298.257223563);

    public static IReadOnlyList<Ellipsoid> Known { get; } =
    [
        Wgs84,
        new("GRS80", 6378.137, 1 / 298.257222101),
        new("GRS67", 6378.160, 1 / 298.247167427),
        new("Airy1830", 6377.563396, 1 / 299.3249646),
        new("International1924", 6378.388, 1 / 297.0),
        new("Clarke1866", 6378.2064, 1 / 294.9786982),
        new("Bessel1841", 6377.397155, 1 / 299.1528128),
        new("Krassovsky1940", 6378.245, 1 / 298.3),
        new("Sphere", 6371.0, 0),
    ];

    /// <summary>One of <see cref="Known"/>, by its name or the start of it.</summary>
    public static Ellipsoid Named(string name)
    {
        var wanted = string.Concat(name.Where(char.IsLetterOrDigit));
        var matches = Known.Where(e => e.Name.StartsWith(wanted, StringComparison.OrdinalIgnoreCase)).ToList();
        return matches.Count == 1 ? matches[0] : throw new InputException($"'{name}' names no one ellipsoid. Use {Prose.List(Known.Select(e => e.Name), 20, "or")}.");
    }

    /// <summary>Vincenty's (1975) inverse solution, good to a millimetre. It refuses points that are nearly antipodal.</summary>
    public Geodesic Between(double latitude1, double longitude1, double latitude2, double longitude2)
    {
        var (sin1, cos1) = Reduced(latitude1);
        var (sin2, cos2) = Reduced(latitude2);
        var separation = double.DegreesToRadians(Angles.Difference(longitude2, longitude1));

        // The short-line solution starts the iteration so close that a regional path needs two or three passes.
        var stretch = 1 / Math.Sqrt(1 - Flattening * (2 - Flattening) * cos1 * cos2);
        var lambda = Math.Abs(separation) < 1 ? separation * stretch : separation;
        for (var pass = 0; pass < 200; pass++)
        {
            var (sinLambda, cosLambda) = Math.SinCos(lambda);
            double east = cos2 * sinLambda, north = cos1 * sin2 - sin1 * cos2 * cosLambda;
            double sinArc = Math.Sqrt(east * east + north * north), cosArc = sin1 * sin2 + cos1 * cos2 * cosLambda;
            if (sinArc == 0 && cosArc > 0)
            {
                return new(0, 0, 180);
            }

            var arc = Math.Atan2(sinArc, cosArc);
            var sinHeading = cos1 * east / sinArc;
            var cosHeading2 = 1 - sinHeading * sinHeading;
            var cosMid = cosHeading2 < 1e-15 ? 0 : cosArc - 2 * sin1 * sin2 / cosHeading2;
            var next = separation + LongitudeExcess(sinHeading, arc, sinArc, cosArc, cosMid);
            if (Math.Abs(next - lambda) < 1e-12)
            {
                var (radiusKm, b) = Series(cosHeading2);
                return new(
                    radiusKm * (arc - Shortening(b, sinArc, cosArc, cosMid)),
                    Angles.Azimuth(east, north),
                    Angles.Azimuth(-cos1 * sinLambda, sin1 * cos2 - cos1 * sin2 * cosLambda));
            }

            lambda = next;
        }

        throw new InputException($"({latitude1}, {longitude1}) and ({latitude2}, {longitude2}) lie on opposite sides of the Earth. Check the signs of the coordinates.");
    }

    /// <summary>Vincenty's direct solution: the point reached by going this far along an azimuth.</summary>
    public (double Latitude, double Longitude) Destination(double latitude, double longitude, double azimuthDeg, double rangeKm)
    {
        var (sin1, cos1) = Reduced(latitude);
        var (sinAzimuth, cosAzimuth) = Math.SinCos(double.DegreesToRadians(azimuthDeg));
        double start = Math.Atan2(sin1, cos1 * cosAzimuth), sinHeading = cos1 * sinAzimuth;
        var (radiusKm, b) = Series(1 - sinHeading * sinHeading);
        var arc = rangeKm / radiusKm;

        // Each pass gains nearly three digits.
        for (var pass = 0; pass < 5; pass++)
        {
            arc = rangeKm / radiusKm + Shortening(b, Math.Sin(arc), Math.Cos(arc), Math.Cos(2 * start + arc));
        }

        var (sinArc, cosArc) = Math.SinCos(arc);
        var reached = Math.Atan2(sin1 * cosArc + cos1 * sinArc * cosAzimuth, (1 - Flattening) * double.Hypot(sinHeading, sin1 * sinArc - cos1 * cosArc * cosAzimuth));
        var turn = Math.Atan2(sinArc * sinAzimuth, cos1 * cosArc - sin1 * sinArc * cosAzimuth) - LongitudeExcess(sinHeading, arc, sinArc, cosArc, Math.Cos(2 * start + arc));
        return (double.RadiansToDegrees(reached), Angles.Difference(longitude + double.RadiansToDegrees(turn), 0));
    }

    private static double Shortening(double b, double sinArc, double cosArc, double cosMid) =>
        b * sinArc * (cosMid + b / 4 * (cosArc * (2 * cosMid * cosMid - 1) - b / 6 * cosMid * (4 * sinArc * sinArc - 3) * (4 * cosMid * cosMid - 3)));

    private (double Sin, double Cos) Reduced(double latitude)
    {
        var tangent = (1 - Flattening) * Math.Tan(double.DegreesToRadians(latitude));
        var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
        return (tangent * cosine, cosine);
    }

    private (double RadiusKm, double B) Series(double cosHeading2)
    {
        var u2 = cosHeading2 * Flattening * (2 - Flattening) / ((1 - Flattening) * (1 - Flattening));
        return (EquatorialRadiusKm * (1 - Flattening) * (1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))), u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2))));
    }

    /// <summary>How much more longitude the path spans on the auxiliary sphere than on the ellipsoid.</summary>
    private double LongitudeExcess(double sinHeading, double arc, double sinArc, double cosArc, double cosMid)
    {
        var cosHeading2 = 1 - sinHeading * sinHeading;
        var c = Flattening / 16 * cosHeading2 * (4 + Flattening * (4 - 3 * cosHeading2));
        return (1 - c) * Flattening * sinHeading * (arc + c * sinArc * (cosMid + c * cosArc * (2 * cosMid * cosMid - 1)));
    }
}
