using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>
/// Ties each untied network at its closest shot and station. Where shots were fired at three or more of its stations,
/// all those are tied: that reverses paths which a single tie would leave one-sided.
/// </summary>
internal sealed class AutomaticTies
{
    // As fractions of the phase's median range: how far apart the closest pair may be, and a pair that counts as one place.
    private const double Reach = 0.1, SamePlace = 0.025;
    private const int LeastMany = 3;

    private readonly List<(Subnetwork Part, List<(SiteKey Shot, SiteKey Station, double DistanceKm)> Pairs)> floating;
    private readonly DisplayUnits units;
    private readonly double reachKm;
    private readonly bool isDisconnected;

    public AutomaticTies(IReadOnlyList<Pick> picks, TimeTermOptions options, Survey survey)
    {
        var network = new TermNetwork(picks, options, []);
        var medianKm = Statistics.Median(picks.Select(pick => pick.RangeKm));
        (units, reachKm, isDisconnected) = (new(survey.IsNearSurface), Reach * medianKm, network.Subnetworks.Count > 1);
        floating = [.. network.Subnetworks.Where(part => part.IsFloating).Select(part => (part,
            Coincident(part, survey, SamePlace * medianKm) is { Count: >= LeastMany } many ? many
            : NetworkAdvice.ClosestPair(part, picks, survey) is var (shot, station, distanceKm) && distanceKm <= reachKm ? [(shot.Key, station.Key, distanceKm)]
            : []))];
    }

    public IReadOnlyList<(SiteKey, SiteKey)> Pairs => [.. floating.SelectMany(entry => entry.Pairs).Select(pair => (pair.Shot, pair.Station))];

    public bool AreMany => floating.Exists(entry => entry.Pairs.Count >= LeastMany);

    /// <summary>Two sites differ more the farther apart they are, and half of their difference shifts every term.</summary>
    public Dictionary<SiteKey, double> ErrorsS(TimeTermSolution solution)
    {
        var spreadS = Statistics.StandardDeviation([.. solution.Terms.Select(term => term.TermS.Value)]);
        return floating.Where(entry => entry.Pairs.Count > 0)
            .Select(entry => (entry.Part.Sites, ErrorS: spreadS * Math.Sqrt(entry.Pairs.Average(pair => pair.DistanceKm) / reachKm / 2 / entry.Pairs.Count)))
            .SelectMany(entry => entry.Sites.Select(site => (site.Key, entry.ErrorS))).ToDictionary();
    }

    public void Describe(string phase, Notes notes)
    {
        var pairs = floating.SelectMany(entry => entry.Pairs).Select(pair => $"{pair.Shot.Id}={pair.Station.Id} ({units.Length(pair.DistanceKm)} {units.LengthUnit} apart)").ToList();
        if (pairs.Count > 0)
        {
            notes.Assume(
                $"{phase}: {(AreMany ? "each station and the shot beside it" : "the closest shot and station")} have the same delay: {Prose.List(pairs, 4)}.",
                $"--tie SHOT=STATION or --fix {phase}:SITE=SECONDS");
        }

        if (floating.Count(entry => entry.Pairs.Count == 0) is > 0 and var untied)
        {
            notes.Assume(
                $"{phase}: no shot is near a station{(isDisconnected ? $" in {Prose.Count(untied, "separate network")}" : "")}, so shots and stations have equal mean delays. The errors are widened for it.",
                $"--fix {phase}:SITE=SECONDS or --tie SHOT=STATION");
        }
    }

    // Each site of the scarcer kind with its nearest of the other, which is used only once.
    private static List<(SiteKey Shot, SiteKey Station, double DistanceKm)> Coincident(Subnetwork part, Survey survey, double withinKm)
    {
        var kinds = part.Sites.Select(site => (site.Key, Point: survey.FindSite(site.Key.Id, site.Key.Kind) is { } found ? survey.Map.Locate(found) : null))
            .Where(site => site.Point is not null).GroupBy(site => site.Key.Kind).Select(kind => kind.ToArray()).OrderBy(kind => kind.Length).ToList();
        return kinds.Count < 2 ? [] : [.. kinds[0]
            .Select(one => kinds[1].Select(other => (One: one.Key, Other: other.Key, DistanceKm: one.Point!.Value.DistanceKm(other.Point!.Value))).MinBy(pair => pair.DistanceKm))
            .Where(pair => pair.DistanceKm <= withinKm).OrderBy(pair => pair.DistanceKm).DistinctBy(pair => pair.Other)
            .Select(pair => pair.One.Kind == SiteKind.Shot ? (pair.One, pair.Other, pair.DistanceKm) : (pair.Other, pair.One, pair.DistanceKm))];
    }
}
