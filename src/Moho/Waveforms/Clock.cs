using System.Globalization;

namespace Moho.Waveforms;

/// <summary>Clock times from headers, which may hold anything.</summary>
internal static class Clock
{
    /// <summary>Null when the sum is no date.</summary>
    public static DateTime? Add(DateTime? time, double seconds) =>
        time is { } known && Math.Abs(seconds) < 1e11 && known.Ticks + (long)Math.Round(seconds * TimeSpan.TicksPerSecond) is var ticks && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? new DateTime(ticks, known.Kind)
            : null;

    /// <summary>Null for an unset or impossible date. Two-digit years run from 1950 to 2049.</summary>
    public static DateTime? FromDayOfYear(int year, int day, int hour, int minute, double second)
    {
        if (year is < 1 or > 9000 || day is < 1 or > 366 || hour is < 0 or > 24 || minute is < 0 or > 60 || second is not (>= 0 and < 62))
        {
            return null;
        }

        var fullYear = year < 50 ? year + 2000 : year < 100 ? year + 1900 : year;
        return Add(new DateTime(fullYear, 1, 1, 0, 0, 0, DateTimeKind.Utc).Add(new TimeSpan(day - 1, hour, minute, 0)), second);
    }

    /// <summary>ISO 8601, with Z unless the zone is unknown.</summary>
    public static string Text(DateTime time) => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture);
}
