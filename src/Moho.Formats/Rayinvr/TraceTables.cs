using Moho.Formats.Files;
using Moho.Formats.Tables;
using Moho.Rays.Layered;

namespace Moho.Formats.Rayinvr;

/// <summary>The results of tracing and inverting, as tables.</summary>
internal static class TraceTables
{
    /// <summary>A row for every pick, in use or not.</summary>
    public static void WriteTimes(ProfileProject project, TraceResult result, string path) => AtomicFile.WriteText(path, writer =>
    {
        var (survey, next) = (project.Survey, 0);
        var codes = project.Phases.ToDictionary(phase => phase.Name, phase => $"{phase.Code}", StringComparer.OrdinalIgnoreCase);
        writer.WriteLine("shot,station,phase,code,shot_x_km,station_x_km,observed_s,uncertainty_s,computed_s,residual_s,status,reason");
        var row = new CsvRow(writer);
        foreach (var pick in survey.AllPicks)
        {
            var traced = pick.Excluded ? null : result.Picks[next++];
            row.Texts(pick.Shot, pick.Station, pick.Phase, codes.GetValueOrDefault(pick.Phase ?? ""));
            row.Numbers(
                traced?.Shot.XKm ?? survey.ShotOf(pick).XKm ?? double.NaN, traced?.Station.XKm ?? survey.StationOf(pick).XKm ?? double.NaN, pick.TimeS,
                traced?.UncertaintyS ?? pick.UncertaintyS ?? double.NaN, traced?.Arrival.TimeS ?? double.NaN, traced?.ResidualS ?? double.NaN);
            var status = traced?.Arrival.Status switch
            {
                ArrivalStatus.Ray => traced.Arrival.ViaCorner ? "corner" : "ray",
                ArrivalStatus.Diffracted => "diffracted",
                ArrivalStatus.Lost => "lost",
                _ => "off",
            };
            row.Texts(status, traced is null ? pick.Extra.GetValueOrDefault(RayinvrSurvey.NoteColumn) : traced.Arrival.Reason);
            row.End();
        }
    });

    /// <summary>The points of every path. Picks are numbered from 1 among those in use.</summary>
    public static void WritePaths(TraceResult result, string path) => TableWriter.Write(path, "pick,shot,station,phase,x_km,depth_km,time_s,layer,wave", result.Picks.SelectMany((traced, i) =>
        (traced.Arrival.Path?.Points ?? []).Select(object?[] (point) =>
            [i + 1, traced.Pick.Shot, traced.Pick.Station, traced.Pick.Phase, Rounded(point.XKm), Rounded(point.DepthKm), Rounded(point.TimeS), point.Layer + 1, point.IsS ? "S" : "P"])));

    public static void WriteNodes(IEnumerable<NodeEstimate> nodes, string path) => TableWriter.Write(path, "kind,layer,x_km,start,value,standard_error,resolution,picks", nodes.Select(object?[] (node) =>
        [System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName($"{node.Kind}"), node.Index + 1, node.XKm, node.Start, node.Value.Value, node.Value.StandardError, node.Resolution, node.Hits]));

    private static double? Rounded(double? value) => value is { } number ? Math.Round(number, 7) : null;
}
