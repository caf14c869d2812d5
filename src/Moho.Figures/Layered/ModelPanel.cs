using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Figures.Layered;

/// <summary>Draws a layered model as a section.</summary>
internal static class ModelPanel
{
    public static readonly (double, double) Break = (double.NaN, double.NaN);

    public static bool IsNearSurface(LayeredModel2D model) => model.XMaxKm - model.XMinKm < 2;

    public static Axis Along(LayeredModel2D model) => Axis.Distance("Distance", IsNearSurface(model)) with { Min = model.XMinKm, Max = model.XMaxKm };

    /// <summary>From the highest ground to a little under the deepest ray or inner boundary, so that an empty mantle does not fill the picture.</summary>
    public static (double From, double To) Depths(LayeredModel2D model, TraceResult? result)
    {
        var (top, floor) = (model.Boundary(0).Nodes.Min(node => node.Value), model.Base.Nodes.Max(node => node.Value));
        var rays = result?.Picks.SelectMany(pick => pick.Arrival.Path?.Points ?? []).Select(point => point.DepthKm).DefaultIfEmpty(floor).Max() ?? floor;
        var deepest = Math.Max(rays, model.Layers[^1].Top.Nodes.Max(node => node.Value));
        return (top, deepest > top ? Math.Min(floor, top + 1.15 * (deepest - top)) : floor);
    }

    public static Panel AddSection(this Figure figure, LayeredModel2D model, (double From, double To) depths, double height = 280) =>
        figure.AddPanel(Along(model), Axis.Depth(IsNearSurface(model)) with { Min = depths.From - 0.03 * (depths.To - depths.From), Max = depths.To }, height);

    /// <param name="opacity">Under 1 for a background to rays.</param>
    public static Panel Velocities(this Panel panel, LayeredModel2D model, (double From, double To) depths, double opacity = 1)
    {
        var mesh = new Mesh(model);
        var isMarine = LayeredPhases.IsWater(model, 0);
        double Velocity(double x, double z) => mesh.Place(new(x, z)) is { HeightKm: 0 } place && !(isMarine && place.Layer == 0) ? 1 / mesh.Slowness(place.Layer, false, x, z) : double.NaN;
        var samples = Enumerable.Range(0, 4000).Select(i => Velocity(double.Lerp(model.XMinKm, model.XMaxKm, i % 40 / 39.0), double.Lerp(depths.From, depths.To, (i / 40 + 0.5) / 100)))
            .Where(double.IsFinite).DefaultIfEmpty(1).ToList();
        var scale = ColourScale.Velocity("Vp (km/s)", Math.Floor(10 * Numerics.Statistics.Quantile(samples, 0.02)) / 10, Math.Ceiling(10 * samples.Max() + 0.01) / 10);
        if (isMarine)
        {
            panel.Band(Outline(model, model.Boundary(1)).Select(bed => (bed.X, model.Boundary(0).At(bed.X), bed.Y)), Palette.Water);
        }

        return panel.Image(Velocity, (model.XMinKm, model.XMaxKm), depths, scale with { Stops = [.. scale.Stops.Select(colour => Palette.White.Towards(colour, opacity))] }, 900, 420);
    }

    public static Panel Boundaries(this Panel panel, LayeredModel2D model, Colour colour, string? label = null, bool isDashed = false)
    {
        for (var boundary = 0; boundary < model.Layers.Count; boundary++)
        {
            // A boundary with no jump in velocity only carries nodes.
            panel.Line(Outline(model, model.Boundary(boundary)), model.Layers[boundary].TopVelocity is null ? colour.Faded(0.3) : colour, 1, label, isDashed);
        }

        foreach (var reflector in model.FloatingReflectors)
        {
            panel.Line(reflector.Nodes.Select(node => (node.XKm, node.Value)), colour, isDashed ? 1 : 2.2, label, isDashed);
        }

        return panel;
    }

    private static IEnumerable<(double X, double Y)> Outline(LayeredModel2D model, NodeLine line) =>
        line.Nodes.Select(node => node.XKm).Where(x => x > model.XMinKm && x < model.XMaxKm).Prepend(model.XMinKm).Append(model.XMaxKm).Select(x => (x, line.At(x)));
}
