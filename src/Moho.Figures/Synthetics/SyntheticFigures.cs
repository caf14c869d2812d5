using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Synthetics;
using Moho.Waveforms;

namespace Moho.Figures.Synthetics;

/// <summary>Synthetic sections and amplitude curves, beside observed ones.</summary>
public static class SyntheticFigures
{
    /// <summary>A section for each component, all with the same window. An observed gather is drawn beside the first.</summary>
    public static Figure Sections(Gather synthetic, SectionOptions options, Gather? observed = null)
    {
        var figure = new Figure("synthetic", observed is null ? "Synthetic seismograms" : "Observed and synthetic seismograms", observed is null ? 1000 : 1400)
        {
            Caption = "Lines are the model's ray times. " + (options.Amplitude == SectionAmplitude.Equalised
                ? "Each trace is scaled alone."
                : "The traces of a panel share one scale."),
        };
        if (observed is not null)
        {
            RecordSections.AddSection(figure, observed, options, 460).Title = "Observed";
        }

        foreach (var (index, channel) in synthetic.Traces.GroupBy(trace => trace.Channel).Index())
        {
            var name = channel.Key switch { "Z" => "vertical", "R" => "radial", _ => "pressure" };
            RecordSections.AddSection(figure, new([.. channel]), options, 460, isBeside: observed is not null && index == 0).Title =
                $"Synthetic, {name}{(options.Amplitude == SectionAmplitude.True ? ", amplitudes times range" : "")}";
        }

        return figure;
    }

    /// <summary>The earliest time of each phase at the gather's offsets, broken where it does not arrive.</summary>
    public static IReadOnlyList<SectionCurve> Curves(Gather gather, IEnumerable<(string Phase, double OffsetKm, double TimeS)> arrivals)
    {
        var offsets = gather.Traces.Select(trace => Math.Round(trace.OffsetKm ?? 0, 6)).Distinct().Order().ToList();
        return [.. arrivals.GroupBy(arrival => arrival.Phase).Select(phase =>
        {
            var times = phase.ToLookup(arrival => Math.Round(arrival.OffsetKm, 6), arrival => arrival.TimeS);
            return new SectionCurve(phase.Key, offsets.ConvertAll(offset => (offset, times[offset].DefaultIfEmpty(double.NaN).Min())));
        })];
    }

    /// <summary>Adds the curves under a figure. Observed amplitudes have no known unit, so one factor brings them all to the synthetic level.</summary>
    internal static Figure WithAmplitudes(Figure figure, IReadOnlyList<PhaseAmplitude> synthetic, IReadOnlyList<PhaseAmplitude> observed, string unit)
    {
        var shown = synthetic.Where(point => point.Amplitude > 0).ToList();
        var isNear = shown.TrueForAll(point => Math.Abs(point.OffsetKm) < 2);
        var panel = figure.AddPanel(Axis.Distance("Offset", isNear), new($"Amplitude ({unit})") { IsLogarithmic = true }, 280);
        panel.Title = "Amplitudes, dashed where phases overlap";
        var scale = Amplitudes.Scale(observed, synthetic);
        foreach (var (index, phase) in shown.GroupBy(point => point.Phase).Index())
        {
            var colour = Palette.Phase(phase.Key, index);
            foreach (var side in phase.GroupBy(point => point.OffsetKm < 0))
            {
                panel.Line(side.Select(point => (point.OffsetKm, point.Amplitude)), colour.Faded(0.6), 1, isDashed: true);
                panel.Line(side.Select(point => (point.OffsetKm, point.IsMixed ? double.NaN : point.Amplitude)), colour, 2, phase.Key);
            }

            panel.Points(observed.Where(point => point.Phase == phase.Key && point.Amplitude > 0)
                .Select(point => (point.OffsetKm, scale * point.Amplitude)), colour, $"{phase.Key} observed, scaled", size: 4);
        }

        return figure;
    }

    public static Figure Peak(PmpPeak peak, string unit)
    {
        var figure = new Figure(
            "pmp-peak", $"PmP amplitude at {peak.FrequencyHz:G2} Hz")
        { Caption = "The full-wave amplitude peaks beyond the critical distance of ray theory." };
        var largest = peak.Curve.Max(point => point.Amplitude);
        figure.AddPanel(Axis.Distance("Offset"), new($"Amplitude ({largest:0.0e0} {unit} = 1)") { Min = 0, Max = 1.08 })
            .Band([(peak.StrongKm.From, 0, 2), (peak.StrongKm.To, 0, 2)], Palette.Orange.Faded(0.15), "within 10 % of the peak")
            .Vertical(peak.CriticalKm, Palette.Muted, 1.2, $"critical distance, {peak.CriticalKm:F1} km", isDashed: true)
            .Vertical(peak.PeakKm, Palette.Orange, 1.2, $"peak, {peak.PeakKm:F1} km")
            .Line(peak.Curve.Select(point => (point.OffsetKm, point.Amplitude / largest)), Palette.Phase("PmP"), 2, "PmP");
        return figure;
    }
}
