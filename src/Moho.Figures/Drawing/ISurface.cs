using SkiaSharp;

namespace Moho.Figures.Drawing;

internal enum Anchor
{
    Start,
    Middle,
    End,
}

internal readonly record struct Pen(Colour Colour, double Width = 1, bool IsDashed = false);

/// <param name="Angle">Degrees clockwise.</param>
/// <param name="HasHalo">A white rim keeps text readable over lines and images.</param>
internal readonly record struct TextStyle(Colour Colour, double Size = 12, Anchor Anchor = Anchor.Start, bool IsBold = false, double Angle = 0, bool HasHalo = false);

/// <summary>What a figure is drawn on. Positions are in points from the top left.</summary>
internal interface ISurface
{
    /// <summary>Pixels for each point when rasterised, for marks that decimate.</summary>
    double PixelsPerPoint { get; }

    /// <summary>Strokes and fills a run of points. A NaN starts a new run.</summary>
    void Path(ReadOnlySpan<SKPoint> points, Pen? pen, Colour? fill = null, bool isClosed = false);

    /// <summary>The position is the middle of the text's height.</summary>
    void Text(string text, double x, double y, TextStyle style);

    /// <summary>Stretches pixels, listed row by row from the top, over a rectangle.</summary>
    void Image(Colour[] pixels, int width, SKRect place, bool isSmooth);

    void Clipped(SKRect area, Action draw);
}
