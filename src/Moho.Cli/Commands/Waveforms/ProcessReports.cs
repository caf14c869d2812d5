using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.Waveforms;
using Moho.Formats.Tables;
using Moho.Processing;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>Prints what the measuring steps find and, given a folder, saves it as a table and a figure.</summary>
internal sealed class ProcessReports(CommandRun run, string? folder)
{
    private readonly List<object> measurements = [];

    public IReadOnlyList<object> Measurements => measurements;

    public void Spectrum(IReadOnlyList<Trace> traces)
    {
        var spectrum = Spectra.Mean(traces);
        run.Line($"Spectrum: peak at {spectrum.PeakHz:G4} Hz, above half of it from {spectrum.Band.LowHz:G4} to {spectrum.Band.HighHz:G4} Hz");
        measurements.Add(new { step = "spectrum", peak_hz = spectrum.PeakHz, low_hz = spectrum.Band.LowHz, high_hz = spectrum.Band.HighHz });
        Save("spectrum", "frequency_hz,amplitude", spectrum.Amplitudes.Select((amplitude, k) => new object?[] { k * spectrum.StepHz, amplitude }), name => TraceFigures.Spectrum(spectrum, name));
    }

    public void Periods(IReadOnlyList<Trace> traces, (double Kg, double DepthKm)? charge)
    {
        var echo = Spectra.StrongestEcho(traces);
        run.Line(echo is null ? "The traces do not repeat themselves at any one lag."
            : $"The traces repeat after {echo.LagS:G3} s, with correlation {echo.Correlation:0.00}, as a {(echo.Correlation > 0 ? "bubble" : "reverberation")} would.");
        var shot = traces[0].ShotSite;
        charge ??= shot is { ChargeKg: > 0, WaterDepthKm: > 0 } ? (shot.ChargeKg.Value, shot.ShotDepthKm is > 0 ? shot.ShotDepthKm.Value : shot.WaterDepthKm.Value) : null;
        double? bubbleS = null, ringHz = null, bestKm = null;
        if (charge is var (kg, depthKm))
        {
            (bubbleS, ringHz, bestKm) = (Spectra.BubblePeriodS(kg, depthKm), Spectra.ReverberationHz(depthKm), Spectra.BestShotDepthKm(kg));
            run.Line($"{kg:G4} kg at {1000 * depthKm:G4} m: bubble period {bubbleS:G3} s ({1 / bubbleS:G3} Hz), reverberation {ringHz:G3} Hz. They agree at {1000 * bestKm:0} m.");
        }

        measurements.Add(new { step = "periods", lag_s = echo?.LagS, correlation = echo?.Correlation, bubble_period_s = bubbleS, reverberation_hz = ringHz, best_depth_km = bestKm });
    }

    public void Semblance(IReadOnlyList<Gather> gathers, SemblanceOptions options, double reduceKmS)
    {
        foreach (var gather in gathers)
        {
            var arrivals = Processing.Semblance.Scan(gather, options, run.Cancellation);
            run.Line($"Semblance of {gather.Name ?? "the gather"}: {Prose.Count(arrivals.Count, "coherent arrival")}; the most coherent in each group follow.");
            run.Table("Offset (km)|Time (s)|Velocity (km/s)|Resolution (km/s)|Semblance", arrivals.GroupBy(arrival => arrival.OffsetKm).Select(group => group.MaxBy(arrival => arrival.Semblance)!)
                .Select(a => new[] { $"{a.OffsetKm:0.000}", $"{a.TimeS:0.000}", $"{a.VelocityKmS:0.00}", $"{a.ResolutionKmS:0.00}", $"{a.Semblance:0.00}" }));
            measurements.Add(new
            {
                step = "semblance",
                gather = gather.Name,
                arrivals = arrivals.Select(a => new { offset_km = a.OffsetKm, time_s = a.TimeS, velocity_km_s = a.VelocityKmS, resolution_km_s = a.ResolutionKmS, semblance = a.Semblance }),
            });
            var rows = arrivals.Select(a => new object?[] { a.OffsetKm, a.TimeS, a.VelocityKmS, a.ResolutionKmS, a.Semblance });
            Save("semblance", "offset_km,time_s,velocity_km_s,resolution_km_s,semblance", rows, name => TraceFigures.Semblance(gather, arrivals, options, reduceKmS, name));
        }
    }

    private void Save(string step, string headings, IEnumerable<object?[]> rows, Func<string, Figure> draw)
    {
        if (folder is not null)
        {
            var name = $"{measurements.Count}-{step}";
            TableWriter.Write(Path.Combine(folder, $"{name}.csv"), headings, rows);
            run.SaveFigure(Path.Combine(folder, $"{name}.png"), () => draw(name));
        }
    }
}
