namespace Moho.Geodesy;

internal static class Angles
{
    /// <summary>The direction of a vector in degrees clockwise from north, from 0 up to 360.</summary>
    public static double Azimuth(double east, double north) => (double.RadiansToDegrees(Math.Atan2(east, north)) + 360) % 360;

    /// <summary>a - b in degrees, the short way round.</summary>
    public static double Difference(double a, double b) => Math.IEEERemainder(a - b, 360);
}
