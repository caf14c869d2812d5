using Moho.Figures.Drawing;
using Moho.Figures.Plotting;
using Moho.Numerics;
using Moho.Surveys;
using Solutions = System.Collections.Generic.IReadOnlyList<(string Phase, Moho.Refraction.TimeTermSolution Solution)>;

namespace Moho.Figures.Refraction;

/// <summary>The terms, residuals and velocity resolution of one or more refractors.</summary>
public static class TimeTermFigures
{
    private const int MostBins = 500, MostStations = 6;

    /// <summary>Each site's term with its error: along the line where the sites have only that, and otherwise in the order of the sites table.</summary>
    public static Figure Terms(Solutions refractors, Survey survey)
    {
        var figure = new Figure("time-terms", "Time terms")
        {
            Caption = "Each site's delay, with one standard error. A bump common to all refractors lies in the cover; one in the deepest alone is relief on that refractor.",
        };
        var withTerms = refractors.SelectMany(r => r.Solution.Terms).Select(term => survey.FindSite(term.Site, term.Kind)).OfType<Site>().ToHashSet();
        var sites = survey.Sites.Where(withTerms.Contains).ToList();
        var isAlongLine = sites.TrueForAll(site => site.XKm is not null);
        var positions = sites.Index().ToDictionary(entry => entry.Item, entry => isAlongLine ? entry.Item.XKm!.Value : entry.Index);
        var stride = (int)Math.Ceiling(sites.Count * (sites.Average(site => Math.Min(site.Id.Length, 12)) + 4) / 110.0);
        var axis = isAlongLine
            ? Axis.Distance("Distance along the line", survey.IsNearSurface)
            : new Axis("Site") { Ticks = [.. sites.Where((_, i) => i % stride == 0).Select(site => (positions[site], site.Id.Length > 12 ? site.Id[..11] + "…" : site.Id))] };
        var panel = figure.AddPanel(axis, Axis.Time("Time term", survey.IsNearSurface) with { IsReversed = true }, 340);
        foreach (var (index, (phase, solution)) in refractors.Index())
        {
            var colour = Palette.Phase(phase, index);
            var terms = solution.Terms.Select(term => (Site: survey.FindSite(term.Site, term.Kind), term.Kind, term.TermS)).Where(term => term.Site is not null).ToList();
            panel.ErrorBars(terms.Select(term => (positions[term.Site!], term.TermS.Value, term.TermS.StandardError ?? 0)), colour.Faded(0.45));
            foreach (var kind in terms.GroupBy(term => term.Kind).OrderBy(kind => kind.Key))
            {
                var isShot = kind.Key == SiteKind.Shot;
                panel.Points(kind.Select(term => (positions[term.Site!], term.TermS.Value)), colour, $"{phase} {(isShot ? "shots" : "stations")}", isShot ? Marker.Circle : Marker.Triangle);
            }
        }

        return figure;
    }

    /// <summary>Residuals against range, and their histogram under the normal curve of the same rms.</summary>
    public static Figure Residuals(Solutions refractors, bool isNearSurface = false, double? binS = null)
    {
        var figure = new Figure("residuals", "Residuals")
        {
            Caption = "Observed minus calculated time; the dashed curve is normal. A trend with range means that the velocity changes with depth. A pick that alone sets a term always has a zero residual, and is left out.",
        };
        var residualAxis = Axis.Time("Residual", isNearSurface);
        var scatter = figure.AddPanel(Axis.Distance("Range", isNearSurface), residualAxis, 260).Horizontal(0, Palette.Muted);
        var histogram = figure.AddPanel(residualAxis, new("Picks") { Min = 0 }, 260, isBeside: true);
        var tested = refractors.Select(r => r.Solution.Residuals.Where(residual => residual.Leverage < 1 - 1e-6).ToList()).ToList();
        var spanS = Math.Max(2 * tested.SelectMany(all => all).Select(r => Math.Abs(r.ResidualS)).DefaultIfEmpty().Max(), 1e-5);
        var width = Math.Max(binS ?? Axis.RoundStep(spanS, 30), spanS / MostBins);
        foreach (var (index, (phase, solution)) in refractors.Index())
        {
            var colour = Palette.Phase(phase, index);
            var flagged = solution.Outliers.Select(outlier => outlier.Pick).ToHashSet(ReferenceEqualityComparer.Instance);
            scatter.Points(tested[index].Select(r => (r.Pick.RangeKm, r.ResidualS)), colour.Faded(0.8), phase, Markers.Series(index), tested[index].Count > 2000 ? 2 : 4);
            scatter.Points(tested[index].Where(r => flagged.Contains(r.Pick)).Select(r => (r.Pick.RangeKm, r.ResidualS)), Palette.Ink, "outlier", Marker.Ring, 10);
            var counts = tested[index].CountBy(r => (int)Math.Round(r.ResidualS / width)).ToDictionary();
            var first = counts.Keys.DefaultIfEmpty().Min() - 1;
            var bins = Enumerable.Range(first, counts.Keys.DefaultIfEmpty().Max() - first + 2);
            histogram.Polygon(bins.SelectMany(bin => new[] { bin - 0.5, bin + 0.5 }.Select(edge => (edge * width, (double)counts.GetValueOrDefault(bin)))), colour.Faded(0.2), new(colour, 1.3));
            if (Statistics.Rms(tested[index].Select(r => r.ResidualS)) is var rms && rms > width / 2)
            {
                var peak = tested[index].Count * width / (rms * Math.Sqrt(Math.Tau));
                histogram.Line(Interpolation.Spaced(-3, 3, 61).Select(z => (z * rms, peak * Math.Exp(-z * z / 2))), colour, 1, isDashed: true);
            }
        }

        return figure;
    }

    /// <summary>Residuals against range, and against azimuth where it is known, at the stations with the most picks.</summary>
    internal static Figure SiteResiduals(Moho.Refraction.TimeTermSolution solution, bool isNearSurface)
    {
        var figure = new Figure("site-residuals", "Residuals at the busiest stations")
        {
            Caption = "A trend with range or azimuth at one station alone means dip, or a change of velocity, near it.",
        };
        var stations = solution.Residuals.Where(r => r.Leverage < 1 - 1e-6).GroupBy(r => r.Pick.Station).OrderByDescending(picks => picks.Count()).Take(MostStations).ToList();
        var residualAxis = Axis.Time("Residual", isNearSurface);
        var byRange = figure.AddPanel(Axis.Distance("Range", isNearSurface), residualAxis, 260).Horizontal(0, Palette.Muted);
        var byAzimuth = solution.Residuals.Any(r => r.Pick.AzimuthDeg is not null)
            ? figure.AddPanel(new("Azimuth from the shot (°)") { Min = 0, Max = 360 }, residualAxis, 260).Horizontal(0, Palette.Muted)
            : null;
        foreach (var (index, station) in stations.Index())
        {
            var (colour, marker) = (Palette.Series(index), Markers.Series(index));
            byRange.Points(station.Select(r => (r.Pick.RangeKm, r.ResidualS)), colour, station.Key, marker);
            byAzimuth?.Points(station.Where(r => r.Pick.AzimuthDeg is not null).Select(r => ((r.Pick.AzimuthDeg!.Value + 360) % 360, r.ResidualS)), colour, marker: marker);
        }

        return figure;
    }

    /// <summary>The misfit when each velocity is held at trial values.</summary>
    public static Figure Misfit(Solutions refractors, bool isNearSurface = false)
    {
        var figure = new Figure("misfit-velocity", "Misfit against velocity")
        {
            Caption = "The misfit when the velocity is held and every term is solved again. A sharp valley means a well-determined velocity; the shading gives its 95 % limits.",
        };
        var units = new DisplayUnits(isNearSurface);
        var panel = figure.AddPanel(new($"Refractor velocity ({units.VelocityUnit})") { DisplayFactor = units.Factor }, Axis.Time("Rms misfit", isNearSurface) with { Min = 0 }, 260);
        foreach (var (index, (phase, solution)) in refractors.Index())
        {
            var (colour, best) = (Palette.Phase(phase, index), solution.Velocity.Value);
            var half = Math.Min(solution.Factor95 * solution.Velocity.StandardError ?? 0, 0.3 * best);
            var reach = Math.Clamp(6 * half, 0.02 * best, Math.Max(0.12 * best, 1.2 * half));
            panel.Band(Interpolation.Spaced(best - half, best + half, 20).Select(v => (v, 0.0, solution.RmsAtVelocityS(v))), colour.Faded(0.18));
            panel.Line(Interpolation.Spaced(best - reach, best + reach, 81).Select(v => (v, solution.RmsAtVelocityS(v))), colour, 2, $"{phase} {solution.Velocity.Scaled(units.Factor)}");
        }

        return figure;
    }
}
