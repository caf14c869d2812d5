using Moho.Formats.Tables;
using Moho.SurfaceWaves;

namespace Moho.Formats.SurfaceWaves;

/// <summary>Dispersion curves as tables, measured or calculated: a row for each wave, mode and period.</summary>
public static class CurveFiles
{
    private static readonly Column Wave = new("wave", null, "wave_type");
    private static readonly Column Mode = new("mode");
    private static readonly Column Period = new("period_s", Units.Time, "t per");
    private static readonly Column Frequency = new("frequency_hz", new(("hz", 1), ("mhz", 1e-3)), "freq f");
    private static readonly Column Phase = new("phase_km_s", Units.Velocity, "phase_velocity c velocity");
    private static readonly Column Group = new("group_km_s", Units.Velocity, "group_velocity u");
    private static readonly Column PhaseError = new("phase_se_km_s", Units.Velocity, "phase_error");
    private static readonly Column GroupError = new("group_se_km_s", Units.Velocity, "group_error");
    private static readonly Column Error = new("se_km_s", Units.Velocity, "error uncertainty sigma std velocity_se");

    /// <param name="wave">For rows that do not name theirs.</param>
    public static IReadOnlyList<CurvePoint> Read(string path, SurfaceWave wave = SurfaceWave.Rayleigh)
    {
        var table = Table.Read(path, Wave, Mode, Period, Frequency, Phase, Group, PhaseError, GroupError, Error);
        if (!(table.Has(Period) || table.Has(Frequency)) || !(table.Has(Phase) || table.Has(Group)))
        {
            throw new InputException("a curve needs a period_s or frequency_hz column, and a phase_km_s or group_km_s column.", path, 1);
        }

        List<CurvePoint> points = [.. Enumerable.Range(0, table.RowCount).SelectMany(row => ReadRow(table, row, wave))];
        return points.Count > 0 ? points : throw new InputException("there are no velocities under the header.", path);
    }

    public static void Write(IReadOnlyList<CurvePoint> points, string path)
    {
        var kinds = points.Select(point => point.Kind).Distinct().Order().ToList();
        var headings = kinds.SelectMany(kind => kind == VelocityKind.Phase ? [Phase.Heading, PhaseError.Heading] : new[] { Group.Heading, GroupError.Heading });
        TableWriter.Write(path, ["wave", "mode", "period_s", .. headings], points.Select(point => (object?[])
        [
            Name(point.Wave), point.Mode, point.PeriodS,
            .. kinds.SelectMany(kind => kind == point.Kind ? [point.VelocityKmS.Value, point.VelocityKmS.StandardError] : new object?[2]),
        ]));
    }

    public static void Write(DispersionResult result, string path) =>
        TableWriter.Write(path, "wave,mode,period_s,phase_km_s,group_km_s",
            result.Points.Select(p => new object?[] { Name(result.Wave), p.Mode, p.PeriodS, p.PhaseKmS, p.GroupKmS }));

    internal static string Name(SurfaceWave wave) => wave == SurfaceWave.Love ? "love" : "rayleigh";

    private static IEnumerable<CurvePoint> ReadRow(Table table, int row, SurfaceWave usualWave)
    {
        foreach (var (kind, column, errorColumn) in new[] { (VelocityKind.Phase, Phase, PhaseError), (VelocityKind.Group, Group, GroupError) })
        {
            if (table.Number(row, column) is not { } velocity)
            {
                continue;
            }

            var period = table.Number(row, Period) ?? 1 / table.Number(row, Frequency) ?? table.RequiredNumber(row, Period);
            var error = table.Number(row, errorColumn) ?? table.Number(row, Error);
            var mode = table.Number(row, Mode) ?? 0;
            var fault = period is not (>= 1e-6 and <= 1e5) ? "the period or frequency must be above zero, and between 1e-6 and 1e5."
                : velocity is not (>= 0.005 and <= 12)
                    ? $"a velocity of {velocity} km/s is not a surface wave's. If the values are in m/s, end the heading with _m_s."
                : error < 0 || error > velocity || error is > 0 and < 1e-9 ? "the error must lie between 0 and the velocity. Check the unit in its heading."
                : mode is < 0 or > 100 || mode % 1 != 0 ? "the mode must be a whole number from 0, the fundamental, to 100."
                : null;
            yield return fault is null ? new(period, kind, new(velocity, error > 0 ? error : null)) { Mode = (int)mode, Wave = ReadWave(table, row) ?? usualWave }
                : throw table.Error(row, fault);
        }
    }

    private static SurfaceWave? ReadWave(Table table, int row) => table.Text(row, Wave)?.ToLowerInvariant() switch
    {
        null => null,
        "rayleigh" or "r" or "scholte" => SurfaceWave.Rayleigh,
        "love" or "l" => SurfaceWave.Love,
        var other => throw table.Error(row, $"the wave is '{other}'. Write rayleigh or love."),
    };
}
