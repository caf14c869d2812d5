using Moho.Figures.Interpretation;
using Moho.Interpretation;
using Moho.Tomography;

namespace Moho.Figures.Reports;

internal static class TomogramSection
{
    /// <summary>Null when there is nothing to show.</summary>
    public static ReportSection? Build(Findings findings)
    {
        var tried = findings.Sections.Where(section => section.Tomogram is not null).ToList();
        var made = tried.Where(section => section.Tomogram!.Tomogram is not null).Select(section => (Section: section, Tomogram: section.Tomogram!.Tomogram!)).ToList();
        string[] introduction = made.Count == 0 ? [] :
        [
            "A tomogram is the smoothest velocity section that fits the picks. It assumes no layers and did not start from the model above, so features that both show " +
            "are the more believable. It blurs every boundary and has no error bars here: 'moho ensemble' gives them.",
        ];
        return tried.Count == 0 ? null : new("Tomography")
        {
            Findings = [.. made.Select(line => $"A tomogram of {line.Section.Title} fits {Prose.Count(line.Tomogram.Traced, "pick")} to {TomographyFigures.Milliseconds(line.Tomogram.RmsS)} rms.")],
            Paragraphs =
            [
                .. introduction,
                .. made.Select(line => Details(line.Section.Title, line.Tomogram)),
                .. tried.Where(section => section.Tomogram!.WhyNone is not null).Select(section => $"There is no tomogram of {section.Title}: {section.Tomogram!.WhyNone}."),
            ],
            Figures = [.. made.Select(line => TomographyFigures.Section(line.Tomogram, $"tomogram-{SectionFigures.FileLabel(line.Section, findings)}", $"Tomogram of {line.Section.Title}"))],
        };
    }

    private static string Details(string name, Tomogram tomogram) =>
        string.Join(' ', tomogram.Warnings.Select(warning => warning.Message).Prepend($"Along {name}, rays cover {100 * tomogram.Coverage.Fraction:0} % of the grid."));
}
