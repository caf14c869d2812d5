using System.Runtime.InteropServices;
using SkiaSharp;

namespace Moho.Figures.Drawing;

/// <summary>Draws on a Skia canvas, for PNG and PDF.</summary>
/// <param name="outlinesBold">Draws titles as shapes. A PDF embeds each font whole, so this halves its size and the time to make it.</param>
internal sealed class SkiaSurface(SKCanvas canvas, double pixelsPerPoint, bool outlinesBold = false) : ISurface
{
    public double PixelsPerPoint => pixelsPerPoint;

    public static SKImage ToImage(Colour[] pixels, int width) =>
        SKImage.FromPixelCopy(new(width, pixels.Length / width, SKColorType.Rgba8888, SKAlphaType.Unpremul), MemoryMarshal.AsBytes(pixels.AsSpan()));

    /// <summary>Light compression with no filter is several times faster than the default, and little larger for line art.</summary>
    public static byte[] ToPng(SKImage image)
    {
        using var pixels = image.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 1))!;
        return data.ToArray();
    }

    public void Path(ReadOnlySpan<SKPoint> points, Pen? pen, Colour? fill = null, bool isClosed = false)
    {
        using var builder = new SKPathBuilder();
        for (int start = 0, end = 0; end <= points.Length; end++)
        {
            if (end == points.Length || float.IsNaN(points[end].X + points[end].Y))
            {
                if (end - start > 1)
                {
                    builder.AddPoly(points[start..end], isClosed);
                }

                start = end + 1;
            }
        }

        using var path = builder.Detach();
        if (fill is { } inside)
        {
            using var paint = Paint(inside);
            canvas.DrawPath(path, paint);
        }

        if (pen is { } outline)
        {
            using var paint = Stroke(outline.Colour, outline.Width);
            using var dashes = outline.IsDashed ? SKPathEffect.CreateDash([5, 4], 0) : null;
            paint.PathEffect = dashes;
            canvas.DrawPath(path, paint);
        }
    }

    public void Text(string text, double x, double y, TextStyle style)
    {
        using var font = Fonts.Of(style);
        var align = style.Anchor switch { Anchor.Start => SKTextAlign.Left, Anchor.Middle => SKTextAlign.Center, _ => SKTextAlign.Right };
        canvas.Save();
        canvas.Translate((float)x, (float)y);
        canvas.RotateDegrees((float)style.Angle);
        foreach (var paint in style.HasHalo ? new[] { Stroke(Palette.White.Faded(0.85), 3), Paint(style.Colour) } : [Paint(style.Colour)])
        {
            if (style.IsBold && outlinesBold)
            {
                var left = style.Anchor == Anchor.Start ? 0 : -Fonts.Width(text, style) / (style.Anchor == Anchor.Middle ? 2 : 1);
                using var outline = font.GetTextPath(Fonts.Printable(text), new SKPoint((float)left, (float)(style.Size * Fonts.BaselineDrop)));
                canvas.DrawPath(outline, paint);
            }
            else
            {
                canvas.DrawText(Fonts.Printable(text), 0, (float)(style.Size * Fonts.BaselineDrop), align, font, paint);
            }

            paint.Dispose();
        }

        canvas.Restore();
    }

    public void Image(Colour[] pixels, int width, SKRect place, bool isSmooth)
    {
        using var image = ToImage(pixels, width);
        canvas.DrawImage(image, place, new SKSamplingOptions(isSmooth ? SKFilterMode.Linear : SKFilterMode.Nearest));
    }

    public void Clipped(SKRect area, Action draw)
    {
        canvas.Save();
        canvas.ClipRect(area);
        draw();
        canvas.Restore();
    }

    private static SKPaint Paint(Colour colour) => new() { Color = new(colour.Red, colour.Green, colour.Blue, colour.Alpha), IsAntialias = true };

    private static SKPaint Stroke(Colour colour, double width)
    {
        var paint = Paint(colour);
        (paint.Style, paint.StrokeWidth, paint.StrokeJoin) = (SKPaintStyle.Stroke, (float)width, SKStrokeJoin.Round);
        return paint;
    }
}
