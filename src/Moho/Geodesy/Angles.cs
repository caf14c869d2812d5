namespace Moho.Geodesy;

internal static class Angles
{
    /// <summary>The direction of a vector in degrees clockwise from north, from 0 up to 360.</summary>
    public static double Azimuth(double east, double north)
    {
        var degrees = double.RadiansToDegrees(Math.Atan2(east, north));
        return degrees < -1e-13 ? degrees + 360 : Math.Max(degrees, 0);
    }

    /// <summary>a - b in degrees, the short way round.</summary>
    public static double Difference(double a, double b) => Math.Abs(a - b) <= 180 ? a - b : Math.IEEERemainder(a - b, 360);
}
