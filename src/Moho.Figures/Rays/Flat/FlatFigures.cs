using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;

namespace Moho.Figures.Rays.Flat;

/// <summary>Flat-layered models with their travel-time curves, misfit maps and Wiechert-Herglotz profiles.</summary>
public static class FlatFigures
{
    /// <summary>Every branch in reduced time, over any picks, with the model and the residuals beneath.</summary>
    /// <param name="reduceKmS">0 for none; by default a round velocity that suits the model.</param>
    /// <param name="start">A starting model, to draw faintly behind.</param>
    public static Figure Times(LayeredModel1D model, IReadOnlyList<FlatBranch> branches, double maxOffsetKm,
        FlatComparison? picks = null, double? reduceKmS = null, LayeredModel1D? start = null)
    {
        var figure = new Figure("times", "Travel times of a flat-layered model")
        {
            Caption = "Solid curves are refractions and dashed ones reflections; a ring marks where a reflection becomes critical. "
                + "Residuals are observed minus calculated, and crosses are picks that no ray reaches.",
        };
        var units = new DisplayUnits(maxOffsetKm < 2);
        var reduce = reduceKmS ?? (units.IsNearSurface ? 0 : model.Layers[^1].VpKmS > 7 ? maxOffsetKm > 260 ? 8 : 6 : Math.Round(model.Layers[^1].VpKmS, 1));
        double Reduced(double offsetKm, double timeS) => reduce > 0 ? timeS - offsetKm / reduce : timeS;
        var offsetAxis = Axis.Distance("Offset", units.IsNearSurface) with { Min = 0, Max = maxOffsetKm };
        var panel = figure.AddPanel(offsetAxis, Axis.Time(reduce > 0 ? $"Time − offset / {reduce * units.Factor}" : "Time", units.IsNearSurface), 380);
        var names = branches.Select(branch => branch.Phase).Concat(picks?.Residuals.Select(PhaseOf) ?? []).Distinct().ToList();
        var unusual = names.FindAll(name => name is not ("Pg" or "P*" or "Pn" or "PmP"));
        Colour ColourOf(string phase) => Palette.Phase(phase == "first" ? null : phase, Math.Max(0, unusual.IndexOf(phase)));

        var shown = picks?.Residuals.Where(residual => !PhaseOf(residual).Contains('-')).ToList() ?? [];
        var size = picks?.Residuals.Count > 300 ? 2.5 : 5;
        foreach (var phase in shown.GroupBy(PhaseOf))
        {
            panel.Points(phase.Select(one => (one.Pick.RangeKm, Reduced(one.Pick.RangeKm, one.Pick.TimeS))), ColourOf(phase.Key).Faded(0.5), size: size);
        }

        var curves = branches.Select(branch =>
            (Branch: branch, Points: branch.Curve(maxOffsetKm).Select(point => (point.OffsetKm, TimeS: Reduced(point.OffsetKm, point.TimeS))).ToList()))
            .Where(curve => curve.Points.Count > 0).ToList();
        foreach (var (branch, points) in curves)
        {
            var isReflection = Surveys.Phases.IsReflection(branch.Code.Split('+')[0].TrimEnd("123456789".ToCharArray()));
            panel.Line(points, ColourOf(branch.Phase), 1.6, names.Count <= 16 || !char.IsAsciiDigit(branch.Phase[1]) ? branch.Phase : null, isReflection);
            var critical = branch.CriticalKm is { } km && km <= maxOffsetKm ? branch.ArrivalsAt(km) : [];
            panel.Points(critical.Select(arrival => (arrival.OffsetKm, Reduced(arrival.OffsetKm, arrival.TimeS))), ColourOf(branch.Phase), marker: Marker.Ring, size: 8);
        }

        // Slow waves run off the top, so the axis stops a little above the latest start of any curve, or the latest pick.
        var all = curves.SelectMany(curve => curve.Points).Select(point => point.TimeS).Where(double.IsFinite).DefaultIfEmpty().ToList();
        var latest = curves.Select(curve => curve.Points.MinBy(point => point.OffsetKm).TimeS)
            .Concat(shown.Select(one => Reduced(one.Pick.RangeKm, one.Pick.TimeS))).Where(double.IsFinite).DefaultIfEmpty().Max();
        var top = Math.Max(latest, curves.Select(curve => curve.Points.MaxBy(point => point.OffsetKm))
            .Where(end => end.OffsetKm >= maxOffsetKm).Select(end => end.TimeS).DefaultIfEmpty().Min());
        panel.YAxis = panel.YAxis with { Max = top + 0.25 * (top - all.Min()) is var cut && cut < all.Max() && cut > all.Min() ? cut : null };
        AddModel(figure, model, start, units);
        if (picks is not null)
        {
            var residuals = figure.AddPanel(offsetAxis, Axis.Time("Residual", units.IsNearSurface), 240, isBeside: true).Horizontal(0, Palette.Muted);
            foreach (var group in picks.Residuals.GroupBy(one => (Phase: PhaseOf(one), one.IsReached)))
            {
                residuals.Points(group.Select(one => (one.Pick.RangeKm, one.ResidualS)), ColourOf(group.Key.Phase), group.Key.IsReached
                    ? group.Key.Phase : null, group.Key.IsReached ? Marker.Circle : Marker.Cross, size);
            }
        }

        return figure;
    }

    public static Figure Misfit(MisfitMap map, bool isNearSurface = false)
    {
        var figure = new Figure("misfit-map", $"Misfit against {map.XName} and {map.YName}", 720)
        {
            Caption = "A long valley means that the two trade off. The white contour holds them with 95 % confidence. "
                + "Pale models cannot reach every pick, and blank ones are impossible.",
        };
        var units = new DisplayUnits(isNearSurface);
        Axis AxisOf(string name) => name[0] switch
        {
            'h' => Axis.Distance($"Thickness of layer {name[1..]}", isNearSurface),
            'v' => new($"Top velocity of layer {name[1..]} ({units.VelocityUnit})") { DisplayFactor = units.Factor },
            _ => new($"Gradient of layer {name[1..]} (1/s)"),
        };
        double Rms(double x, double y)
        {
            var i = Interpolation.Interval(map.X, x);
            return double.Lerp(Interpolation.Linear(map.Y, map.RmsS[i], y), Interpolation.Linear(map.Y, map.RmsS[i + 1], y),
                (x - map.X[i]) / (map.X[i + 1] - map.X[i])) * units.Factor;
        }

        var logs = map.RmsS.SelectMany(column => column).Where(rms => rms > 0).Select(rms => Math.Log10(rms * units.Factor)).DefaultIfEmpty().ToList();
        var scale = ColourScale.Sequential($"log₁₀ rms misfit ({units.TimeUnit})", logs.Min(), logs.Max() + 1e-6);
        var panel = figure.AddPanel(AxisOf(map.XName) with { Min = map.X[0], Max = map.X[^1] }, AxisOf(map.YName) with { Min = map.Y[0], Max = map.Y[^1] }, 420)
            .Image((x, y) => Math.Log10(Rms(x, y)), (map.X[0], map.X[^1]), (map.Y[0], map.Y[^1]), scale, 240, 240,
                (x, y) => map.Reaches[Interpolation.Interval(map.X, x)][Interpolation.Interval(map.Y, y)] ? 1 : 0.45);
        var levels = Interpolation.Spaced(logs.Min(), logs.Max(), 7)[1..^1].Select(log =>
            Math.Round(Math.Pow(10, log), Math.Clamp(1 - (int)Math.Floor(log), 0, 15))).Distinct();
        panel.Contour(Rms, map.X, map.Y, levels, Palette.Ink.Faded(0.6));
        panel.Contour(Rms, map.X, map.Y, map.Limit95S is { } limit ? [limit * units.Factor] : [], Palette.White, 1.8, isLabelled: false);
        panel.Polygon([], scale.Stops[2].Faded(0.45), label: map.Reaches.All(column => column.All(reaches => reaches)) ? null : "pale: cannot reach every pick");
        panel.Points([map.Best], Palette.Red, "best fit", Marker.Star, 8);
        return figure;
    }

    /// <summary>The apparent-velocity curve, over any measured values, beside the profile that it gives.</summary>
    public static Figure Wiechert(WiechertResult result, IReadOnlyList<ApparentVelocity>? measured = null)
    {
        var figure = new Figure("wiechert", "Wiechert-Herglotz inversion")
        {
            Caption = "The rising curve that was inverted, and velocity against depth. "
                + "The band holds 95 % of the curves that fit as well; it cannot show a low-velocity zone or lateral change.",
        };
        var units = new DisplayUnits(result.Curve[^1].RangeKm < 2);
        Axis Velocity(string name) => new($"{name} ({units.VelocityUnit})") { DisplayFactor = units.Factor };
        figure.AddPanel(Axis.Distance("Range", units.IsNearSurface), Velocity("Apparent velocity"), 360)
            .ErrorBars((measured ?? []).Select(point => (point.RangeKm, point.VelocityKmS, point.StandardErrorKmS ?? 0)), Palette.Muted)
            .Points((measured ?? []).Select(point => (point.RangeKm, point.VelocityKmS)), Palette.Ink, "measured")
            .Line(result.Curve.Select(point => (point.RangeKm, point.VelocityKmS)), Palette.Blue, 2, "inverted");
        var profile = figure.AddPanel(Velocity("Velocity"), Axis.Depth(units.IsNearSurface), 360, isBeside: true);
        if (result.Nodes[0].LowKmS is not null)
        {
            profile.Polygon(result.Nodes.Select(node => (node.LowKmS!.Value, node.DepthKm))
                .Concat(result.Nodes.Reverse().Select(node => (node.HighKmS!.Value, node.DepthKm))), Palette.Blue.Faded(0.2), label: "95 % envelope");
        }

        profile.Line(result.Nodes.Select(node => (node.VelocityKmS, node.DepthKm)), Palette.Blue, 2);
        return figure;
    }

    private static string PhaseOf(FlatResidual residual) => residual.Pick.Phase ?? "first";

    private static void AddModel(Figure figure, LayeredModel1D model, LayeredModel1D? start, DisplayUnits units)
    {
        var bottomKm = Math.Max(1.2 * Math.Max(model.TopDepthsKm[^1], start?.TopDepthsKm[^1] ?? 0), model.Layers.Count == 1 ? 1 : 0);
        IEnumerable<(double, double)> Outline(LayeredModel1D of) => of.Layers.Zip(of.TopDepthsKm).SelectMany(entry =>
            new[] { (entry.First.VpKmS, entry.Second), (entry.First.VpBase, entry.First.ThicknessKm > 0 ? entry.Second + entry.First.ThicknessKm : bottomKm) });
        var panel = figure.AddPanel(new($"P velocity ({units.VelocityUnit})") { DisplayFactor = units.Factor },
            Axis.Depth(units.IsNearSurface) with { Min = 0, Max = bottomKm }, 240);
        if (start is not null)
        {
            panel.Line(Outline(start), Palette.Muted, 1.2, "start", isDashed: true);
        }

        panel.Line(Outline(model), Palette.Ink, 2, start is null ? null : "fitted");
    }
}
