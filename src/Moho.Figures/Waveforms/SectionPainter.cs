using System.Runtime.CompilerServices;
using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Waveforms;
using SkiaSharp;

namespace Moho.Figures.Waveforms;

/// <summary>Draws the traces of a section: as paths while they are few, and as pixels when paths would be slow and huge.</summary>
internal sealed class SectionPainter(SectionLayout layout, ISurface surface, Frame frame)
{
    private const float ClipSpacings = 1.3f;
    private const int MostPathTraces = 200;

    private readonly float spacing = Math.Min(Math.Abs(frame.X(layout.Traces[0].X + layout.Spacing) - frame.X(layout.Traces[0].X)), frame.Area.Width / 3);
    private readonly int rows = (int)(frame.Area.Height * 2);

    public void Draw()
    {
        if (layout.Style == SectionStyle.Image)
        {
            DrawImage();
        }
        else if (layout.Traces.Count > MostPathTraces)
        {
            DrawInk();
        }
        else
        {
            foreach (var trace in layout.Traces)
            {
                DrawPaths(trace);
            }
        }
    }

    /// <summary>Adds ink to the pixels of a row between two positions, in proportion to how much of each is covered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Cover(Span<float> row, float from, float to, float ink)
    {
        for (var column = Math.Max((int)from, 0); column < to && column < row.Length; column++)
        {
            row[column] += ink * (Math.Min(to, column + 1) - Math.Max(from, column));
        }
    }

    /// <summary>The swing in each row from the top; NaN outside the recording. A row of many samples shows its largest, so that no arrival is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Swings(PlacedTrace placed)
    {
        var (trace, swings) = (placed.Trace, new float[rows]);
        var first = trace.SampleAt(frame.YRange.Low + placed.ShiftS);
        var step = (frame.YRange.High - frame.YRange.Low) / rows / trace.IntervalS;
        for (var row = 0; row < rows; row++)
        {
            var at = first + (row + 0.5) * step;
            var value = double.NaN;
            if (at >= 0 && at <= trace.Samples.Length - 1)
            {
                value = Signal.Cubic(trace.Samples, at) - placed.Level;
                for (var i = (int)Math.Max(at - step / 2 + 1, 0); step > 2 && i < Math.Min(at + step / 2, trace.Samples.Length); i++)
                {
                    value = Math.Abs(trace.Samples[i] - placed.Level) > Math.Abs(value) ? trace.Samples[i] - placed.Level : value;
                }
            }

            swings[frame.YAxis.IsReversed ? row : rows - 1 - row] = (float)Math.Clamp(value * placed.Factor, -ClipSpacings, ClipSpacings);
        }

        return swings;
    }

    private void DrawPaths(PlacedTrace trace)
    {
        var x = frame.X(trace.X);
        var line = Swings(trace).Select((swing, row) => new SKPoint(x + swing * spacing, frame.Area.Top + (row + 0.5f) * frame.Area.Height / rows)).Where(p => !float.IsNaN(p.X)).ToArray();
        if (layout.Style == SectionStyle.Area && line.Length > 1)
        {
            // Only the rows beside a peak are needed; elsewhere the outline runs down the baseline.
            var peaks = line.Where((_, i) => line[Math.Max(i - 1, 0)].X > x || line[i].X > x || line[Math.Min(i + 1, line.Length - 1)].X > x).Select(p => new SKPoint(Math.Max(p.X, x), p.Y));
            surface.Path([new(x, line[0].Y), .. peaks, new(x, line[^1].Y)], null, Palette.Ink, isClosed: true);
        }

        surface.Path(line, new(Palette.Ink, Math.Clamp(spacing / 14, 0.3, 0.7)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawInk()
    {
        const float PixelsPerPoint = 2;
        var columns = (int)(frame.Area.Width * PixelsPerPoint);
        var ink = new float[columns * rows];
        var swing = Math.Max(spacing * PixelsPerPoint, 1);
        var weight = Math.Min(spacing * PixelsPerPoint, 1);
        var pen = Math.Min(swing / (layout.Style == SectionStyle.Area ? 16 : 8), 0.4f);
        foreach (var trace in layout.Traces)
        {
            var x = (frame.X(trace.X) - frame.Area.Left) * columns / frame.Area.Width;
            var swings = Swings(trace);
            for (var row = 1; row < rows; row++)
            {
                float at = x + swing * swings[row], before = x + swing * swings[row - 1];
                if (!float.IsNaN(at + before))
                {
                    var pixels = ink.AsSpan(row * columns, columns);
                    Cover(pixels, Math.Min(at, before) - pen, Math.Max(at, before) + pen, weight * Math.Min(1, 4 * pen));
                    Cover(pixels, x, Math.Max(at, x), layout.Style == SectionStyle.Area ? weight : 0);
                }
            }
        }

        Paint(ink, columns, 0, 1, [.. Enumerable.Range(0, 256).Select(level => Palette.White.Towards(Palette.Ink, level / 255.0))]);
    }

    /// <summary>Each trace fills the space up to its neighbours, and traces that share a pixel are averaged. Wide gaps stay blank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawImage()
    {
        var columns = (int)(frame.Area.Width * 2);
        var values = new float[columns * rows];
        var traces = layout.Traces;
        float Edge(int i, int side)
        {
            var gap = i + side >= 0 && i + side < traces.Count ? Math.Abs(traces[i + side].X - traces[i].X) : layout.Spacing;
            return (frame.X(traces[i].X + side * Math.Min(gap, 4 * layout.Spacing) / 2) - frame.Area.Left) * columns / frame.Area.Width;
        }

        for (var i = 0; i < traces.Count; i++)
        {
            var (left, right, swings) = (Edge(i, -1), Edge(i, 1), Swings(traces[i]));
            for (var row = 0; row < rows; row++)
            {
                Cover(values.AsSpan(row * columns, columns), left, right, float.IsNaN(swings[row]) ? 0 : swings[row]);
            }
        }

        // Greys leave colour free for picks and curves.
        Paint(values, columns, -0.8f, 0.8f, [.. Enumerable.Range(0, 256).Select(level => Palette.White.Towards(Colour.Of(0), Math.Pow(level / 255.0, 2.2)))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Paint(float[] values, int columns, float low, float high, Colour[] shades)
    {
        var pixels = new Colour[values.Length];
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = values[i] == 0 ? Palette.White : shades[(int)Math.Clamp(255 * (values[i] - low) / (high - low), 0, 255)];
        }

        surface.Image(pixels, columns, frame.Area, isSmooth: false);
    }
}
