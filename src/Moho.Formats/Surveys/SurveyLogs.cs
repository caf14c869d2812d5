using System.Globalization;
using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>Columns and tables that only some commands need: the ship's log, clock comparisons, sediment and time terms.</summary>
internal static class SurveyLogs
{
    private static readonly Units Speed = new(("kn kt kts knots", 1.852 / 3600), ("ms mps", 1e-3), ("kmh kph", 1 / 3600.0));
    private static readonly Column FiredAt = new("shot_time", null, "firing_time origin_time fired_at");
    private static readonly Column ShipDistance = new("ship_distance_m", Units.Length, "ship_offset");
    private static readonly Column ShipSpeed = new("ship_speed_kn", Speed);
    private static readonly Column Fuse = new("fuse_s", Units.Time, "fuse_time burn_time");
    private static readonly Column EchoLag = new("echo_lag_s", Units.Time, "echo echo_delay");
    private static readonly Column Sediment = new("sediment_m", Units.Length, "sediment_thickness");
    private static readonly Column ComparedAt = new("time", null, "date_time date at utc") { IsRequired = true };
    private static readonly Column ClockError = new("error_s", Units.Time, "clock_error drift skew") { IsRequired = true };
    private static readonly Column Term = new("term_s", Units.Time, "time_term delay") { IsRequired = true };
    private static readonly Column Kind = new("kind");
    private static readonly Column Phase = new("phase");

    private static readonly string[] TimeForms =
    [
        .. from date in new[] { "yyyy-M-d", "d.M.yyyy", "d MMM yyyy", "d-MMM-yyyy" }
           from clock in new[] { "'T'H:mm:ss.FFFFFFFK", " H:mm:ss.FFFFFFFK", "'T'H:mmK", " H:mmK", "" }
           select date + clock,
    ];

    /// <summary>The ship's log, from the sites table.</summary>
    public static Dictionary<string, ShotLog> ReadShots(string? sitesPath, bool needsTimes = true) => ReadBySite(sitesPath, [FiredAt, ShipDistance, ShipSpeed, Fuse, EchoLag], (table, row) =>
    {
        var log = new ShotLog
        {
            FiredAt = needsTimes ? Time(table, row, FiredAt) : null,
            ShipDistanceKm = Size(table, row, ShipDistance) ?? Size(table, row, ShipSpeed) * Size(table, row, Fuse),
            FuseS = Size(table, row, Fuse),
            EchoLagS = Size(table, row, EchoLag),
        };
        return log == new ShotLog() ? [] : new[] { log };
    });

    /// <summary>Sediment thicknesses, from the sites table or one like it.</summary>
    public static Dictionary<string, double> ReadSediment(string? path) => ReadBySite(path, [Sediment], (table, row) => Size(table, row, Sediment) is { } km ? new[] { km } : []);

    public static List<(string Station, DateTime At, double ErrorS)> ReadClocks(string path)
    {
        var table = Table.Read(path, SiteTable.Id, ComparedAt, ClockError);
        return [.. Enumerable.Range(0, table.RowCount).Select(row =>
            (table.RequiredText(row, SiteTable.Id), Time(table, row, ComparedAt) ?? throw table.Error(row, "the time is empty. Fill it in, or remove the row."), table.RequiredNumber(row, ClockError)))];
    }

    /// <summary>Shots' time terms, as timeterms writes them. The phase is null where the table gives none.</summary>
    public static ILookup<string, (string? Phase, double TermS)> ReadShotTerms(string path)
    {
        var table = Table.Read(path, SiteTable.Id, Term, Kind, Phase);
        return Enumerable.Range(0, table.RowCount).OrderBy(row => string.Equals(table.Text(row, Kind), "station", StringComparison.OrdinalIgnoreCase))
            .ToLookup(row => table.RequiredText(row, SiteTable.Id), row => (table.Text(row, Phase), table.RequiredNumber(row, Term)), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>A column of times in a picks table, in seconds, by line of the file. Empty cells are left out.</summary>
    public static Dictionary<int, double> ReadPickColumn(string picksPath, string heading)
    {
        var column = new Column(heading, Units.Time) { IsRequired = true };
        var table = Table.Read(picksPath, column);
        return Enumerable.Range(0, table.RowCount).Where(row => table.Number(row, column) is not null).ToDictionary(table.Line, row => table.RequiredNumber(row, column));
    }

    private static Dictionary<string, T> ReadBySite<T>(string? path, Column[] columns, Func<Table, int, T[]> read)
    {
        var found = new Dictionary<string, T>();
        var table = path is null ? null : Table.ReadSheet(path, SiteTable.SheetName, [SiteTable.Id, .. columns]);
        for (var row = 0; row < table?.RowCount; row++)
        {
            if (read(table, row) is [var value])
            {
                found.TryAdd(table.RequiredText(row, SiteTable.Id), value);
            }
        }

        return found;
    }

    private static double? Size(Table table, int row, Column column) =>
        table.Number(row, column) is var size && size < 0 ? throw table.Error(row, $"{column.Heading} cannot be negative. Leave it empty if unknown.") : size;

    // 01/02/1979 is not read, since it is a different day on each side of the Atlantic.
    private static DateTime? Time(Table table, int row, Column column) => table.Text(row, column) is not { } text || NumberText.IsBlank(text) ? null
        : DateTime.TryParseExact(text.Replace('/', '-').Replace(',', '.'), TimeForms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out var time) ? time
        : throw table.Error(row, $"'{text}' in {column.Heading} is not a date and time with the year first. Write it as 1979-11-12T15:32:05.79.");
}
