using Moho.Checking;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>A finding, with the place in the files that it concerns.</summary>
internal sealed record FileFinding(Severity Severity, string Code, string Message, string? File, int? Line)
{
    /// <summary>Null where the message includes it.</summary>
    public string? Remedy { get; init; }

    public string Text => File is null ? Message : $"{Path.GetFileName(File)}{(Line is null ? "" : $", line {Line}")}: {Message}";
}

internal static class SourceCheck
{
    /// <summary>The faults met in joining the tables, then those of the survey that is left. Errors come first.</summary>
    public static (Survey Survey, List<FileFinding> Findings) Check(this SurveySource source, CheckOptions options)
    {
        var faults = new List<(string Code, InputException Error)>();
        var survey = source.Assemble(faults, isLastUse: true);
        var findings = faults.ConvertAll(fault => new FileFinding(Severity.Error, fault.Code, fault.Error.Problem, fault.Error.File, fault.Error.Line));
        findings.AddRange(survey.Warnings.Select(warning => new FileFinding(Severity.Warning, warning.Code, warning.Message, null, null)));
        try
        {
            options = options with { Shots = SurveyLogs.ReadShots(source.SitesPath) };
        }
        catch (InputException error)
        {
            findings.Add(new(Severity.Warning, "ship-log", error.Problem, error.File, error.Line));
        }

        // In the wrong unit every pick is impossible, and saying so would bury the cause.
        var siteLines = source.Sites.DistinctBy(row => (row.Site.Id, row.Site.Kind)).ToDictionary(row => (row.Site.Id, row.Site.Kind), row => row.Line);
        foreach (var found in faults.Exists(fault => fault.Code == "wrong-unit") ? [] : SurveyCheck.Run(survey, options))
        {
            var placed = new FileFinding(found.Severity, found.Code, found.Problem, null, null) { Remedy = found.Remedy };
            findings.Add(found.Pick is { } pick ? placed with { File = source.PicksPath, Line = pick.SourceLine }
                : found.Site is { } site && siteLines.TryGetValue((site.Id, site.Kind), out var line) ? placed with { File = source.SitesPath, Line = line }
                : placed);
        }

        return (survey, [.. findings.OrderBy(finding => finding.Severity)]);
    }
}
