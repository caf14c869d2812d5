using System.Globalization;
using Moho.Figures.Drawing;

namespace Moho.Figures.Plotting;

/// <summary>Contour lines by marching triangles, which have no ambiguous cells.</summary>
internal static class Contours
{
    /// <summary>Draws labelled contours of a function sampled on a grid of nodes. Cells that touch a NaN are skipped.</summary>
    public static Panel Contour(this Panel panel, Func<double, double, double> value, IReadOnlyList<double> xs, IReadOnlyList<double> ys, IEnumerable<double> levels, Colour colour, double width = 0.7, bool isLabelled = true, double labelFactor = 1)
    {
        var values = xs.Select(x => ys.Select(y => value(x, y)).ToArray()).ToArray();
        var labels = new List<(string, double, double)>();
        foreach (var (index, level) in levels.Index())
        {
            var line = new List<(double X, double Y)>();
            for (var i = 0; i + 1 < xs.Count; i++)
            {
                for (var j = 0; j + 1 < ys.Count; j++)
                {
                    Cross(line, level, [(xs[i], ys[j], values[i][j]), (xs[i + 1], ys[j], values[i + 1][j]), (xs[i + 1], ys[j + 1], values[i + 1][j + 1])]);
                    Cross(line, level, [(xs[i], ys[j], values[i][j]), (xs[i], ys[j + 1], values[i][j + 1]), (xs[i + 1], ys[j + 1], values[i + 1][j + 1])]);
                }
            }

            panel.Line(line, colour, width);
            if (isLabelled && line.Count > 30)
            {
                // Staggering keeps the labels of neighbouring contours apart.
                var (x, y) = line[3 * (int)(line.Count / 3 * (0.3 + 0.2 * (index % 3)))];
                labels.Add(((Math.Round(level * labelFactor, 9) + 0.0).ToString("G4", CultureInfo.InvariantCulture), x, y));
            }
        }

        return panel.Labels(labels, size: 9);
    }

    private static void Cross(List<(double X, double Y)> line, double level, ReadOnlySpan<(double X, double Y, double Value)> corners)
    {
        if (double.IsNaN(corners[0].Value + corners[1].Value + corners[2].Value))
        {
            return;
        }

        var before = line.Count;
        for (var k = 0; k < 3; k++)
        {
            var (a, b) = (corners[k], corners[(k + 1) % 3]);
            if (a.Value < level != b.Value < level)
            {
                var fraction = (level - a.Value) / (b.Value - a.Value);
                line.Add((double.Lerp(a.X, b.X, fraction), double.Lerp(a.Y, b.Y, fraction)));
            }
        }

        if (line.Count > before)
        {
            line.Add((double.NaN, double.NaN));
        }
    }
}
