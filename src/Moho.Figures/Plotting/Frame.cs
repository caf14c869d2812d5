using SkiaSharp;

namespace Moho.Figures.Plotting;

/// <summary>A panel's place on the page, and the mapping from data to it. The ranges are straightened values.</summary>
internal sealed record Frame(SKRect Area, Axis XAxis, (double Low, double High) XRange, Axis YAxis, (double Low, double High) YRange)
{
    public static SKPoint Gap { get; } = new(float.NaN, float.NaN);

    public float X(double x) => Area.Left + Area.Width * Fraction(XAxis, XRange, x);

    public float Y(double y) => Area.Bottom - Area.Height * Fraction(YAxis, YRange, y);

    public SKPoint At(double x, double y) => new(X(x), Y(y));

    // The clamp lets infinity stand for "right across the panel".
    private static float Fraction(Axis axis, (double Low, double High) range, double value)
    {
        var fraction = Math.Clamp((axis.Straighten(value) - range.Low) / (range.High - range.Low), -50, 50);
        return (float)(axis.IsReversed ? 1 - fraction : fraction);
    }
}
