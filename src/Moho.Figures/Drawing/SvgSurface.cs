using System.Globalization;
using System.Net;
using System.Text;
using SkiaSharp;

namespace Moho.Figures.Drawing;

/// <summary>Writes SVG whose text stays text, to be searched and edited.</summary>
internal sealed class SvgSurface(double width, double height, string title) : ISurface
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;
    private readonly StringBuilder body = new();

    public double PixelsPerPoint => 2;

    public void Path(ReadOnlySpan<SKPoint> points, Pen? pen, Colour? fill = null, bool isClosed = false)
    {
        body.Append("<path d=\"");
        var isDrawing = false;
        foreach (var point in points)
        {
            var isGap = float.IsNaN(point.X + point.Y);
            _ = isGap ? body.Append(isDrawing && isClosed ? "Z" : "") : body.Append(Plain, $"{(isDrawing ? ' ' : 'M')}{MathF.Round(point.X, 2)} {MathF.Round(point.Y, 2)}");
            isDrawing = !isGap;
        }

        body.Append(isDrawing && isClosed ? "Z\"" : "\"").Append(fill is { } inside ? Paint("fill", inside) : " fill=\"none\"");
        if (pen is { } outline)
        {
            body.Append(Plain, $"{Paint("stroke", outline.Colour)} stroke-width=\"{outline.Width:0.##}\"{(outline.IsDashed ? " stroke-dasharray=\"5 4\"" : "")}");
        }

        body.Append("/>\n");
    }

    public void Text(string text, double x, double y, TextStyle style)
    {
        body.Append(Plain, $"<text x=\"{x:0.##}\" y=\"{y + style.Size * Fonts.BaselineDrop:0.##}\" font-size=\"{style.Size:0.#}\"{Paint("fill", style.Colour)}")
            .Append(style.Anchor switch { Anchor.Middle => " text-anchor=\"middle\"", Anchor.End => " text-anchor=\"end\"", _ => "" })
            .Append(style.IsBold ? " font-weight=\"600\"" : "")
            .Append(style.HasHalo ? " stroke=\"#fff\" stroke-opacity=\"0.85\" stroke-width=\"3\" paint-order=\"stroke\"" : "")
            .Append(style.Angle == 0 ? "" : string.Create(Plain, $" transform=\"rotate({style.Angle:0.#} {x:0.##} {y:0.##})\""))
            .Append('>').Append(Escape(text)).Append("</text>\n");
    }

    public void Image(Colour[] pixels, int width, SKRect place, bool isSmooth)
    {
        using var image = SkiaSurface.ToImage(pixels, width);
        body.Append(Plain, $"<image {Box(place)} preserveAspectRatio=\"none\"{(isSmooth ? "" : " style=\"image-rendering:pixelated\"")}")
            .Append(" xlink:href=\"data:image/png;base64,").Append(Convert.ToBase64String(SkiaSurface.ToPng(image))).Append("\"/>\n");
    }

    // A nested viewport clips without the ids that would collide when several figures share a page.
    public void Clipped(SKRect area, Action draw)
    {
        body.Append(Plain, $"<svg {Box(area)} viewBox=\"{area.Left:0.##} {area.Top:0.##} {area.Width:0.##} {area.Height:0.##}\">\n");
        draw();
        body.Append("</svg>\n");
    }

    public override string ToString() => string.Create(Plain, $"""
        <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width:0}" height="{height:0}" viewBox="0 0 {width:0} {height:0}" role="img" font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" stroke-linejoin="round">
        <title>{Escape(title)}</title>
        <rect width="100%" height="100%" fill="#fff"/>
        {body}</svg>

        """);

    private static string Escape(string text) => WebUtility.HtmlEncode(Fonts.Printable(text));

    private static string Box(SKRect box) => string.Create(Plain, $"x=\"{box.Left:0.##}\" y=\"{box.Top:0.##}\" width=\"{box.Width:0.##}\" height=\"{box.Height:0.##}\"");

    private static string Paint(string role, Colour colour) =>
        $" {role}=\"{colour.Hex}\"" + (colour.Alpha == 255 ? "" : string.Create(Plain, $" {role}-opacity=\"{colour.Alpha / 255.0:0.##}\""));
}
