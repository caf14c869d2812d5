using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Figures.Refraction;

/// <summary>Straight lines through first arrivals, and the flat layers that they imply.</summary>
public static class LineFigures
{
    private const int MostLabels = 10;

    /// <param name="reduceKmS">Zero for no reduction.</param>
    public static Figure Fits(IReadOnlyList<(string Name, IReadOnlyList<Pick> Picks, LineFit Line)> fits, double reduceKmS, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var figure = new Figure("line-fits", fits.Count == 1 ? "Line fit" : "Line fits")
        {
            Caption = "Picks with their least-squares lines, and the residuals. A run of residuals of one sign means that one line does not describe the picks.",
        };
        var times = TimePanel(figure, reduceKmS, units);
        var residuals = figure.AddPanel(times.XAxis, Axis.Time("Residual", isNearSurface), 150).Horizontal(0, Palette.Muted);
        foreach (var (index, (name, picks, line)) in fits.Index())
        {
            var colour = Palette.Series(index);
            if (fits.Count == 1 && line.SigmaS is not null)
            {
                var factor = Statistics.StudentFactor(line.DegreesOfFreedom);
                var band = Interpolation.Spaced(line.MinRangeKm, line.MaxRangeKm, 60).Select(x => (X: x, Time: Reduced(x, line.TimeAt(x).Value, reduceKmS), Half: factor * line.TimeAt(x).StandardError!.Value));
                times.Band(band.Select(p => (p.X, p.Time - p.Half, p.Time + p.Half)), colour.Faded(0.15), "95 % limits of the line");
            }

            DrawLine(times, line, line.MinRangeKm, line.MaxRangeKm, reduceKmS, colour);
            var label = fits.Count > MostLabels ? null : $"{(fits.Count > 1 ? $"{name}: " : "")}{units.Velocity(line.VelocityKmS)} {units.VelocityUnit}";
            times.Points(picks.Select(pick => (pick.RangeKm, Reduced(pick.RangeKm, pick.TimeS, reduceKmS))), colour, label, Markers.Series(index));
            residuals.Points(picks.Zip(line.ResidualsS, (pick, residual) => (pick.RangeKm, residual)), colour, marker: Markers.Series(index));
        }

        return figure;
    }

    /// <param name="layers">When given, the velocity-depth profile is drawn underneath.</param>
    public static Figure Branches(IReadOnlyList<Pick> picks, BranchSplit split, double reduceKmS, bool isNearSurface, LayerSolution? layers = null)
    {
        var units = new DisplayUnits(isNearSurface);
        var figure = new Figure("branches", "Branches of the first arrivals")
        {
            Caption = "Each branch has its own colour, and dashes carry its line back to the intercept. Crosses are picks left out as outliers.",
        };
        var panel = TimePanel(figure, reduceKmS, units);
        var outliers = split.Outliers.ToHashSet();
        (double, double) Point(int i) => (picks[i].RangeKm, Reduced(picks[i].RangeKm, picks[i].TimeS, reduceKmS));
        foreach (var (index, branch) in split.Branches.Index())
        {
            var colour = Palette.Series(index);
            var from = branch.CrossoverKm?.Value ?? branch.Line.MinRangeKm;
            var members = Enumerable.Range(0, picks.Count).Where(i => split.Labels[i] == index && !outliers.Contains(i));
            panel.Points(members.Select(Point), colour.Faded(picks.Count > 200 ? 0.5 : 1), $"{units.Velocity(branch.Line.VelocityKmS)} {units.VelocityUnit}", Markers.Series(index));
            DrawLine(panel, branch.Line, 0, from, reduceKmS, colour, isDashed: true);
            DrawLine(panel, branch.Line, from, split.Branches.ElementAtOrDefault(index + 1)?.CrossoverKm?.Value ?? branch.Line.MaxRangeKm, reduceKmS, colour);
        }

        panel.Points(outliers.Select(Point), Palette.Ink, "Outlier", Marker.Cross, 7);
        return layers is null ? figure : WithLayers(figure, layers, isNearSurface);
    }

    public static Figure Layers(LayerSolution layers, bool isNearSurface) =>
        WithLayers(new("layers", "Flat layers", 600) { Caption = "Velocity against depth. The bands are one standard error on each boundary." }, layers, isNearSurface);

    public static Figure Residuals(IReadOnlyList<Pick> picks, ResidualProfile profile, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var figure = new Figure("residual-profile", "Residual profiles")
        {
            Caption = "Reduced time against shot position, for each station. A shape that stations at different azimuths share lies under the shots.",
        };
        var isLocated = profile.Shots.Any(shot => shot.XKm is not null);
        var places = profile.Shots.Index().ToDictionary(shot => shot.Item.Shot, shot => isLocated ? shot.Item.XKm ?? double.NaN : shot.Index + 1);
        var panel = figure.AddPanel(isLocated ? Axis.Distance("Shot position", isNearSurface) : new("Shot, in order"), TimeAxis(profile.VelocityKmS, units));
        foreach (var (index, station) in picks.GroupBy(pick => pick.Station).Index())
        {
            var points = station.Select(pick => (X: places[pick.Shot], Y: pick.ReducedTimeS(profile.VelocityKmS))).OrderBy(point => point.X).ToList();
            panel.Line(points, Palette.Series(index).Faded(0.6), 1).Points(points, Palette.Series(index), index < 2 * MostLabels ? station.Key : null, Markers.Series(index));
        }

        return figure;
    }

    internal static Axis VelocityAxis(DisplayUnits units, string name = "Velocity") => new($"{name} ({units.VelocityUnit})") { DisplayFactor = units.Factor };

    internal static Axis TimeAxis(double reduceKmS, DisplayUnits units) => Axis.Time(reduceKmS > 0 ? $"Time − range / {reduceKmS * units.Factor:0.##} {units.VelocityUnit}" : "Time", units.IsNearSurface);

    internal static double Reduced(double rangeKm, double timeS, double reduceKmS) => reduceKmS > 0 ? timeS - rangeKm / reduceKmS : timeS;

    private static Panel TimePanel(Figure figure, double reduceKmS, DisplayUnits units) => figure.AddPanel(Axis.Distance("Range", units.IsNearSurface), TimeAxis(reduceKmS, units));

    private static void DrawLine(Panel panel, LineFit line, double fromKm, double toKm, double reduceKmS, Colour colour, bool isDashed = false) =>
        panel.Line(new[] { fromKm, toKm }.Select(x => (x, Reduced(x, line.TimeAt(x).Value, reduceKmS))), colour, isDashed ? 0.8 : 1.5, isDashed: isDashed);

    private static Figure WithLayers(Figure figure, LayerSolution solution, bool isNearSurface)
    {
        var units = new DisplayUnits(isNearSurface);
        var layers = solution.Layers;
        var leastBaseKm = layers[^1].TopKm.Value + solution.MinimumThicknessKm?.Value;
        var bottomKm = 1.25 * (leastBaseKm ?? layers[^1].TopKm.Value);
        double slowest = 0.8 * layers[0].VelocityKmS.Value, fastest = 1.12 * layers[^1].VelocityKmS.Value;
        var panel = figure.AddPanel(VelocityAxis(units) with { Min = slowest, Max = fastest }, Axis.Depth(isNearSurface) with { Min = 0, Max = bottomKm }, 260);
        foreach (var (top, error) in layers.Skip(1).Select(layer => layer.TopKm))
        {
            panel.Band([(slowest, top - (error ?? 0), top + (error ?? 0)), (fastest, top - (error ?? 0), top + (error ?? 0))], Palette.Blue.Faded(0.15));
        }

        panel.Line(layers.SelectMany(layer => new[] { layer.TopKm.Value, layer.TopKm.Value + layer.ThicknessKm?.Value ?? bottomKm }.Select(depth => (layer.VelocityKmS.Value, depth))), Palette.Blue, 2);
        foreach (var layer in layers.Skip(1))
        {
            panel.Text($"{units.Length(layer.TopKm)} {units.LengthUnit}", layer.VelocityKmS.Value, layer.TopKm.Value, Anchor.End, right: -6, down: 12);
        }

        if (leastBaseKm is { } least)
        {
            panel.Horizontal(least, Palette.Red, label: "Least depth of a faster layer", isDashed: true);
        }

        return figure;
    }
}
