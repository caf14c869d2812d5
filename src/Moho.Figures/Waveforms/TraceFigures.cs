using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Processing;
using Moho.Waveforms;

namespace Moho.Figures.Waveforms;

/// <summary>Figures of what is measured on traces.</summary>
internal static class TraceFigures
{
    public static Figure Spectrum(AmplitudeSpectrum spectrum, string name)
    {
        var figure = new Figure(name, "Amplitude spectrum") { Caption = "The rms spectrum of the traces, each given equal weight, relative to its peak." };
        var points = spectrum.Amplitudes.Select((amplitude, k) => (k * spectrum.StepHz, 20 * Math.Log10(Math.Max(amplitude, 1e-4)))).Skip(1);

        // A long recording has more frequencies than the page can show.
        var shown = points.GroupBy(point => Math.Round(500 * Math.Log10(point.Item1))).Select(bin => bin.MaxBy(point => point.Item2));
        figure.AddPanel(new("Frequency (Hz)") { IsLogarithmic = true }, new("Amplitude (dB)") { Max = 3 }).Line(shown, Palette.Blue, 1.2);
        return figure;
    }

    public static Figure Semblance(Gather gather, IReadOnlyList<CoherentArrival> arrivals, SemblanceOptions options, double reduceKmS, string name)
    {
        var figure = new Figure(name, $"Apparent velocities{(gather.Name is null ? "" : $": {gather.Name}")}", 1000)
        {
            Caption = "Coherent arrivals at the centre of each group of traces, coloured by the velocity of highest semblance.",
        };
        var (factor, unit) = gather.IsNearSurface ? (1000, "m/s") : (1, "km/s");
        RecordSections.AddSection(figure, gather, new() { ReductionKmS = reduceKmS, Axis = SectionAxis.Offset, Gain = 0.7 }, 480).Points(
            arrivals.Select(arrival => (arrival.OffsetKm, arrival.TimeS - (reduceKmS > 0 ? Math.Abs(arrival.OffsetKm) / reduceKmS : 0), factor * arrival.VelocityKmS)),
            ColourScale.Sequential($"Apparent velocity ({unit})", factor * options.SlowestKmS, factor * options.FastestKmS),
            size: 10);
        return figure;
    }

    public static Figure BeforeAndAfter(Gather before, Gather after, SectionOptions options)
    {
        var figure = new Figure("processed", before.Name ?? "Processing", 1200) { Caption = "The same traces before and after processing. Look for arrivals that have appeared or gone." };
        var layout = new SectionLayout(after, options);
        options = options with { WindowS = layout.WindowS, ReductionKmS = layout.ReductionKmS };
        RecordSections.AddSection(figure, before, options, 480).Title = "Before";
        RecordSections.AddSection(figure, after, options, 480, isBeside: true).Title = "After";
        return figure;
    }

    public static Figure Amplitudes(IReadOnlyList<ArrivalSize> sizes, IReadOnlyList<ArrivalSize> ratios, string? ratioName, Estimate? peakKm)
    {
        var figure = new Figure("amplitudes", "Amplitude against range") { Caption = "The largest swing in the first cycles of each picked arrival, with gain and instrument response removed." };
        var across = Axis.Distance("Range", sizes.All(size => size.Pick.RangeKm < 2)) with { Min = 0, Max = 1.03 * sizes.Max(size => size.Pick.RangeKm) };
        var panel = figure.AddPanel(across, new("Peak-to-peak amplitude") { IsLogarithmic = true });
        foreach (var (index, phase) in sizes.GroupBy(size => size.Pick.Phase).Index())
        {
            panel.Points(phase.Select(size => (size.Pick.RangeKm, size.Amplitude)), Palette.Phase(phase.Key, index), phase.Key ?? "First arrivals", Markers.Series(index));
        }

        if (peakKm is { } peak)
        {
            panel.Vertical(peak.Value, Palette.Muted, label: "Peak", isDashed: true);
        }

        if (ratios.Count > 0)
        {
            figure.AddPanel(across, new(ratioName ?? "Ratio") { IsLogarithmic = true }, 200).Points(ratios.Select(size => (size.Pick.RangeKm, size.Amplitude)), Palette.Ink);
        }

        return figure;
    }
}
