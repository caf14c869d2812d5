using Moho.Arrays;
using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;

namespace Moho.Figures.Arrays;

/// <summary>Figures of waves crossing an array.</summary>
public static class ArrayFigures
{
    private const int MostTracesDrawn = 40;

    /// <summary>For one event, the fit and how sharply it fixes the velocity; for several, the velocities against range and the sensors' residuals.</summary>
    public static Figure Onsets(OnsetAnalysis analysis) => analysis.Events is [var only] ? OneEvent(only) : ManyEvents(analysis);

    public static Figure Beam(BeamResult result)
    {
        var figure = new Figure("array", $"{result.VelocityKmS} km/s from {result.BackAzimuthDeg}° (standard errors)", 1000)
        {
            Caption = "Above: coherence against slowness, which points towards the source, and the pattern that one perfect wave would make. "
                + "Below: the traces delayed to the peak, and the array's output in that direction against time.",
        };
        AddMap(figure, result.Map, "Coherence", "Slowness map").Points([(result.Peak.EastSKm, result.Peak.NorthSKm)], Palette.Red, marker: Marker.Cross, size: 8);
        AddMap(figure, result.Response, "Power", "Array response");
        AddTraces(figure, result);
        AddVelocityAgainstTime(figure, result);
        return figure;
    }

    private static Figure OneEvent(EventSolution solution)
    {
        var (fit, onsets) = (solution.Best, solution.Event.Onsets);
        var isSmall = fit.DistancesKm.Max() - fit.DistancesKm.Min() < 0.5;
        var figure = new Figure("array", $"Apparent velocity {fit.VelocityKmS} km/s (standard error)")
        {
            Caption = "Corrected onsets against distance along the wave's path; and their scatter about a front held at each velocity. "
                + "A flat valley means a poorly known velocity.",
        };
        var nearest = fit.DistancesKm.Min();
        var points = fit.DistancesKm.Select((distance, i) => (X: distance - nearest, Y: (distance - nearest) * fit.SlownessSKm.Value + fit.ResidualsS[i])).ToList();
        figure.AddPanel(Axis.Distance("Distance beyond the first sensor", isSmall), Axis.Time("Corrected onset", isSmall))
            .Line([(0, 0), (points.Max(p => p.X), points.Max(p => p.X) * fit.SlownessSKm.Value)], Palette.Muted, 1.2)
            .Points(points, Palette.Blue, size: 7)
            .Labels(points.Select((point, i) => (onsets[i].Sensor.Id, point.X, point.Y)));

        var velocity = fit.VelocityKmS.Value;
        var trials = Interpolation.Spaced(0.55 * velocity, 1.5 * velocity, 191).Select(trial => (X: trial, Y: Math.Max(fit.SigmaAt(trial), 1e-5))).ToList();
        var valley = figure.AddPanel(new("Trial velocity (km/s)"), Axis.Time("Scatter", true) with { IsLogarithmic = true }, isBeside: true)
            .Line(trials, Palette.Blue, 1.8);
        if (fit.VelocityLimitKmS is { } limit && limit < 0.45 * velocity)
        {
            valley.Vertical(velocity - limit, Palette.Red, label: "95 % limits", isDashed: true).Vertical(velocity + limit, Palette.Red, isDashed: true);
        }

        return figure;
    }

    private static Figure ManyEvents(OnsetAnalysis analysis)
    {
        var figure = new Figure("array", "Apparent velocities across the array")
        {
            Caption = "Each event's velocity and each source's mean, with one standard error; and the sensors' mean residuals. "
                + "A trend with height means a wrong cover velocity.",
        };
        var hasRanges = analysis.Events.All(solution => solution.RangeKm is not null);
        var panel = figure.AddPanel(hasRanges ? Axis.Distance("Range") : new("Event"), new("Apparent velocity (km/s)"));
        var events = analysis.Events.Select((solution, i) => (X: hasRanges ? solution.RangeKm!.Value : i + 1, solution.Best.VelocityKmS)).ToList();
        panel.ErrorBars(events.Select(e => (e.X, e.VelocityKmS.Value, e.VelocityKmS.StandardError ?? 0)), Palette.Sky)
            .Points(events.Select(e => (e.X, e.VelocityKmS.Value)), Palette.Sky, "Events");
        var means = analysis.Sources.Where(source => hasRanges && source.Events > 1).Select(source => (X: source.RangeKm!.Value, source.VelocityKmS)).ToList();
        panel.ErrorBars(means.Select(m => (m.X, m.VelocityKmS.Value, m.VelocityKmS.StandardError ?? 0)), Palette.Ink, 1.6)
            .Points(means.Select(m => (m.X, m.VelocityKmS.Value)), Palette.Ink, "Means", Marker.Diamond, 7);

        figure.AddPanel(Axis.Distance("Height above the mean", true), Axis.Time("Mean residual", true), isBeside: true)
            .Horizontal(0, Palette.Muted)
            .ErrorBars(analysis.Sensors.Select(s => (s.Sensor.HeightKm, s.MeanS.Value, s.MeanS.StandardError ?? 0)), Palette.Blue)
            .Points(analysis.Sensors.Select(s => (s.Sensor.HeightKm, s.MeanS.Value)), Palette.Blue, size: 6)
            .Labels(analysis.Sensors.Select(s => (s.Sensor.Id, s.Sensor.HeightKm, s.MeanS.Value)));
        return figure;
    }

    private static Panel AddMap(Figure figure, SlownessMap map, string quantity, string title)
    {
        var (axis, limit) = (map.AxisSKm, map.AxisSKm[^1]);
        var panel = figure.AddPanel(new("East slowness (s/km)"), new("North slowness (s/km)"), 350, isBeside: true);
        (panel.Title, panel.HasEqualScales) = (title, true);
        panel.Image(Between(axis, axis, map.Values), (-limit, limit), (-limit, limit), ColourScale.Sequential(quantity, 0, 1), 400, 400);
        return panel.Horizontal(0, Palette.White.Faded(0.3), 0.6).Vertical(0, Palette.White.Faded(0.3), 0.6);
    }

    private static void AddTraces(Figure figure, BeamResult result)
    {
        var stride = (result.Aligned.Count + MostTracesDrawn - 1) / MostTracesDrawn;
        var traces = result.Aligned.Where((_, i) => i % stride == 0).Append(result.Beam).ToList();
        Axis names = new("")
        {
            IsReversed = true,
            Min = -1.2,
            Max = traces.Count + 0.2,
            Ticks = [.. traces.Select((trace, i) => ((double)i, trace.Station![..Math.Min(7, trace.Station!.Length)]))]
        };
        var panel = figure.AddPanel(TimeAxis(result), names, 340);
        (panel.Title, panel.HasGrid) = ("Aligned traces", false);
        var gain = 0.9 / result.Beam.Samples.Max(Math.Abs);
        foreach (var (row, trace) in traces.Index())
        {
            var isBeam = row == traces.Count - 1;
            panel.Line(trace.Samples.Select((sample, i) => (trace.TimeOf(i), row - gain * sample)), isBeam ? Palette.Red : Palette.Ink, isBeam ? 1.3 : 0.7);
        }
    }

    private static void AddVelocityAgainstTime(Figure figure, BeamResult result)
    {
        var map = result.VelocityAgainstTime;
        var panel = figure.AddPanel(TimeAxis(result), new("Apparent velocity (km/s)"), 340, isBeside: true);
        panel.Title = "Velocity against time";
        var output = Between(map.TimesS, map.SlownessesSKm, map.Values);
        panel.Image((time, velocity) => Math.Sqrt(Math.Max(0, output(time, 1 / velocity))), (0, map.TimesS[^1]),
            (1 / map.SlownessesSKm[^1], 1 / map.SlownessesSKm[0]), ColourScale.Sequential("Amplitude", 0, 1));
        panel.Line(map.Track().Select(point => (point.TimeS, point.Output > 0.1 ? point.VelocityKmS : double.NaN)), Palette.Red, 1.3);
    }

    private static Axis TimeAxis(BeamResult result) => new("Time in the window (s)") { Min = 0, Max = result.Beam.LastSampleS };

    private static Func<double, double, double> Between(IReadOnlyList<double> xs, IReadOnlyList<double> ys, IReadOnlyList<double[]> rows) => (x, y) =>
    {
        var row = Interpolation.Interval(ys, y);
        return double.Lerp(Interpolation.Linear(xs, rows[row], x), Interpolation.Linear(xs, rows[row + 1], x), (y - ys[row]) / (ys[row + 1] - ys[row]));
    };
}
