using Moho.Models;
using Moho.Numerics;
using Moho.Processing;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Interpretation;

/// <summary>Turns recordings into labelled picks: first arrivals, then PmP along the times that their model predicts.</summary>
internal static class PickingStage
{
    // As multiples of the crust's thickness. PmP is too weak nearer in, and farther out merges with the waves that turn above it.
    private const double NearestOverDepth = 1.3, FarthestOverDepth = 4.2;

    // A few picks, or picks that the model fitted to them still misses, are other phases: worse than none.
    private const double LeastShare = 0.15, MostScatterPerKmS = 0.004;

    // How far either side of the prediction each search looks, for each km of crust.
    private static readonly double[] WindowsPerKmS = [0.022, 0.011];

    // How far the model's Pn may be out at ranges where it is not the first arrival, for each km of crust.
    private const double PnSlackPerKmS = 0.002;

    public static Survey Run(Recordings recordings, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var firstBreaks = Picker.FirstBreaks(recordings, null, progress, cancellation);
        var survey = recordings.ToSurvey(firstBreaks.SelectMany(gather => gather.Picks));
        if (survey.Picks.Count < 3)
        {
            throw new UndeterminedException("no-arrivals", recordings.Traces.All(trace => trace.OffsetKm is null)
                ? "The recordings have no geometry. Put a sites table with positions beside them."
                : "No first arrivals could be picked. Look at the records with 'moho section', and check their start times and geometry.");
        }

        // Fixed values may name phases, such as PmP, that are not picked yet; they wait for the final solution.
        var first = Interpreter.Run(survey.With(settings: survey.Settings with { FixedTerms = [] }), new() { IsRobust = true, IsQuick = true }, progress, cancellation);
        var notes = new Notes();
        var reflections = first.Sections.Where(section => section.Moho is not null).SelectMany(section => FindPmP(section, first, recordings, firstBreaks, notes, progress, cancellation)).ToList();
        return new(survey.Sites, [.. first.Survey.AllPicks, .. reflections.DistinctBy(pick => (pick.Shot, pick.Station)).Select(PhaseLabeller.Marked)], survey.Settings)
        {
            Warnings = [.. recordings.Warnings, .. firstBreaks.SelectMany(gather => gather.Warnings).Distinct().Take(5), .. notes.Warnings],
        };
    }

    // Time terms predict PmP too loosely to tell it from a mid-crustal reflection. A model traced to the first arrivals does,
    // since PmP touches Pn at the critical distance; a second model, fitted to that PmP too, then narrows the search.
    private static IReadOnlyList<Pick> FindPmP(
        CrustalSection section, Findings findings, Recordings recordings, IReadOnlyList<GatherPicks> firstBreaks, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        IReadOnlyList<Pick> reflections = [];
        var periodS = Statistics.Median(firstBreaks.Select(gather => gather.PeriodS).OfType<double>());
        foreach (var windowPerKm in WindowsPerKmS)
        {
            var known = section with { Survey = section.Survey.With(picks: [.. section.Survey.AllPicks, .. reflections]) };
            if (RefinementStage.Run(known, findings, new(), progress, cancellation)?.Model is not { } model || LayeredPhases.MantleOf(model) is not { } mantle)
            {
                break;
            }

            var crustKm = Statistics.Median(model.Boundary(mantle).Nodes.Select(node => node.Value - model.Boundary(model.GroundBoundary()).At(node.XKm)));
            var (tracer, wanted) = (new LayeredTracer(model), PathsAtPmPRanges(crustKm, section.Survey, recordings));
            Dictionary<(string?, string?), double> Predict(string? phase) => wanted.Count == 0 ? []
                : tracer.Trace(section.Survey.With(picks: wanted.Select(pick => pick with { Phase = phase })), cancellation: cancellation).Picks
                    .Where(pick => double.IsFinite(pick.Arrival.TimeS)).ToDictionary(pick => ((string?)pick.Pick.Shot, (string?)pick.Pick.Station), pick => pick.Arrival.TimeS);
            var predicted = Predict("PmP");

            // PmP touches Pn and is never ahead of it, which keeps the search off mid-crustal reflections. Nor is it the first arrival, picked or not.
            var (pnS, firstS) = (Predict("Pn"), Predict(null));
            double EarliestS(Trace trace) => Math.Max(pnS.GetValueOrDefault((trace.Shot, trace.Station)) - periodS / 2 - PnSlackPerKmS * crustKm, firstS.GetValueOrDefault((trace.Shot, trace.Station)) + 1.5 * periodS);
            var found = new GatherPicks[recordings.Gathers.Count];
            progress?.Report(new("Looking for PmP"));
            Threads.For(found.Length, i => found[i] = Picker.Along(
                recordings.Gathers[i], "PmP", trace => predicted.TryGetValue((trace.Shot, trace.Station), out var timeS) ? timeS : null, EarliestS,
                Math.Max(windowPerKm * crustKm, 1.5 * firstBreaks[i].PeriodS ?? 0), firstBreaks[i], null, cancellation), cancellation);
            reflections = recordings.ToSurvey(found.SelectMany(gather => gather.Picks)).Picks;
            var scatterS = Statistics.RobustScale(reflections.Select(pick => pick.TimeS - predicted[(pick.Shot, pick.Station)]));
            if (reflections.Count <= LeastShare * predicted.Count || (windowPerKm == WindowsPerKmS[^1] && scatterS > MostScatterPerKmS * crustKm))
            {
                notes.Warn("no-pmp", "PmP could not be followed consistently, so the Moho rests on first arrivals. Pick it with 'moho open' on the results folder, and run again.");
                return [];
            }
        }

        return reflections;
    }

    private static List<Pick> PathsAtPmPRanges(double crustKm, Survey line, Recordings recordings) => [.. recordings.Traces
        .Where(trace => Math.Abs(trace.OffsetKm ?? 0) / crustKm is > NearestOverDepth and < FarthestOverDepth)
        .Where(trace => line.FindSite(trace.Shot ?? "", SiteKind.Shot) is not null && line.FindSite(trace.Station ?? "") is not null)
        .Select(trace => new Pick(trace.Shot!, trace.Station!, 0, Math.Abs(trace.OffsetKm!.Value))).DistinctBy(pick => (pick.Shot, pick.Station))];
}
