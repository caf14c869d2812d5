using Moho.Figures.Drawing;
using SkiaSharp;

namespace Moho.Figures.Plotting;

/// <summary>One pair of axes and the marks on it, drawn in the order added. A NaN breaks a line, and a label adds a legend entry.</summary>
internal sealed class Panel(Axis xAxis, Axis yAxis, double height)
{
    private (double Low, double High) xData = (double.PositiveInfinity, double.NegativeInfinity), yData = (double.PositiveInfinity, double.NegativeInfinity);
    private bool isFilled;

    public Axis XAxis { get; set; } = xAxis;

    public Axis YAxis { get; set; } = yAxis;

    /// <summary>Of the area inside the axes, in points.</summary>
    public double Height { get; } = height;

    public string? Title { get; set; }

    /// <summary>Shows a colour bar on the right.</summary>
    public ColourScale? Scale { get; set; }

    /// <summary>One unit is as long on both axes, as on a map.</summary>
    public bool HasEqualScales { get; set; }

    public bool HasGrid { get; set; } = true;

    public List<Action<ISurface, Frame>> Marks { get; } = [];

    public List<(string Label, Action<ISurface, SKPoint> DrawKey)> Legend { get; } = [];

    public Panel Line(IEnumerable<(double X, double Y)> points, Colour colour, double width = 1.5, string? label = null, bool isDashed = false)
    {
        var pen = new Pen(colour, width, isDashed);
        var data = Include(points);
        AddKey(label, (surface, at) => surface.Path([new(at.X - 8, at.Y), new(at.X + 8, at.Y)], pen with { Width = Math.Max(width, 1.5), Colour = colour with { Alpha = 255 } }));
        return Custom((surface, frame) => surface.Path([.. data.Select(p => frame.At(p.X, p.Y))], pen));
    }

    /// <summary>A line right across the panel at this height.</summary>
    public Panel Horizontal(double y, Colour colour, double width = 1, string? label = null, bool isDashed = false) =>
        Line([(XAxis.IsLogarithmic ? double.Epsilon : double.NegativeInfinity, y), (double.PositiveInfinity, y)], colour, width, label, isDashed);

    public Panel Vertical(double x, Colour colour, double width = 1, string? label = null, bool isDashed = false) =>
        Line([(x, YAxis.IsLogarithmic ? double.Epsilon : double.NegativeInfinity), (x, double.PositiveInfinity)], colour, width, label, isDashed);

    /// <param name="keySize">For marks that are told apart by size. By default the legend enlarges small ones.</param>
    public Panel Points(IEnumerable<(double X, double Y)> points, Colour colour, string? label = null, Marker marker = Marker.Circle, double size = 5, double? keySize = null)
    {
        var data = Include(points);
        AddKey(data.Length > 0 ? label : null, (surface, at) => Markers.Draw(surface, [at], marker, colour with { Alpha = 255 }, keySize ?? Math.Max(size, 7)));
        return Custom((surface, frame) => Markers.Draw(surface, data.Select(p => frame.At(p.X, p.Y)), marker, colour, size));
    }

    /// <summary>Points coloured by a value, with a colour bar.</summary>
    public Panel Points(IEnumerable<(double X, double Y, double Value)> points, ColourScale scale, Marker marker = Marker.Circle, double size = 7)
    {
        Scale = scale;
        foreach (var shade in points.Where(p => double.IsFinite(p.Value)).GroupBy(p => Math.Round(48 * (p.Value - scale.Min) / (scale.Max - scale.Min))))
        {
            Points(shade.Select(p => (p.X, p.Y)), scale.At(shade.First().Value), marker: marker, size: size);
        }

        return this;
    }

    /// <summary>Vertical bars from Y - Error to Y + Error.</summary>
    public Panel ErrorBars(IEnumerable<(double X, double Y, double Error)> bars, Colour colour, double width = 1)
    {
        foreach (var batch in bars.Chunk(200))
        {
            Line(batch.SelectMany(b => new[] { (b.X, b.Y - b.Error), (b.X, b.Y + b.Error), (double.NaN, double.NaN) }), colour, width);
        }

        return this;
    }

    /// <summary>Shades between two curves.</summary>
    public Panel Band(IEnumerable<(double X, double Low, double High)> band, Colour fill, string? label = null)
    {
        var outline = new List<(double, double)>();
        var run = new List<(double X, double Low, double High)>();
        foreach (var point in band.Append((X: double.NaN, Low: 0, High: 0)))
        {
            if (double.IsNaN(point.X + point.Low + point.High))
            {
                outline.AddRange([.. run.Select(p => (p.X, p.Low)), .. run.Select(p => (p.X, p.High)).Reverse(), (double.NaN, double.NaN)]);
                run.Clear();
            }
            else
            {
                run.Add(point);
            }
        }

        return Polygon(outline, fill, label: label);
    }

    public Panel Polygon(IEnumerable<(double X, double Y)> corners, Colour fill, Pen? outline = null, string? label = null)
    {
        var data = Include(corners);
        AddKey(label, (surface, at) => surface.Path([new(at.X - 8, at.Y - 5), new(at.X + 8, at.Y - 5), new(at.X + 8, at.Y + 5), new(at.X - 8, at.Y + 5)], outline, fill, isClosed: true));
        return Custom((surface, frame) => surface.Path([.. data.Select(p => frame.At(p.X, p.Y))], outline, fill, isClosed: true));
    }

    /// <summary>Text at a data position, nudged by some points to the right and down.</summary>
    public Panel Text(string text, double x, double y, Anchor anchor = Anchor.Middle, Colour? colour = null, double size = 11, double right = 0, double down = 0) =>
        Custom((surface, frame) =>
        {
            if (double.IsFinite(x + y))
            {
                surface.Text(text, frame.X(x) + right, frame.Y(y) + down, new(colour ?? Palette.Ink, size, anchor, HasHalo: true));
            }
        });

    /// <summary>Names beside points, in order of importance; those that would overlap or leave the panel are dropped.</summary>
    public Panel Labels(IEnumerable<(string Text, double X, double Y)> labels, Colour? colour = null, double size = 10)
    {
        var all = labels.Take(2000).ToList();
        return Custom((surface, frame) =>
        {
            var style = new TextStyle(colour ?? Palette.Ink, size, HasHalo: true);
            var taken = new List<SKRect>();
            foreach (var (text, x, y) in all)
            {
                var width = (float)Fonts.Width(text, style);
                var box = new[] { 7, -7 - width }.Select(shift => SKRect.Create(frame.X(x) + shift, frame.Y(y) - (float)size * 0.6f - 3, width, (float)size * 1.2f))
                    .FirstOrDefault(place => frame.Area.Contains(place) && !taken.Any(place.IntersectsWith));
                if (!box.IsEmpty)
                {
                    taken.Add(SKRect.Inflate(box, 3, 1));
                    surface.Text(text, box.Left, box.MidY, style);
                }
            }
        });
    }

    /// <summary>Colours a rectangle by a function sampled at the centres of cells. NaN is left blank.</summary>
    /// <param name="opacity">From 0 to 1, to fade what is poorly known.</param>
    public Panel Image(Func<double, double, double> value, (double From, double To) x, (double From, double To) y, ColourScale scale, int columns = 600, int rows = 240, Func<double, double, double>? opacity = null, bool isSmooth = true)
    {
        Include([(x.From, y.From), (x.To, y.To)]);
        (Scale, isFilled, HasGrid) = (scale, true, false);
        static double Between(Axis axis, (double From, double To) range, double fraction) =>
            axis.IsLogarithmic ? range.From * Math.Pow(range.To / range.From, fraction) : double.Lerp(range.From, range.To, fraction);

        Colour[]? pixels = null;
        return Custom((surface, frame) =>
        {
            SKPoint start = frame.At(x.From, y.From), end = frame.At(x.To, y.To);
            Colour Pixel(int index)
            {
                double across = (index % columns + 0.5) / columns, down = (index / columns + 0.5) / rows;
                double atX = Between(XAxis, x, start.X <= end.X ? across : 1 - across), atY = Between(YAxis, y, start.Y <= end.Y ? down : 1 - down);
                var colour = scale.At(value(atX, atY));
                return opacity is null ? colour : colour.Faded(opacity(atX, atY));
            }

            pixels ??= [.. Enumerable.Range(0, columns * rows).Select(Pixel)];
            surface.Image(pixels, columns, new SKRect(start.X, start.Y, end.X, end.Y).Standardized, isSmooth);
        });
    }

    /// <summary>Any drawing, clipped to the panel. Use <see cref="Include"/> or axis limits to make room for it.</summary>
    public Panel Custom(Action<ISurface, Frame> draw)
    {
        Marks.Add(draw);
        return this;
    }

    /// <summary>Widens the automatic limits to hold these points.</summary>
    public (double X, double Y)[] Include(IEnumerable<(double X, double Y)> points)
    {
        static (double, double) Widen((double Low, double High) range, double value) => Math.Abs(value) < 1e300 ? (Math.Min(range.Low, value), Math.Max(range.High, value)) : range;
        var all = points.ToArray();
        foreach (var (x, y) in all.Where(p => !double.IsNaN(p.X) && !double.IsNaN(p.Y)))
        {
            xData = x == double.Epsilon ? xData : Widen(xData, XAxis.Straighten(x));
            yData = y == double.Epsilon ? yData : Widen(yData, YAxis.Straighten(y));
        }

        return all;
    }

    public Frame FrameIn(SKRect area)
    {
        var x = XAxis.Limits(xData.Low, xData.High, isFilled ? 0 : HasEqualScales ? 0.06 : 0.03);
        var y = YAxis.Limits(yData.Low, yData.High, isFilled ? 0 : 0.06);
        if (HasEqualScales)
        {
            var perPoint = Math.Max((x.High - x.Low) / area.Width, (y.High - y.Low) / area.Height);
            (double, double) About((double Low, double High) range, double points) => ((range.Low + range.High - perPoint * points) / 2, (range.Low + range.High + perPoint * points) / 2);
            (x, y) = (About(x, area.Width), About(y, area.Height));
        }

        return new(area, XAxis, x, YAxis, y);
    }

    private void AddKey(string? label, Action<ISurface, SKPoint> drawKey)
    {
        if (label is not null && Legend.All(entry => entry.Label != label))
        {
            Legend.Add((label, drawKey));
        }
    }
}
