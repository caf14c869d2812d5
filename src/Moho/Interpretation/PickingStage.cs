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
    // PmP is strong from a little before its critical distance, and merges with the waves that turn above it far beyond.
    private const double NearestOverDepth = 1.7, FarthestOverDepth = 5;

    // First arrivals leave the lower crust unseen; this is the share by which it is usually faster than the upper.
    private const double UsualRise = 1.05;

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
        var reflections = new List<Pick>();
        foreach (var section in first.Sections.Where(section => section.Moho is not null))
        {
            var predicted = PredictPmP(section, recordings, cancellation);
            var found = new GatherPicks[recordings.Gathers.Count];
            Threads.For(found.Length, i =>
            {
                progress?.Report(new("Looking for PmP", (double)i / found.Length));
                var windowS = Math.Max(0.02 * Statistics.Median(section.Moho!.DepthKm.Nodes.Select(node => node.Value)), 3 * firstBreaks[i].PeriodS ?? 0);
                found[i] = Picker.Along(recordings.Gathers[i], "PmP", trace => predicted.TryGetValue((trace.Shot, trace.Station), out var timeS) ? timeS : null, windowS, firstBreaks[i], null, cancellation);
            }, cancellation);
            reflections.AddRange(recordings.ToSurvey(found.SelectMany(gather => gather.Picks)).Picks);
        }

        var picks = first.Survey.AllPicks.Concat(reflections.DistinctBy(pick => (pick.Shot, pick.Station)));
        return new(survey.Sites, picks, survey.Settings) { Warnings = [.. recordings.Warnings, .. firstBreaks.SelectMany(gather => gather.Warnings).Distinct().Take(5)] };
    }

    private static Dictionary<(string?, string?), double> PredictPmP(CrustalSection section, Recordings recordings, CancellationToken cancellation)
    {
        var (line, model) = (section.Survey, WithFasterLowerCrust(section));
        var depthKm = Statistics.Median(section.Moho!.DepthKm.Nodes.Select(node => node.Value - model.Boundary(model.GroundBoundary()).At(node.XKm)));
        var wanted = recordings.Traces
            .Where(trace => Math.Abs(trace.OffsetKm ?? 0) / depthKm is > NearestOverDepth and < FarthestOverDepth && line.FindSite(trace.Shot ?? "", SiteKind.Shot) is not null && line.FindSite(trace.Station ?? "") is not null)
            .Select(trace => new Pick(trace.Shot!, trace.Station!, 0, Math.Abs(trace.OffsetKm!.Value)) { Phase = "PmP" }).DistinctBy(pick => (pick.Shot, pick.Station)).ToList();
        try
        {
            return wanted.Count == 0 ? [] : new LayeredTracer(model).Trace(line.With(picks: wanted), cancellation: cancellation).Picks
                .Where(pick => double.IsFinite(pick.Arrival.TimeS)).ToDictionary(pick => ((string?)pick.Pick.Shot, (string?)pick.Pick.Station), pick => pick.Arrival.TimeS);
        }
        catch (InputException)
        {
            // A model that rays cannot cross predicts nothing; the first arrivals still stand.
            return [];
        }
    }

    // The lowest crust is speeded up and thickened together, keeping the Pn delay, and the Moho is smoothed so that its reflections are orderly.
    private static LayeredModel2D WithFasterLowerCrust(CrustalSection section)
    {
        var model = section.Model;
        var layers = model.Layers.ToList();
        var mantle = layers.FindIndex(layer => layer.Name == section.Moho!.Phase);
        var (crust, moho) = (layers[mantle - 1], layers[mantle].Top);
        double slowKmS = crust.TopVelocity!.At(0), mantleKmS = layers[mantle].TopVelocity!.At(0), fastKmS = Math.Max(slowKmS, Math.Min(UsualRise * slowKmS, Math.Min(6.6, 0.9 * mantleKmS)));
        var stretch = VerticalSlowness.Of(slowKmS, mantleKmS) / VerticalSlowness.Of(fastKmS, mantleKmS);
        var reachKm = 0.6 * Statistics.Median(moho.Nodes.Select(node => node.Value));
        var lowestTopKm = crust.Top.Nodes.Max(node => node.Value);
        double Deepened(double x) => Math.Max(lowestTopKm, Interpolation.Spaced(x - reachKm, x + reachKm, 9).Average(at => double.Lerp(crust.Top.At(at), moho.At(at), stretch)));
        layers[mantle - 1] = crust with { BottomVelocity = NodeLine.Constant(Math.Min(2 * fastKmS - slowKmS, 0.93 * mantleKmS)) };
        layers[mantle] = layers[mantle] with { Top = new(moho.Nodes.Select(node => node with { Value = Deepened(node.XKm) })) };
        return model with { Layers = layers[..(mantle + 1)], Base = NodeLine.Constant(1.5 * layers[mantle].Top.Nodes.Max(node => node.Value)) };
    }
}
