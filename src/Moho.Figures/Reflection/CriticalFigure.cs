using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Models;
using Moho.Numerics;
using Moho.Reflection;

namespace Moho.Figures.Reflection;

public static class CriticalFigure
{
    /// <summary>The thickness that the intercept and the critical distance each give for any mean velocity; the crust is where they cross.</summary>
    public static Figure Draw(CriticalDistance crust, double? basementKmS = null)
    {
        var figure = new Figure("critical-distance", "Crustal thickness from the critical distance")
        {
            Caption = "A faster crust must be thicker to give the Pn intercept, but thinner to give the critical distance. "
                + "Bands are one standard error. At the Pg velocity the two curves give the bounds.",
        };
        var (mean, mantle) = (crust.MeanVelocityKmS.Value, crust.MantleKmS.Value);
        var velocities = Interpolation.Spaced(Math.Min(0.9 * mean, 0.98 * basementKmS ?? mean), Math.Min(1.1 * mean, (mean + mantle) / 2), 40);
        var panel = figure.AddPanel(new("Mean velocity of the crust (km/s)"), Axis.Depth(name: "Thickness"));
        void Add(Estimate measured, Func<double, double> perKm, Colour colour, string label)
        {
            var error = measured.StandardError ?? 0;
            panel.Band(velocities.Select(v => (v, (measured.Value - error) / perKm(v), (measured.Value + error) / perKm(v))), colour.Faded(0.18));
            panel.Line(velocities.Select(v => (v, measured.Value / perKm(v))), colour, 2, label);
        }

        Add(crust.InterceptS, v => 2 * VerticalSlowness.Of(v, mantle), Palette.Blue, $"Pn intercept, {crust.InterceptS} s");
        Add(crust.DistanceKm, v => 2 * VerticalSlowness.Offset(v, mantle), Palette.Red, $"critical distance, {crust.DistanceKm} km");
        if (basementKmS is { } slowest)
        {
            panel.Vertical(slowest, Palette.Green, label: "Pg", isDashed: true);
        }

        panel.Points([(mean, crust.ThicknessKm.Value)], Palette.Ink, $"{crust.ThicknessKm} km at {crust.MeanVelocityKmS} km/s", size: 8);
        return figure;
    }
}
