using Moho.Processing;
using Moho.Surveys;
using Moho.Waveforms;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Picks made on traces: by hand, by tracking and automatically.</summary>
internal static class PickingRoutes
{
    private const int FewestInRow = 8, MostSeeds = 6;

    private enum Snapping
    {
        Onset,
        Peak,
        Trough,
        None,
    }

    public static void Map(Router router, Session session)
    {
        router.Edit<Picking>(session, "pick", Pick);
        router.Edit<Picking>(session, "track", Track);
        router.Edit<Picking>(session, "firstbreaks", FirstBreaks);
    }

    private static Edit Pick(Snapshot snapshot, Picking request)
    {
        var (gather, phase) = (TracesFor(snapshot, request), TimesRoutes.PhaseName(snapshot, request.Phase));
        var picks = new TracePick?[request.Spots.Length];
        Threads.For(picks.Length, i =>
        {
            try
            {
                picks[i] = Snap(gather, request.Spots[i], request.Snap) with { Phase = phase };
            }
            catch (InputException) when (picks.Length > 1)
            {
                // A drag passes over dead traces.
            }
        });
        List<TracePick> snapped = [.. picks.OfType<TracePick>()];
        Spot[] usable = [.. request.Spots.Where((_, i) => picks[i] is not null)];
        return Add(snapshot, request, "picking", request.Snap == Snapping.Onset ? Together(gather, usable, snapped) : snapped, []);
    }

    /// <summary>
    /// Onsets timed one by one scatter on noisy traces, so the clearest is tracked across the others. A track is believed
    /// while it stays within a period of the dragged line; what it misses is tracked from the clearest trace that is left.
    /// </summary>
    private static List<TracePick> Together(Gather gather, Spot[] spots, List<TracePick> snapped)
    {
        var rough = spots.DistinctBy(spot => gather.Traces[spot.Trace]).ToDictionary(spot => gather.Traces[spot.Trace], spot => spot.Time);
        var (open, found) = (snapped.DistinctBy(pick => pick.Trace).ToList(), new List<TracePick>());
        for (var round = 0; round < MostSeeds && open.Count >= FewestInRow; round++)
        {
            var seed = open.MaxBy(pick => pick.SignalToNoise)!;
            var track = Picker.Track(new([.. open.Select(pick => pick.Trace).OrderBy(trace => trace.OffsetKm)]), seed.Trace, seed.TimeS, seed.Phase);
            var kept = track.Picks.Where(pick => pick.Trace == seed.Trace || Math.Abs(pick.TimeS - rough[pick.Trace]) <= track.PeriodS)
                .ToDictionary(pick => pick.Trace);
            found.AddRange(kept.Values);
            open.RemoveAll(pick => kept.ContainsKey(pick.Trace));
        }

        return [.. found.Concat(open).OrderBy(pick => pick.Trace.OffsetKm)];
    }

    private static Edit Track(Snapshot snapshot, Picking request)
    {
        var (gather, phase) = (TracesFor(snapshot, request), TimesRoutes.PhaseName(snapshot, request.Phase));
        var picked = Picked(snapshot, request, pick => Phases.Same(pick.Phase, phase));
        var spot = Snapshot.Item(request.Spots, 0, "trace to start from");
        var start = Snapshot.Item(gather.Traces, spot.Trace, "trace");
        var tracked = Picker.Track(gather, start, picked.Contains((start.Shot, start.Station)) ? spot.Time : Snap(gather, spot, request.Snap).TimeS, phase);
        return Add(snapshot, request, "tracking", [.. tracked.Picks.Where(pick => !picked.Contains((pick.Trace.Shot, pick.Trace.Station)))], tracked.Warnings);
    }

    private static Edit FirstBreaks(Snapshot snapshot, Picking request)
    {
        var (gather, phase) = (Sections.Raw(snapshot, request.Section), TimesRoutes.PhaseName(snapshot, request.Phase));
        var picked = Picked(snapshot, request, pick => !Phases.IsReflection(pick.Phase));
        var found = Picker.FirstBreaks(gather, new() { Channel = gather.Traces.FirstOrDefault()?.Channel });
        var picks = found.Picks.Where(pick => !picked.Contains((pick.Trace.Shot, pick.Trace.Station)))
            .Select(pick => pick with { Phase = pick.Phase ?? (Phases.IsRefractedP(phase) ? phase : null) });
        return Add(snapshot, request, "picking", [.. picks], found.Warnings);
    }

    /// <summary>An onset is timed on the trace as recorded, since a filter delays it. A peak is the one that the user sees.</summary>
    private static Gather TracesFor(Snapshot snapshot, Picking request) =>
        request.Snap == Snapping.Onset ? Sections.Raw(snapshot, request.Section) : Sections.Filtered(Sections.Raw(snapshot, request.Section), request.Section);

    private static TracePick Snap(Gather gather, Spot spot, Snapping snap)
    {
        var snapped = Picker.Snap(Snapshot.Item(gather.Traces, spot.Trace, "trace"), spot.Time,
            snap switch { Snapping.Peak => SnapTo.Peak, Snapping.Trough => SnapTo.Trough, _ => SnapTo.Onset });
        return snap == Snapping.None ? snapped with { TimeS = spot.Time } : snapped;
    }

    private static HashSet<(string?, string?)> Picked(Snapshot snapshot, Picking request, Func<Pick, bool> counts) =>
        [.. snapshot.Index.PicksOf(request.Site).Select(snapshot.PickAt).Where(counts).Select(pick => (pick.Shot, pick.Station))];

    /// <summary>A new pick takes the place of the same phase on the same trace, and keeps the user's own columns.</summary>
    private static Edit Add(Snapshot snapshot, Picking request, string doing, List<TracePick> found, IReadOnlyList<Warning> warnings)
    {
        static (string, string, string?) Key(Pick pick) => (pick.Shot, pick.Station, pick.Phase?.ToUpperInvariant());
        var picks = snapshot.Survey.AllPicks.ToList();
        var places = snapshot.Index.PicksOf(request.Site).DistinctBy(index => Key(picks[index])).ToDictionary(index => Key(picks[index]));

        // A time before the shot could not be read back.
        var added = found.Where(pick => pick.TimeS >= 0).Select(pick => snapshot.Observations.Recordings!.ToPick(pick)).DistinctBy(Key).ToList();
        foreach (var pick in added)
        {
            if (places.TryGetValue(Key(pick), out var index))
            {
                picks[index] = pick with { Extra = pick.Extra.UnionBy(picks[index].Extra, entry => entry.Key).ToDictionary() };
            }
            else
            {
                picks.Add(pick);
            }
        }

        var count = Prose.Count(added.Count, "trace");
        var outcome = added.Count == 0 ? "Nothing new was found to pick." : added.Count == 1 && doing == "picking" ? null : $"Picked {count}.";
        var message = string.Join(' ', warnings.ForPage().Prepend(outcome).OfType<string>());
        return new($"{doing} {count}", added.Count == 0 ? snapshot.Project : snapshot.Project.WithPicks(picks), message);
    }

    /// <param name="Trace">Its place in the section.</param>
    private sealed record Spot(int Trace, double Time);

    private sealed record Picking(int Site, Spot[] Spots, string? Phase = null, Snapping Snap = Snapping.Onset,
        string? Channel = null, double? LowHz = null, double? HighHz = null)
    {
        public SectionQuery Section => new(Site, Channel, LowHz, HighHz);
    }
}
