using Moho.Figures.Drawing;
using SkiaSharp;

namespace Moho.Figures.Plotting;

/// <summary>Draws a panel with its axes, title, legend and colour bar.</summary>
internal static class PanelPainter
{
    public const float LeftMargin = 66, BottomMargin = 48, RightMargin = 20, ScaleMargin = 84;
    private const float LineHeight = 19;

    private static readonly TextStyle TickText = new(Palette.Muted, 11), AxisText = new(Palette.Ink, 12, Anchor.Middle), LegendText = new(Palette.Ink, 11.5), TitleText = new(Palette.Ink, 12.5, IsBold: true);

    /// <summary>The room needed above the axes, where the title and legend go so that they never hide data.</summary>
    public static float TopMargin(Panel panel, float width) => 8 + LineHeight * ((panel.Title is null ? 0 : 1) + (panel.Legend.Count == 0 ? 0 : LegendPlaces(panel, width)[^1].Row + 1));

    public static void Draw(ISurface surface, Panel panel, SKRect area)
    {
        var frame = panel.FrameIn(area);
        var xTicks = panel.XAxis.TicksBetween(frame.XRange.Low, frame.XRange.High, Math.Max(3, area.Width / 85));
        var yTicks = panel.YAxis.TicksBetween(frame.YRange.Low, frame.YRange.High, Math.Max(3, area.Height / 48));
        SKPoint[] Rules(float top, float bottom, float left, float right) =>
        [
            .. xTicks.SelectMany(tick => new SKPoint[] { new(frame.X(tick.Value), top), new(frame.X(tick.Value), bottom), Frame.Gap }),
            .. yTicks.SelectMany(tick => new SKPoint[] { new(left, frame.Y(tick.Value)), new(right, frame.Y(tick.Value)), Frame.Gap }),
        ];

        if (panel.HasGrid)
        {
            surface.Path(Rules(area.Top, area.Bottom, area.Left, area.Right), new(Palette.Grid, 0.8));
        }

        surface.Clipped(area, () => panel.Marks.ForEach(mark => mark(surface, frame)));
        surface.Path(Rules(area.Bottom, area.Bottom + 4, area.Left - 4, area.Left), new(Palette.Muted, 0.8));
        Outline(surface, area);
        foreach (var (value, label) in xTicks)
        {
            surface.Text(label, frame.X(value), area.Bottom + 14, TickText with { Anchor = Anchor.Middle });
        }

        foreach (var (value, label) in yTicks)
        {
            surface.Text(Fonts.Fit(label, TickText, 56), area.Left - 7, frame.Y(value), TickText with { Anchor = Anchor.End });
        }

        surface.Text(panel.XAxis.Label, area.MidX, area.Bottom + 33, AxisText);
        surface.Text(panel.YAxis.Label, area.Left - 53, area.MidY, AxisText with { Angle = -90 });
        DrawHeading(surface, panel, area);
        if (panel.Scale is { } scale)
        {
            DrawScale(surface, scale, new(area.Right + 12, area.Top, area.Right + 24, area.Bottom));
        }
    }

    private static void Outline(ISurface surface, SKRect box) =>
        surface.Path([new(box.Left, box.Top), new(box.Right, box.Top), new(box.Right, box.Bottom), new(box.Left, box.Bottom)], new(Palette.Muted, 0.8), isClosed: true);

    private static List<(int Row, float Left, string Label)> LegendPlaces(Panel panel, float width)
    {
        var places = new List<(int, float, string)>();
        var (row, left) = (0, 0f);
        foreach (var label in panel.Legend.Take(40).Select(entry => Fonts.Fit(entry.Label, LegendText, width - 24)))
        {
            var needed = (float)Fonts.Width(label, LegendText) + 22;
            (row, left) = left > 0 && left + needed > width ? (row + 1, 0) : (row, left);
            places.Add((row, left, label));
            left += needed + 14;
        }

        return places;
    }

    private static void DrawHeading(ISurface surface, Panel panel, SKRect area)
    {
        var y = area.Top - TopMargin(panel, area.Width) + 14;
        if (panel.Title is { } title)
        {
            surface.Text(Fonts.Fit(title, TitleText, area.Width + RightMargin), area.Left, y, TitleText);
            y += LineHeight;
        }

        foreach (var ((row, left, label), (_, drawKey)) in LegendPlaces(panel, area.Width).Zip(panel.Legend))
        {
            drawKey(surface, new(area.Left + left + 8, y + row * LineHeight));
            surface.Text(label, area.Left + left + 21, y + row * LineHeight, LegendText);
        }
    }

    private static void DrawScale(ISurface surface, ColourScale scale, SKRect bar)
    {
        const int Shades = 128;
        surface.Image([.. Enumerable.Range(0, Shades).Select(i => scale.At(double.Lerp(scale.Max, scale.Min, (i + 0.5) / Shades)))], 1, bar, isSmooth: false);
        Outline(surface, bar);
        var axis = new Axis(scale.Label);
        var (low, high) = axis.Limits(scale.Min, scale.Max, 0);
        foreach (var (value, label) in axis.TicksBetween(low, high, Math.Max(3, bar.Height / 48)))
        {
            surface.Text(label, bar.Right + 5, bar.Bottom - bar.Height * (value - low) / (high - low), TickText);
        }

        surface.Text(scale.Label, bar.Right + 49, bar.MidY, AxisText with { Angle = -90 });
    }
}
