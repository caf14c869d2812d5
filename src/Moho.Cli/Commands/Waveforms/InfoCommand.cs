using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class InfoCommand() : MohoCommand(CommandGroup.Recordings, "Say what a waveform file holds.", "examples/hammer-shots/shot-1.sgy")
{
    private readonly Argument<string> input = Input("FILE", "A SEG-Y, SU, miniSEED, SAC or SEG-2 file, or a folder of them.");
    private readonly Option<bool> text = Flag("--text", "Also print the file's textual header.");
    private readonly Option<string?> table = CommonOptions.OutFile("a table of every trace's header (CSV)");
    private readonly HeaderOptions headers = new();

    protected override void Run(CommandRun run)
    {
        var warnings = new List<Warning>();
        var files = RecordingFiles.Open([run.Get(input)], headers.Read(run), warnings);
        OutputGuard.Check([run.Get(table)], [.. files.Select(file => file.Path)]);
        var source = files[0].Source;
        var traces = files.SelectMany(file => file.Source.Traces);
        var summary = new TraceSummary(traces, run.Cancellation);
        var first = summary.First;
        var stored = source.StoresShotTime ? Clock.Add(first.StartTime, -first.FirstSampleS) : first.StartTime;
        var startTime = stored is { } time ? Clock.Text(time) : null;
        run.Line(files.Count == 1 ? $"{source.Format} ({source.Storage})" : $"{files.Count} files: {Prose.List(files.Select(file => file.Source.Format).Distinct())}");
        summary.Print(run);
        run.Line($"Clock time    {startTime ?? "not given"}");
        if (run.Get(text))
        {
            run.Line($"\n{source.Text ?? "This format has no textual header."}");
        }

        run.Json(new
        {
            format = source.Format,
            storage = source.Storage,
            files = files.Count,
            first_trace = new
            {
                samples = first.Samples.Length,
                interval_s = first.IntervalS,
                start_time = startTime,
                sum = source.FirstSum is { } exact && double.IsFinite(exact) ? exact : first.Samples.Sum(sample => (double)sample),
                first_sample_s = first.FirstSampleS,
                shot = first.Shot,
                station = first.Station,
                channel = first.Channel,
                offset_km = first.OffsetKm,
            },
            text = run.Get(text) ? source.Text : null,
        });
        if (run.Get(table) is { } path)
        {
            TableWriter.Write(path, "file,trace,shot,station,channel,samples,interval_s,first_sample_s,start_time,offset_km,shot_x_km,station_x_km,peak", traces.Select(Row));
            run.Note($"Wrote {path}");
        }

        run.Warn([.. warnings, .. files.SelectMany(file => file.Source.Warnings)]);
    }

    private static object?[] Row(Trace trace) =>
    [
        Path.GetFileName(trace.File), trace.Number, trace.Shot, trace.Station, trace.Channel, trace.Samples.Length, trace.IntervalS, trace.FirstSampleS,
        trace.StartTime is { } time ? Clock.Text(time) : null, trace.OffsetKm, trace.ShotXKm, trace.StationXKm, (double)Signal.Peak(trace.Samples),
    ];
}
