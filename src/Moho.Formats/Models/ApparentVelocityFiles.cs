using Moho.Formats.Tables;
using Moho.Rays.Flat;

namespace Moho.Formats.Models;

/// <summary>Apparent velocity against range: range_km and velocity_km_s, and optionally se_km_s or conf95_km_s.</summary>
public static class ApparentVelocityFiles
{
    private static readonly Column Range = new("range_km", Units.Length, "offset distance x") { IsRequired = true };
    private static readonly Column Velocity = new("velocity_km_s", Units.Velocity, "apparent_velocity v mean_v vel vp") { IsRequired = true };
    private static readonly Column Error = new("se_km_s", Units.Velocity, "velocity_se error uncertainty sigma");
    private static readonly Column Limit95 = new("conf95_km_s", Units.Velocity, "limit95");
    private static readonly Column Time = new("time_s", Units.Time, "t travel_time tt");

    public static IReadOnlyList<ApparentVelocity> Read(string path)
    {
        var table = Table.Read(path, Range, Velocity, Error, Limit95);
        return [.. Enumerable.Range(0, table.RowCount).Select(row =>
            new ApparentVelocity(table.RequiredNumber(row, Range), table.RequiredNumber(row, Velocity), table.Number(row, Error)
                ?? table.Number(row, Limit95) / 1.96) is { RangeKm: >= 0, VelocityKmS: > 0 and <= 20, StandardErrorKmS: not <= 0 } point
                ? point
                : throw table.Error(row,
                    "the range must not be negative, an error must be above 0, "
                    + "and the velocity must lie between 0 and 20 km/s. For m/s, name the column velocity_m_s."))];
    }

    /// <summary>Whether a file is such a table, and not one of picks.</summary>
    internal static bool IsOne(string path) =>
        File.Exists(path) && Table.ColumnsOf(path, Range, Velocity, Time) is { Count: 2 } named && !named.Contains(Time);
}
