using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Waveforms;
using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Processing;
using Moho.Surveys;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class AmplitudesCommand() : MohoCommand(
    CommandGroup.Recordings, "Measure the amplitudes of picked phases against range.", "examples/hammer-shots --sensor 14,0.7 --figure result/amplitudes.png")
{
    private readonly Option<string?> picks = Text("--picks", "SURVEY", "The picks to measure after (default: first breaks, picked now).");
    private readonly Option<double[]?> sensor = Numbers("--sensor", "HZ,DAMPING", "Remove the response of a velocity sensor with this natural frequency and damping.", 2, 1e-6, 1e6);
    private readonly Option<double[]?> filter = Numbers("--filter", "LO,HI,POLES", "Remove that of the recorder's Butterworth filters, Hz; 0 for no corner.", 3, 0, 1e9);
    private readonly Option<double?> cycles = Number("--cycles", "N", "How many cycles after a pick to look in (default 4).", 1, 100);
    private readonly Option<string?> phase = Text("--phase", "P", "The phase whose peak is sought (default PmP).");
    private readonly Option<string?> against = Text("--against", "P", "Also give that phase's ratio to this one on the same trace; 'first' for unlabelled first arrivals.");
    private readonly Option<string?> table = CommonOptions.OutFile("the amplitudes (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("amplitude against range");
    private readonly RecordingInput input = new();

    protected override void Run(CommandRun run)
    {
        var (recordings, gathers) = input.Read(run);
        input.Protect(run, recordings.Traces, run.Get(table));
        OutputGuard.Check([run.Get(table)], Directory.Exists(run.Get(picks)) ? SurveyFiles.FindTable(run.Get(picks)!, "picks") : run.Get(picks));
        var survey = run.Get(picks) is { } path ? SurveyFiles.Read(path) : recordings.ToSurvey(gathers.SelectMany(gather => Picker.FirstBreaks(gather, null, run.Cancellation).Picks));
        var sizes = ArrivalSizes.Measure(gathers.SelectMany(gather => gather.Traces), survey.Picks, Response(run), run.Get(cycles) ?? 4);
        if (sizes.Count == 0)
        {
            throw new UndeterminedException("no-swings", "No pick is followed by a whole swing of the trace. Check the picks with 'moho section'.");
        }

        var name = run.Get(phase) ?? "PmP";
        var ratios = run.Get(against) is { } other ? ArrivalSizes.Ratios(sizes, name, other == "first" ? null : other) : [];
        var chosen = sizes.Where(size => Phases.Same(size.Pick.Phase, name)).ToList();
        var peak = ArrivalSizes.PeakRangeKm(chosen);
        run.Table("Phase|Arrivals|From (km)|To (km)|Median amplitude|Median frequency (Hz)", sizes.GroupBy(size => size.Pick.Phase).Select(group => new[]
        {
            group.Key ?? "first", $"{group.Count()}", $"{group.Min(size => size.Pick.RangeKm):G4}", $"{group.Max(size => size.Pick.RangeKm):G4}",
            $"{Numerics.Statistics.Median(group.Select(size => size.Amplitude)):G4}", $"{Numerics.Statistics.Median(group.Select(size => size.FrequencyHz)):G3}",
        }));
        if (peak is { } found)
        {
            run.Line($"{name} is strongest at {found.ToString(1)} km. Give 'moho critical' --peak {found.Value:0.0},{found.StandardError:0.0#}.");
        }

        Warn(run, name, chosen.Count, peak, ratios.Count);
        var ratioOf = ratios.ToLookup(size => size.Pick, size => (double?)size.Amplitude);
        var rows = sizes.Select(size => new
        {
            shot = size.Pick.Shot,
            station = size.Pick.Station,
            phase = size.Pick.Phase,
            range_km = size.Pick.RangeKm,
            amplitude = size.Amplitude,
            frequency_hz = size.FrequencyHz,
            ratio = ratioOf[size.Pick].FirstOrDefault(),
        }).ToList();
        run.Json(new { peak_km = peak?.Value, peak_se_km = peak?.StandardError, amplitudes = rows });
        if (run.Get(table) is { } target)
        {
            TableWriter.Write(target, "shot,station,phase,range_km,amplitude,frequency_hz,ratio", rows.Select(row => new object?[] { row.shot, row.station, row.phase, row.range_km, row.amplitude, row.frequency_hz, row.ratio }));
            run.Note($"Wrote {target}");
        }

        run.SaveFigure(run.Get(figure), () => TraceFigures.Amplitudes(sizes, ratios, $"{name} / {run.Get(against)}", peak));
    }

    private void Warn(CommandRun run, string name, int count, Estimate? peak, int ratios)
    {
        if (peak is null && (count > 0 || run.Get(phase) is not null))
        {
            run.Warn(new Warning("no-peak", $"The {count} amplitudes of {name} show no peak with a clear fall on both sides. Pick it at shorter and longer ranges."));
        }

        if (ratios == 0 && run.Get(against) is { } other)
        {
            run.Warn(new Warning("no-ratios", $"No trace has picks of both {name} and {other}."));
        }
    }

    private InstrumentResponse Response(CommandRun run)
    {
        var response = run.Get(sensor) is [var hz, var damping] ? new InstrumentResponse(hz, damping) : new();
        return run.Get(filter) is [var low, var high, var poles] ? response with { LowCutHz = low, HighCutHz = high, Poles = (int)Math.Clamp(poles, 1, 16) } : response;
    }
}
