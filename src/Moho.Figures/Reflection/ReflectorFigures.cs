using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Figures.Reflection;

/// <summary>Reflectors in depth, and the times that they were found from.</summary>
public static class ReflectorFigures
{
    /// <summary>The reflector with its errors and fold, under the basement.</summary>
    /// <param name="others">Depths from elsewhere, to compare.</param>
    public static Figure Section(ReflectorFit fit, Survey survey, IReadOnlyList<(string Label, IReadOnlyList<(double XKm, double DepthKm)> Points)>? others = null)
    {
        var (phase, isSmall) = (fit.Line.Phase, survey.IsNearSurface);
        var figure = new Figure($"reflector-{phase}", $"Depth from {phase}")
        {
            Caption = "The reflector wherever picks touch it, with its 95 % limits, and dashed where none do. Most of the error is shared along the line, "
                + "so the shape is surer than the level. Stars are shots and triangles at the surface stations. Fold counts the picks that reflect in each bin.",
        };
        var section = figure.AddPanel(Axis.Distance("Distance along the line", isSmall), Axis.Depth(isSmall, "Depth below sea level"), 340);
        var depths = Placed(fit.Depths);
        var colour = Palette.Phase(phase);
        foreach (var (index, (label, points)) in (others ?? []).Index())
        {
            section.Points(points, index == 0 ? Palette.Muted : Palette.Blue, label, index == 0 ? Marker.Ring : Marker.Triangle, 4);
        }

        var seen = WithGaps(depths);
        section.Band(seen.Select(depth => (depth.XKm, depth.DepthKm.Value - 2 * Error(depth), depth.DepthKm.Value + 2 * Error(depth))), colour.Faded(0.2), "95 % limits");
        section.ErrorBars(depths.Count > 40 ? [] : depths.Select(depth => (depth.XKm, depth.DepthKm.Value, 2 * Error(depth))), colour.Faded(0.4));
        section.Line(depths.Select(depth => (depth.XKm, depth.DepthKm.Value)), colour.Faded(0.6), 1, isDashed: true);
        section.Line(seen.Select(depth => (depth.XKm, depth.DepthKm.Value)), colour, 2.2,
            $"{phase}, under {fit.VelocityKmS.Scaled(new DisplayUnits(isSmall).Factor)} {new DisplayUnits(isSmall).VelocityUnit}");
        section.Points(depths.Count > 40 ? [] : depths.Select(depth => (depth.XKm, depth.DepthKm.Value)), colour, size: 4);
        var sites = fit.Line.Picks.SelectMany(placed =>
            new[] { (Site: survey.ShotOf(placed.Pick), XKm: placed.ShotKm), (Site: survey.StationOf(placed.Pick), XKm: placed.StationKm) }).Distinct().ToList();
        var basement = fit.Basement.ToDictionary();
        section.Points(sites.Where(site => basement.ContainsKey(site.Site)).Select(site => (site.XKm, basement[site.Site])), Palette.Green, "basement", size: 3);
        section.Points(sites.Where(site => site.Site.Kind == SiteKind.Shot).Select(site => (site.XKm, site.Site.DepthKm)), Palette.Orange, null, Marker.Star, 4);
        section.Points(sites.Where(site => site.Site.Kind == SiteKind.Station).Select(site => (site.XKm, site.Site.DepthKm)), Palette.Ink, null, Marker.Triangle, 3.5);
        var extent = sites.Select(site => (site.XKm, 0.0)).Concat((others ?? []).SelectMany(other => other.Points).Select(point => (point.XKm, 0.0)));
        AddFold(figure, depths, isSmall).Include(extent);
        return figure;
    }

    /// <summary>Observed and calculated times against offset, and the residuals along the line.</summary>
    public static Figure Times(ReflectorFit fit, bool isNearSurface = false) => Times(fit.Line.Phase, fit.VelocityKmS.Value, fit.Residuals, isNearSurface);

    public static Figure Times(string phase, double velocityKmS, IReadOnlyList<ReflectionResidual> residuals, bool isNearSurface = false)
    {
        var figure = new Figure($"reflection-times-{phase}", $"Fit to the {phase} times")
        {
            Caption = "Left: each pick and the time that the model gives it, basins and relief included. Right: "
                + "what is left over, where the ray reflects. A pattern there is structure that the model lacks.",
        };
        var units = new DisplayUnits(isNearSurface);
        var (reduceKmS, size, colour) = (Math.Round(velocityKmS, velocityKmS < 1 ? 3 : 1), residuals.Count > 300 ? 2.5 : 6, Palette.Phase(phase));
        (double, double) Observed(ReflectionResidual one) => (one.Pick.Pick.RangeKm, one.Pick.Pick.ReducedTimeS(reduceKmS));
        figure.AddPanel(Axis.Distance("Offset", isNearSurface), Axis.Time($"Time − offset / {reduceKmS * units.Factor}", isNearSurface), 280)
            .Points(residuals.Select(Observed), colour, "picked", size: size)
            .Points(residuals.Select(one => (one.Pick.Pick.RangeKm, one.Pick.Pick.ReducedTimeS(reduceKmS) - one.ResidualS)),
                Palette.Ink.Faded(0.7), "calculated", size: size * 0.55)
            .Points(residuals.Where(one => one.IsOutlier).Select(Observed), Palette.Ink, "outlier", Marker.Ring, 10);
        var isPlaced = residuals.All(one => double.IsFinite(one.ReflectsAtKm));
        figure.AddPanel(Axis.Distance(isPlaced ? "Reflection point" : "Offset", isNearSurface), Axis.Time("Residual", isNearSurface), 280, isBeside: true)
            .Horizontal(0, Palette.Muted).Points(residuals.Select(one => (isPlaced ? one.ReflectsAtKm : one.Pick.Pick.RangeKm, one.ResidualS)), colour, size: size);
        return figure;
    }

    /// <summary>The depth in each midpoint bin, and the velocity in moving windows.</summary>
    public static Figure Midpoints(string phase, MidpointSolution solution, IReadOnlyList<MidpointWindow> windows, bool isNearSurface = false)
    {
        var figure = new Figure($"midpoints-{phase}", $"Common-midpoint inversion of {phase}")
        {
            Caption = "Depths and velocities from hyperbolas, with one standard error from the scatter. Layering makes both too large, and the errors do not show that.",
        };
        var (units, depths, colour, along) = (new DisplayUnits(isNearSurface), Placed(solution.Depths), Palette.Phase(phase), Axis.Distance("Midpoint", isNearSurface));
        figure.AddPanel(along, Axis.Depth(isNearSurface), 280)
            .ErrorBars(depths.Select(depth => (depth.XKm, depth.DepthKm.Value, Error(depth))), colour.Faded(0.6))
            .Points(depths.Select(depth => (depth.XKm, depth.DepthKm.Value)), colour, "one velocity", size: 4)
            .Points(windows.Select(window => (window.XKm, window.DepthKm)), Palette.Blue, "moving window", Marker.Diamond);
        if (windows.Count > 0)
        {
            figure.AddPanel(along, new($"Velocity ({units.VelocityUnit})") { DisplayFactor = units.Factor }, 150).Horizontal(solution.VelocityKmS.Value, colour)
                .ErrorBars(windows.Select(window => (window.XKm, window.VelocityKmS.Value, window.VelocityKmS.StandardError ?? 0)), Palette.Blue)
                .Points(windows.Select(window => (window.XKm, window.VelocityKmS.Value)), Palette.Blue, marker: Marker.Diamond)
                .Include(depths.Select(depth => (depth.XKm, solution.VelocityKmS.Value)));
        }

        AddFold(figure, depths, isNearSurface);
        return figure;
    }

    /// <summary>T² against X², and each gather's depths.</summary>
    public static Figure Gathers(LinePicks line, IReadOnlyList<GatherFit> gathers, double datumKm = 0, bool isNearSurface = false)
    {
        var figure = new Figure($"gathers-{line.Phase}", $"T²–X² fits to {line.Phase}")
        {
            Caption = "A reflection under uniform rock is a straight line on the left. On the right, "
                + "far offsets that give a greater depth than near ones point to a gradient. Dip and basins bias every single gather.",
        };
        var units = new DisplayUnits(isNearSurface);
        var (colour, squared) = (Palette.Phase(line.Phase), units.Factor * units.Factor);
        var squares = figure.AddPanel(new($"Offset² ({units.LengthUnit}²)") { Min = 0, DisplayFactor = squared },
            new($"Time² ({units.TimeUnit}²)") { Min = 0, DisplayFactor = squared })
            .Points(line.Picks.Select(placed => (Math.Pow(placed.Pick.RangeKm, 2), Math.Pow(placed.Pick.TimeS, 2))), colour, size: line.Picks.Count > 300 ? 2.5 : 5);
        if (Hyperbola.Fit([.. line.Picks.Select(placed => placed.Pick)]) is { } all)
        {
            squares.Line(Interpolation.Spaced(0, line.Picks.Max(placed => placed.Pick.RangeKm), 2)
                .Select(x => (x * x, Math.Pow(all.TimeAt(x), 2))), Palette.Ink, 1, $"{all.VelocityKmS.Scaled(units.Factor)} {units.VelocityUnit}");
        }

        var depths = figure.AddPanel(line.Profile is null ? new("Gather") : Axis.Distance("Mean midpoint", isNearSurface), Axis.Depth(isNearSurface), isBeside: true);
        (string Label, Func<GatherFit, Hyperbola?> Part, Colour Colour)[] parts = [("near", gather => gather.Near, Palette.Sky),
            ("far", gather => gather.Far, Palette.Orange), ("all offsets", gather => gather.All, Palette.Ink)];
        foreach (var (index, (label, part, shade)) in parts.Index())
        {
            depths.Points(gathers.Select((gather, i) =>
                (line.Profile is null ? i + 1 : gather.MidpointKm, datumKm + part(gather)?.DepthKm.Value ?? double.NaN)), shade, label, Markers.Series(2 - index), 4);
        }

        return figure;
    }

    private static List<ReflectorDepth> WithGaps(List<ReflectorDepth> depths)
    {
        var binKm = depths.Zip(depths.Skip(1), (a, b) => b.XKm - a.XKm).DefaultIfEmpty().Min();
        return [.. depths.SelectMany((depth, i) => i > 0 && depth.XKm - depths[i - 1].XKm > 4.5 * binKm ? new[] { depth with { XKm = double.NaN }, depth } : [depth])];
    }

    private static double Error(ReflectorDepth depth) => depth.DepthKm.StandardError ?? 0;

    private static List<ReflectorDepth> Placed(IEnumerable<ReflectorDepth> depths) =>
        [.. depths.Select(depth => double.IsNaN(depth.XKm) ? depth with { XKm = 0 } : depth)];

    private static Panel AddFold(Figure figure, List<ReflectorDepth> depths, bool isNearSurface)
    {
        var most = depths.Max(depth => depth.Fold);
        var fold = new Axis("Fold") { Min = 0, Ticks = [(0, "0"), (most, $"{most}")] };
        return figure.AddPanel(Axis.Distance("Distance along the line", isNearSurface), fold, 60)
            .Line(depths.SelectMany(depth => new[] { (depth.XKm, 0), (depth.XKm, depth.Fold), (double.NaN, double.NaN) }), Palette.Muted, 2.5);
    }
}
