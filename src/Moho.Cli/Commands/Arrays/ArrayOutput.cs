using Moho.Arrays;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Tables;

namespace Moho.Cli.Commands.Arrays;

/// <summary>What the array command prints and saves.</summary>
internal static class ArrayOutput
{
    private const string Velocities = "velocities.csv", Residuals = "residuals.csv", Stations = "stations.csv", Track = "track.csv", BeamFile = "beam.sac";

    public static readonly string[] FileNames = [Velocities, Residuals, Stations, Track, BeamFile];

    public static void Print(CommandRun run, OnsetAnalysis analysis)
    {
        run.Line("Velocities and azimuths are given with 95 % limits.");
        PrintEvents(run, analysis);
        if (analysis.Sources.Count < analysis.Events.Count)
        {
            run.Line();
            run.Table("Source|Range (km)|Events|Mean velocity ± standard error (km/s)",
                analysis.Sources.Select(s => new[] { $"{s.Source} {s.Phase}", $"{s.RangeKm:0.00}", $"{s.Events}", s.VelocityKmS.ToString(3) }));
        }

        run.Line();
        run.Table("Station|Events|Mean residual (ms)", analysis.Sensors.Select(s => new[] { s.Sensor.Id, $"{s.Events}", s.MeanS.Scaled(1000).ToString(1) }));

        // Scripts find a lone event's result at the top level.
        var only = analysis.Events is [var single] ? single : null;
        run.Json(Describe(only?.Best.SlownessSKm, only?.Free?.BackAzimuthDeg ?? (only?.TrueBackAzimuthDeg is { } known ? new(known, null) : null), only?.Best));
        run.Json(Details(analysis));
    }

    public static void Print(CommandRun run, BeamResult result)
    {
        var factor = result.Fit?.ConfidenceFactor ?? double.NaN;
        var limits = result.SlownessSKm.StandardError is null ? "" : " (95 % limits)";
        run.Line($"Slowness      {Widened(result.SlownessSKm, factor)} s/km{limits}");
        run.Line($"Velocity      {Widened(result.VelocityKmS, factor)} km/s");
        run.Line($"Back azimuth  {Widened(result.BackAzimuthDeg, factor)}°{(result.IsDirectionHeld ? " (held)" : "")}");
        run.Line($"Coherence     {result.Coherence:F2} over {result.Aligned.Count} sensors");
        run.Line(double.IsFinite(result.HalfWidthSKm) ? $"Beam width    ± {result.HalfWidthSKm:G2} s/km at half power" : "Beam width    wider than the search");
        if (result.Onsets is { } onsets)
        {
            run.Line("\nFrom cross-correlation onsets:");
            PrintEvents(run, onsets);
        }

        run.Json(Describe(result.SlownessSKm, result.BackAzimuthDeg, result.Fit));
        run.Json(new { coherence = result.Coherence, half_width_s_km = result.HalfWidthSKm, sensors = result.Aligned.Count });
        run.Json(Details(result.Onsets ?? new([], [], [], [])));
    }

    public static void Write(string folder, OnsetAnalysis analysis)
    {
        TableWriter.Write(Path.Combine(folder, Velocities), "source,phase,range_km,velocity_km_s,velocity_se_km_s,events", analysis.Sources.Select(s =>
            new object?[] { s.Source, s.Phase, s.RangeKm, s.VelocityKmS.Value, s.VelocityKmS.StandardError, s.Events }));
        TableWriter.Write(Path.Combine(folder, Residuals), "event,phase,station,time_s,residual_s", analysis.Events.SelectMany(e =>
            e.Event.Onsets.Select((onset, i) => new object?[] { e.Event.Name, e.Event.Phase, onset.Sensor.Id, onset.TimeS, e.Best.ResidualsS[i] })));
        TableWriter.Write(Path.Combine(folder, Stations), "station,events,mean_residual_s,se_s,scatter_s", analysis.Sensors.Select(s =>
            new object?[] { s.Sensor.Id, s.Events, s.MeanS.Value, s.MeanS.StandardError, s.ScatterS }));
    }

    public static void Write(string folder, BeamResult result)
    {
        Write(folder, result.Onsets ?? new([], [], [], []));
        TableWriter.Write(Path.Combine(folder, Track), "time_s,velocity_km_s,output", result.VelocityAgainstTime.Track()
            .Select(p => new object?[] { p.TimeS, p.VelocityKmS, p.Output }));
        WaveformFiles.Write([result.Beam], Path.Combine(folder, BeamFile));
    }

    private static Estimate Widened(Estimate value, double factor) => value with { StandardError = value.StandardError * factor };

    private static void PrintEvents(CommandRun run, OnsetAnalysis analysis)
    {
        static string Velocity(WavefrontFit? fit) => fit is null ? "" : Widened(fit.VelocityKmS, fit.ConfidenceFactor).ToString(3);
        (string Heading, Func<EventSolution, string> Cell)[] columns =
        [
            ("Event", e => $"{e.Event.Name} {e.Event.Phase}".TrimEnd()),
            ("Range (km)", e => $"{e.RangeKm:0.00}"),
            ("Known direction (km/s)", e => Velocity(e.Known)),
            ("Free direction (km/s)", e => Velocity(e.Free)),
            ("Back azimuth (°)", e => e.Free is { BackAzimuthDeg: { } azimuth } fit ? Widened(azimuth, fit.ConfidenceFactor).ToString(1) : ""),
            ("Anomaly (°)", e => $"{e.AzimuthAnomalyDeg:+0.0;-0.0}"),
            ("Scatter (ms)", e => $"{1000 * e.Best.SigmaS:0.0}"),
        ];
        var filled = columns.Where(column => analysis.Events.Any(e => column.Cell(e) != "")).ToList();
        run.Table(string.Join('|', filled.Select(column => column.Heading)), analysis.Events.Select(e => filled.Select(column => column.Cell(e)).ToArray()));
    }

    private static object Describe(Estimate? slowness, Estimate? azimuth, WavefrontFit? fit) => new
    {
        slowness_s_km = slowness?.Value,
        slowness_se_s_km = slowness?.StandardError,
        velocity_km_s = slowness?.Reciprocal().Value,
        velocity_se_km_s = slowness?.Reciprocal().StandardError,
        velocity_limit_95_km_s = slowness?.Reciprocal().StandardError * fit?.ConfidenceFactor,
        back_azimuth_deg = azimuth?.Value,
        back_azimuth_se_deg = azimuth?.StandardError,
        sigma_s = fit?.SigmaS,
    };

    private static object Details(OnsetAnalysis analysis) => new
    {
        events = analysis.Events.Select(e => new
        {
            name = e.Event.Name,
            phase = e.Event.Phase,
            range_km = e.RangeKm,
            known = e.Known is { } known ? Describe(known.SlownessSKm, null, known) : null,
            free = e.Free is { } free ? Describe(free.SlownessSKm, free.BackAzimuthDeg, free) : null,
            back_azimuth_limit_95_deg = e.Free?.BackAzimuthLimitDeg,
            azimuth_anomaly_deg = e.AzimuthAnomalyDeg,
            located_east_km = e.Located?.EastKm,
            located_north_km = e.Located?.NorthKm,
            onsets = e.Event.Onsets.Select((onset, i) => new { station = onset.Sensor.Id, time_s = onset.TimeS, residual_s = e.Best.ResidualsS[i] }),
        }),
        sources = analysis.Sources.Select(s => new
        {
            source = s.Source,
            phase = s.Phase,
            range_km = s.RangeKm,
            events = s.Events,
            velocity_km_s = s.VelocityKmS.Value,
            velocity_se_km_s = s.VelocityKmS.StandardError
        }),
        stations = analysis.Sensors.Select(s =>
            new { station = s.Sensor.Id, events = s.Events, mean_residual_s = s.MeanS.Value, se_s = s.MeanS.StandardError, scatter_s = s.ScatterS }),
    };
}
