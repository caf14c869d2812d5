using Moho.Surveys;
using Moho.Tomography;

namespace Moho.Interpretation;

/// <summary>A section's tomogram, or why it has none.</summary>
public sealed record TomogramFindings(Tomogram? Tomogram, string? WhyNone = null);

internal static class TomogramStage
{
    private const int FewestPicks = 60;
    private const int MostPicks = 100_000;
    private const int FewestSources = 3;
    private const int FewestReceivers = 10;
    private const double WorstChi2 = 25;

    /// <summary>The inversion starts from the picks alone, so it is a check on the time-term model and not an echo of it.</summary>
    public static TomogramFindings Run(CrustalSection section, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        // A pick that still has no phase fitted no refractor.
        var survey = section.Survey.Picks.Any(pick => pick.Phase is null) ? section.Survey.With(picks: section.Survey.Picks.Where(pick => pick.Phase is not null)) : section.Survey;
        if (Obstacle(survey) is { } obstacle)
        {
            return new(null, obstacle);
        }

        try
        {
            var tomogram = TravelTimeTomography.Invert(survey, new() { MaxIterations = 10 }, progress, cancellation);
            if (tomogram.Chi2 > WorstChi2 && tomogram.Picks.Count(pick => Math.Abs(pick.ResidualS) > 3 * pick.UncertaintyS) > tomogram.Picks.Count / 4)
            {
                return new(null, $"no smooth section fits the picks (chi-squared stops at {tomogram.Chi2:0})");
            }

            if (tomogram.AssumedErrorS is { } error)
            {
                notes.Assume($"For the tomogram of {section.Name}, picks with no uncertainty are good to {1000 * error:0.#} ms, judged from their scatter.", "an uncertainty_s column in picks.csv");
            }

            return new(tomogram);
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            return new(null, char.ToLowerInvariant(error.Message[0]) + error.Message[1..].TrimEnd('.'));
        }
    }

    /// <summary>Tomography needs rays that cross, and that turn at every depth down to the deepest.</summary>
    private static string? Obstacle(Survey survey)
    {
        var picks = survey.Picks.Where(pick => Phases.IsRefractedP(pick.Phase)).ToList();
        int[] ends = [picks.DistinctBy(pick => pick.Shot).Count(), picks.DistinctBy(pick => pick.Station).Count()];
        return picks.Count < FewestPicks ? $"it has {Prose.Count(picks.Count, "first arrival")}, and a tomogram needs {FewestPicks}"
            : survey.Picks.Count > MostPicks ? $"its {survey.Picks.Count:N0} picks would take minutes; 'moho tomo' will invert them"
            : ends.Min() < FewestSources || ends.Max() < FewestReceivers
                ? $"with {Prose.Count(ends[0], "shot")} and {Prose.Count(ends[1], "station")} too few rays cross; it takes {FewestSources} of one kind and {FewestReceivers} of the other"
            : picks.Min(pick => pick.RangeKm) > 0.25 * picks.Max(pick => pick.RangeKm) ? "it has no short ranges, so no ray turns in the upper part"
            : null;
    }
}
