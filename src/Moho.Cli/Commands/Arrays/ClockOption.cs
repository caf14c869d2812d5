using System.Globalization;

namespace Moho.Cli.Commands.Arrays;

/// <summary>Clock times on the command line.</summary>
internal static class ClockOption
{
    /// <summary>ISO 8601, in UTC unless a zone is given. A time of day alone is allowed if there is a day to put it on.</summary>
    public static DateTime Parse(string text, DateTime? day = null)
    {
        var styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (day is { } first && TimeOnly.TryParseExact(text, ["H:mm:ss.FFFFFFF", "H:mm"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time))
        {
            return first.Date + time.ToTimeSpan() is var sameDay && sameDay < first.AddHours(-12) ? sameDay.AddDays(1) : sameDay;
        }

        // Only a leading year leaves no doubt which number is the month.
        return text is [>= '0' and <= '9', _, _, _, '-', ..] && DateTime.TryParse(text, CultureInfo.InvariantCulture, styles, out var parsed)
            ? parsed
            : throw new InputException($"'{text}' is not a time. Write it as 2012-08-14T03:07:49.5.");
    }
}
