using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>The sites table.</summary>
internal static class SiteTable
{
    public const string SheetName = "sites";

    public static readonly Column Id = new("id", null, "site site_id site_name code station station_id shot name label") { IsRequired = true };
    private static readonly Column Kind = new("kind", null, "type site_type role");
    private static readonly Column Latitude = new("latitude", Units.Angle, "lat");
    private static readonly Column Longitude = new("longitude", Units.Angle, "lon long lng");
    private static readonly Column[] LatitudeParts = Parts("latitude", "lat", "ns"), LongitudeParts = Parts("longitude", "lon long", "ew");
    private static readonly Column Easting = new("easting_m", Units.Length, "east utm_x utm_e utm_easting");
    private static readonly Column Northing = new("northing_m", Units.Length, "north utm_y utm_n utm_northing");
    private static readonly Column X = new("x_km", Units.Length, "position chainage distance");
    private static readonly Column Y = new("y_km", Units.Length);
    private static readonly Column Elevation = new("elevation_m", Units.Length, "elev height altitude alt");
    private static readonly Column WaterDepth = new("water_depth_m", Units.Length, "water sea_depth seabed_depth bathymetry");
    private static readonly Column ShotDepth = new("shot_depth_m", Units.Length, "source_depth charge_depth hole_depth");
    private static readonly Column Charge = new("charge_kg", Units.Mass, "charge_size charge_weight");
    private static readonly Column Line = new("line", null, "line_name profile");

    /// <summary>Every row, repeats too, with its line. Where no kind is given, a site is a shot if it is among the given names.</summary>
    public static List<(Site Site, int Line)> Read(string path, List<Warning> warnings, IReadOnlySet<string>? shotNames = null)
    {
        var table = Table.ReadSheet(path, SheetName, [Id, Kind, Latitude, Longitude, .. LatitudeParts, .. LongitudeParts, Easting, Northing, X, Y, Elevation, WaterDepth, ShotDepth, Charge, Line]);
        warnings.AddRange(table.Warnings);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => (ReadSite(table, row, shotNames), table.Line(row)))];
    }

    public static void Write(IReadOnlyList<Site> sites, string path) => RecordTable.Write(path, sites, site => site.Extra,
    [
        (Id, s => s.Id), (Kind, s => s.Kind == SiteKind.Shot ? "shot" : "station"), (Latitude, s => s.Latitude), (Longitude, s => s.Longitude),
        (Easting, s => Metres(s.EastingKm)), (Northing, s => Metres(s.NorthingKm)), (X, s => s.XKm), (Elevation, s => Metres(s.ElevationKm)),
        (WaterDepth, s => Metres(s.WaterDepthKm)), (ShotDepth, s => Metres(s.ShotDepthKm)), (Charge, s => s.ChargeKg), (Line, s => s.Line),
    ]);

    // Rounding to a nanometre hides the last-bit noise of the change of unit.
    private static double? Metres(double? km) => km is { } value ? Math.Round(value * 1000, 9) : null;

    private static Site ReadSite(Table table, int row, IReadOnlySet<string>? shotNames)
    {
        var id = table.RequiredText(row, Id);
        var kind = table.Text(row, Kind)?.ToLowerInvariant() switch
        {
            null => shotNames?.Contains(id) == true ? SiteKind.Shot : SiteKind.Station,
            "shot" or "shots" or "source" or "src" or "sp" or "shotpoint" or "shot point" or "airgun" or "explosion" or "quarry" => SiteKind.Shot,
            "station" or "stations" or "receiver" or "rec" or "sta" or "r" or "geophone" or "obs" or "obh" or "sensor" or "recorder" or "hydrophone" => SiteKind.Station,
            var other => throw table.Error(row, $"the kind is '{other}'. Write shot or station."),
        };

        // An x beside a y is an easting, not a position along a line.
        var hasXY = table.Has(Y) && table.Has(X) && !table.Has(Easting);
        var site = new Site(id, kind)
        {
            Latitude = Angle(table, row, Latitude, LatitudeParts, 'N', 'S'),
            Longitude = Angle(table, row, Longitude, LongitudeParts, 'E', 'W'),
            EastingKm = table.Number(row, hasXY ? X : Easting),
            NorthingKm = table.Number(row, hasXY ? Y : Northing),
            XKm = hasXY ? null : table.Number(row, X),
            ElevationKm = table.Number(row, Elevation),
            WaterDepthKm = table.Number(row, WaterDepth),
            ShotDepthKm = table.Number(row, ShotDepth),
            ChargeKg = table.Number(row, Charge),
            Line = table.Text(row, Line),
            Extra = table.Extra(row),
        };
        return Fault(site) is { } fault ? throw table.Error(row, fault) : site;
    }

    /// <summary>The columns of minutes, seconds and hemisphere that may stand beside one of whole degrees.</summary>
    private static Column[] Parts(string name, string shortNames, string letters) =>
    [
        .. new[] { "min minutes", "sec seconds", "hemisphere hem dir" }.Select(part => part.Split(' ')).Select((endings, i) => new Column(
            $"{name}_{endings[0]}", null, string.Join(' ', $"{name} {shortNames}".Split(' ').SelectMany(start => endings.Select(ending => start + ending))) + (i == 2 ? $" {letters}" : ""))),
    ];

    private static double? Angle(Table table, int row, Column degrees, Column[] parts, char positive, char negative)
    {
        if (table.Degrees(row, degrees, positive, negative) is not { } whole)
        {
            return null;
        }

        double minutes = table.Number(row, parts[0]) ?? 0, seconds = table.Number(row, parts[1]) ?? 0;
        var letter = table.Text(row, parts[2]) is { } text ? char.ToUpperInvariant(text[0]) : double.IsNegative(whole) ? negative : positive;
        return minutes is < 0 or >= 60 || seconds is < 0 or >= 60 || (minutes + seconds > 0 && !double.IsInteger(whole)) || (letter != negative && (letter != positive || whole < 0))
            ? throw table.Error(row, $"the parts of the {degrees.Heading} do not agree. Give whole degrees, minutes and seconds from 0 to 60, and {positive} or {negative}.")
            : (letter == negative ? -1 : 1) * (Math.Abs(whole) + minutes / 60 + seconds / 3600);
    }

    private static string? Fault(Site site) => site switch
    {
        { Latitude: < -90 or > 90 } => $"latitude {site.Latitude} is beyond the poles. Check that the columns are not swapped; write degrees and minutes as 58°37.45'N.",
        { Longitude: < -360 or > 360 } => $"longitude {site.Longitude} is beyond 360°. Write degrees and minutes as 4°59.77'W.",
        _ when site.Latitude is null != site.Longitude is null || site.EastingKm is null != site.NorthingKm is null => "only half of the position is given. Fill in both coordinates, or leave both empty.",
        { EastingKm: < -1e5 or > 1e5 } or { NorthingKm: < -1e5 or > 1e5 } or { XKm: < -1e5 or > 1e5 } => "the position is larger than the Earth. If it is in metres, end the heading with _m.",
        { WaterDepthKm: < 0 or > 12 } => "water depth must lie between 0 and 12,000 m, positive down. Leave it empty on land or if unknown.",
        { ShotDepthKm: < 0 or > 20 } => "shot depth must lie between 0 and 20,000 m, positive down. Leave it empty if unknown.",
        { ElevationKm: < -12 or > 9 } => "elevation must lie between -12,000 and 9,000 m. Leave it empty if unknown.",
        _ => null,
    };
}
