using Moho.Numerics;

namespace Moho.Surveys;

/// <summary>Corrections to the clocks, which are the same for every phase. Each is null when there are no data for it.</summary>
internal static class TimingCorrections
{
    /// <summary>The shot was fired before the ship heard it, by the slant distance over the speed of sound.</summary>
    public static Func<Pick, double>? ShotInstant(Survey survey, CorrectionOptions options, List<Warning> warnings)
    {
        var shots = survey.Picks.DistinctBy(pick => pick.Shot).Select(survey.ShotOf).ToList();
        var lags = shots.Where(shot => options.Shots.GetValueOrDefault(shot.Id)?.ShipDistanceKm is not null)
            .ToDictionary(shot => shot.Id, shot => double.Hypot(options.Shots[shot.Id].ShipDistanceKm!.Value, shot.ShotDepthKm ?? 0) / options.WaterKmS);
        if (lags.Count > 0 && shots.Where(shot => !lags.ContainsKey(shot.Id)).Select(shot => shot.Id).ToList() is { Count: > 0 } missing)
        {
            warnings.Add(new("not-corrected", $"The shot instant of {Prose.List(missing)} is unchanged, since the ship's distance is not given."));
        }

        return lags.Count == 0 ? null : pick => lags.GetValueOrDefault(pick.Shot);
    }

    /// <summary>Each recorder's error, interpolated to the time of the shot, is taken off.</summary>
    public static Func<Pick, double>? ClockDrift(Survey survey, CorrectionOptions options, List<Warning> warnings)
    {
        static double Seconds(DateTime time) => (time - DateTime.UnixEpoch).TotalSeconds;
        var curves = options.Clocks.OrderBy(clock => clock.At).GroupBy(clock => clock.Station, StringComparer.OrdinalIgnoreCase).ToDictionary(
            station => station.Key, station => (At: station.Select(clock => Seconds(clock.At)).ToArray(), ErrorS: station.Select(clock => clock.ErrorS).ToArray()), StringComparer.OrdinalIgnoreCase);
        double? FiredAt(Pick pick) => options.Shots.GetValueOrDefault(pick.Shot)?.FiredAt is { } time ? Seconds(time) : null;
        var timed = survey.Picks.Where(pick => curves.ContainsKey(pick.Station)).ToList();
        if (timed.Find(pick => FiredAt(pick) is null && curves[pick.Station].At.Length > 1) is { } undated)
        {
            throw new InputException($"Clock drift needs the date and time of each shot, and {undated.Shot} has none. Add a shot_time column to sites.csv.");
        }

        if (curves.Keys.Except(timed.Select(pick => pick.Station), StringComparer.OrdinalIgnoreCase).ToList() is { Count: > 0 } strangers)
        {
            warnings.Add(new("unknown-site", $"The clock table lists {Prose.List(strangers)}, which recorded no pick. Check the spelling."));
        }

        if (timed.Where(pick => FiredAt(pick) < curves[pick.Station].At[0] || FiredAt(pick) > curves[pick.Station].At[^1]).Select(pick => pick.Station).Distinct().ToList() is { Count: > 0 } beyond)
        {
            warnings.Add(new("clock-held", $"At {Prose.List(beyond)} some shots fall outside the clock comparisons, and take the nearest one's error."));
        }

        return timed.Count == 0 ? null : pick => curves.TryGetValue(pick.Station, out var curve) ? -Interpolation.Linear(curve.At, curve.ErrorS, FiredAt(pick) ?? 0) : 0;
    }
}
