using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>A section's model after tracing rays through it and inverting.</summary>
/// <param name="Model">The refined model, or the time-term model where refining did not help.</param>
/// <param name="Before">The fit of the time-term model to the picks that were used.</param>
/// <param name="After">The same picks traced through <paramref name="Model"/>, with paths.</param>
public sealed record Refinement(LayeredModel2D Model, TraceFit Before, TraceResult After)
{
    /// <summary>The refined Moho with its standard error; null unless the rays place it better than time terms do.</summary>
    public SectionBoundary? Moho { get; init; }

    /// <summary>Empty where refining did not help.</summary>
    public IReadOnlyList<NodeEstimate> Nodes { get; init; } = [];

    /// <summary>Picks that no smooth model fits, which were set aside and are in neither misfit.</summary>
    public IReadOnlyList<TracedPick> Outliers { get; init; } = [];

    /// <summary>How many picks lie along the line. Of a great many, an even sample is used.</summary>
    public int PicksOnLine { get; init; }
}

/// <summary>
/// Refines a time-term section by ray tracing. A first inversion finds the blunders and the real scatter of each phase; a second, with
/// those, gives the model. Errors are those of the posterior, so they include what the picks leave open about the velocities above.
/// </summary>
internal static class RefinementStage
{
    private const int FewestPicks = 24;

    // What straight pieces between nodes, and velocity that the layers cannot mimic, add to the Moho's error, as a fraction of the crust.
    // Reflections measure the crust's mean velocity; without them, an unseen jump in mid-crust matters more.
    private const double ShapeError = 0.011, ShapeErrorWithoutReflections = 0.03;

    // Pn runs just ahead of PmP, whose phase also turns with range, so automatic picks of it err together by about their own uncertainty.
    // That does not average out, and moves the Moho this far through the crust's velocity.
    private const double BiasKmPerS = 12;

    /// <summary>Null, with a warning that says why, when the line's own picks cannot support ray tracing.</summary>
    public static Refinement? Run(CrustalSection section, Findings findings, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        try
        {
            var start = new RefinementModel(section);
            var (survey, onLine) = RefinementPicks.Select(section, findings, start.Model);
            var (shots, stations) = (survey.Picks.DistinctBy(pick => pick.Shot).Count(), survey.Picks.DistinctBy(pick => pick.Station).Count());
            if (survey.Picks.Count < FewestPicks || shots < 2 || stations < 2)
            {
                notes.Warn("not-refined", $"Rays were not traced along {section.Title}. That needs {FewestPicks} picks between its own sites, from two shots and two stations, "
                    + $"and it has {(survey.Picks.Count < FewestPicks ? $"{survey.Picks.Count}" : shots < 2 ? "one shot" : "one station")}.");
                return null;
            }

            return Refine(section, start, survey, notes, progress, cancellation) with { PicksOnLine = onLine };
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            notes.Warn("not-refined", $"Rays could not be traced along {section.Title}, so it keeps its time-term model. {error.Message}");
            return null;
        }
    }

    private static Refinement Refine(CrustalSection section, RefinementModel start, Survey survey, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var options = new LayeredInversionOptions { Prior = start.Prior, Reference = start.Model, KeepsVelocitiesRising = true, Damping = 0.3, MaxIterations = 10, Tolerance = 0.03 };
        var rough = LayeredInversion.Run(RefinementPicks.Loosened(survey), start.Model, options, progress, cancellation);
        var (weighted, isKept) = RefinementPicks.Reweighted(survey, rough.Trace);
        var final = LayeredInversion.Run(weighted, rough.Model, options with { Reference = start.Recentred(rough), Tolerance = 0.005, MaxIterations = 8 }, progress, cancellation);

        var kept = survey.With(picks: survey.Picks.Where((_, i) => isKept[i]));
        var before = new LayeredTracer(section.Model).Trace(kept, cancellation: cancellation);
        var after = new LayeredTracer(final.Model).Trace(kept, options: new() { Paths = true }, cancellation: cancellation);
        var outliers = rough.Trace.Picks.Select((pick, i) => pick with { Pick = survey.Picks[i] }).Where((_, i) => !isKept[i]).ToList();
        if (TraceFit.Of(after.Picks.Where((_, i) => before.Picks[i].Arrival.Status != ArrivalStatus.Lost)).Chi2 > before.Fit.Chi2)
        {
            notes.Warn("not-refined", $"The time-term model of {section.Title} was kept, since it fits the picks better than a smooth refined one.");
            return new(section.Model, before.Fit, new LayeredTracer(section.Model).Trace(kept, options: new() { Paths = true }, cancellation: cancellation)) { Outliers = outliers };
        }

        notes.Assume(
            "In the ray-traced models velocity rises with depth and varies smoothly along the line. A low-velocity layer would make the Moho shallower than shown.",
            "Edit the profile's model.json and run 'moho invert' on its folder.");
        if (outliers.Count > 0.15 * survey.Picks.Count)
        {
            notes.Warn("many-outliers", $"Ray tracing along {section.Title} set aside {outliers.Count:N0} of {survey.Picks.Count:N0} picks. "
                + "Check their phases, and trust the model less than its errors say.");
        }

        if (after.Fit is { Chi2: > 25 } fit && fit.RmsS > 0.04 * Statistics.Median(kept.Picks.Select(pick => pick.TimeS)))
        {
            notes.Warn("poor-fit", $"No smooth model fits the picks along {section.Title}: they are still {1000 * fit.RmsS:0.#} ms out (rms). Many must be wrong, or of other phases, so do not trust its depths.");
        }

        return new(final.Model, before.Fit, after) { Nodes = final.Nodes, Outliers = outliers, Moho = start.Mantle is { } mantle ? MohoOf(section, final, mantle, after) : null };
    }

    private static SectionBoundary? MohoOf(CrustalSection section, LayeredInversionResult final, int mantle, TraceResult trace)
    {
        var ground = final.Model.Boundary(final.Model.GroundBoundary());
        var nodes = final.Nodes.Where(node => node.Kind == NodeKind.Depth && node.Index == mantle).ToList();
        var reflections = trace.Picks.Count(pick => pick.Arrival.Group is { Kind: PathKind.Reflected } group && group.Index + 1 == mantle);
        var refractions = trace.Picks.Count(pick => pick.Arrival.Group is { Kind: not PathKind.Reflected } group && group.Index + (group.Kind == PathKind.Head ? 1 : 0) >= mantle);
        var shape = double.Lerp(ShapeError, ShapeErrorWithoutReflections, 30.0 / (30 + reflections));
        var automatic = trace.Picks.Where(pick => Phases.Same(pick.Pick.Phase, "PmP") && pick.Pick.Extra.ContainsKey(PhaseLabeller.SourceColumn)).ToList();
        var biasKm = 2 * automatic.Count > reflections ? BiasKmPerS * Statistics.Median(automatic.Select(pick => pick.UncertaintyS)) : 0;
        var errors = new NodeLine(nodes.Select(node => new Node(node.XKm, double.Hypot(double.Hypot(node.PosteriorError, biasKm), shape * (node.Value.Value - ground.At(node.XKm))))));

        // With few picks of its own, a line knows less than time terms that also draw on picks from off it.
        var isSurer = section.Moho is { } old && Statistics.Median(errors.Nodes.Select(node => node.Value - old.ErrorKm.At(node.XKm))) < 0;
        return reflections >= 10 || refractions >= 100 || (refractions >= 15 && isSurer)
            ? new(section.Moho?.Phase ?? "PmP", final.Model.Boundary(mantle), errors, [.. nodes.Where(node => node.Hits > 0).Select(node => (node.XKm, new Estimate(node.Value.Value, errors.At(node.XKm))))])
            : null;
    }
}
