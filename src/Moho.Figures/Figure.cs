using System.Text;
using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using SkiaSharp;

namespace Moho.Figures;

/// <summary>A titled figure of one or more panels, which can be rendered as PNG, SVG or PDF.</summary>
public sealed class Figure
{
    private const float TitleHeight = 34;
    private readonly List<List<Panel>> rows = [];

    internal Figure(string name, string title, double width = 900)
    {
        (Name, Title, Width) = (Prose.Slug(name), title, width);
    }

    /// <summary>A name that is safe to use for a file.</summary>
    public string Name { get; private set; }

    public string Title { get; }

    /// <summary>How to read the figure; the report prints it underneath.</summary>
    public string? Caption { get; internal set; }

    internal double Width { get; }

    /// <summary>The figure in the format that a file extension names: png, svg or pdf.</summary>
    public byte[] Render(string format) => format.TrimStart('.').ToLowerInvariant() switch
    {
        "png" => ToPng(),
        "svg" => Encoding.UTF8.GetBytes(ToSvg()),
        "pdf" => ToPdf(),
        _ => throw new InputException($"A figure cannot be saved as '{format}'. Use .png, .svg or .pdf."),
    };

    internal string ToSvg()
    {
        var places = Lay(out var height);
        var surface = new SvgSurface(Width, height, Title);
        Draw(surface, places);
        return surface.ToString();
    }

    internal Figure Renamed(string name)
    {
        Name = Prose.Slug(name);
        return this;
    }

    /// <summary>Loads Skia and the fonts, so that a command can have that done on a spare core while it computes.</summary>
    internal static void WarmUp()
    {
        var figure = new Figure("", "0", 100);
        figure.AddPanel(new("0"), new("0"), 10).Points([(0, 0)], Palette.Ink, "0").Line([(0, 0), (1, 1)], Palette.Ink);
        Array.ForEach(["png", "svg"], format => figure.Render(format));
    }

    /// <summary>Adds a panel below the others, or beside the last one.</summary>
    internal Panel AddPanel(Axis x, Axis y, double height = 320, bool isBeside = false)
    {
        if (!isBeside || rows.Count == 0)
        {
            rows.Add([]);
        }

        rows[^1].Add(new(x, y, height));
        return rows[^1][^1];
    }

    private byte[] ToPng()
    {
        const float Scale = 2;
        var places = Lay(out var height);
        using var raster = SKSurface.Create(new SKImageInfo((int)(Width * Scale), (int)(height * Scale), SKColorType.Rgba8888, SKAlphaType.Opaque));
        raster.Canvas.Clear(SKColors.White);
        raster.Canvas.Scale(Scale);
        Draw(new SkiaSurface(raster.Canvas, Scale), places);
        using var image = raster.Snapshot();
        return SkiaSurface.ToPng(image);
    }

    private byte[] ToPdf()
    {
        var places = Lay(out var height);
        using var stream = new MemoryStream();
        using (var document = SKDocument.CreatePdf(stream, new SKDocumentPdfMetadata { Title = Title, Creator = "Moho", RasterDpi = 72, EncodingQuality = 101 }))
        {
            Draw(new SkiaSurface(document.BeginPage((float)Width, height), 2, outlinesBold: true), places);
            document.EndPage();
            document.Close();
        }

        return stream.ToArray();
    }

    private List<(Panel Panel, SKRect Area)> Lay(out float height)
    {
        var places = new List<(Panel, SKRect)>();

        // Stacked panels keep one width, so that their x axes line up.
        var stackHasScale = rows.Any(row => row is [{ Scale: not null }]);
        height = TitleHeight;
        foreach (var row in rows)
        {
            var cell = (float)Width / row.Count;
            float Inner(Panel panel) => cell - PanelPainter.LeftMargin - (panel.Scale is not null || (row.Count == 1 && stackHasScale) ? PanelPainter.ScaleMargin : PanelPainter.RightMargin);
            var top = height + row.Max(panel => PanelPainter.TopMargin(panel, Inner(panel)));
            places.AddRange(row.Select((panel, i) => (panel, SKRect.Create(i * cell + PanelPainter.LeftMargin, top, Inner(panel), (float)panel.Height))));
            height = top + (float)row.Max(panel => panel.Height) + PanelPainter.BottomMargin;
        }

        return places;
    }

    private void Draw(ISurface surface, List<(Panel Panel, SKRect Area)> places)
    {
        var style = new TextStyle(Palette.Ink, 15, IsBold: true);
        surface.Text(Fonts.Fit(Title, style, Width - PanelPainter.LeftMargin - 8), PanelPainter.LeftMargin, 20, style);
        places.ForEach(place => PanelPainter.Draw(surface, place.Panel, place.Area));
    }
}
