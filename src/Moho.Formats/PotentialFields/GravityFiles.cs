using Moho.Formats.Tables;
using Moho.PotentialFields;
using Moho.Surveys;

namespace Moho.Formats.PotentialFields;

/// <summary>Tables of observed gravity.</summary>
public static class GravityFiles
{
    private static readonly Units Acceleration = new(("mgal mgals milligal milligals", 1), ("gu µms2 μms2 ums2", 0.1), ("ugal µgal μgal microgal", 1e-3));
    private static readonly Column X = new("x_km", Units.Length, "distance dist position chainage offset");
    private static readonly Column Y = new("y_km", Units.Length);
    private static readonly Column Latitude = new("latitude", Units.Angle, "lat");
    private static readonly Column Longitude = new("longitude", Units.Angle, "lon long lng");
    private static readonly Column Easting = new("easting_m", Units.Length, "east utm_x utm_e utm_easting");
    private static readonly Column Northing = new("northing_m", Units.Length, "north utm_y utm_n utm_northing");
    private static readonly Column Height = new("elevation_m", Units.Length, "height elev altitude alt");
    private static readonly Column Bouguer = new("bouguer_mgal", Acceleration, "bouguer_anomaly ba cba complete_bouguer complete_bouguer_anomaly");
    private static readonly Column FreeAir = new("free_air_mgal", Acceleration, "free_air_anomaly faa fa");
    private static readonly Column Anomaly = new("gravity_mgal", Acceleration, "gz anomaly gravity_anomaly observed residual g");
    private static readonly Column Uncertainty = new("uncertainty_mgal", Acceleration, "error sigma se sd");
    private static readonly Column Line = new("line", null, "line_name profile");

    /// <summary>Reads a table whose positions are x_km along the model.</summary>
    public static GravityProfile Read(string path) => Read(path, needsX: true);

    /// <summary>Reads a table that may give map coordinates instead. <see cref="GravityProfile.Along"/> then puts it on a line.</summary>
    public static GravityProfile ReadMap(string path) => Read(path, needsX: false);

    /// <summary>The gravity table of a survey folder, or null when it has none.</summary>
    internal static string? FindIn(string folder) => Directory.Exists(folder) ? SurveyFiles.FindTable(folder, "gravity") : null;

    private static GravityReading Checked(Table table, int row, GravityReading reading) => reading switch
    {
        { AnomalyMgal: > 5000 or < -5000 } =>
            throw table.Error(row, $"{reading.AnomalyMgal} mGal is not an anomaly. Reduce the readings to free-air or Bouguer anomalies, and blank missing ones."),
        { UncertaintyMgal: < 1e-9 or > 1e9 } => throw table.Error(row, "the uncertainty must be above zero. Correct it, or leave it blank."),
        _ when Math.Abs(reading.Point.XKm) > 1e6 || Math.Abs(reading.Point.HeightKm ?? 0) > 1e3 =>
            throw table.Error(row, "the position or height is not on the Earth. Check the column's unit."),
        _ => reading,
    };

    private static GravityProfile Read(string path, bool needsX)
    {
        var table = ReadTable(path);
        var values = new[] { Bouguer, FreeAir, Anomaly }.FirstOrDefault(table.Has)
            ?? throw new InputException("no column holds the anomaly. Head it bouguer_mgal, free_air_mgal or gravity_mgal.", path, 1);
        var readings = new List<GravityReading>();
        for (var row = 0; row < table.RowCount; row++)
        {
            if (table.Number(row, values) is { } value)
            {
                var place = Place(table, row);
                var x = (needsX || !table.Has(Y) ? table.Number(row, X) : null) ?? (place.HasPosition && !needsX
                    ? double.NaN
                    : throw table.Error(
                        row, $"this reading has no position. Give x_km along the line{(needsX ? "" : ", or coordinates like those of the sites")}."));
                readings.Add(Checked(table, row, new(new(x, table.Number(row, Height)), value, table.Number(row, Uncertainty)) { Place = place }));
            }
        }

        List<Warning> warnings = [.. table.Warnings];
        if (readings.Count < table.RowCount)
        {
            warnings.Add(new("gravity-skipped", $"{path}: left out {Prose.Count(table.RowCount - readings.Count, "row")} with no anomaly."));
        }

        return readings.Count > 0
            ? new(readings) { IsBouguer = values == Bouguer, Warnings = warnings }
            : throw new InputException("there are no readings under the header.", path);
    }

    // No one column is required, so the table reader would ask a file with no header for all of them.
    private static Table ReadTable(string path)
    {
        try
        {
            return Table.Read(path, X, Y, Latitude, Longitude, Easting, Northing, Line, Height, Bouguer, FreeAir, Anomaly, Uncertainty);
        }
        catch (InputException error) when (error.Problem.Contains($"{X.Heading}, {Y.Heading}", StringComparison.Ordinal))
        {
            throw new InputException("no header row was found. Put one above the values that names x_km, and bouguer_mgal or free_air_mgal.", path, 1);
        }
    }

    // An x beside a y is an easting, as in a table of sites.
    private static Site Place(Table table, int row)
    {
        var hasXY = table.Has(X) && table.Has(Y) && !table.Has(Easting);
        var site = new Site("", SiteKind.Station)
        {
            Latitude = table.Degrees(row, Latitude, 'N', 'S'),
            Longitude = table.Degrees(row, Longitude, 'E', 'W'),
            EastingKm = table.Number(row, hasXY ? X : Easting),
            NorthingKm = table.Number(row, hasXY ? Y : Northing),
            Line = table.Text(row, Line),
        };
        return Math.Abs(site.Latitude ?? 0) > 90 ? throw table.Error(row, "a latitude lies between -90 and 90. Check that it is not the longitude.") : site;
    }
}
