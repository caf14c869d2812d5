using Moho.Figures.Drawing;
using Moho.Figures.Tomography;
using Moho.Tomography;

namespace Moho.Figures;

/// <summary>Figures of an ensemble.</summary>
public static class EnsembleFigures
{
    private static readonly Colour[] BandColours = [Palette.Green, Palette.Red, Palette.Sky, Palette.Purple];

    /// <summary>The mean model with the 95 % band of each boundary, above the spread of velocity.</summary>
    public static Figure Section(EnsembleSummary summary)
    {
        var (mean, section) = (summary.Mean, new GridSection(summary.Mean, summary.Coverage, summary.Survey));
        var figure = new Figure("ensemble", $"Mean and spread of {summary.Members} inversions")
        {
            Caption = "Each member inverted the picks with fresh noise, from its own random start. Shaded bands hold a boundary with 95 % confidence, and have gaps where over a tenth of the members lack it. " +
                "Where few rays pass the figure is faded, and the spread shows only how much the starts were varied.",
        };
        var upper = section.Velocities(section.AddPanel(figure, "Mean", 260), mean.VelocitiesKmS);
        var scale = ColourScale.Sequential($"Standard deviation ({section.SpeedUnit})", 0, section.SpeedFactor * Math.Max(1e-6, section.Range(summary.SpreadKmS, 0.02).High));
        section.Paint(section.AddPanel(figure, "Spread of velocity", 200), summary.SpreadKmS, scale, section.SpeedFactor);
        foreach (var (index, band) in summary.Boundaries.Index())
        {
            var colour = BandColours[index % BandColours.Length];
            var limits = mean.X.Select((x, i) => (x, summary.Limits(band, i).LowKm, summary.Limits(band, i).HighKm)).ToList();
            upper.Band(limits, Palette.White.Faded(0.35)).Band(limits, colour.Faded(0.2));
            section.Reflector(upper, $"{band.Name}, with its 95 % band", band.DepthKm, band.Rays, colour);
        }

        section.Sites(upper);
        return figure;
    }
}
