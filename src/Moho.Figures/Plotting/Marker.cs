using Moho.Figures.Drawing;
using SkiaSharp;

namespace Moho.Figures.Plotting;

internal enum Marker
{
    Circle,
    Triangle,
    Square,
    Diamond,
    Star,
    Ring,
    Cross,
}

internal static class Markers
{
    /// <summary>Filled shapes in turn, so that series differ in more than colour.</summary>
    public static Marker Series(int index) => (Marker)(index % 5);

    public static void Draw(ISurface surface, IEnumerable<SKPoint> centres, Marker marker, Colour colour, double size)
    {
        var outline = marker switch
        {
            Marker.Triangle => Polygon(3, 0, _ => 1.3),
            Marker.Square => Polygon(4, 0.5, _ => 1.2),
            Marker.Diamond => Polygon(4, 0, _ => 1.25),
            Marker.Star => Polygon(10, 0, corner => corner % 2 == 0 ? 1.45 : 0.65),
            Marker.Cross => [new(-1, -1), new(1, 1), Frame.Gap, new(-1, 1), new(1, -1)],
            _ => Polygon(size > 6 ? 16 : 8, 0, _ => 1),
        };
        var radius = (float)size / 2;
        var isStroked = marker is Marker.Ring or Marker.Cross;

        // Points that fall on the same half point add nothing, and Skia fills many small paths faster than one huge one.
        foreach (var batch in centres.Where(c => float.IsFinite(c.X + c.Y)).DistinctBy(c => ((int)(c.X * 2), (int)(c.Y * 2))).Chunk(64))
        {
            SKPoint[] points = [.. batch.SelectMany(c => outline.Select(p => new SKPoint(c.X + p.X * radius, c.Y + p.Y * radius)).Append(Frame.Gap))];
            surface.Path(points, isStroked ? new Pen(colour, 1.2) : null, isStroked ? null : colour, marker != Marker.Cross);
        }
    }

    private static SKPoint[] Polygon(int corners, double turn, Func<int, double> radius) =>
        [.. Enumerable.Range(0, corners).Select(i => (Angle: 2 * Math.PI * (i + turn) / corners, Radius: radius(i))).Select(p => new SKPoint((float)(p.Radius * Math.Sin(p.Angle)), (float)(-p.Radius * Math.Cos(p.Angle))))];
}
