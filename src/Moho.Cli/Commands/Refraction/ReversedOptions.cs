using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>The ends of a reversed line, and the picks on it.</summary>
internal sealed class ReversedOptions : IOptionSet
{
    private readonly Option<(string, string)?> ends = MohoCommand.Parsed<(string, string)?>("--ends", "A,B", "The two shots, or two stations, at the ends of the line.", text =>
        text.Split(',', StringSplitOptions.TrimEntries) is [{ Length: > 0 } a, { Length: > 0 } b] ? (a, b) : throw new InputException("give two names separated by a comma."));

    private readonly PickSelection selection = new();
    private readonly Option<bool> anyPhase = MohoCommand.Flag("--any-phase", "Take the selected picks as one refractor's, whatever their labels.");

    public Survey Select(CommandRun run, string path)
    {
        var survey = selection.Read(run, path);
        return run.Get(anyPhase) ? survey.With(picks: survey.Picks.Select(pick => pick with { Phase = "P" })) : survey;
    }

    public (string A, string B)? Ends(CommandRun run) => run.Get(ends);

    public (Survey Survey, ReversedLine Line) Read(CommandRun run, string path)
    {
        var survey = Select(run, path);
        var line = ReversedLine.Of(survey, Ends(run));
        run.Json(new { end_a = line.A, end_b = line.B, length_km = line.LengthKm });
        return (survey, line);
    }
}

/// <summary>The velocity above a refractor, with its error.</summary>
internal sealed class CoverOptions : IOptionSet
{
    private readonly Option<double?> velocity = MohoCommand.Positive("--cover-velocity", "V", "Mean velocity above the refractor, km/s.", 20);
    private readonly Option<double?> error = MohoCommand.Number("--cover-error", "V", "Its standard error, km/s (default: exact).", 0, 20);

    public Estimate? Get(CommandRun run) => run.Get(velocity) is { } value ? new(value, run.Get(error))
        : run.Get(error) is null ? null
        : throw new InputException("--cover-error needs --cover-velocity.");
}
