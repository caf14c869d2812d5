using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.SurfaceWaves;
using Moho.Formats.SurfaceWaves;
using Moho.SurfaceWaves;

namespace Moho.Cli.Commands.SurfaceWaves;

internal sealed class CurveCommand() : MohoCommand(
    CommandGroup.ArraysAndSurfaceWaves, "Measure a dispersion curve from recordings.",
        "examples/surface-waves/line.sgy --method image --out result/phase.csv --figure result/phase.png")
{
    private readonly SurfaceWaveRecordings recordings = new();
    private readonly Option<CurveMethod?> method =
        Choice<CurveMethod>("--method", "How to measure (default: image for a line of 8 or more sensors, otherwise group).");
    private readonly PeriodOptions periods = new();
    private readonly Option<double[]?> velocities = Numbers("--velocity-limits", "MIN,MAX", "The velocities to search, km/s.", count: 2, min: double.Epsilon, max: 20);
    private readonly Option<double[]?> guess =
        Numbers("--guess", "S,V", "A rough velocity at one period, to choose the ridge or the cycle count.", count: 2, min: double.Epsilon);
    private readonly Option<double?> sharpness =
        Number("--sharpness", "BETA", "Of the Gaussian filters (default 40): more for long paths, less for short.", 3, 1000);
    private readonly Option<string[]> seismometers =
        Repeated("--sensor-period", "[STATION=]S,DAMPING", "Remove the phase of a velocity sensor with this free period and damping. May be repeated.");
    private readonly Option<SurfaceWave?> wave = Choice<SurfaceWave>("--wave", "The wave to label the curve with (default rayleigh).");
    private readonly Option<int?> mode = Integer("--mode", "N", "The mode to label the curve with (default 0).", 0, 100);
    private readonly Option<string?> output = CommonOptions.OutFile("the curve, as the CSV that 'moho shear' reads");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the period-velocity picture");

    public override string Details => """
        group       group velocity from the source to each station, by multiple filtering
        pair-group  group velocity between two stations in line with the source
        spectra     phase velocity between two such stations, from their spectra
        cross       the same by cross-multiplication, which is steadier in noise
        image       phase velocity along a line of sensors (MASW)
        Several stations, events or shots are averaged, and their scatter enters the error.
        """;

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(output)], recordings.Paths(run));
        var traces = recordings.Read(run, needsAlignment: run.Get(method) is not (null or CurveMethod.Group));
        var isLine = traces.CountBy(trace => trace.Shot!).Max(shot => shot.Value) >= 8 && traces.TrueForAll(trace => trace.StationSite?.Latitude is null);
        var curve = CurveMeasurement.Measure(traces, new()
        {
            Method = run.Get(method) ?? (isLine ? CurveMethod.Image : CurveMethod.Group),
            PeriodsS = periods.Read(run),
            VelocitiesKmS = run.Get(velocities) is [var min, var max] ? (min, max) : null,
            Guess = run.Get(guess) is [var period, var velocity] ? (period, velocity) : null,
            Sharpness = run.Get(sharpness) ?? new CurveOptions().Sharpness,
            Seismometers = [.. (run.Get(seismometers) ?? []).Select(text => ParseSeismometer(text, traces))],
            Wave = run.Get(wave) ?? default,
            Mode = run.Get(mode) ?? 0,
        }, run.Progress, run.Cancellation);

        Print(run, curve);
        if (run.Get(output) is { } path)
        {
            CurveFiles.Write(curve.Points, path);
            run.Note($"Wrote {path}");
        }

        run.SaveFigure(run.Get(figure), () => SurfaceWaveFigures.Measurement(curve));
    }

    private static void Print(CommandRun run, MeasuredCurve curve)
    {
        var kind = curve.Points[0].Kind;
        var units = new DisplayUnits(curve.Points.All(point => point.VelocityKmS.Value < 1));
        var record = curve.Method switch { CurveMethod.Group => "trace", CurveMethod.Image => "spread", _ => "pair" };
        run.Line($"{kind} velocity from {Prose.Count(curve.Records, record)}, with standard errors");
        run.Table($"Period (s)|Frequency (Hz)|Velocity ({units.VelocityUnit})",
            curve.Points.Select(p => new[] { $"{p.PeriodS:G4}", $"{1 / p.PeriodS:G4}", units.Velocity(p.VelocityKmS) }));
        run.Warn(curve.Warnings);
        run.Json(new
        {
            method = curve.Method,
            records = curve.Records,
            points = curve.Points.Select(p => new
            {
                period_s = p.PeriodS,
                phase_km_s = kind == VelocityKind.Phase ? p.VelocityKmS.Value : double.NaN,
                group_km_s = kind == VelocityKind.Group ? p.VelocityKmS.Value : double.NaN,
                se_km_s = p.VelocityKmS.StandardError,
            }),
        });
    }

    private static Seismometer ParseSeismometer(string text, List<Moho.Waveforms.Trace> traces)
    {
        var parts = text.Split('=', 2);
        var station = parts.Length > 1 ? parts[0] : null;
        return station is not null && !traces.Exists(trace => station.Equals(trace.Station, StringComparison.OrdinalIgnoreCase))
            ? throw new InputException($"--sensor-period: no trace is from '{station}'.")
            : ParseNumbers(parts[^1], 1e-6, 1e6) is [var period, var damping] ? new(station, period, damping)
            : throw new InputException($"--sensor-period: '{text}' is not a period and a damping, such as 1,0.7.");
    }
}
