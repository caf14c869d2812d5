using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>The constraints on a time-term network, which add to those in survey.toml.</summary>
internal sealed class NetworkOptions : IOptionSet
{
    private readonly Option<string[]> ties = MohoCommand.Repeated("--tie", "A=B", "Give a shot and a nearby station one time term. May be repeated.");
    private readonly Option<string[]> fixes = MohoCommand.Repeated("--fix", "SITE=S", "Fix a site's time term, in seconds; PHASE:SITE=S names the refractor too. May be repeated.");

    /// <summary>The survey's settings with the options added.</summary>
    /// <param name="phase">The refractor that a fixed term belongs to when it names none; null to demand one.</param>
    public SurveySettings Apply(CommandRun run, Survey survey, string? phase)
    {
        var phases = survey.Picks.PhaseNames();
        var terms = (run.Get(fixes) ?? []).Select(text =>
        {
            var (name, value) = Split(text, "--fix SITE=SECONDS");
            return name.Split(':', 2) is [var prefix, var site] && (phase is null || phases.Contains(prefix, StringComparer.OrdinalIgnoreCase))
                ? (Phase: prefix, Site: site, TermS: MohoCommand.ParseNumber(value, -1e4, 1e4))
                : (Phase: phase ?? throw new InputException($"--fix {text} must name its refractor, as in --fix Pn:{text}."), Site: name, TermS: MohoCommand.ParseNumber(value, -1e4, 1e4));
        }).ToList();
        var stored = survey.Settings;
        return stored with
        {
            Ties = [.. stored.Ties.Union((run.Get(ties) ?? []).Select(text => Split(text, "--tie SHOT=STATION")))],
            FixedTerms = [.. stored.FixedTerms.Where(old => !terms.Exists(term => term.Site == old.Site && Phases.Same(term.Phase, old.Phase))), .. terms],
        };
    }

    private static (string, string) Split(string text, string form) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } left, { Length: > 0 } right] ? (left, right) : throw new InputException($"'{text}' is not of the form {form}.");
}
