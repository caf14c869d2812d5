using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.PotentialFields;

namespace Moho.Figures.PotentialFields;

/// <summary>Anomalies above the sections that cause them.</summary>
public static class GravityFigures
{
    private const int ImageColumns = 700;

    public static Figure Anomaly(DensityModel model, IReadOnlyList<FieldPoint> points, IReadOnlyList<double> anomalyMgal, IsostaticBalance? balance = null)
    {
        var figure = new Figure("gravity", "Gravity anomaly") { Caption = "The calculated anomaly, above the densities that cause it." };
        var x = AxisOver(points);
        figure.AddPanel(x, new("Anomaly (mGal)"), 200).Line(Curve(points, anomalyMgal), Palette.Blue, 2);
        AddSection(figure, x, model);
        AddLoad(figure, x, balance);
        return figure;
    }

    /// <param name="adjusted">A second fit, drawn dashed.</param>
    public static Figure Fit(
        GravityFit fit, GravityFit? adjusted = null, string name = "gravity", string title = "Observed and calculated gravity", IsostaticBalance? balance = null)
    {
        var figure = new Figure(name, title)
        {
            Caption = "Observed gravity and that of the model, with the fitted background added. Below are what remains, and the model's densities.",
        };
        var points = fit.Observed.Points;
        var x = AxisOver(points);
        var panel = AddObserved(figure, x, fit.Observed).Line(Curve(points, fit.CalculatedMgal), Palette.Blue, 2, $"calculated ({fit.RmsMgal:G3} mGal rms)");
        if (adjusted is not null)
        {
            panel.Line(Curve(points, adjusted.CalculatedMgal), Palette.Orange, 1.5, $"with fitted densities ({adjusted.RmsMgal:G3} mGal rms)", isDashed: true);
        }

        figure.AddPanel(x, new("Residual (mGal)"), 90).Horizontal(0, Palette.Muted).Points(Curve(points, fit.ResidualsMgal), Palette.Blue, size: 4);
        AddSection(figure, x, fit.Model);
        AddLoad(figure, x, balance);
        return figure;
    }

    public static Figure Basin(Basin basin)
    {
        var figure = new Figure("basin", "Basin floor from gravity")
        {
            Caption = "The smoothest floor that fits. The band is one standard error, for an exact density contrast and regional field.",
        };
        var points = basin.Observed.Points;
        var x = AxisOver(points);
        AddObserved(figure, x, basin.Observed)
            .Line(Curve(points, basin.CalculatedMgal), Palette.Blue, 2, $"calculated ({basin.RmsMgal:G3} mGal rms)")
            .Line(Curve(points, basin.RegionalMgal), Palette.Muted, 1, "regional", isDashed: true);
        var floor = basin.Floor.Select(node => (X: node.XKm, Km: node.ThicknessKm.Value, Error: node.ThicknessKm.StandardError ?? 0)).ToList();
        figure.AddPanel(x, Axis.Depth(x.DisplayFactor > 1, "Thickness") with { Min = 0 }, 200)
            .Band(floor.Select(node => (node.X, 0.0, node.Km)), Palette.Orange.Faded(0.25), "fill")
            .Band(floor.Select(node => (node.X, Math.Max(0, node.Km - node.Error), node.Km + node.Error)), Palette.Ink.Faded(0.2), "standard error")
            .Line(floor.Select(node => (node.X, node.Km)), Palette.Ink, 1.5);
        return figure;
    }

    public static Figure Magnetic(IReadOnlyList<Body> bodies, IReadOnlyList<FieldPoint> points, IReadOnlyList<MagneticAnomaly> anomalies)
    {
        var figure = new Figure("magnetic", "Magnetic anomaly") { Caption = "The calculated anomaly, above the magnetised bodies." };
        var x = AxisOver(points);
        figure.AddPanel(x, new("Anomaly (nT)"), 220)
            .Line(Curve(points, [.. anomalies.Select(anomaly => anomaly.TotalNt)]), Palette.Blue, 2, "total field")
            .Line(Curve(points, [.. anomalies.Select(anomaly => anomaly.DownNt)]), Palette.Orange, 1, "down", isDashed: true)
            .Line(Curve(points, [.. anomalies.Select(anomaly => anomaly.AlongNt)]), Palette.Green, 1, "along the line", isDashed: true);
        var section = figure.AddPanel(x, Axis.Depth(x.DisplayFactor > 1), 200).Horizontal(0, Palette.Muted);
        var margin = x.Max!.Value - x.Min!.Value;
        foreach (var (index, body) in bodies.Where(body => body.Susceptibility != 0 || body.Remanence is not null).Index())
        {
            // Only level ends that run far off the page are cut short.
            var corners = body.Vertices.Select(vertex => (Math.Clamp(vertex.XKm, x.Min.Value - 100 * margin, x.Max.Value + 100 * margin), vertex.DepthKm));
            section.Polygon(corners, Palette.Series(index).Faded(0.45), new(Palette.Ink, 1), index < 10
                ? $"{body.Name ?? "body"} ({body.Susceptibility:G3} SI{(body.Remanence is { } r ? $", {r.Strength:G3} A/m" : "")})"
                : null);
        }

        return figure;
    }

    private static Axis AxisOver(IReadOnlyList<FieldPoint> points)
    {
        double from = points.Min(point => point.XKm), to = points.Max(point => point.XKm), room = to > from ? 0.01 * (to - from) : 10;
        return Axis.Distance("Distance", to - from + 2 * room < 2) with { Min = from - room, Max = to + room };
    }

    private static IEnumerable<(double X, double Y)> Curve(IReadOnlyList<FieldPoint> points, IReadOnlyList<double> values) =>
        points.Zip(values, (point, value) => (point.XKm, value)).OrderBy(point => point.XKm);

    private static Panel AddObserved(Figure figure, Axis x, GravityProfile observed) =>
        figure.AddPanel(x, new(observed.IsBouguer ? "Bouguer anomaly (mGal)" : "Anomaly (mGal)"), 200)
        .ErrorBars(observed.Readings.Where(reading => reading.UncertaintyMgal is not null)
            .Select(reading => (reading.Point.XKm, reading.AnomalyMgal, reading.UncertaintyMgal!.Value)), Palette.Muted)
        .Points(observed.Readings.Select(reading => (reading.Point.XKm, reading.AnomalyMgal)), Palette.Ink, "observed", size: 4);

    private static void AddLoad(Figure figure, Axis x, IsostaticBalance? balance)
    {
        if (balance is not null)
        {
            figure.AddPanel(x, new("Excess load (MPa)"), 110)
                .Band([(x.Min!.Value, -IsostaticBalance.ToleranceMpa, IsostaticBalance.ToleranceMpa),
                    (x.Max!.Value, -IsostaticBalance.ToleranceMpa, IsostaticBalance.ToleranceMpa)], Palette.Green.Faded(0.15), "in balance")
                .Line(balance.Columns.Select(column => (column.XKm, column.PressureMpa)).OrderBy(column => column.XKm), Palette.Red, 2);
        }
    }

    private static double DensityBelow(List<(double DepthKm, double Jump)> column, double depthKm) => column.Sum(step => step.DepthKm > depthKm ? step.Jump : 0);

    private static void AddSection(Figure figure, Axis x, DensityModel model)
    {
        var (from, to) = (x.Min!.Value, x.Max!.Value);
        var columns = new List<(double DepthKm, double Jump)>[ImageColumns];
        Threads.For(ImageColumns, i => columns[i] = model.ColumnAt(double.Lerp(from, to, (i + 0.5) / ImageColumns)));
        double Density(double xKm, double depthKm)
        {
            var density = DensityBelow(columns[Math.Clamp((int)((xKm - from) / (to - from) * ImageColumns), 0, ImageColumns - 1)], depthKm);
            return Math.Abs(density) > 1e-9 ? density : double.NaN;
        }

        var (top, bottom) = (Math.Min(0, model.DepthRange.FromKm), model.DepthRange.ToKm);
        var rocks = columns.Where((_, i) => i % 20 == 0).SelectMany(column => column.Select(at => DensityBelow(column, at.DepthKm + 1e-7)))
            .Where(density => density > 1.1).DefaultIfEmpty(2.67).ToList();
        var scale = model.Top is null
            ? ColourScale.Diverging("Density contrast (g/cm³)", 1.15 * Math.Max(0.01, model.Parts.Max(part => Math.Abs(part.DensityGCm3))))
            : ColourScale.Velocity("Density (g/cm³)", Math.Floor(rocks.Min() * 10 - 1) / 10, Math.Ceiling(rocks.Max() * 10) / 10);
        var panel = figure.AddPanel(x, Axis.Depth(x.DisplayFactor > 1), 220)
            .Image(Density, (from, to), (top, model.Top is null ? bottom + 0.1 * (bottom - top) : bottom), scale, ImageColumns, 300, isSmooth: false);
        double Clip(double xKm) => double.IsInfinity(xKm) ? Math.CopySign(Math.Max(Math.Abs(from), Math.Abs(to)), xKm) : xKm;
        foreach (var part in model.Sea.Concat(model.Parts.Where(part => part.IsWater)))
        {
            var half = part.Outline.Length / 2;
            panel.Band(part.Outline[..half].Zip(part.Outline[half..], (upper, lower) => (Clip(upper.X2), upper.Z2, lower.Z2)), Palette.Water);
        }

        panel.Line(model.Parts.SelectMany(part => part.Outline)
            .SelectMany(edge => new[] { (Clip(edge.X1), edge.Z1), (Clip(edge.X2), edge.Z2), (double.NaN, double.NaN) }), Palette.Ink, 0.8);
    }
}
