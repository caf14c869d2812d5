using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Interpretation;
using Moho.Models;
using Moho.Rays.Layered;

namespace Moho.Figures.Layered;

/// <summary>Figures of a layered inversion.</summary>
public static class InversionFigures
{
    /// <summary>The final model over the boundaries it started with, the resolution of each free node, and the misfit by step.</summary>
    public static Figure Model(LayeredModel2D start, LayeredInversionResult result, string name = "model")
    {
        var (model, steps) = (result.Model, result.Iterations);
        var figure = new Figure(name, $"Layered inversion: χ² from {steps[0].Chi2:0.00} to {steps[^1].Chi2:0.00} in {Prose.Count(steps.Count - 1, "step")}")
        {
            Caption = "Top: the final model, with bars of two standard errors on its free depths, and the starting boundaries dashed. "
                + "Middle: the resolution of each free node; under 0.5 the starting model matters more than the picks. Bottom: the misfit after each step.",
        };
        var depths = ModelPanel.Depths(model, result.Trace);
        var depthNodes = result.Nodes.Where(node => node.Kind is NodeKind.Depth or NodeKind.Reflector).ToList();
        figure.AddSection(model, depths).Velocities(model, depths, 0.75).Boundaries(start, Palette.Green, "start", isDashed: true).Boundaries(model, Palette.Ink, "final")
            .ErrorBars(depthNodes.Select(node => (node.XKm, node.Value.Value, 2 * node.Value.StandardError ?? 0)), Palette.Ink, 1.4);
        var margin = 0.008 * (model.XMaxKm - model.XMinKm);
        var nodes = figure.AddSection(model, depths, 200);
        nodes.XAxis = nodes.XAxis with { Min = model.XMinKm - margin, Max = model.XMaxKm + margin };
        nodes.Boundaries(model, Palette.Muted)
            .Points(result.Nodes.Where(node => node.Kind is NodeKind.TopVelocity or NodeKind.BottomVelocity).Select(node => Place(model, node, depths.To)), Shades, Marker.Circle, 8)
            .Points(depthNodes.Select(node => (node.XKm, node.Value.Value, node.Resolution)), Shades, Marker.Square, 7)
            .Points([ModelPanel.Break], Palette.Muted, "velocity node").Points([ModelPanel.Break], Palette.Muted, "depth node", Marker.Square);
        var history = steps.Select(step => ((double)step.Iteration, step.Chi2)).ToList();
        var ticks = steps.Where(step => step.Iteration % (1 + steps.Count / 25) == 0).Select(step => ((double)step.Iteration, $"{step.Iteration}"));
        figure.AddPanel(new("Step") { Ticks = [.. ticks] }, new("χ²") { IsLogarithmic = true }, 110)
            .Horizontal(1, Palette.Muted, isDashed: true).Line(history, Palette.Blue).Points(history, Palette.Blue);
        return figure;
    }

    /// <summary>A section after ray tracing, with the error of its Moho and the time-term Moho for comparison.</summary>
    internal static Figure Refined(CrustalSection section, Refinement refined, string name)
    {
        var model = refined.Model;
        var figure = new Figure(name, $"Ray-traced model of {section.Title}")
        {
            Caption = "Velocities and boundaries fitted to the picks along the line. Where no ray passes they follow the time-term model. "
                + (refined.Moho is null ? "" : "The band spans two standard errors on either side of the Moho."),
        };
        var depths = ModelPanel.Depths(model, refined.After);
        var panel = figure.AddSection(model, depths, 320).Velocities(model, depths, 0.85).Boundaries(model, Palette.Ink);
        if (refined.Moho is { } moho)
        {
            var ground = model.Boundary(model.GroundBoundary());
            var limits = moho.DepthKm.Nodes.Select(node => (node.XKm, Math.Max(ground.At(node.XKm), node.Value - 2 * moho.ErrorKm.At(node.XKm)), node.Value + 2 * moho.ErrorKm.At(node.XKm)));

            // White shows only over the section, so the key takes the colour that the band has over the mantle.
            panel.Band(limits, Palette.White.Faded(0.4)).Band([], panel.Scale!.At(panel.Scale.Max).Towards(Palette.White, 0.4), "two standard errors")
                .Line(moho.DepthKm.Nodes.Select(node => (node.XKm, node.Value)), Palette.Ink, 2, "Moho from rays");
        }

        panel.Line(section.Moho?.DepthKm.Nodes.Select(node => (node.XKm, node.Value)) ?? [], Palette.Orange, 1.6, section.Moho is null ? null : "Moho from time terms", isDashed: true);
        return figure;
    }

    internal static string NameOf(NodeKind kind, int index) => kind switch
    {
        NodeKind.Depth => $"depth of layer {index + 1} (km)",
        NodeKind.TopVelocity => $"top velocity of layer {index + 1} (km/s)",
        NodeKind.BottomVelocity => $"bottom velocity of layer {index + 1} (km/s)",
        NodeKind.Reflector => $"floating reflector {index + 1} (km)",
        _ => $"Poisson's ratio of layer {index + 1}",
    };

    private static ColourScale Shades => ColourScale.Sequential("Resolution", 0, 1);

    /// <summary>Velocity nodes are drawn a little inside their layer, clear of the depth nodes.</summary>
    private static (double, double, double) Place(LayeredModel2D model, NodeEstimate node, double deepestKm) =>
        (node.XKm, double.Lerp(model.Boundary(node.Index).At(node.XKm), Math.Min(deepestKm, model.Boundary(node.Index + 1).At(node.XKm)), node.Kind == NodeKind.TopVelocity ? 0.22 : 0.78), node.Resolution);
}
