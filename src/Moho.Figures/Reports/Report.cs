using Moho.Figures.Interpretation;
using Moho.Figures.Refraction;
using Moho.Interpretation;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Figures.Reports;

/// <summary>The report of an interpretation: one self-contained page, and the figures in it.</summary>
public sealed class Report
{
    private readonly Findings findings;
    private readonly string title;
    private readonly List<ReportSection> sections;

    /// <param name="title">Used when the survey has no name of its own.</param>
    /// <param name="recordings">Adds record sections with the picks on them.</param>
    public Report(Findings findings, string title = "Seismic survey", Recordings? recordings = null)
    {
        (this.findings, this.title) = (findings, findings.Survey.Settings.Name ?? title);
        var units = new DisplayUnits(findings.Survey.IsNearSurface);
        sections = [.. new[]
        {
            Layout(), Records(recordings), Refractors(units), Depths(units), ReflectionSection.Build(findings), RefinementSection.Build(findings), TomogramSection.Build(findings), GravitySection.Build(findings),
        }.OfType<ReportSection>()];
    }

    public IReadOnlyList<Figure> Figures => [.. sections.SelectMany(section => section.Figures)];

    /// <summary>The main results, a sentence each.</summary>
    public IReadOnlyList<string> Summary => [.. sections.SelectMany(section => section.Findings)];

    private string Datum => findings.IsShallow ? "below the ground" : "below sea level";

    public string ToHtml()
    {
        var survey = findings.Survey;
        var extent = $"{Prose.Count(survey.Picks.Count, "pick")} from {Prose.Count(survey.Picks.DistinctBy(p => p.Shot).Count(), "shot")} and {Prose.Count(survey.Picks.DistinctBy(p => p.Station).Count(), "station")}.";
        return ReportPage.Write(title, $"{extent} {survey.Settings.Credit}", findings.Warnings, findings.Assumptions, sections);
    }

    private string Spread(string subject, IEnumerable<BoundaryDepth?> depths, DisplayUnits units)
    {
        var own = depths.OfType<BoundaryDepth>().Where(depth => !depth.IsInterpolated).Select(depth => depth.DepthKm).ToList();
        if (own.Count == 0)
        {
            return "";
        }

        double Quantile(double fraction) => Statistics.Quantile(own.Select(depth => depth.Value), fraction);
        var errorKm = Typical(own).StandardError!.Value;
        var largestKm = Math.Max(errorKm, Math.Max(Math.Abs(Quantile(0.1)), Math.Abs(Quantile(0.9))));
        string At(double fraction) => units.LengthLike(Quantile(fraction), largestKm);
        return $"{subject} at a median depth of {At(0.5)} {units.LengthUnit} {Datum} under {Prose.Count(own.Count, "site")}"
            + $"{(own.Count < 5 || At(0.1) == At(0.9) ? "" : $", most between {At(0.1)} and {At(0.9)} {units.LengthUnit}")}; a typical site's error is ±{units.Length(errorKm)} {units.LengthUnit}.";
    }

    // For shallow work the depth that matters is how far to dig.
    private BoundaryDepth? Shown(SiteCrust crust, BoundaryDepth? boundary) =>
        boundary is null || !findings.IsShallow ? boundary : boundary with { DepthKm = boundary.DepthKm with { Value = boundary.DepthKm.Value - crust.GroundDepthKm } };

    private static Estimate Typical(List<Estimate> depths) => new(Statistics.Median(depths.Select(depth => depth.Value)), Statistics.Median(depths.Select(depth => depth.StandardError ?? 0)));

    private ReportSection Layout() => new("The survey") { Figures = [.. new[] { SurveyFigures.Map(findings), SurveyFigures.Times(findings) }.OfType<Figure>()] };

    private ReportSection? Records(Recordings? recordings)
    {
        if (recordings?.Gathers is not { Count: > 0 } gathers)
        {
            return null;
        }

        var picked = findings.Survey.Picks.DistinctBy(pick => (pick.Shot, pick.Station)).Count();
        var shown = new[] { 0, gathers.Count / 2, gathers.Count - 1 }.Distinct();
        return new("Recordings")
        {
            Paragraphs = [$"{picked:N0} of {recordings.Traces.Count:N0} traces have a pick. Everything below rests on these, so look at them: 'moho open' shows every gather. "
                + "Corrections to picks.csv in the results folder are kept by the next run."],
            Figures = [.. shown.Select(i => RecordSections.Section(gathers[i], new() { SurveyPicks = findings.Survey.Picks }).Renamed($"records-{i + 1}"))],
        };
    }

    private ReportSection? Refractors(DisplayUnits units)
    {
        var refractors = findings.Refractors;
        var solutions = refractors.Select(refractor => (refractor.Phase, refractor.Solution)).ToList();
        var outliers = refractors.SelectMany(r => r.Solution.Outliers.Select(o => new[]
        {
            r.Phase, o.Pick.Shot, o.Pick.Station, $"{o.Pick.SourceLine}", units.Length(o.Pick.RangeKm), units.Time(o.ResidualS), o.IsAmbiguous ? "or its partner" : "",
        })).ToList();
        string Limits(Refractor r) => r.Solution.VarianceRatioLimits is var (low, high) ? $"{units.Velocity(low)} to {(double.IsFinite(high) ? units.Velocity(high) : "no limit")}" : "";
        var velocities = refractors.Select(r => $"{r.Phase} {r.VelocityKmS.Scaled(units.Factor)}{(r.IsApparent ? " (apparent)" : r.VelocityKmS.StandardError is null ? " (fixed)" : "")}");
        return refractors.Count == 0 ? null : new("Refractors")
        {
            Findings = [$"{(refractors.Count == 1 ? "The refractor's velocity is" : "Refractor velocities are")} {Prose.List(velocities, 12)} {units.VelocityUnit}."],
            Paragraphs = ["Each travel time is taken as range over the refractor's velocity, plus a delay (a time term) at the shot and another at the station. "
                + "Errors are one standard error from the full covariance. Variance-ratio limits bound the velocity and every term at once, with 95 % confidence, and so are far wider."],
            Tables =
            [
                new("Solutions", ["Phase", $"Velocity ({units.VelocityUnit})", "Variance-ratio limits", "Picks", "Sites", $"Rms ({units.TimeUnit})", "Outliers"],
                    [.. refractors.Select(r => new[] { r.Phase, units.Velocity(r.VelocityKmS) + (r.IsApparent ? " apparent" : ""), Limits(r), $"{r.Solution.Residuals.Count:N0}", $"{r.Solution.Terms.Count:N0}", units.Time(r.Solution.RmsS), $"{r.Solution.Outliers.Count:N0}" })]),
                new("Outliers", ["Phase", "Shot", "Station", "Line in file", $"Range ({units.LengthUnit})", $"Residual ({units.TimeUnit})", "Note"], outliers),
            ],
            Figures = [TimeTermFigures.Terms(solutions, findings.Survey), TimeTermFigures.Residuals(solutions, units.IsNearSurface), TimeTermFigures.Misfit(solutions, units.IsNearSurface)],
        };
    }

    private ReportSection? Depths(DisplayUnits units)
    {
        var sites = findings.Sites.Where(crust => crust.Boundaries.Count > 0).ToList();
        var minima = sites.Count(crust => crust is { Moho.IsInterpolated: false, MohoIsMinimum: true });
        var caveat = minima == 0 ? "" : minima == sites.Count(crust => crust.Moho?.IsInterpolated == false) ? " These are minimum depths." : $" At {Prose.Count(minima, "site")} the depth is only a minimum.";
        var byLine = findings.Sections.Count < 2 ? [] : sites.Where(crust => findings.Sections.Any(section => section.Name == crust.Site.Line) && crust.Moho?.IsInterpolated == false).GroupBy(crust => crust.Site.Line)
            .Select(line => $"{line.Key} {units.Length(Typical([.. line.Select(crust => crust.Moho!.DepthKm)]))}").ToList();
        string Cell(SiteCrust crust, Refractor refractor) => Shown(crust, crust.Boundaries.FirstOrDefault(b => b.Phase == refractor.Phase)) is not { } boundary ? ""
            : $"{(boundary == crust.Moho && crust.MohoIsMinimum ? "≥ " : "")}{(boundary.IsInterpolated ? $"({units.Length(boundary.DepthKm)})" : units.Length(boundary.DepthKm))}";
        string[] sentences =
        [
            Spread("By the best method at each site, the Moho lies", sites.Select(crust => crust.Moho), units) + caveat,
            byLine.Count == 0 ? "" : $"The median Moho depth by line is {Prose.List(byLine, 12)} {units.LengthUnit}.",
            Spread(findings.IsShallow ? "The deepest refractor lies" : "The basement lies", sites.Select(crust => Shown(crust, crust.Basement)), units),
            findings.IsCoverMeasured ? $"The cover's velocity, from the direct wave, is {findings.CoverVelocityKmS.Scaled(units.Factor)} {units.VelocityUnit}." : "",
        ];
        return sites.Count == 0 ? null : new("Depths")
        {
            Findings = [.. sentences.Where(sentence => sentence.Length > 0)],
            Paragraphs = ["Time terms are converted to depth through the layers above. Each error combines those of the terms, the velocities, the ties and the cover."
                + (sites.Exists(crust => crust.Moho?.Method > DepthMethod.TimeTerms) ? " Where reflections or ray tracing place a site's Moho better, the findings and the table give that depth instead." : "")],
            Figures = [.. findings.Sections.Select(section => SectionFigures.Depth(section, findings))],
            Tables =
            [
                new($"Depth to each refractor under every site ({units.LengthUnit} {Datum}; brackets mark interpolated values)",
                    ["Site", "Kind", .. findings.Refractors.Select(r => r.IsMantle ? $"Moho ({r.Phase})" : r.Phase)],
                    [.. sites.Select(crust => (string[])[crust.Site.Id, $"{crust.Site.Kind}".ToLowerInvariant(), .. findings.Refractors.Select(r => Cell(crust, r))])]),
            ],
        };
    }
}
