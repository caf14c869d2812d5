using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Figures.Tomography;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Tomography;

namespace Moho.Figures;

/// <summary>Figures of a tomogram and of the tests of it.</summary>
public static class TomographyFigures
{
    /// <summary>The velocity section above the rays that made it.</summary>
    public static Figure Section(Tomogram tomogram, string name = "tomogram", string title = "Tomogram")
    {
        var (model, section) = (tomogram.Model, SectionOf(tomogram));
        var figure = new Figure(name, $"{title}: {tomogram.Traced:N0} picks, rms {Milliseconds(tomogram.RmsS)}, chi-squared {tomogram.Chi2:0.00}")
        {
            Caption = "P velocity, faded where few or no rays pass: there the model is little more than the starting guess. A reflector is bold where rays touch it. " +
                "Below is a sample of the rays.",
        };
        var velocities = section.Velocities(section.AddPanel(figure), model.VelocitiesKmS);
        var rays = section.AddPanel(figure, "Rays", 170);
        foreach (var (index, phase) in tomogram.Picks.Where(pick => pick.Path is not null).GroupBy(PhaseOf).Index())
        {
            foreach (var batch in phase.Where((_, i) => i % (1 + phase.Count() / 200) == 0).Chunk(8))
            {
                rays.Line(batch.SelectMany(pick => Sketch(pick.Path!)), ColourOf(phase.Key, index).Faded(0.35), 0.45, phase.Key);
            }
        }

        rays.Line(model.X.Select((x, column) => (x, model.Surface[column])), Palette.Ink, 1.2);
        foreach (var (index, reflector) in model.Reflectors.Index())
        {
            var depths = Array.ConvertAll(model.X, reflector.Depth.At);
            section.Reflector(velocities, $"Reflector of {reflector.Phase}", depths, tomogram.Coverage.Reflectors[index], index == 0 ? Palette.Ink : Palette.Series(index));
            rays.Line(model.X.Zip(depths), Palette.Ink, 1);
        }

        section.Sites(velocities);
        return figure;
    }

    /// <summary>Picked and computed times along the line, and what is left over against range.</summary>
    public static Figure Fit(Tomogram tomogram)
    {
        var near = tomogram.Survey.IsNearSurface;
        var reduction = near || tomogram.Picks.Max(pick => pick.Pick.RangeKm) < 20 ? double.PositiveInfinity : 7;
        var figure = new Figure("fit", "Fit to the picks")
        {
            Caption = "Points are picks, and lines the model's times. Residuals should scatter evenly about zero, mostly within the shaded two standard errors.",
        };
        var times = figure.AddPanel(Axis.Distance("Distance", near), Axis.Time(double.IsFinite(reduction) ? $"Time − range / {reduction}" : "Time", near), 280);
        var residuals = figure.AddPanel(Axis.Distance("Range", near), Axis.Time("Residual", near), 150);
        var error = 2 * Statistics.Median(tomogram.Picks.Select(pick => pick.UncertaintyS));
        residuals.Band([(0, -error, error), (tomogram.Picks.Max(pick => pick.Pick.RangeKm), -error, error)], Palette.Grid).Horizontal(0, Palette.Muted);

        var byStation = tomogram.Problem.Data.RadiatesFromStations;
        double Along(FittedPick pick) => byStation ? pick.ShotXKm : pick.StationXKm;
        var gathers = tomogram.Picks.GroupBy(pick => byStation ? pick.Pick.Station : pick.Pick.Shot).ToList();
        var shown = gathers.Where((_, i) => i % (1 + gathers.Count / 13) == 0).ToList();
        times.Title = shown.Count < gathers.Count ? $"{shown.Count} of {gathers.Count} {(byStation ? "stations" : "shots")}" : null;
        foreach (var (index, phase) in tomogram.Picks.GroupBy(PhaseOf).Index())
        {
            var colour = ColourOf(phase.Key, index);
            var own = shown.Select(gather => gather.Where(pick => PhaseOf(pick) == phase.Key).OrderBy(Along).ToList()).ToList();
            times.Points(own.SelectMany(gather => gather).Select(pick => (Along(pick), pick.Pick.ReducedTimeS(reduction))), colour.Faded(0.8), phase.Key, Marker.Square, tomogram.Picks.Count > 500 ? 2.5 : 4);
            own.ForEach(gather => times.Line(Curve(gather, Along, reduction), Palette.Ink, 0.5, "Model"));
            residuals.Points(phase.Select(pick => (pick.Pick.RangeKm, pick.ResidualS)), colour.Faded(0.6), marker: Marker.Square, size: tomogram.Picks.Count > 500 ? 2.5 : 4);
        }

        residuals.Points(tomogram.Picks.Where(pick => pick.IsOutlier).Select(pick => (pick.Pick.RangeKm, pick.ResidualS)), Palette.Ink, "Outlier", Marker.Ring, 7);
        return figure;
    }

    /// <summary>The pattern put in, above what came back.</summary>
    public static Figure Checkerboard(Tomogram tomogram, Checkerboard test)
    {
        var section = SectionOf(tomogram);
        var figure = new Figure("checkerboard", $"Checkerboard test: correlation {test.Correlation:0.00} where rays pass")
        {
            Caption = "Features of this size can be believed only where the lower panel looks like the upper.",
        };
        var scale = ColourScale.Diverging("Change of velocity (%)", 100 * test.Amplitude);
        section.Paint(section.AddPanel(figure, "Put in", 200), test.Pattern, scale, 100, isFaded: false);
        section.Sites(section.Paint(section.AddPanel(figure, "Recovered", 200), test.Recovered, scale, 100));
        return figure;
    }

    /// <summary>Draws a scrap, which loads the graphics library and fonts. That is a good part of a short run, and can overlap the inversion.</summary>
    internal static void WarmUp()
    {
        var figure = new Figure("scrap", "A", 260);
        figure.AddPanel(new("x"), new("y"), 10).Image((x, _) => x, (0, 1), (0, 1), ColourScale.Grey("z", 0, 1), 2, 2).Line([(0, 0), (1, 1)], Palette.Ink).Points([(0, 0)], Palette.Ink, "B");
        figure.Render("png");
    }

    internal static string Milliseconds(double seconds) => seconds < 0.01 ? $"{1000 * seconds:0.00} ms" : $"{1000 * seconds:0} ms";

    private static GridSection SectionOf(Tomogram tomogram) => new(tomogram.Model, tomogram.Coverage, tomogram.Survey.With(picks: tomogram.Picks.Select(pick => pick.Pick)));

    private static string PhaseOf(FittedPick pick) => pick.Pick.Phase ?? "First arrival";

    private static Colour ColourOf(string phase, int index) => phase == "First arrival" ? Palette.Blue : Palette.Phase(Phases.Canonical(phase), index);

    /// <summary>Enough of a ray's points to draw it, with its corners, and a break at the end.</summary>
    private static List<(double X, double Y)> Sketch(IReadOnlyList<(double XKm, double DepthKm)> path)
    {
        var points = new List<(double, double)>();
        for (var i = 0; i < path.Count; i++)
        {
            if (i < 2 || i + 3 > path.Count || i % (1 + path.Count / 30) == 0 || (path[i].DepthKm > path[i - 1].DepthKm && path[i].DepthKm > path[i + 1].DepthKm))
            {
                points.Add(path[i]);
            }
        }

        points.Add((double.NaN, double.NaN));
        return points;
    }

    /// <summary>A gather's computed times, broken across gaps in the picks.</summary>
    private static IEnumerable<(double X, double Y)> Curve(List<FittedPick> gather, Func<FittedPick, double> along, double reduction)
    {
        var usualGap = Statistics.Median(gather.Skip(1).Select((pick, i) => along(pick) - along(gather[i])));
        foreach (var (i, pick) in gather.Index())
        {
            if (i > 0 && (along(pick) - along(gather[i - 1]) > 5 * usualGap || pick.ShotXKm > pick.StationXKm != gather[i - 1].ShotXKm > gather[i - 1].StationXKm))
            {
                yield return (double.NaN, double.NaN);
            }

            yield return (along(pick), pick.ComputedS - pick.Pick.RangeKm / reduction);
        }
    }
}
