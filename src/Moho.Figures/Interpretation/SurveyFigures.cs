using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Geodesy;
using Moho.Interpretation;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Figures.Interpretation;

/// <summary>The map and the travel-time plots of an interpreted survey.</summary>
public static class SurveyFigures
{
    private const int MaxPaths = 600;

    /// <summary>The sites coloured by the depth under them or, where they lie only along a line, which shots reached which stations.</summary>
    public static Figure? Map(Findings findings)
    {
        var survey = findings.Survey;
        if (findings.Sections is [{ IsFromRanges: true }])
        {
            return RangeLine.Place(survey) is { } whole ? Coverage(findings, whole) : null;
        }

        var located = findings.Sites.Select(crust => (Crust: crust, Point: survey.Map.Locate(crust.Site))).Where(site => site.Point is not null).Select(site => (site.Crust, Point: site.Point!.Value)).ToList();
        if (located.Count < 2 || survey.Map.IsLinear)
        {
            return located.Count < 2 ? null : Coverage(findings, survey);
        }

        var units = new DisplayUnits(survey.IsNearSurface);
        var showsMoho = located.Exists(site => site.Crust.Moho is not null);
        var figure = new Figure("map", "Sites and profiles")
        {
            Caption = $"Circles are shots and triangles stations, coloured by the depth to the {(showsMoho ? "Moho" : "basement")} where their own picks give one. Faint lines join shots to the stations that recorded them.",
        };
        double width = located.Max(s => s.Point.EastKm) - located.Min(s => s.Point.EastKm), height = located.Max(s => s.Point.NorthKm) - located.Min(s => s.Point.NorthKm);
        var panel = figure.AddPanel(Axis.Distance("East", survey.IsNearSurface), Axis.Distance("North", survey.IsNearSurface), Math.Clamp(750 * height / Math.Max(width, 1e-9), 220, 620));
        panel.HasEqualScales = true;
        Graticule(panel, survey, located.ConvertAll(site => site.Crust.Site));
        foreach (var pick in survey.Picks.Where((_, i) => i % (1 + survey.Picks.Count / MaxPaths) == 0))
        {
            if (survey.Map.Locate(survey.ShotOf(pick)) is { } a && survey.Map.Locate(survey.StationOf(pick)) is { } b)
            {
                panel.Line([(a.EastKm, a.NorthKm), (b.EastKm, b.NorthKm)], Palette.Muted.Faded(0.1), 0.5);
            }
        }

        foreach (var section in findings.Sections)
        {
            panel.Line(section.Profile.Vertices.Select(v => (v.EastKm, v.NorthKm)), Palette.Red, 1.3, "profile");
        }

        double Depth(SiteCrust crust) => (showsMoho ? crust.Moho : crust.Basement) is { IsInterpolated: false } boundary ? boundary.DepthKm.Value * units.Factor : double.NaN;
        var depths = located.Select(site => Depth(site.Crust)).Where(double.IsFinite).DefaultIfEmpty().ToList();
        var scale = ColourScale.Sequential($"{(showsMoho ? "Moho" : "Basement")} depth ({units.LengthUnit})", Statistics.Quantile(depths, 0.03), Statistics.Quantile(depths, 0.97));
        foreach (var (kind, marker, size) in new[] { (SiteKind.Shot, Marker.Circle, located.Count > 1000 ? 3 : 7.0), (SiteKind.Station, Marker.Triangle, located.Count > 1000 ? 5 : 10.0) })
        {
            var sites = located.FindAll(site => site.Crust.Site.Kind == kind);
            panel.Points(sites.Select(site => (site.Point.EastKm, site.Point.NorthKm)), Palette.Muted, kind == SiteKind.Shot ? "shot" : "station", marker, size + 1.6);
            panel.Points(sites.Where(site => double.IsNaN(Depth(site.Crust))).Select(site => (site.Point.EastKm, site.Point.NorthKm)), Palette.White, marker: marker, size: size);
            panel.Points(sites.Select(site => (site.Point.EastKm, site.Point.NorthKm, Depth(site.Crust))), scale with { Stops = [.. scale.Stops.Reverse()] }, marker, size);
        }

        static MapPoint Middle(Profile line) => new(line.Vertices.Average(v => v.EastKm), line.Vertices.Average(v => v.NorthKm));
        static (string, double, double) Named(string name, MapPoint point) => (name, point.EastKm, point.NorthKm);
        panel.Labels([
            .. findings.Sections.Count > 1 ? findings.Sections.Select(section => Named($"line {section.Name}", Middle(section.Profile))) : [],
            .. located.Where(site => site.Crust.Site.Kind == SiteKind.Station).Take(60).Select(site => Named(site.Crust.Site.Id, site.Point))]);
        return figure;
    }

    /// <summary>Reduced time against range, as picked and with the time terms taken off.</summary>
    public static Figure Times(Findings findings)
    {
        var survey = findings.Survey;
        var units = new DisplayUnits(survey.IsNearSurface);
        var reduceKmS = survey.IsNearSurface || findings.Refractors is [.., { VelocityKmS.Value: < 5 }] ? Math.Round(findings.Refractors.LastOrDefault()?.VelocityKmS.Value ?? 2, 1) : 6;
        reduceKmS = Math.Max(reduceKmS, 0.1);
        var figure = new Figure("travel-times", "Reduced travel times")
        {
            Caption = "Above, the picks. Below, the same with each site's departure from the median delay removed: what scatter is left about the lines is what the solution does not explain.",
        };
        Axis range = Axis.Distance("Range", survey.IsNearSurface) with { Min = 0, Max = 1.02 * survey.Picks.Max(pick => pick.RangeKm) }, time = Axis.Time($"Time − range / {reduceKmS * units.Factor}", survey.IsNearSurface);
        var size = survey.Picks.Count > 5000 ? 2 : 4.5;
        var raw = figure.AddPanel(range, time, 280);
        foreach (var (index, phase) in survey.Picks.GroupBy(pick => pick.Phase).Index())
        {
            raw.Points(phase.Select(pick => (pick.RangeKm, pick.ReducedTimeS(reduceKmS))), ColourOf(findings, phase.Key).Faded(0.85), phase.Key ?? "unlabelled", Markers.Series(index), size);
        }

        var corrected = findings.Refractors.Count == 0 ? null : figure.AddPanel(range, time, 280);
        foreach (var refractor in findings.Refractors)
        {
            var residuals = refractor.Solution.Residuals;
            var delayS = Statistics.Median(residuals.Select(r => r.Pick.ReducedTimeS(refractor.VelocityKmS.Value)));
            double Line(double rangeKm) => delayS + rangeKm / refractor.VelocityKmS.Value - rangeKm / reduceKmS;
            var colour = ColourOf(findings, refractor.Phase);
            corrected!.Points(residuals.Select(r => (r.Pick.RangeKm, Line(r.Pick.RangeKm) + r.ResidualS)), colour.Faded(0.55), size: size);
            corrected.Line(new[] { residuals.Min(r => r.Pick.RangeKm), residuals.Max(r => r.Pick.RangeKm) }.Select(x => (x, Line(x))), colour.Towards(Palette.Ink, 0.3), 1.5,
                $"{refractor.Phase} {refractor.VelocityKmS.Scaled(units.Factor)} {units.VelocityUnit}");
        }

        return figure;
    }

    internal static Colour ColourOf(Findings findings, string? phase) => Palette.Phase(
        phase, findings.Refractors.Select(refractor => refractor.Phase).Union(findings.Survey.Picks.Take(20_000).PhaseNames()).TakeWhile(name => name != phase).Count());

    private static Figure Coverage(Findings findings, Survey line)
    {
        var figure = new Figure("map", "Coverage along the line") { Caption = "One mark for each pick. A refractor is reversed where its marks fall on both sides of the diagonal." };
        var panel = figure.AddPanel(Axis.Distance("Station position", line.IsNearSurface), Axis.Distance("Shot position", line.IsNearSurface), 320);
        foreach (var (index, phase) in line.Picks.GroupBy(pick => pick.Phase).Index())
        {
            panel.Points(phase.Select(pick => (line.StationOf(pick).XKm ?? double.NaN, line.ShotOf(pick).XKm ?? double.NaN)), ColourOf(findings, phase.Key).Faded(0.8), phase.Key ?? "unlabelled", Markers.Series(index), line.Picks.Count > 2000 ? 3 : 5);
        }

        var stations = line.Sites.Where(site => site.Kind == SiteKind.Station).Select(site => site.XKm).OfType<double>().DefaultIfEmpty().ToList();
        panel.Line([(stations.Min(), stations.Min()), (stations.Max(), stations.Max())], Palette.Muted, 1, isDashed: true);
        return figure;
    }

    private static void Graticule(Panel panel, Survey survey, List<Site> sites)
    {
        if (survey.Map.Origin is not var (latitude, longitude))
        {
            return;
        }

        var reach = Math.Max(sites.Max(s => Math.Abs(s.Latitude!.Value - latitude)), sites.Max(s => Math.Abs(Angles.Difference(s.Longitude!.Value, longitude))) * Math.Cos(double.DegreesToRadians(latitude)));
        if (reach is < 0.01 or > 15 || Math.Abs(latitude) + 3 * reach > 88)
        {
            return;
        }

        panel.HasGrid = false;
        double[] Lines(double centre, double half) => Axis.RoundStep(half, 6) is var step ? [.. Enumerable.Range(-8, 17).Select(i => (Math.Round(centre / step) + i) * step)] : [];
        double[] parallels = [.. Lines(latitude, 2.2 * reach).Where(p => Math.Abs(p) < 89)], meridians = Lines(longitude, 3 * reach / Math.Cos(double.DegreesToRadians(latitude)));
        panel.Custom((surface, frame) =>
        {
            var style = new TextStyle(Palette.Muted, 9.5, HasHalo: true);
            void Draw(Func<double, MapPoint> along, double from, double to, double degrees, string hemispheres)
            {
                var points = Interpolation.Spaced(from, to, 120).Select(along).Select(p => frame.At(p.EastKm, p.NorthKm)).ToArray();
                surface.Path(points, new(Palette.Grid, 0.9));
                var inner = SkiaSharp.SKRect.Inflate(frame.Area, hemispheres == "NS" ? -4 : -50, hemispheres == "NS" ? -30 : -8);
                if (Array.FindIndex(points, inner.Contains) is >= 0 and var first)
                {
                    surface.Text($"{Math.Abs(Math.Round(degrees, 6))}°{hemispheres[degrees < 0 ? 1 : 0]}", points[first].X + 2, points[first].Y, style);
                }
            }

            Array.ForEach(parallels, parallel => Draw(x => survey.Map.Locate(parallel, x), meridians[0], meridians[^1], parallel, "NS"));
            Array.ForEach(meridians, meridian => Draw(y => survey.Map.Locate(y, meridian), parallels[0], parallels[^1], Angles.Difference(meridian, 0), "EW"));
        });
    }
}
