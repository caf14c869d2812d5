using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Figures.Refraction;

/// <summary>The methods that use both ends of a reversed line.</summary>
public static class ReversedFigures
{
    public static Figure Dip(ReversedLine line, DippingRefractor plane, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var figure = new Figure("dip", $"Refractor of {units.Velocity(plane.VelocityKmS)} {units.VelocityUnit} dipping {plane.DipDeg.Scaled(plane.DipDeg.Value < 0 ? -1 : 1).ToString(2)}°")
        {
            Caption = "The lines from both ends, and the plane that they imply with one standard error at each end. Only the thick stretch was sampled in both directions.",
        };
        var length = double.IsNaN(line.LengthKm) ? line.FromA.Concat(line.FromB).Max(pick => pick.RangeKm) : line.LengthKm;
        var times = Times(figure, line, length, isNearSurface);
        LineFit fromA = LineFit.Of(line.FromA), fromB = LineFit.Of(line.FromB);
        times.Line([(0, fromA.InterceptS.Value), (length, fromA.TimeAt(length).Value)], Palette.Blue, 1).Line([(length, fromB.InterceptS.Value), (0, fromB.TimeAt(length).Value)], Palette.Orange, 1);
        Estimate a = plane.UnderA!.VerticalKm, b = plane.UnderB!.VerticalKm;
        var section = Section(figure, times.XAxis, isNearSurface)
            .Line([(0, a.Value), (length, b.Value)], Palette.Ink, 1, "Assumed plane", isDashed: true)
            .ErrorBars([(0, a.Value, a.StandardError ?? 0), (length, b.Value, b.StandardError ?? 0)], Palette.Ink, 1.5);
        if (plane.ReversedKm is var (from, to))
        {
            section.Line(new[] { from, to }.Select(x => (x, double.Lerp(a.Value, b.Value, x / length))), Palette.Green, 4, "Truly reversed");
        }

        return figure;
    }

    public static Figure PlusMinus(PlusMinus result, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var line = result.Minus.Line;
        var figure = new Figure("plus-minus", $"Plus-minus: refractor of {units.Velocity(result.VelocityKmS)} {units.VelocityUnit}")
        {
            Caption = "The times from both ends, and the refractor with one standard error. Depths are perpendicular to the refractor, from each site.",
        };
        var along = Times(figure, line, line.LengthKm, isNearSurface).XAxis;
        var panel = result.CoverVelocityKmS is null ? figure.AddPanel(along, Axis.Time("Delay", isNearSurface) with { IsReversed = true }, 220) : Section(figure, along, isNearSurface);
        DrawProfile(panel, [.. result.Sites.Select(site => (site.XKm, site.DepthKm ?? site.DelayS))], Palette.Green);
        return figure;
    }

    /// <param name="pairs">Velocities between pairs of sites, which may be none.</param>
    public static Figure Minus(MinusTimes minus, IReadOnlyList<(double VelocityKmS, double SumOfSquaresS2)> scan, IReadOnlyList<PairVelocity> pairs, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var (line, fit) = (minus.Line, minus.Fit);
        var figure = new Figure("minus-times", $"Minus times of {line.A} and {line.B}: {units.Velocity(minus.VelocityKmS)} {units.VelocityUnit}")
        {
            Caption = "Minus times against the difference of true ranges, and the misfit at trial velocities. A bend in the first, or a trend in the pairs, is a change of velocity along the line.",
        };
        figure.AddPanel(Axis.Distance("Difference of ranges", isNearSurface), Axis.Time("Minus time", isNearSurface), 260)
            .Line(new[] { fit.MinRangeKm, fit.MaxRangeKm }.Select(x => (x, fit.TimeAt(x).Value)), Palette.Blue)
            .Points(line.Common.Select(MinusTimes.Point), Palette.Blue);
        figure.AddPanel(LineFigures.VelocityAxis(units, "Trial velocity"), new($"Sum of squares ({units.TimeUnit}²)") { Min = 0, DisplayFactor = units.Factor * units.Factor }, 260, isBeside: true)
            .Line(scan, Palette.Blue).Vertical(minus.VelocityKmS.Value, Palette.Muted, isDashed: true);
        if (pairs.Count > 0)
        {
            Velocities(figure.AddPanel(Along(line, isNearSurface), LineFigures.VelocityAxis(units, "Velocity between pairs"), 220), [.. pairs.Select(pair => (pair.XKm, pair.VelocityKmS))]);
        }

        return figure;
    }

    /// <summary>The velocity from each of several pairs of ends.</summary>
    public static Figure Minus(IReadOnlyList<MinusTimes> all, Survey survey)
    {
        var units = new DisplayUnits(survey.IsNearSurface);
        var figure = new Figure("minus-times", "Velocities from minus times") { Caption = "Each pair's velocity with one standard error, at the middle of its two ends where they have positions." };
        var kind = PickGathers.Centre(survey.Picks);
        var ends = all.Select(minus => new[] { survey.FindSite(minus.Line.A, kind)!, survey.FindSite(minus.Line.B, kind)! }).ToList();
        var profile = ends.TrueForAll(pair => pair.All(site => survey.Map.Locate(site) is not null)) ? Profile.Fit(survey, ends.SelectMany(pair => pair)) : null;
        var places = ends.Select((pair, i) => profile is null ? i + 1 : pair.Average(site => profile.Project(site)!.Value.XKm)).ToList();
        var panel = figure.AddPanel(profile is null ? new("Pair, in order") : Axis.Distance("Distance along the line", survey.IsNearSurface), LineFigures.VelocityAxis(units));
        Velocities(panel, [.. places.Zip(all, (x, minus) => (x, minus.VelocityKmS))]);
        panel.Labels(places.Zip(all, (x, minus) => ($"{minus.Line.A}/{minus.Line.B}", x, minus.VelocityKmS.Value)));
        return figure;
    }

    public static Figure Airgun(ReversedLine line, ReversedAirgun result, bool isNearSurface)
    {
        var figure = new Figure("airgun", "Reversed airgun interpretation")
        {
            Caption = "Velocity along the refractor, and its depth from each end, with one standard error. The gap between the two profiles is a further measure of error.",
        };
        var along = Along(line, isNearSurface) with { Min = 0, Max = line.LengthKm };
        var velocities = figure.AddPanel(along, LineFigures.VelocityAxis(new(isNearSurface)), 220);
        velocities.Points(result.FromA.Select(point => (point.XKm, point.ApparentVelocityKmS)), Palette.Blue.Faded(0.5), $"Apparent, to {line.A}", size: 3)
            .Points(result.FromB.Select(point => (point.XKm, point.ApparentVelocityKmS)), Palette.Orange.Faded(0.5), $"Apparent, to {line.B}", size: 3);
        DrawProfile(velocities, result.Velocities, Palette.Green, "Refractor");
        var section = Section(figure, along, isNearSurface);
        DrawProfile(section, [.. result.FromA.OrderBy(point => point.XKm).Select(point => (point.XKm, point.DepthKm))], Palette.Blue, $"From {line.A}");
        DrawProfile(section, [.. result.FromB.OrderBy(point => point.XKm).Select(point => (point.XKm, point.DepthKm))], Palette.Orange, $"From {line.B}");
        return figure;
    }

    private static Axis Along(ReversedLine line, bool isNearSurface) => Axis.Distance($"Distance from {line.A} towards {line.B}", isNearSurface);

    private static Panel Times(Figure figure, ReversedLine line, double lengthKm, bool isNearSurface) =>
        figure.AddPanel(Along(line, isNearSurface) with { Min = -0.02 * lengthKm, Max = 1.02 * lengthKm }, Axis.Time("Time", isNearSurface) with { Min = 0 }, 240)
            .Points(line.FromA.Select(pick => (pick.RangeKm, pick.TimeS)), Palette.Blue, line.A)
            .Points(line.FromB.Select(pick => (lengthKm - pick.RangeKm, pick.TimeS)), Palette.Orange, line.B, Marker.Triangle);

    private static Panel Section(Figure figure, Axis along, bool isNearSurface) => figure.AddPanel(along, Axis.Depth(isNearSurface), 220).Horizontal(0, Palette.Muted);

    private static void DrawProfile(Panel panel, IReadOnlyList<(double XKm, Estimate Y)> points, Colour colour, string? label = null) => panel
        .Band(points.Select(p => (p.XKm, p.Y.Value - (p.Y.StandardError ?? 0), p.Y.Value + (p.Y.StandardError ?? 0))), colour.Faded(0.2))
        .Line(points.Select(p => (p.XKm, p.Y.Value)), colour, 2, label);

    // Wild values from close pairs would squeeze the rest into a line, so the axis follows the bulk.
    private static void Velocities(Panel panel, IReadOnlyList<(double XKm, Estimate VelocityKmS)> points)
    {
        double Quantile(double share) => Numerics.Statistics.Quantile(points.Select(point => point.VelocityKmS.Value), share);
        var room = Math.Max(2 * (Quantile(0.75) - Quantile(0.25)), 0.02 * Quantile(0.5));
        panel.YAxis = panel.YAxis with { Min = Math.Max(0, Quantile(0.25) - room), Max = Quantile(0.75) + room };
        panel.ErrorBars(points.Count > 100 ? [] : points.Select(p => (p.XKm, p.VelocityKmS.Value, p.VelocityKmS.StandardError ?? 0)), Palette.Blue.Faded(0.4))
            .Points(points.Select(p => (p.XKm, p.VelocityKmS.Value)), Palette.Blue.Faded(points.Count > 100 ? 0.5 : 1));
    }
}
