using Moho.Arrays;
using Moho.Formats.Surveys;
using Moho.Formats.Tables;
using Moho.Geodesy;
using Moho.Surveys;

namespace Moho.Formats.Arrays;

/// <summary>An array's sensors and any sources, on a map centred on the array's reference point.</summary>
public sealed class ArraySites
{
    private static readonly Column Arm = new("arm", null, "group line");
    private static readonly Column Delay = new("delay_s", Units.Time, "site_delay static");
    private static readonly Column Polarity = new("polarity", null, "gain");

    private readonly Dictionary<string, Site> sites = new(StringComparer.OrdinalIgnoreCase);
    private readonly SiteMap map;
    private readonly MapPoint reference;

    internal ArraySites(List<(Site Site, Sensor Settings)> rows, string? referenceId, string path, List<Warning> warnings)
    {
        rows.ForEach(row => sites.TryAdd(row.Site.Id, row.Site));
        var stations = rows.Where(row => row.Site.Kind == SiteKind.Station).DistinctBy(row => row.Site.Id, StringComparer.OrdinalIgnoreCase).ToList();
        map = new([.. stations.Select(row => row.Site)], Ellipsoid.Wgs84);
        var placed = stations.FindAll(row => map.Locate(row.Site) is not null);
        if (placed.Count == 0)
        {
            throw new InputException("no station has a position. Give latitude and longitude, or x_km east and y_km north.", path);
        }

        if (placed.Count < stations.Count)
        {
            warnings.Add(new("no-position", $"Left out for having no position: {Prose.List(stations.Except(placed).Select(row => row.Site.Id))}."));
        }

        reference = referenceId is null
            ? new(placed.Average(row => map.Locate(row.Site)!.Value.EastKm), placed.Average(row => map.Locate(row.Site)!.Value.NorthKm))
            : PositionOf(referenceId) ?? throw new InputException($"there is no site '{referenceId}' with a position, to be the reference point.", path);

        // Only differences of height matter, and a sensor of unknown height is best left uncorrected.
        var datumKm = placed.Average(row => row.Site.ElevationKm);
        Sensors = [.. placed.Select(row => (row, At: PositionOf(row.Site.Id)!.Value)).Select(p =>
            p.row.Settings with { Id = p.row.Site.Id, EastKm = p.At.EastKm, NorthKm = p.At.NorthKm, HeightKm = p.row.Site.ElevationKm - datumKm ?? 0 })];
        Warnings = warnings;
    }

    public IReadOnlyList<Sensor> Sensors { get; }

    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>Reads a sites table, which may also have the columns arm, delay_s and polarity.</summary>
    /// <param name="referenceId">The site from which ranges are measured; by default the stations' centre.</param>
    public static ArraySites Read(string path, string? referenceId = null, IReadOnlySet<string>? sourceNames = null)
    {
        var warnings = new List<Warning>();
        var rows = SiteTable.Read(path, warnings, sourceNames);
        foreach (var same in rows.GroupBy(row => (row.Site.Id.ToUpperInvariant(), row.Site.Kind)))
        {
            if (same.FirstOrDefault(row => SiteMap.Between(same.First().Site, row.Site, Ellipsoid.Wgs84)?.RangeKm > 0) is { Site: not null } moved)
            {
                throw new InputException($"'{moved.Site.Id}' is listed again with another position. Remove or rename one.", path, moved.Line);
            }
        }

        var settings = ReadSettings(path, rows.ConvertAll(row => row.Site));
        return new([.. rows.Select(row => (row.Site, settings.GetValueOrDefault(row.Line) ?? new("", 0, 0)))], referenceId, path, warnings);
    }

    /// <summary>Null if there is no such site, or it has no position of the stations' kind.</summary>
    public MapPoint? PositionOf(string id) => sites.TryGetValue(id, out var site) ? Relative(site) : null;

    /// <summary>A point given as the stations are: latitude and longitude, or km east and north.</summary>
    public MapPoint PositionOf(double first, double second) => map.Origin is not null && (Math.Abs(first) > 90 || Math.Abs(second) > 360)
        ? throw new InputException("The stations have latitudes and longitudes, so give the source as LATITUDE,LONGITUDE in degrees.")
        : Relative(new("", SiteKind.Shot) { Latitude = first, Longitude = second, EastingKm = first, NorthingKm = second, XKm = first })!.Value;

    private static Dictionary<int, Sensor> ReadSettings(string path, List<Site> sites)
    {
        var headings = sites.SelectMany(site => site.Extra.Keys).Distinct().Select(Column.Normalise);
        if (sites.TrueForAll(site => site.Line is null) && !headings.Any(heading => new[] { Arm, Delay, Polarity }.Any(column => column.Match(heading) is not null)))
        {
            return [];
        }

        var table = Table.Read(path, Arm, Delay, Polarity);
        return Enumerable.Range(0, table.RowCount).ToDictionary(table.Line, row => new Sensor("", 0, 0)
        {
            Arm = table.Text(row, Arm)?.ToUpperInvariant(),
            DelayS = table.Number(row, Delay) is var delay && Math.Abs(delay ?? 0) <= 100 ? delay
                ?? 0 : throw table.Error(row, "a site delay cannot exceed 100 s. If it is in ms, head the column delay_ms."),
            IsReversed = table.Number(row, Polarity) < 0,
        });
    }

    private MapPoint? Relative(Site site) => map.Locate(site) is { } at ? new(at.EastKm - reference.EastKm, at.NorthKm - reference.NorthKm) : null;
}
