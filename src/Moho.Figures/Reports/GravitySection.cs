using Moho.Figures.Interpretation;
using Moho.Figures.PotentialFields;
using Moho.Interpretation;

namespace Moho.Figures.Reports;

internal static class GravitySection
{
    /// <summary>Null when there is nothing to show.</summary>
    public static ReportSection? Build(Findings findings)
    {
        var tested = findings.Sections.Where(section => section.Gravity is not null).Select(section => (Section: section, Gravity: section.Gravity!)).ToList();
        return tested.Count == 0 ? null : new("Gravity")
        {
            Findings = [.. tested.Select(line => Verdict(line.Section.Title, line.Gravity))],
            Paragraphs =
            [
                "Gravity is an independent test: it played no part in making the model. "
                    + "Velocities were turned into densities, and only the level of the anomaly was fitted.",
                .. tested.Select(line => Details(line.Section.Title, line.Gravity, findings.Survey.IsNearSurface)),
            ],
            Figures = [.. tested.Select(line => GravityFigures.Fit(
                line.Gravity.Fit, line.Gravity.Adjusted, $"gravity-{SectionFigures.FileLabel(line.Section, findings)}", $"Gravity along {line.Section.Title}"))],
            Tables = [.. tested.Select(line => new ReportTable(
                $"Densities along {line.Section.Title}",
                ["Layer", "From velocity (g/cm³)", "Fitted to gravity (g/cm³)"],
                [.. (line.Gravity.Adjusted ?? line.Gravity.Fit).Densities.Select(density =>
                    new[] { density.Name, $"{density.StartGCm3:F2}", density.IsFitted ? $"{density.DensityGCm3}" : "held" })]))],
        };
    }

    private static string Verdict(string name, GravityFindings gravity) =>
        $"Along {name} the model {(gravity.Agrees ? "agrees with" : "does not explain")} the gravity: "
        + $"its misfit is {gravity.Fit.RmsMgal:G3} mGal rms, where a flat Earth's would be {gravity.Fit.ObservedRmsMgal:G3}.";

    private static string Details(string name, GravityFindings gravity, bool isNearSurface) =>
        $"{name} has {Prose.Count(gravity.Fit.Observed.Readings.Count, "reading")}."
        + (gravity.Adjusted is { } adjusted
            ? $" Fitting the layers' densities too leaves {adjusted.RmsMgal:G3} mGal rms; their errors assume that the boundaries are right."
            : "")
        + (isNearSurface ? "" : $" The load on the base of the model varies by {gravity.Isostasy.RmsMpa:F1} MPa rms, "
            + $"so the model is {(gravity.Isostasy.IsBalanced ? "close to" : "out of")} local isostatic balance.");
}
