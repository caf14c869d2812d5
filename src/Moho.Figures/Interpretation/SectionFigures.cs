using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Interpretation;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Figures.Interpretation;

/// <summary>Depth sections with error bands.</summary>
public static class SectionFigures
{
    // Quiet tones from sand to slate, so that the boundaries and their bands stand out.
    private static readonly Colour[] RockShades = [.. new uint[] { 0xFBF1CF, 0xF8EEDB, 0xF6F2EC, 0xE6E2DE, 0xD2D9DB }.Select(Colour.Of)];

    /// <summary>The time-term model of one profile, with each site's own depth.</summary>
    public static Figure Depth(CrustalSection section, Findings findings)
    {
        var (model, isNearSurface) = (section.Model, section.Survey.IsNearSurface || findings.Survey.IsNearSurface);
        var units = new DisplayUnits(isNearSurface);
        var figure = new Figure(findings.Sections.Count == 1 ? "section" : $"section-{FileLabel(section, findings)}", $"Time-term section{(findings.Sections.Count == 1 ? "" : $", line {section.Name}")}")
        {
            Caption = "Marks are the depths under single sites, moved to where their rays meet the refractor. Bands span one standard error on either side; most of it is shared along the line. "
                + "A boundary is dashed where no site's own picks are near." + (section.IsFromRanges ? " Positions along the line come from the ranges." : ""),
        };
        var groundKm = model.Layers[0].Top.Nodes.Min(node => node.Value);
        var baseKm = Math.Min(model.Base.At(0), groundKm + 1.3 * (section.Boundaries[^1].DepthKm.Nodes.Max(node => node.Value + section.Boundaries[^1].ErrorKm.At(node.XKm)) - groundKm));
        baseKm = baseKm > groundKm ? baseKm : model.Base.At(0);
        var depthAxis = findings.IsShallow && groundKm < 0 ? Axis.Depth(isNearSurface, "Elevation") with { DisplayFactor = -units.Factor } : Axis.Depth(isNearSurface);
        var marginKm = 0.012 * (model.XMaxKm - model.XMinKm);
        var panel = figure.AddPanel(
            Axis.Distance($"Distance along the line{Heading(section, findings.Survey)}", isNearSurface) with { Min = model.XMinKm - marginKm, Max = model.XMaxKm + marginKm },
            depthAxis with { Min = groundKm - 0.11 * (baseKm - groundKm), Max = baseKm },
            330);
        panel.HasGrid = false;
        var xs = Interpolation.Spaced(model.XMinKm, model.XMaxKm, 240);
        var shades = new ColourScale("", isNearSurface ? 0.2 : 4, isNearSurface ? model.Layers[^1].TopVelocity!.At(0) : 8, RockShades);
        foreach (var (index, layer) in model.Layers.Index())
        {
            var fill = layer.Name == "water" ? Palette.Water : shades.At(layer.TopVelocity!.At(0));
            panel.Band(xs.Select(x => (x, layer.Top.At(x), model.Boundary(index + 1).At(x))), fill);
        }

        foreach (var boundary in section.Boundaries)
        {
            DrawBoundary(panel, boundary, model, xs, SurveyFigures.ColourOf(findings, boundary.Phase), boundary == section.Moho ? $"Moho ({boundary.Phase})" : $"top of {boundary.Phase}");
        }

        if (section.Refinement?.Moho is { } traced)
        {
            panel.Line(xs.Select(x => (x, traced.DepthKm.At(x))), Palette.Ink, 1.2, "Moho from ray tracing", isDashed: true);
        }

        panel.Polygon([], Palette.Muted.Faded(0.25), label: "one standard error");
        LabelLayers(panel, model, baseKm, units);
        DrawSites(panel, section.Survey, model.Layers[0].Top);
        return figure;
    }

    /// <summary>A label that tells this section's files from the others', whatever the lines are called.</summary>
    internal static string FileLabel(CrustalSection section, Findings findings)
    {
        static string Safe(CrustalSection one) => Prose.Slug(one.Name[..Math.Min(one.Name.Length, 30)]);
        var twins = findings.Sections.Where(other => Safe(other) == Safe(section)).ToList();
        return twins.Count > 1 ? $"{Safe(section)}-{twins.FindIndex(other => ReferenceEquals(other.Profile, section.Profile)) + 1}" : Safe(section);
    }

    private static string Heading(CrustalSection section, Survey survey)
    {
        var (from, to) = (section.Profile.Vertices[0], section.Profile.Vertices[^1]);
        string[] points = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
        var point = (int)Math.Round(Geodesy.Angles.Azimuth(to.EastKm - from.EastKm, to.NorthKm - from.NorthKm) / 45);
        return section.IsFromRanges || survey.Map.IsLinear ? "" : $", {points[(point + 4) % 8]} to {points[point % 8]}";
    }

    private static void DrawBoundary(Panel panel, SectionBoundary boundary, LayeredModel2D model, double[] xs, Colour colour, string label)
    {
        var index = model.Layers.ToList().FindLastIndex(layer => layer.Name == boundary.Phase);
        NodeLine depth = model.Layers[index].Top, ground = model.Layers.First(layer => layer.Name == "cover").Top;

        // Where a layer has all but pinched out, it has no top to show.
        double Shown(double x) => model.Boundary(index + 1).At(x) - depth.At(x) > 0.02 * (model.Base.At(x) - ground.At(x)) ? x : double.NaN;
        var reachKm = 0.06 * (xs[^1] - xs[0]);
        var dark = colour.Towards(Palette.Ink, 0.25);
        panel.Band(xs.Select(x => (Shown(x), Math.Max(ground.At(x), depth.At(x) - boundary.ErrorKm.At(x)), depth.At(x) + boundary.ErrorKm.At(x))), colour.Faded(0.17));
        panel.Line(xs.Select(x => (Shown(x), depth.At(x))), dark, 1.1, isDashed: true);
        panel.Line(xs.Select(x => (Shown(x), boundary.Points.Any(point => Math.Abs(point.XKm - x) < reachKm) ? depth.At(x) : double.NaN)), dark, 2, label);
        panel.Points(boundary.Points.Select(point => (point.XKm, point.DepthKm.Value)), dark, size: boundary.Points.Count > 300 ? 2 : 4);
    }

    // Each layer's velocity is written where it is thickest, if there is room.
    private static void LabelLayers(Panel panel, LayeredModel2D model, double baseKm, DisplayUnits units)
    {
        var spots = Interpolation.Spaced(double.Lerp(model.XMinKm, model.XMaxKm, 0.12), double.Lerp(model.XMinKm, model.XMaxKm, 0.88), 9);
        foreach (var (index, layer) in model.Layers.Index())
        {
            double Bottom(double x) => Math.Min(model.Boundary(index + 1).At(x), baseKm);
            var x = spots.MaxBy(spot => (Bottom(spot) - layer.Top.At(spot)) * (1 - 0.3 * Math.Abs(spot - spots[4]) / (spots[^1] - spots[0])));
            string Velocity(NodeLine line) => units.IsNearSurface ? $"{line.At(x) * 1000:0}" : $"{line.At(x):0.00}";
            if (Bottom(x) - layer.Top.At(x) > 0.07 * (baseKm - model.Layers[0].Top.At(x)))
            {
                var span = layer.BottomVelocity is { } bottom ? $"{Velocity(layer.TopVelocity!)} to {Velocity(bottom)}" : Velocity(layer.TopVelocity!);
                panel.Text($"{span} {units.VelocityUnit}", x, (layer.Top.At(x) + Bottom(x)) / 2);
            }
        }
    }

    private static void DrawSites(Panel panel, Survey line, NodeLine top)
    {
        var stations = line.Sites.Where(site => site.Kind == SiteKind.Station).Select(site => (site.Id, X: site.XKm!.Value, Y: top.At(site.XKm.Value))).ToList();
        panel.Points(line.Sites.Where(site => site.Kind == SiteKind.Shot).Select(site => (site.XKm!.Value, top.At(site.XKm.Value))), Palette.Red, "shot", Marker.Star, 5.5);
        panel.Points(stations.Select(station => (station.X, station.Y)), Palette.Ink, "station", Marker.Triangle, stations.Count > 40 ? 4.5 : 6.5);
        panel.Custom((surface, frame) =>
        {
            var style = new TextStyle(Palette.Ink, 9.5, Anchor.Middle);
            var freeFrom = (double)frame.Area.Left;
            foreach (var (id, x, _) in stations.OrderBy(station => station.X))
            {
                var half = Fonts.Width(id, style) / 2 + 5;
                var centre = Math.Min(Math.Max(frame.X(x), frame.Area.Left + half), frame.Area.Right - half);
                if (centre - half >= freeFrom - 0.01)
                {
                    surface.Text(id, centre, frame.Area.Top + 13, style);
                    freeFrom = centre + half;
                }
            }
        });
    }
}
