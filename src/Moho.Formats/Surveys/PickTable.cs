using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Formats.Surveys;

/// <summary>The picks table. A pick with no range comes back with NaN, for the survey to fill from coordinates.</summary>
internal static class PickTable
{
    public const string UnnamedShot = "shot", FirstUnnamedStation = "row 1";

    private const double LongestTimeS = 1e5;
    private const double LongestRangeKm = 40_100;

    private static readonly Column Shot = new("shot", null, "shot_id shot_no shot_number shot_name shot_point shotpoint source source_id src sp schuss schuß schusspunkt tir point_de_tir disparo tiro") { IsRequired = true };
    private static readonly Column Station = new("station", null, "station_id station_no station_number station_name receiver receiver_id rec rcv sta stn geophone obs geophon empfänger empfaenger géophone récepteur recepteur estación estacion geófono geofono receptor") { IsRequired = true };
    private static readonly Column Time = new("time_s", Units.Time, "travel_time tt t first_break first_arrival arrival_time arrival pick_time pick t_obs observed_time laufzeit ersteinsatz zeit temps tiempo") { IsRequired = true };
    private static readonly Column Phase = new("phase", null, "phase_name wave branch welle onde fase onda");
    private static readonly Column Range = new("range_km", Units.Length, "offset distance dist x entfernung abstand distanz déport deport distancia");
    private static readonly Column Uncertainty = new("uncertainty_s", Units.Time, "time_uncertainty pick_uncertainty error time_error pick_error err sigma unc std");
    private static readonly Column Use = new("use", null, "used include");

    /// <param name="needsSites">False lets a bare table of ranges and times through, as a single gather.</param>
    public static List<Pick> Read(string path, List<Warning> warnings, bool needsSites = true)
    {
        var (shot, station) = needsSites ? (Shot, Station) : (Shot.AsOptional(), Station.AsOptional());
        var table = Table.ReadSheet(path, "picks", shot, station, Time, Phase, Range, Uncertainty, Use);
        warnings.AddRange(table.Warnings);
        var picks = new List<Pick>(table.RowCount);
        var phases = new PhaseSpellings();
        var untimed = new List<int>();
        for (var row = 0; row < table.RowCount; row++)
        {
            var time = table.Number(row, Time);
            double? range = table.Number(row, Range), uncertainty = table.Number(row, Uncertainty);
            var isUsed = table.Flag(row, Use) ?? true;
            if (isUsed && time is < -1 or > LongestTimeS)
            {
                throw table.Error(row, $"{time} s is not a travel time. Leave the cell empty where there is no pick, and give times after the shot, not reduced or clock times.");
            }

            if (uncertainty < 0 || Math.Abs(range ?? 0) > LongestRangeKm)
            {
                throw table.Error(row, uncertainty < 0 ? "an uncertainty cannot be negative. Leave it empty if unknown." : "the range is longer than the Earth's girth. If it is in metres, head the column range_m.");
            }

            if (time is null && isUsed)
            {
                untimed.Add(table.Line(row));
            }

            picks.Add(new(table.Has(shot) ? table.RequiredText(row, shot) : UnnamedShot, table.Has(station) ? table.RequiredText(row, station) : $"row {row + 1}", time ?? double.NaN, Math.Abs(range ?? double.NaN))
            {
                Phase = phases.Of(table.Text(row, Phase)),
                UncertaintyS = uncertainty > 0 ? uncertainty : null,
                Excluded = !isUsed || time is null,
                IsIncomplete = isUsed && time is null,
                SourceLine = table.Line(row),
                Extra = table.Extra(row),
            });
        }

        if (untimed.Count > 0)
        {
            warnings.Add(new("no-time", $"{path}: {Prose.Count(untimed.Count, "row")} with no time left out (line {Prose.List(untimed.Select(line => $"{line}"))})."));
        }

        return picks;
    }

    public static void Write(IReadOnlyList<Pick> picks, string path) => RecordTable.Write(path, picks, pick => pick.Extra,
    [
        (Shot, pick => pick.Shot), (Station, pick => pick.Station), (Phase, pick => pick.Phase), (Time, pick => pick.TimeS),
        (Range, pick => pick.RangeIsComputed || double.IsNaN(pick.RangeKm) ? null : pick.RangeKm), (Uncertainty, pick => pick.UncertaintyS),
        (Use, pick => pick.Excluded && !pick.IsIncomplete ? false : null),
    ]);

    /// <summary>Gives each phase one spelling, whatever its letter case from row to row.</summary>
    private sealed class PhaseSpellings
    {
        private readonly Dictionary<string, string?> byText = [];
        private readonly Dictionary<string, string> byName = new(StringComparer.OrdinalIgnoreCase);

        public string? Of(string? text)
        {
            string? phase = null;
            if (text is not null && !byText.TryGetValue(text, out phase))
            {
                phase = byText[text] = NumberText.IsBlank(text) ? null : byName[text] = byName.GetValueOrDefault(text) ?? Phases.Canonical(text);
            }

            return phase;
        }
    }
}
