using Moho.Arrays;
using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Formats.Arrays;

/// <summary>Events read from a table of onsets, with the sites they were placed by, if any.</summary>
public sealed record OnsetTable(IReadOnlyList<ArrayEvent> Events, ArraySites? Sites, IReadOnlyList<Warning> Warnings)
{
    private static readonly Column Station = new("station", null, "sensor pit receiver geophone station_id sta id site trace") { IsRequired = true };
    private static readonly Column Time = new("time_s", Units.Time, "onset onset_time arrival_time arrival pick t");
    private static readonly Column Event = new("event", null, "event_id shot");
    private static readonly Column Source = new("source", null, "quarry");
    private static readonly Column Phase = new("phase");
    private static readonly Column Range = new("range_km", Units.Length, "distance offset");
    private static readonly Column Azimuth = new("back_azimuth_deg", Units.Angle, "baz");
    private static readonly Column SMinusP = new("s_minus_p_s", Units.Time, "sp_time sp");
    private static readonly Column Uncertainty = new("uncertainty_s", Units.Time, "error sigma");
    private static readonly Column Use = new("use", null, "used include");
    private static readonly Column X = new("x_km", Units.Length, "east");
    private static readonly Column Y = new("y_km", Units.Length, "north");
    private static readonly Column Easting = new("easting_m", Units.Length);
    private static readonly Column Northing = new("northing_m", Units.Length);
    private static readonly Column Height = new("elevation_m", Units.Length, "height");

    /// <summary>Reads a row for each station and event. Positions come from the sites table, or else from columns of this one.</summary>
    /// <param name="referenceId">The site from which ranges are measured; by default the stations' centre.</param>
    public static OnsetTable Read(string path, string? sitesPath = null, string? referenceId = null)
    {
        var (table, time) = Open(path);
        var rows = Enumerable.Range(0, table.RowCount).Where(row => table.Flag(row, Use) != false && table.Number(row, time) is not null).ToList();
        if (rows.Count == 0)
        {
            throw new InputException("there are no onset times under the header.", path);
        }

        var sourceNames = rows.Select(row => table.Text(row, Source) ?? table.Text(row, Event)).OfType<string>().ToHashSet();
        var sites = sitesPath is not null ? ArraySites.Read(sitesPath, referenceId, sourceNames) : OwnSites(table, rows, referenceId);
        var sensors = sites?.Sensors.ToDictionary(sensor => sensor.Id, StringComparer.OrdinalIgnoreCase);
        Sensor SensorOf(int row) => sensors is null ? new(table.RequiredText(row, Station), 0, 0)
            : sensors.GetValueOrDefault(table.RequiredText(row, Station))
                ?? throw table.Error(row, $"station '{table.Text(row, Station)}' has no position. Add it to the sites, or remove the row.");

        var events = rows.GroupBy(row => (Name: table.Text(row, Event) ?? table.Text(row, Source), Source: table.Text(row, Source), Phase: table.Text(row, Phase)))
            .Select(group => ReadEvent(table, time, [.. group], SensorOf) with
            {
                Name = group.Key.Name ?? group.Key.Phase ?? "onsets",
                Source = group.Key.Source,
                Phase = group.Key.Phase,
                SourcePosition = (group.Key.Source ?? group.Key.Name) is { } source ? sites?.PositionOf(source) : null,
            });
        return new([.. events], sites, [.. table.Warnings, .. sites?.Warnings ?? []]);
    }

    // People name the column for what they have done to it, as in corrected_onset_s.
    private static (Table Table, Column Time) Open(string path)
    {
        Table With(Column time) => Table.Read(path, Station, time, Event, Source, Phase, Range, Azimuth, SMinusP, Uncertainty, Use, X, Y, Easting, Northing, Height);
        var table = With(Time);
        if (table.Has(Time))
        {
            return (table, Time);
        }

        var named = Enumerable.Range(0, Math.Min(table.RowCount, 100)).SelectMany(row => table.Extra(row).Keys)
            .Distinct().Select(Column.Normalise).Where(name => name.Contains("onset", StringComparison.Ordinal)).ToList();
        var own = named is [var only] ? new Column("time_s", Units.Time, only[..(only.LastIndexOf("onset", StringComparison.Ordinal) + "onset".Length)]) : Time;
        return With(own) is var again && again.Has(own)
            ? (again, own)
            : throw new InputException("no column is headed time_s. Give that heading to the onset times.", path, 1);
    }

    private static ArraySites? OwnSites(Table table, List<int> rows, string? referenceId)
    {
        var (east, north) = table.Has(Easting) ? (Easting, Northing) : (X, Y);
        if (!table.Has(east))
        {
            return table.Has(Range)
                ? null
                : throw new InputException("the stations' positions are missing. Give a sites table, or add x_km and y_km, or range_km.", table.Path);
        }

        var sites = new Dictionary<string, Site>(StringComparer.OrdinalIgnoreCase);
        foreach (var row in rows)
        {
            Site site = new(table.RequiredText(row, Station), SiteKind.Station)
            {
                EastingKm = Within(table, row, east, -1e5, 1e5) ?? table.RequiredNumber(row, east),
                NorthingKm = table.Has(north) ? Within(table, row, north, -1e5, 1e5) ?? table.RequiredNumber(row, north) : 0,
                ElevationKm = Within(table, row, Height, -12, 9),
            };
            if (!sites.TryAdd(site.Id, site) && (sites[site.Id].EastingKm, sites[site.Id].NorthingKm) != (site.EastingKm, site.NorthingKm))
            {
                throw table.Error(row, $"station '{site.Id}' has another position in an earlier row. Correct or rename it.");
            }
        }

        return new([.. sites.Values.Select(site => (site, new Sensor("", 0, 0)))], referenceId, table.Path, []);
    }

    private static ArrayEvent ReadEvent(Table table, Column time, List<int> rows, Func<int, Sensor> sensorOf)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var onsets = rows.ConvertAll(row => !seen.Add(sensorOf(row).Id)
            ? throw table.Error(row, $"station '{sensorOf(row).Id}' has two onsets for one event. Tell them apart with a column 'event' or 'phase'.")
            : new SensorOnset(sensorOf(row), Within(table, row, time, -1e10, 1e10)!.Value)
            {
                RangeKm = Within(table, row, Range, -40_100, 40_100) is { } range ? Math.Abs(range) : null,
                UncertaintyS = Within(table, row, Uncertainty, 0, 1e3),
            });
        double? First(Column column, double min, double max) => rows.Select(row => Within(table, row, column, min, max)).FirstOrDefault(value => value is not null);
        return new("", onsets) { BackAzimuthDeg = First(Azimuth, -360, 360), SMinusPS = First(SMinusP, 0, 1e3) };
    }

    private static double? Within(Table table, int row, Column column, double min, double max) =>
        table.Number(row, column) is var value && (value < min || value > max)
        ? throw table.Error(row, $"{column.Heading} is out of range. Check the value, and the unit in the heading.")
        : value;
}
