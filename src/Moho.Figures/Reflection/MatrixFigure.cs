using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;
using Moho.Reflection;

namespace Moho.Figures.Reflection;

/// <summary>The contoured travel-time matrix, with a panel for each side of the spread.</summary>
public static class MatrixFigure
{
    private const int Cells = 140, ContourStride = 2, MostContours = 60;

    /// <param name="interval">Between contours, in s or s²; by default a round one.</param>
    /// <param name="datumKm">Stated in the title, if the picks were corrected to one.</param>
    public static Figure Draw(TravelTimeMatrix matrix, bool isNearSurface = false, double? interval = null, double? datumKm = null)
    {
        var units = new DisplayUnits(isNearSurface);
        var (factor, unit) = matrix.IsSquared ? (units.Factor * units.Factor, $"{units.TimeUnit}²") : (units.Factor, units.TimeUnit);
        var values = matrix.Points.Select(point => point.Value * factor).ToList();
        double low = Statistics.Quantile(values, 0.01), high = Math.Max(Statistics.Quantile(values, 0.99), low + 1e-3);
        var step = Math.Max(interval * factor ?? Axis.RoundStep(high - low, 8), (high - low) / MostContours);
        var velocity = units.Velocity(matrix.VelocityKmS);
        var scale = ColourScale.Sequential(matrix.IsSquared ? $"T² − X²/{velocity}² ({unit})" : $"T − X/{velocity} ({unit})", low, high);
        var name = matrix.Line.Phase.Replace("*", "star", StringComparison.Ordinal);
        var figure = new Figure($"matrix-{name}",
            $"Travel-time matrix of {matrix.Line.Phase}{(datumKm is { } km ? $", corrected to {units.Length(km)} {units.LengthUnit}" : "")}", 1000)
        {
            Caption = $"Each dot is a pick; contours, every {step:G3} {unit}, are smoothed over neighbouring picks. "
                + "A level or upright stripe is a delay under a shot or a station. A stripe along the dashed "
                + "midpoint lines is relief on a reflector, and one along the solid distance lines is a wrong velocity or a gradient. A bull's-eye is a suspect pick.",
        };
        foreach (var side in matrix.Sides)
        {
            var xs = Span(side.Points.Select(point => point.Pick.StationKm), side.StationSpacingKm);
            var ys = Span(side.Points.Select(point => point.Pick.ShotKm), side.ShotSpacingKm);
            var grid = xs.Select(x => side.Column(x, ys).Select(value => value * factor).ToArray()).ToArray();
            var panel = figure.AddPanel(
                Axis.Distance("Station position", isNearSurface) with { Min = xs[0], Max = xs[^1] },
                    Axis.Distance("Shot position", isNearSurface) with { Min = ys[0], Max = ys[^1] }, 380, isBeside: true);
            panel.Title = side.ShotsLieBeyond ? "Shots beyond the stations" : "Shots before the stations";
            panel.Image((x, y) => grid[Index(xs, x)][Index(ys, y)], (xs[0], xs[^1]), (ys[0], ys[^1]), scale, Cells, Cells, isSmooth: false);
            var reach = (Across: (int)Math.Min(8, Math.Round(1.5 * side.StationSpacingKm / (xs[1] - xs[0]))),
                Up: (int)Math.Min(8, Math.Round(side.ShotSpacingKm / (ys[1] - ys[0]))));
            var levels = Enumerable.Range(0, (int)((high - low) / step) + 1).Select(i => (Math.Ceiling(low / step) + i) * step);
            panel.Contour((x, y) => Smoothed(grid, Index(xs, x), Index(ys, y), reach), Thinned(xs), Thinned(ys), levels, Palette.Ink, 0.6);
            panel.Points(side.Points.Count > 5000
                ? [] : side.Points.Select(point => (point.Pick.StationKm, point.Pick.ShotKm)), Palette.Ink.Faded(0.55), size: side.Points.Count > 200 ? 1.6 : 3.5);
            AddGuides(panel, side, (xs[0], xs[^1]), (ys[0], ys[^1]), units);
        }

        return figure;
    }

    private static double[] Span(IEnumerable<double> positions, double spacing) =>
        Interpolation.Spaced(positions.Min() - 0.6 * spacing, positions.Max() + 0.6 * spacing, Cells);

    private static double[] Thinned(double[] nodes) => [.. nodes.Where((_, i) => i % ContourStride == 0)];

    private static int Index(double[] nodes, double at) => Math.Clamp((int)Math.Round((at - nodes[0]) / (nodes[1] - nodes[0])), 0, nodes.Length - 1);

    private static double Smoothed(double[][] grid, int column, int row, (int Across, int Up) reach)
    {
        double sum = 0, count = 0;
        for (var i = Math.Max(0, column - reach.Across); i <= Math.Min(Cells - 1, column + reach.Across); i++)
        {
            for (var j = Math.Max(0, row - reach.Up); j <= Math.Min(Cells - 1, row + reach.Up); j++)
            {
                (sum, count) = double.IsNaN(grid[i][j]) ? (sum, count) : (sum + grid[i][j], count + 1);
            }
        }

        return double.IsNaN(grid[column][row]) ? double.NaN : sum / count;
    }

    // Lines of common distance, shot = station ± X, and of common midpoint, shot = 2 m − station, each named where it enters the panel.
    private static void AddGuides(Panel panel, MatrixSide side, (double From, double To) x, (double From, double To) y, DisplayUnits units)
    {
        var step = Axis.RoundStep(x.To - x.From + y.To - y.From, 5);
        foreach (var (slope, key) in new[] { (1, "distance"), (-1, "midpoint") })
        {
            var levels = side.Points.Select(point => point.Pick.ShotKm - slope * point.Pick.StationKm).ToList();
            for (var level = Math.Ceiling(levels.Min() / step) * step; level <= levels.Max(); level += step)
            {
                double[] crossings = [slope * (y.From - level), slope * (y.To - level)];
                double from = Math.Max(x.From, crossings.Min()), to = Math.Min(x.To, crossings.Max()), at = double.Lerp(from, to, slope > 0 ? 0.2 : 0.8);
                panel.Line([(from, level + slope * from), (to, level + slope * to)], Palette.Red.Faded(0.85), 0.9, $"common {key}", isDashed: slope < 0);
                if (to - from > 0.3 * Math.Min(x.To - x.From, y.To - y.From))
                {
                    panel.Text($"{(slope > 0 ? "X" : "m")} {(slope > 0 ? Math.Abs(level) : level / 2) * units.Factor:G4}",
                        at, level + slope * at, colour: Palette.Red, size: 9);
                }
            }
        }
    }
}
