namespace Moho.Numerics;

internal static class Taper
{
    /// <summary>A half cosine that rises from 0 to 1 as the fraction does, and is level beyond.</summary>
    public static double Rise(double fraction) => 0.5 - 0.5 * double.CosPi(Math.Clamp(fraction, 0, 1));
}
