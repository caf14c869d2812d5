using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;

namespace Moho.Figures.Layered;

/// <summary>Figures of rays traced through a layered model. The result must have been traced with paths.</summary>
public static class RayFigures
{
    private const int MostGathers = 6;
    private const int MostRays = 450;

    /// <summary>The model with its rays, over the picks and computed times, over the residuals.</summary>
    /// <param name="reduceKmS">Zero for no reduction; by default one that suits the picks.</param>
    public static Figure Rays(LayeredModel2D model, TraceResult result, double? reduceKmS = null, string name = "rays")
    {
        var (fit, isNear) = (result.Fit, ModelPanel.IsNearSurface(model));
        var byStation = result.Picks.DistinctBy(pick => pick.Station).Count() < result.Picks.DistinctBy(pick => pick.Shot).Count();
        ProfilePoint Fixed(TracedPick pick) => byStation ? pick.Station : pick.Shot;
        double Moving(TracedPick pick) => (byStation ? pick.Shot : pick.Station).XKm;
        var gathers = result.Picks.Select(Fixed).Distinct().OrderBy(point => point.XKm).ToList();
        var chosen = Thin(gathers, result.Picks.Count > 1500 ? MostGathers : 12).ToHashSet();
        var shown = result.Picks.Where(pick => chosen.Contains(Fixed(pick))).ToList();
        var velocity = reduceKmS ?? SuitableReduction(result, isNear);
        var figure = new Figure(name, $"{fit.Traced:N0} of {Prose.Count(fit.Picks, "pick")} traced{(fit.Traced > 0 ? $": rms {1000 * fit.RmsS:0.#} ms, χ² {fit.Chi2:0.00}" : "")}")
        {
            Caption = $"Top: the model with a sample of its rays{(chosen.Count < gathers.Count ? $", for {chosen.Count} of the {gathers.Count} gathers" : "")}; diffracted paths are dashed. "
                + "Middle: their picks with uncertainties, in colour, and the computed times, in black. Bottom: observed less computed time for every pick.",
        };
        var depths = ModelPanel.Depths(model, result);
        var section = figure.AddSection(model, depths).Velocities(model, depths, 0.45);
        var times = figure.AddPanel(ModelPanel.Along(model), Axis.Time(velocity > 0 ? $"Time − range / {velocity:0.##} km/s" : "Time", isNear), 280);
        var residuals = figure.AddPanel(ModelPanel.Along(model), Axis.Time("Residual", isNear), 110).Horizontal(0, Palette.Muted);
        double Reduced(TracedPick pick, double timeS) => timeS - (velocity > 0 ? pick.Pick.RangeKm / velocity : 0);
        var phases = result.Picks.Select(pick => pick.Pick.Phase).Distinct().ToList();
        var colours = Colours(phases);
        foreach (var (phase, colour) in phases.Zip(colours))
        {
            var own = shown.FindAll(pick => pick.Pick.Phase == phase);
            foreach (var kind in Thin(own, Math.Max(12, MostRays * own.Count / shown.Count)).GroupBy(pick => pick.Arrival.Status))
            {
                var points = kind.SelectMany(pick => (pick.Arrival.Path?.Points ?? []).Select(point => (point.XKm, point.DepthKm)).Append(ModelPanel.Break));
                section.Line(points, colour.Faded(0.8), 0.5, isDashed: kind.Key == ArrivalStatus.Diffracted);
            }

            section.Line([ModelPanel.Break], colour, label: phase ?? "first arrival");
            times.ErrorBars(own.Select(pick => (Moving(pick), Reduced(pick, pick.Pick.TimeS), pick.UncertaintyS)), colour, 1.2);
            times.Points(own.Select(pick => (Moving(pick), Reduced(pick, pick.Pick.TimeS))), colour, $"{phase ?? "first arrival"} picks", size: own.Count > 300 ? 3 : 4.5, keySize: 4.5);
            residuals.Points(Thin([.. result.Picks.Where(pick => pick.Pick.Phase == phase)], 4000).Select(pick => (Moving(pick), pick.ResidualS)), colour.Faded(0.7), size: fit.Picks > 1000 ? 2 : 4);
        }

        section.Boundaries(model, Palette.Ink)
            .Points(gathers.Select(point => (point.XKm, point.DepthKm)), byStation ? Palette.Ink : Palette.Red, byStation ? "station" : "shot", byStation ? Marker.Triangle : Marker.Star, 8);
        foreach (var status in new[] { ArrivalStatus.Ray, ArrivalStatus.Diffracted })
        {
            var computed = shown.Where(pick => pick.Arrival.Status == status).Select(pick => (Moving(pick), Reduced(pick, pick.Arrival.TimeS)));
            var (colour, label, marker) = status == ArrivalStatus.Ray ? (Palette.Ink, "computed", Marker.Circle) : (Palette.Muted, "computed, diffracted", Marker.Square);
            times.Points(computed, colour, label, marker, shown.Count > 600 ? 1.4 : 2.4, keySize: 2.4);
        }

        times.Points(shown.Where(pick => pick.Arrival.Status == ArrivalStatus.Lost).Select(pick => (Moving(pick), Reduced(pick, pick.Pick.TimeS))), Palette.Ink, "no time", Marker.Cross, 6);
        return figure;
    }

    /// <summary>How many rays cross each part of the model, and where they reflect.</summary>
    public static Figure Coverage(LayeredModel2D model, TraceResult result, string name = "coverage")
    {
        const int Columns = 200, Rows = 70;
        var depths = ModelPanel.Depths(model, result);
        (double Across, double Down) Grid(double x, double z) => (Columns * (x - model.XMinKm) / (model.XMaxKm - model.XMinKm), Rows * (z - depths.From) / (depths.To - depths.From));
        int Cell(double across, double down) => Math.Clamp((int)down, 0, Rows - 1) * Columns + Math.Clamp((int)across, 0, Columns - 1);
        var (counts, lastRay) = (new int[Columns * Rows], new int[Columns * Rows]);
        var paths = result.Picks.Select(pick => pick.Arrival.Path).OfType<RayPath2D>().ToList();
        for (var ray = 1; ray <= paths.Count; ray++)
        {
            var points = paths[ray - 1].Points;
            for (var i = 1; i < points.Count; i++)
            {
                var (from, to) = (Grid(points[i - 1].XKm, points[i - 1].DepthKm), Grid(points[i].XKm, points[i].DepthKm));
                var steps = 1 + (int)(2 * (Math.Abs(to.Across - from.Across) + Math.Abs(to.Down - from.Down)));
                for (var step = 0.5; step < steps; step++)
                {
                    var cell = Cell(double.Lerp(from.Across, to.Across, step / steps), double.Lerp(from.Down, to.Down, step / steps));
                    counts[cell] += lastRay[cell] == ray ? 0 : 1;
                    lastRay[cell] = ray;
                }
            }
        }

        var figure = new Figure(name, "Ray coverage")
        {
            Caption = "The number of rays through each cell, with the points at which they reflect. The picks say nothing about the blank parts of the model.",
        };
        double Value(double x, double z) => Grid(x, z) is var (across, down) && counts[Cell(across, down)] is > 0 and var count ? Math.Log10(count) : double.NaN;
        var reflections = paths.SelectMany(path => path.Events.Where(meeting => meeting.Kind is RayEventKind.Reflection or RayEventKind.FloatingReflection).Select(meeting => path.Points[meeting.Point]));
        figure.AddSection(model, depths, 320)
            .Image(Value, (model.XMinKm, model.XMaxKm), depths, ColourScale.Sequential("log₁₀ of rays", 0, Math.Log10(Math.Max(10, counts.Max()))), Columns, Rows, isSmooth: false)
            .Boundaries(model, Palette.Ink)
            .Points(Thin([.. reflections], 4000).Select(point => (point.XKm, point.DepthKm)), Palette.Red, "reflection point", size: 2.5);
        return figure;
    }

    /// <summary>The usual colours for the usual phases, and others that do not clash with them while any are left.</summary>
    private static List<Colour> Colours(List<string?> phases)
    {
        static bool IsUsual(string? phase) => phase is "Pg" or "P*" or "Pn" or "PmP";
        var spare = Enumerable.Range(0, 10).Select(Palette.Series).Except(phases.Where(IsUsual).Select(phase => Palette.Phase(phase))).ToList();
        var used = 0;
        return phases.ConvertAll(phase => IsUsual(phase) ? Palette.Phase(phase) : spare[used++ % spare.Count]);
    }

    private static IEnumerable<T> Thin<T>(List<T> items, int most) => items.Count <= most ? items : Enumerable.Range(0, most).Select(i => items[(int)((i + 0.5) * items.Count / most)]);

    private static double SuitableReduction(TraceResult result, bool isNearSurface)
    {
        var farthest = result.Picks.Select(pick => pick.Pick.RangeKm).DefaultIfEmpty().ToList();
        return isNearSurface || farthest.Max() < 15 ? 0 : Statistics.Quantile(farthest, 0.9) > 130 ? 8 : 6;
    }
}
