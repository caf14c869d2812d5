using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves;

namespace Moho.Figures.SurfaceWaves;

/// <summary>Figures of dispersion: calculated, measured and inverted.</summary>
public static class SurfaceWaveFigures
{
    private const int MostModesDrawn = 60;

    public static Figure Curves(LayeredModel1D model, DispersionResult result)
    {
        var isShallow = model.TopDepthsKm[^1] is > 0 and < 0.5;
        var figure = new Figure("dispersion",
            $"{result.Wave}-wave dispersion")
        { Caption = "Phase velocity (solid) and group velocity (dashed) of each mode, beside the model's shear velocity." };
        var panel = figure.AddPanel(PeriodAxis, VelocityAxis("Velocity", isShallow), 360);
        foreach (var mode in result.Points.Where(point => point.Mode < MostModesDrawn).GroupBy(point => point.Mode))
        {
            var colour = Palette.Series(mode.Key);
            panel.Line(mode.Select(p => (p.PeriodS, p.PhaseKmS)), colour, 1.8, mode.Key < 6 ? $"Mode {mode.Key}" : null);
            panel.Line(mode.Select(p => (p.PeriodS, p.GroupKmS)), colour, 1.1, isDashed: true);
            panel.Points(mode.Where(_ => mode.Count() < 12).Select(p => (p.PeriodS, p.PhaseKmS)), colour);
        }

        panel.Line([], Palette.Muted, 1.1, "Group", isDashed: true);
        var bottom = Bottom(model);
        figure.AddPanel(VelocityAxis("Shear velocity", isShallow), Axis.Depth(isShallow) with { Min = 0, Max = bottom }, 360, isBeside: true)
            .Line(Profile(model, bottom), Palette.Ink, 1.8);
        return figure;
    }

    public static Figure Measurement(MeasuredCurve curve)
    {
        var (image, kind) = (curve.Image, curve.Points[0].Kind);
        var (title, caption) = curve.Method switch
        {
            CurveMethod.Group => ("Group velocity by multiple filtering", "Envelopes of narrow bands, each scaled to its largest value."),
            CurveMethod.PairGroup => ("Group velocity between two stations", "The far station's envelopes, timed from the peak at the near one."),
            CurveMethod.Image => ("Phase velocity along the line", "How well the traces add up at each velocity. Wavelengths under the sensors' spacing are blank."),
            _ => ($"Phase velocity between two stations, {(curve.Method == CurveMethod.Cross ? "by cross-multiplication" : "from spectra")}",
                "The agreement of the two records at each velocity. Neighbouring ridges differ by whole cycles."),
        };
        var figure = new Figure("curve", title) { Caption = $"{caption} The points are the curve, with one standard error." };
        var shown = image.PeriodsS.Where((_, i) => image.Values[i].Max() > 0).DefaultIfEmpty(curve.Points[0].PeriodS).ToList();
        (double From, double To) periods = (shown[0] / 1.03, shown[^1] * 1.03), velocities = (image.VelocitiesKmS[0], image.VelocitiesKmS[^1]);
        velocities.To = Math.Min(velocities.To, 2.2 * curve.Points.Max(point => point.VelocityKmS.Value));
        var panel = figure.AddPanel(PeriodAxis, VelocityAxis($"{kind} velocity", velocities.To < 1.5) with { Min = velocities.From, Max = velocities.To }, 440);

        // Between periods the nearer column is shown, since ridges move too far to be blended.
        double Strength(double period, double velocity) => Interpolation.Linear(image.VelocitiesKmS, image.Values[Nearest(image.PeriodsS, period)], velocity);
        panel.Image(Strength, periods, velocities, ColourScale.Sequential("Strength", 0, 1), 700, 400, isSmooth: false);
        panel.ErrorBars(curve.Points.Select(p => (p.PeriodS, p.VelocityKmS.Value, p.VelocityKmS.StandardError ?? 0)), Palette.Ink, 1.2);
        panel.Points(curve.Points.Select(p => (p.PeriodS, p.VelocityKmS.Value)), Palette.Ink, "Measured");
        return figure;
    }

    public static Figure Shear(ShearResult result)
    {
        var bottom = Bottom(result.Model);
        var isShallow = bottom < 2;
        var figure = new Figure("shear", "Shear velocity from dispersion")
        {
            Caption =
            "The curves and the model's fit to them; and the model, with one standard error of each layer's velocity."
        };
        AddFit(figure, result.Misfit, isShallow);
        var panel = figure.AddPanel(VelocityAxis("Shear velocity", isShallow), Axis.Depth(isShallow) with { Min = 0, Max = bottom }, 380, isBeside: true);
        foreach (var (layer, stated) in result.Layers.Zip(result.Model.Layers))
        {
            double top = layer.TopKm.Value, foot = stated.ThicknessKm > 0 ? top + stated.ThicknessKm : bottom, error = layer.VsKmS.StandardError ?? 0;
            panel.Polygon([(layer.VsKmS.Value - error, top), (layer.VsKmS.Value + error, top), (stated.VsBase + error, foot), (stated.VsBase - error, foot)],
                Palette.Blue.Faded(0.2), label: "± 1 standard error");
        }

        panel.Line(Profile(result.Start, bottom), Palette.Muted, 1.1, "Start", isDashed: true).Line(Profile(result.Model, bottom), Palette.Blue, 2, "Model");
        panel.ErrorBars(result.Layers.Skip(1).Zip(result.Layers, (below, above) =>
            ((below.VsKmS.Value + above.VsKmS.Value) / 2, below.TopKm.Value, below.TopKm.StandardError ?? 0)), Palette.Blue, 1.5);
        return figure;
    }

    public static Figure MisfitMap(CrustSearchResult result)
    {
        var figure = new Figure("misfit", "Crustal thickness against mantle shear velocity", 1000)
        {
            Caption = "The best model's fit to the curves; and the misfit of every model, with the 95 % region outlined. A slanting valley is a trade-off.",
        };
        AddFit(figure, result.Misfit, isShallow: false);
        var (thicknesses, velocities) = (result.ThicknessesKm, result.VelocitiesKmS);
        double Distance(double thickness, double velocity)
        {
            var row = Interpolation.Interval(velocities, velocity);
            double Along(int at) => Interpolation.Linear(thicknesses, result.ExcessMisfit[at], thickness);
            return Math.Sqrt(Math.Max(0, double.Lerp(Along(row), Along(row + 1), (velocity - velocities[row]) / (velocities[row + 1] - velocities[row]))));
        }

        var panel = figure.AddPanel(Axis.Distance("Crustal thickness"), VelocityAxis("Mantle shear velocity", false), 380, isBeside: true);
        panel.Image(Distance, (thicknesses[0], thicknesses[^1]), (velocities[0], velocities[^1]), ColourScale.Velocity("√(χ² − least χ²)", 0, 30), 300, 300);
        panel.Contour(Distance, thicknesses, velocities, [Math.Sqrt(CrustSearch.ExcessAt95Percent)], Palette.Ink, 1.3, isLabelled: false);
        panel.Points([(result.ThicknessKm.Value, result.MantleVsKmS.Value)], Palette.Red, "Best", Marker.Cross, 7).Line([], Palette.Ink, 1.3, "95 %");
        return figure;
    }

    private static Axis PeriodAxis => new("Period (s)") { IsLogarithmic = true };

    private static Axis VelocityAxis(string name, bool isShallow) =>
        new($"{name} ({new DisplayUnits(isShallow).VelocityUnit})") { DisplayFactor = new DisplayUnits(isShallow).Factor };

    private static double Bottom(LayeredModel1D model) => model.TopDepthsKm[^1] > 0 ? 1.25 * model.TopDepthsKm[^1] : 1;

    private static int Nearest(IReadOnlyList<double> periods, double period) =>
        periods.Count > 1 && Interpolation.Interval(periods, period) is var i ? period * period > periods[i] * periods[i + 1] ? i + 1 : i : 0;

    private static IEnumerable<(double, double)> Profile(LayeredModel1D model, double bottomKm) =>
        model.Layers.Zip(model.TopDepthsKm)
            .SelectMany(l => new[] { (l.First.VsOrDefault, l.Second), (l.First.VsBase, l.First.ThicknessKm > 0 ? l.Second + l.First.ThicknessKm : bottomKm) });

    private static void AddFit(Figure figure, CurveMisfit misfit, bool isShallow)
    {
        var panel = figure.AddPanel(PeriodAxis, VelocityAxis("Velocity", isShallow), 380);
        var curves = misfit.Points.Zip(misfit.CalculatedKmS).OrderBy(pair => pair.First.PeriodS)
            .GroupBy(pair => (pair.First.Wave, pair.First.Mode, pair.First.Kind)).OrderBy(curve => curve.Key);
        foreach (var (index, curve) in curves.Index())
        {
            var (colour, label) = (Palette.Series(index), $"{curve.Key.Wave} {curve.Key.Mode} {(curve.Key.Kind == VelocityKind.Phase ? "phase" : "group")}");
            panel.ErrorBars(curve.Select(p => (p.First.PeriodS, p.First.VelocityKmS.Value, p.First.VelocityKmS.StandardError ?? 0)), colour);
            panel.Points(curve.Select(p => (p.First.PeriodS, p.First.VelocityKmS.Value)), colour, label, Markers.Series(index));
            panel.Line(curve.Select(p => (p.First.PeriodS, p.Second)), Palette.Ink, 1.2, "Model");
        }
    }
}
