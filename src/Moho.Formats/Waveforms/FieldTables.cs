using System.Globalization;
using System.Text;
using Moho.Formats.Files;
using Moho.Formats.Tables;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>The small tables that go with recordings: shot times, clock checks, topography and calculated times.</summary>
internal static class FieldTables
{
    private static readonly Column Shot = new("shot", null, "id shot_id shot_number name site ffid") { IsRequired = true };
    private static readonly Column Time = new("time", null, "shot_time origin_time utc time_utc datetime timestamp") { IsRequired = true };
    private static readonly Column Date = new("date");
    private static readonly Column Station = new("station", null, "id station_id recorder site name");
    private static readonly Column Error = new("error_s", Units.Time, "clock_error drift skew") { IsRequired = true };
    private static readonly Column X = new("x_m", Units.Length, "position chainage distance") { IsRequired = true };
    private static readonly Column Elevation = new("elevation_m", Units.Length, "elev height altitude z") { IsRequired = true };
    private static readonly Column Phase = new("phase");
    private static readonly Column Calculated = new("computed_s", Units.Time, "calculated calculated_time predicted model_time time") { IsRequired = true };

    /// <summary>A model's times from shots to stations, as picks with no range.</summary>
    public static List<Pick> ReadCalculatedTimes(string path)
    {
        var table = Table.Read(path, Shot, Station, Phase, Calculated);
        return [.. Enumerable.Range(0, table.RowCount).Select(row =>
            new Pick(table.RequiredText(row, Shot), table.RequiredText(row, Station), table.Number(row, Calculated) ?? double.NaN, double.NaN) { Phase = table.Text(row, Phase) })];
    }

    public static List<(string Shot, DateTime Time)> ReadShotTimes(string path)
    {
        var table = Table.Read(path, Shot, Time, Date);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => (table.RequiredText(row, Shot), TimeIn(table, row)))];
    }

    public static List<ClockCheck> ReadClocks(string path)
    {
        var table = Table.Read(path, Station, Time, Date, Error);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => new ClockCheck(table.Text(row, Station), TimeIn(table, row), table.RequiredNumber(row, Error)))];
    }

    /// <summary>Elevation against position, both in km. Two bare columns of numbers are taken as metres.</summary>
    public static Func<double, double> ReadTopography(string path)
    {
        var bytes = InputFile.ReadBytes(path);
        if (Path.GetExtension(path).ToLowerInvariant() is not (".xlsx" or ".xls") && InputFile.Decode(bytes, path).Trim() is var text && !text.Any(char.IsLetter))
        {
            var separator = ";\t ,".FirstOrDefault(text.Split('\n')[0].Replace(", ", ",", StringComparison.Ordinal).Contains, ',');
            bytes = Encoding.UTF8.GetBytes($"x_m{separator}elevation_m\n{text}");
        }

        var table = Table.Parse(bytes, path, X, Elevation);
        var points = Enumerable.Range(0, table.RowCount).Select(row => (X: table.RequiredNumber(row, X), Z: table.RequiredNumber(row, Elevation))).OrderBy(p => p.X).DistinctBy(p => p.X).ToList();
        var (positions, heights) = (points.ConvertAll(point => point.X), points.ConvertAll(point => point.Z));
        return points.Count > 0 && heights.TrueForAll(km => km is > -12 and < 9)
            ? xKm => Interpolation.Linear(positions, heights, xKm)
            : throw new InputException("give rows of x_m and elevation_m, with elevations between -12,000 and 9,000 m.", path);
    }

    /// <summary>Year first, since 03/04 means two different days; UTC unless a zone is given.</summary>
    public static DateTime? ParseTime(string text)
    {
        var isYearFirst = text.Length >= 15 && text[..4].All(char.IsAsciiDigit) && text.Contains(':', StringComparison.Ordinal);
        var styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return isYearFirst && DateTime.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, styles, out var time) ? time : null;
    }

    private static DateTime TimeIn(Table table, int row)
    {
        var text = $"{table.Text(row, Date)} {table.RequiredText(row, Time)}".Trim();
        return ParseTime(text) ?? throw table.Error(row, $"'{text}' is not a date and time. Write it year first, as 2024-05-17T09:30:00.125.");
    }
}
