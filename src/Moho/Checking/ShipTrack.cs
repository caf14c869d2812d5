using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Checking;

/// <summary>Tests each shot's fix against the track of the shots around it (after Smith 1974).</summary>
internal static class ShipTrack
{
    private const double KmPerNauticalMile = 1.852, FastestKnots = 30;

    /// <summary>Shots follow their firing times where all of a line's have one, and otherwise the order of the table.</summary>
    public static IEnumerable<CheckFinding> BadFixes(Survey survey, IReadOnlyDictionary<string, ShotLog> logs)
    {
        var shots = survey.Sites.Where(site => site.Kind == SiteKind.Shot).Select(site => (Site: site, Place: survey.Map.Locate(site), logs.GetValueOrDefault(site.Id)?.FiredAt));
        foreach (var line in shots.Where(shot => shot.Place is not null).GroupBy(shot => shot.Site.Line).Where(line => line.Any(shot => shot.Site.WaterDepthKm > 0 || shot.FiredAt is not null)))
        {
            var isTimed = line.All(shot => shot.FiredAt is not null);
            Fix[] track = [.. line.Select((shot, i) => new Fix(shot.Site, shot.Place!.Value, isTimed ? (shot.FiredAt!.Value - DateTime.UnixEpoch).TotalHours : i)).OrderBy(fix => fix.Hours)];
            for (var i = 1; i + 1 < track.Length; i++)
            {
                if ((isTimed ? BySpeed(track, i) : ByCourse(track, i)) is { } problem)
                {
                    yield return new(Severity.Warning, "ship-fix", problem, "Check the fix, and its firing time or place in the table. A tidal stream can look the same.", Site: track[i].Site);
                }
            }
        }
    }

    private static double Knots(Fix from, Fix to) => from.Place.DistanceKm(to.Place) / KmPerNauticalMile / (to.Hours - from.Hours);

    /// <summary>Where the ship kept a steady speed past a shot, the shot should lie where that speed puts it.</summary>
    private static string? BySpeed(Fix[] track, int i)
    {
        var (before, shot, after) = (track[i - 1], track[i], track[i + 1]);
        double arriving = Knots(before, shot), leaving = Knots(shot, after), passing = Knots(before, after);
        double[] around = [.. new[] { i - 2, i + 1 }.Where(leg => leg >= 0 && leg + 1 < track.Length).Select(leg => Knots(track[leg], track[leg + 1]))];
        var isSteady = around.Length > 0 && around.All(speed => Math.Abs(speed / passing - 1) < 0.2);
        var isUneven = Math.Min(Math.Abs(arriving / passing - 1), Math.Abs(leaving / passing - 1)) > 0.3;
        return (isSteady && isUneven) || (shot.Site.WaterDepthKm > 0 && Math.Min(arriving, leaving) > FastestKnots && passing < FastestKnots)
            ? $"The ship made {arriving:0.0} knots to {shot.Site.Id} and {leaving:0.0} from it, against {passing:0.0} over both legs."
            : null;
    }

    /// <summary>With no times, a shot is suspect if the line runs straight without it and makes a detour to reach it.</summary>
    private static string? ByCourse(Fix[] track, int i)
    {
        double Leg(int from, int to) => track[from].Place.DistanceKm(track[to].Place);
        int first = Math.Max(0, i - 2), last = Math.Min(track.Length - 1, i + 2);
        var directKm = Leg(i - 1, i + 1);
        var isStraight = last - first > 2 && Leg(first, i - 1) + directKm + Leg(i + 1, last) < 1.05 * Leg(first, last);
        var detourKm = Leg(i - 1, i) + Leg(i, i + 1) - directKm;
        return isStraight && detourKm > 0.25 * Leg(first, last)
            ? $"{track[i].Site.Id} lies off the track from {track[i - 1].Site.Id} to {track[i + 1].Site.Id}, adding {detourKm:G3} km to a leg of {directKm:G3} km."
            : null;
    }

    private sealed record Fix(Site Site, MapPoint Place, double Hours);
}
