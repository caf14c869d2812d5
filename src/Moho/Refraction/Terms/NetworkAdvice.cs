using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>Says in plain words what a network cannot determine, and what would cure it.</summary>
internal static class NetworkAdvice
{
    private const int MaxPairs = 20_000_000;

    /// <summary>The nearest shot and station of a network, by their positions or else by any pick between them.</summary>
    public static (TermSite Shot, TermSite Station, double DistanceKm)? ClosestPair(Subnetwork part, IReadOnlyList<Pick> picks, Survey? survey)
    {
        var byKey = part.Sites.DistinctBy(site => site.Key).ToDictionary(site => site.Key);
        (TermSite Shot, TermSite Station, double DistanceKm)? best = null;
        void Consider(TermSite shot, TermSite station, double distanceKm)
        {
            // A tie within one side only joins two parts, and leaves the constant as free as before.
            if (shot.Side == station.Side)
            {
                return;
            }

            if (best is not var (bestShot, bestStation, bestKm) || distanceKm < bestKm - 1e-9
                || (distanceKm < bestKm + 1e-9 && Math.Min(shot.Picks, station.Picks) > Math.Min(bestShot.Picks, bestStation.Picks)))
            {
                best = (shot, station, distanceKm);
            }
        }

        foreach (var pick in survey?.Picks ?? picks)
        {
            if (!(pick.RangeKm > best?.DistanceKm) && byKey.TryGetValue(new(pick.Shot, SiteKind.Shot), out var shot) && byKey.TryGetValue(new(pick.Station, SiteKind.Station), out var station))
            {
                Consider(shot, station, pick.RangeKm);
            }
        }

        var located = byKey.Values.Select(site => (Site: site, Point: survey?.FindSite(site.Key.Id, site.Key.Kind) is { } found ? survey.Map.Locate(found) : null))
            .Where(entry => entry.Point is not null).ToLookup(entry => entry.Site.Key.Kind);
        var stations = located[SiteKind.Station].ToList();
        foreach (var shot in located[SiteKind.Shot].Take(MaxPairs / Math.Max(stations.Count, 1)))
        {
            stations.ForEach(station => Consider(shot.Site, station.Site, shot.Point!.Value.DistanceKm(station.Point!.Value)));
        }

        return best;
    }

    public static string Untied(TermNetwork network, IReadOnlyList<Pick> picks, TimeTermOptions options)
    {
        var floating = network.Subnetworks.Where(part => part.IsFloating).ToList();
        if (options.SplitAzimuthDeg is not null)
        {
            return $"The directional terms are undetermined (rank {network.TermCount - floating.Count} of {network.TermCount}): a constant can be added to the terms facing one way and taken from "
                + "those facing the other, and along a straight line that can absorb the velocity too. Leave unsplit at least two well-separated sites that are observed from both sides "
                + "or tied (--unsplit SITE), or fix the velocity and leave one.";
        }

        var cures = floating.Take(4).Select(part => ClosestPair(part, picks, options.Survey) is var (shot, station, distanceKm)
            ? $"--tie {shot.Key.Id}={station.Key.Id} ({distanceKm:0.###} km apart)"
            : $"--fix {part.Sites[0].Key.Id}=SECONDS");
        var subject = network.Subnetworks.Count == 1
            ? "The network is untied"
            : $"{Disconnected(network)} {(floating.Count == 1 ? $"The one with {Names(floating[0])} is" : $"{floating.Count} of them are")} untied";
        return $"{subject}: any constant can be added to its shots' terms and taken from its stations'. Tie the closest shot and station, {Prose.List(cures)}; "
            + "or fix a term known from elsewhere (--fix SITE=SECONDS); or accept equal mean terms, with wider errors (--balance). "
            + "A shot fired at a station would settle it.";
    }

    public static string Disconnected(TermNetwork network) =>
        $"The picks form {network.Subnetworks.Count} disconnected networks ({string.Join("; ", network.Subnetworks.Take(4).Select(Names))}{(network.Subnetworks.Count > 4 ? "; …" : "")}), "
        + $"which a pick from shot {Member(network.Subnetworks[0], SiteKind.Shot)} at station {Member(network.Subnetworks[1], SiteKind.Station)} would begin to join.";

    public static string Unreversed(IReadOnlyList<Pick> picks) =>
        $"The velocity is undetermined because the network is unreversed: the terms can absorb any change in it, as a dip would. {ReversingShot(picks)}, or fix the velocity (--velocity V).";

    public static string Dictated(IReadOnlyList<Pick> picks, double dataShare) =>
        $"The velocity is dictated by the ties and fixed terms: the picks alone give {100 * dataShare:0} % of its weight, because the network is hardly reversed. "
        + $"It is only as good as those constraints, and its error does not include theirs. {ReversingShot(picks)}.";

    private static string ReversingShot(IReadOnlyList<Pick> picks)
    {
        var longest = picks.MaxBy(pick => pick.RangeKm)!;
        return picks.DistinctBy(pick => pick.Station).Count() == 1
            ? $"Record the same shots at a station beyond {longest.Shot}, on the side away from {longest.Station}"
            : $"Record a shot fired beyond {longest.Station}, on the side away from {longest.Shot}, at two or more of the same stations";
    }

    private static string Names(Subnetwork part) => Prose.List(part.Sites.OrderByDescending(site => site.Picks).Select(site => site.Key.Id).Distinct(), 3);

    private static string Member(Subnetwork part, SiteKind kind) => part.Sites.Where(site => site.Key.Kind == kind).MaxBy(site => site.Picks)!.Key.Id;
}
