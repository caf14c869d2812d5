using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Tomography;

namespace Moho.Figures.Tomography;

/// <summary>Draws values on a grid as a section, faded where no ray passes. Near the surface it is in metres, and by elevation if there is topography.</summary>
internal sealed class GridSection(GridModel grid, RayCoverage coverage, Survey survey)
{
    private const double Faintest = 0.15;

    public bool IsNearSurface => survey.IsNearSurface;

    /// <summary>Velocities are shown in m/s near the surface.</summary>
    public double SpeedFactor => IsNearSurface ? 1000 : 1;

    public string SpeedUnit => IsNearSurface ? "m/s" : "km/s";

    private (double From, double To) Across => (grid.X[0], grid.X[^1]);

    private (double From, double To) Down => (grid.HasWater ? Math.Min(0, grid.Surface.Min()) : grid.Surface.Min(), grid.Surface.Max() + grid.Below[^1]);

    public Panel AddPanel(Figure figure, string? title = null, double height = 280)
    {
        var (top, bottom) = Down;
        var isByElevation = IsNearSurface && !grid.HasWater && grid.Surface.Any(depth => depth != 0);
        var vertical = Axis.Depth(IsNearSurface, isByElevation ? "Elevation" : "Depth") with { Min = top - 0.05 * (bottom - top), Max = bottom };
        if (isByElevation)
        {
            var ticks = vertical.TicksBetween(-bottom, -vertical.Min!.Value, 6);
            vertical = vertical with { Ticks = [.. ticks.Select(tick => (-tick.Value, tick.Label))] };
        }

        var panel = figure.AddPanel(Axis.Distance("Distance", IsNearSurface) with { Min = Across.From, Max = Across.To }, vertical, height);
        (panel.Title, panel.HasGrid) = (title, false);
        return grid.HasWater ? panel.Band(grid.X.Select((x, column) => (x, 0.0, Math.Max(0, grid.Surface[column]))), Palette.Water) : panel;
    }

    public Panel Paint(Panel panel, IReadOnlyList<double> values, ColourScale scale, double factor = 1, bool isFaded = true)
    {
        double Opacity(double x, double depth) => double.Lerp(Faintest, 1, Math.Min(1, grid.Interpolate(coverage.Nodes, x, depth) / RayCoverage.Enough));
        var hasRelief = grid.Surface.Min() < grid.Surface.Max();
        panel.Image((x, depth) => factor * ValueAt(values, x, depth), Across, Down, scale, 400, hasRelief ? 220 : 110, isFaded ? Opacity : null);
        return panel.Line(grid.X.Select((x, column) => (x, grid.Surface[column])), Palette.Ink, 1.2);
    }

    public Panel Velocities(Panel panel, IReadOnlyList<double> velocities)
    {
        var (low, high) = Range(velocities, 0.002);
        Paint(panel, velocities, ColourScale.Velocity($"P velocity ({SpeedUnit})", SpeedFactor * low, SpeedFactor * high), SpeedFactor);
        var step = Axis.RoundStep(high - low + 1e-3, 7);
        var levels = Enumerable.Range((int)Math.Ceiling(low / step), (int)((high - low) / step) + 1).Select(level => Math.Round(level * step, 6));
        double Seen(double x, double depth) => grid.Interpolate(coverage.Nodes, x, depth) >= 1 ? ValueAt(velocities, x, depth) : double.NaN;
        return panel.Contour(Seen, Interpolation.Spaced(Across.From, Across.To, 121), Interpolation.Spaced(Down.From, Down.To, 71), levels, Palette.Ink.Faded(0.55), 0.6, labelFactor: SpeedFactor);
    }

    /// <summary>Bold where rays touch it, and dashed elsewhere.</summary>
    public Panel Reflector(Panel panel, string name, IReadOnlyList<double> depthsKm, IReadOnlyList<double> rays, Colour colour)
    {
        var seen = grid.X.Select((x, column) => (x, rays[column] >= RayCoverage.Enough ? depthsKm[column] : double.NaN)).ToList();
        return panel.Line(grid.X.Select((x, column) => (x, depthsKm[column])), colour.Faded(0.7), 1, isDashed: true).Line(seen, Palette.White, 4).Line(seen, colour, 2.2, name);
    }

    public Panel Sites(Panel panel)
    {
        foreach (var (sites, label, marker, colour) in new[]
        {
            (survey.Picks.Select(survey.StationOf), "Station", Marker.Triangle, Palette.Ink),
            (survey.Picks.Select(survey.ShotOf), "Shot", Marker.Star, Palette.Red),
        })
        {
            var places = sites.DistinctBy(site => site.Id).Select(site => (site.XKm!.Value, Perch(site))).ToList();
            panel.Points(places, colour, label, places.Count > 150 ? Marker.Circle : marker, places.Count > 150 ? 1.5 : places.Count > 40 ? 4.5 : 8);
        }

        return panel;
    }

    /// <summary>The span of the values that rays cover, less a fraction at each end.</summary>
    public (double Low, double High) Range(IReadOnlyList<double> values, double trimmed)
    {
        var stride = 1 + 2 * (values.Count / 20_000);
        var seen = values.Where((_, node) => node % stride == 0 && coverage.Covers(node)).ToList();
        return seen.Count > 10 ? (Statistics.Quantile(seen, trimmed), Statistics.Quantile(seen, 1 - trimmed)) : (values.Min(), values.Max());
    }

    private double Perch(Site site) => grid.HasWater && site.Kind == SiteKind.Shot && site.WaterDepthKm > 0 ? site.DepthKm : grid.SurfaceAt(site.XKm!.Value);

    private double ValueAt(IReadOnlyList<double> values, double x, double depth) =>
        depth - grid.SurfaceAt(x) is var below && below >= grid.Below[0] && below <= grid.Below[^1] ? grid.Interpolate(values, x, depth) : double.NaN;
}
