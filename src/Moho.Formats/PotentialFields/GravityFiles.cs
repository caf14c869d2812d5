using Moho.Formats.Tables;
using Moho.Geodesy;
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

    /// <summary>Reads a table whose positions are x_km along the model.</summary>
    public static GravityProfile Read(string path) => Read(path, null, null);

    /// <summary>Reads a table that may give positions as the survey's sites do. Readings over a tenth of the line's length from it are left out.</summary>
    public static GravityProfile Read(string path, Survey? survey, Profile? line)
    {
        var table = Table.Read(path, X, Y, Latitude, Longitude, Easting, Northing, Height, Bouguer, FreeAir, Anomaly, Uncertainty);
        var values = new[] { Bouguer, FreeAir, Anomaly }.FirstOrDefault(table.Has)
            ?? throw new InputException("no column holds the anomaly. Head it bouguer_mgal, free_air_mgal or gravity_mgal.", path, 1);
        var readings = new List<GravityReading>();
        int empty = 0, distant = 0;
        for (var row = 0; row < table.RowCount; row++)
        {
            if (table.Number(row, values) is not { } value)
            {
                empty++;
            }
            else if (Position(table, row, survey, line) is { } x)
            {
                readings.Add(Checked(table, row, new(new(x, table.Number(row, Height)), value, table.Number(row, Uncertainty))));
            }
            else
            {
                distant++;
            }
        }

        List<Warning> warnings = [.. table.Warnings];
        if (empty + distant > 0)
        {
            warnings.Add(new("gravity-skipped", $"{path}: left out {Prose.Count(empty, "row")} with no anomaly and {distant:N0} far from the line."));
        }

        return readings.Count > 0
            ? new(readings) { IsBouguer = values == Bouguer, Warnings = warnings }
            : throw new InputException(distant > 0 ? "no reading lies near the line. Check the coordinates." : "there are no readings under the header.", path);
    }

    /// <summary>The gravity table of a survey folder, or null when it has none.</summary>
    public static string? FindIn(string folder) => Directory.Exists(folder) ? SurveyFiles.FindTable(folder, "gravity") : null;

    private static GravityReading Checked(Table table, int row, GravityReading reading) => reading switch
    {
        { AnomalyMgal: > 5000 or < -5000 } => throw table.Error(row, $"{reading.AnomalyMgal} mGal is not an anomaly. Reduce the readings to free-air or Bouguer anomalies, and blank missing ones."),
        { UncertaintyMgal: < 1e-9 or > 1e9 } => throw table.Error(row, "the uncertainty must be above zero. Correct it, or leave it blank."),
        _ when Math.Abs(reading.Point.XKm) > 1e6 || Math.Abs(reading.Point.HeightKm ?? 0) > 1e3 => throw table.Error(row, "the position or height is not on the Earth. Check the column's unit."),
        _ => reading,
    };

    // Null for a reading too far from the line.
    private static double? Position(Table table, int row, Survey? survey, Profile? line)
    {
        var hasXY = table.Has(X) && table.Has(Y) && !table.Has(Easting);
        if (survey is not null && line is not null && !survey.Map.IsLinear)
        {
            var site = new Site("", SiteKind.Station)
            {
                Latitude = table.Degrees(row, Latitude, 'N', 'S'),
                Longitude = table.Degrees(row, Longitude, 'E', 'W'),
                EastingKm = table.Number(row, hasXY ? X : Easting),
                NorthingKm = table.Number(row, hasXY ? Y : Northing),
            };
            if (!(Math.Abs(site.Latitude ?? 0) > 90) && survey.Map.Locate(site) is MapPoint point)
            {
                var (x, offLine) = line.Project(point);
                return Math.Abs(offLine) <= 0.1 * line.LengthKm ? x : null;
            }
        }

        return table.Has(X)
            ? table.RequiredNumber(row, X)
            : throw table.Error(row, $"this reading has no position on the line. Give x_km{(survey is null ? "" : ", or the same kind of coordinates as the sites have")}.");
    }
}
