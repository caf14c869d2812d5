using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Figures.Waveforms;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Figures;

/// <summary>Record sections: each trace drawn at its own position, against reduced time.</summary>
public static class RecordSections
{
    public static Figure Section(Gather gather, SectionOptions? options = null)
    {
        options ??= new();
        var figure = new Figure($"section {gather.Name}".TrimEnd(), options.Title ?? gather.Name ?? "Record section", 1000);
        AddSection(figure, gather, options, height: 520);
        var scaling = options.Amplitude switch
        {
            SectionAmplitude.Equalised => "Each trace is scaled to fill its own space, so amplitudes cannot be compared between traces.",
            SectionAmplitude.True => "The traces share one scale, after multiplying each by its range.",
            _ => "The traces share one scale.",
        };
        figure.Caption = $"Record section. {scaling}{(options.Picks.Count + options.SurveyPicks.Count > 0 ? " Marks are picks, with their uncertainties." : "")}"
            + (options.Curves.Count > 0 ? " Lines are the model's travel times." : "");
        return figure;
    }

    /// <summary>Adds a section as a panel. Give two panels the same window and reduction to compare them.</summary>
    internal static Panel AddSection(Figure figure, Gather gather, SectionOptions options, double height = 420, bool isBeside = false)
    {
        var layout = new SectionLayout(gather, options);
        var isNear = gather.IsNearSurface;
        var numbers = layout.Traces.Count <= 24 ? layout.Traces.Select(placed => (placed.X, $"{placed.X}")).ToList() : null;
        var across = layout.Axis == SectionAxis.Trace ? new("Trace") { Ticks = numbers } : Axis.Distance(layout.Axis.ToString(), isNear);
        var time = Axis.Time(layout.ReductionKmS > 0 ? $"Time − offset / {(isNear ? $"{1000 * layout.ReductionKmS:G4} m/s" : $"{layout.ReductionKmS:G4} km/s")}" : "Time", isNear);
        var margin = layout.Spacing * (layout.Style == SectionStyle.Image ? 0.5 : 1.4);
        var panel = figure.AddPanel(
            across with { Min = layout.Traces[0].X - margin, Max = layout.Traces[^1].X + margin },
            time with { Min = layout.WindowS.FromS, Max = layout.WindowS.ToS, IsReversed = options.IsTimeDown ?? isNear },
            height,
            isBeside);
        panel.HasGrid = false;
        panel.Custom((surface, frame) => new SectionPainter(layout, surface, frame).Draw());
        AddCurves(panel, layout, options.Curves);
        AddPicks(panel, layout, options);
        return panel;
    }

    private static void AddCurves(Panel panel, SectionLayout layout, IReadOnlyList<SectionCurve> curves)
    {
        var known = layout.Traces.Where(trace => trace.Trace.OffsetKm is not null).OrderBy(trace => trace.Trace.OffsetKm).DistinctBy(trace => trace.Trace.OffsetKm).ToList();
        var (offsets, places) = (known.ConvertAll(trace => trace.Trace.OffsetKm!.Value), known.ConvertAll(trace => trace.X));
        double XOf(double offsetKm) => layout.Axis == SectionAxis.Offset ? offsetKm
            : offsets.Count > 0 && offsetKm >= offsets[0] && offsetKm <= offsets[^1] ? Interpolation.Linear(offsets, places, offsetKm)
            : double.NaN;

        var phases = curves.Select(curve => curve.Phase).Distinct().ToList();
        foreach (var curve in curves)
        {
            var points = curve.Points.Select(point => (XOf(point.OffsetKm), point.TimeS - layout.ShiftOf(point.OffsetKm)));
            panel.Line(points, Palette.Phase(curve.Phase, phases.IndexOf(curve.Phase)).Faded(0.85), 1.5, curve.Phase);
        }
    }

    private static void AddPicks(Panel panel, SectionLayout layout, SectionOptions options)
    {
        // A pick's trace may since have been filtered, so it is found by what it is called.
        var byIdentity = layout.Traces.ToLookup(placed => (placed.Trace.File, placed.Trace.Number, placed.Trace.Shot, placed.Trace.Station, placed.Trace.OffsetKm));
        var byNames = layout.Traces.ToLookup(placed => (placed.Trace.Shot, placed.Trace.Station));
        var marks = options.Picks
            .SelectMany(pick => byIdentity[(pick.Trace.File, pick.Trace.Number, pick.Trace.Shot, pick.Trace.Station, pick.Trace.OffsetKm)].Select(on => (pick.Phase, on.X, Y: pick.TimeS - on.ShiftS, Error: pick.UncertaintyS)))
            .Concat(options.SurveyPicks.SelectMany(pick => byNames[(pick.Shot, pick.Station)].Select(on => (pick.Phase, on.X, Y: pick.TimeS - on.ShiftS, Error: pick.UncertaintyS ?? 0))));
        var size = Math.Clamp(700.0 / layout.Traces.Count, 2.2, 6);
        foreach (var (index, phase) in marks.GroupBy(mark => mark.Phase).Index())
        {
            var colour = phase.Key is null ? Colour.Of(0xE8112D) : Palette.Phase(phase.Key, index);
            panel.ErrorBars(phase.Select(mark => (mark.X, mark.Y, mark.Error)), colour, size / 4);
            panel.Points(phase.Select(mark => (mark.X, mark.Y)), colour, phase.Key is null ? "First breaks" : $"{phase.Key} picks", size: size);
        }
    }
}
