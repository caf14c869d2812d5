using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Checking;

/// <summary>Finds shots that were fired where a station stood.</summary>
internal static class SharedPlaces
{
    /// <summary>For each such shot, the station: the nearest within the distance, or one tied to it, or its namesake if either has no position.</summary>
    public static Dictionary<string, string> StationsAtShots(Survey survey, double withinKm)
    {
        var cellKm = withinKm > 0 ? withinKm : 1e-6;
        (long, long) Cell(MapPoint point, int east = 0, int north = 0) => ((long)Math.Floor(point.EastKm / cellKm) + east, (long)Math.Floor(point.NorthKm / cellKm) + north);
        var stations = survey.Picks.DistinctBy(pick => pick.Station).ToDictionary(pick => pick.Station, pick => survey.Map.Locate(survey.StationOf(pick)));
        var cells = stations.Where(station => station.Value is not null).DistinctBy(station => station.Value).ToLookup(station => Cell(station.Value!.Value));
        var ties = survey.Settings.Ties.SelectMany(tie => new[] { tie, (tie.B, tie.A) }).ToLookup(tie => tie.Item1, tie => tie.Item2);
        var found = new Dictionary<string, string>();
        foreach (var shot in survey.Picks.DistinctBy(pick => pick.Shot).Select(survey.ShotOf))
        {
            var place = survey.Map.Locate(shot);
            var nearest = place is not { } point ? null : Enumerable.Range(0, 9).SelectMany(k => cells[Cell(point, k % 3 - 1, k / 3 - 1)])
                .Select(station => (Id: station.Key, DistanceKm: station.Value!.Value.DistanceKm(point))).Where(station => station.DistanceKm <= cellKm)
                .OrderBy(station => station.DistanceKm).FirstOrDefault().Id;
            var isNamesake = stations.TryGetValue(shot.Id, out var namesake) && (place is null || namesake is null);
            if ((nearest ?? ties[shot.Id].FirstOrDefault(stations.ContainsKey) ?? (isNamesake ? shot.Id : null)) is { } station)
            {
                found[shot.Id] = station;
            }
        }

        return found;
    }
}
