using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Formats.Models;
using Moho.Numerics;
using Moho.Processing;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class PickCommand() : MohoCommand(CommandGroup.Recordings, "Pick first breaks, or follow a later phase, and write a survey.", "examples/hammer-shots --out result/hammer-picks")
{
    private readonly Option<string?> output = Required(Text("--out", "PATH", "A folder for the survey, or a .csv file for the picks alone."));
    private readonly Option<double?> frequency = Positive("--frequency", "HZ", "The arrivals' dominant frequency (default: measured).", 1e9);
    private readonly Option<double[]?> track = Numbers("--track", "TRACE,S", "Instead of first breaks, follow the phase that starts at this time on this trace of the file.", 2);
    private readonly Option<string?> model = Text("--model", "MODEL", "Instead of first breaks, pick --phase near the times of this 1-D model.");
    private readonly Option<double?> search = Positive("--search", "S", "How far either side of those times to look (default: six periods).", 1e4);
    private readonly Option<string?> phase = Text("--phase", "P", "The name of the phase that is picked.");
    private readonly Option<bool> append = Flag("--append", "Keep the other picks that the survey folder already has.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the first gather with its picks");
    private readonly Option<bool> figures = Flag("--figures", "Draw every gather with its picks, in the survey's folder.");
    private readonly RecordingInput input = new();

    public override string Details => "Give it unfiltered traces. A trace on which the arrival cannot be seen gets no pick. Look at the figures before using the picks.";

    protected override void Run(CommandRun run)
    {
        var target = new PickTarget(run.Get(output)!, run.Get(append));
        if (target.IsTable && (run.Get(figures) || run.Get(append)))
        {
            throw new InputException("--figures and --append work on a survey folder. Give --out a folder.");
        }

        var (recordings, gathers) = input.Read(run);
        input.Protect(run, recordings.Traces, target.Files);
        OutputGuard.Check(target.Files, run.Get(model));
        var results = Pick(run, gathers);
        var picks = results.SelectMany(result => result.Picks).ToList();
        run.Warn(results.SelectMany(result => result.Warnings));
        Print(run, gathers, results);
        target.Write(recordings, picks, input.Paths(run));
        run.Note($"Wrote {Prose.Count(picks.Count, "pick")} to {run.Get(output)}");
        run.Warn(picks.Count == 0 ? [new("no-picks", "No arrival could be told from the noise. Look at the traces with 'moho section'; --frequency may help.")]
            : picks.Exists(pick => pick.Trace.OffsetKm is null) ? [new("no-geometry", "Some traces have no offset, so their picks cannot be interpreted. Give --sites, or --shot-x and --spread.")]
            : []);

        var shown = Enumerable.Range(0, gathers.Count).FirstOrDefault(i => results[i].Picks.Count > 0);
        run.SaveFigure(run.Get(figure), () => Draw(gathers[shown], results[shown]));
        run.SaveFigures(run.Get(output)!, run.Get(figures) ? [.. gathers.Zip(results, Draw)] : []);
    }

    private static Figure Draw(Gather gather, GatherPicks result) => RecordSections.Section(
        result.PeriodS is { } periodS ? gather.Map(trace => Filters.BandPass(trace, 0.3 / Math.Max(periodS, trace.IntervalS), 4 / periodS, order: 2)) : gather, new() { Picks = result.Picks, Gain = 1.5 });

    private static void Print(CommandRun run, IReadOnlyList<Gather> gathers, GatherPicks[] results)
    {
        var rows = gathers.Zip(results, (gather, result) => new
        {
            name = gather.Name,
            traces = gather.Traces.Count,
            picks = result.Picks.Count,
            frequency_hz = 1 / result.PeriodS,
            median_uncertainty_s = result.Picks.Count > 0 ? Statistics.Median(result.Picks.Select(pick => pick.UncertaintyS)) : (double?)null,
        }).ToList();
        run.Table("Gather|Traces|Picks|Frequency (Hz)|Uncertainty (ms)", rows.Take(60).Select(row => new[] { row.name ?? "", $"{row.traces}", $"{row.picks}", $"{row.frequency_hz:G3}", $"{1000 * row.median_uncertainty_s:0.0#}" }));
        run.Json(new { traces = rows.Sum(row => row.traces), picks = rows.Sum(row => row.picks), gathers = rows });
    }

    private GatherPicks[] Pick(CommandRun run, IReadOnlyList<Gather> gathers)
    {
        var options = new PickOptions { FrequencyHz = run.Get(frequency), Channel = input.Channel(run) };
        var name = run.Get(phase);
        Func<Gather, GatherPicks> pickOne = (run.Get(track), run.Get(model)) switch
        {
            (null, null) => gather => Named(Picker.FirstBreaks(gather, options, run.Cancellation), name),
            ([var number, var timeS], null) => Tracker(gathers, number, timeS, name, options),
            (null, { } path) => Guided(Model1DFiles.Read(path), name ?? throw new InputException("--model needs the phase to pick, as in --phase PmP."), run, options),
            _ => throw new InputException("give --track or --model, not both."),
        };
        var (results, done) = (new GatherPicks[gathers.Count], 0);
        Threads.For(gathers.Count, i =>
        {
            results[i] = pickOne(gathers[i]);
            run.Progress.Report(new("Picking", (double)Interlocked.Increment(ref done) / gathers.Count));
        }, run.Cancellation);
        return results;
    }

    private static GatherPicks Named(GatherPicks result, string? name) => result with { Picks = [.. result.Picks.Select(pick => pick with { Phase = pick.Phase ?? name })] };

    private static Func<Gather, GatherPicks> Tracker(IReadOnlyList<Gather> gathers, double number, double timeS, string? name, PickOptions options)
    {
        var starts = gathers.SelectMany(gather => gather.Traces).Where(trace => trace.Number == number).ToList();
        return starts is [var start] ? gather => gather.Traces.Contains(start) ? Picker.Track(gather, start, timeS, name, options) : new([], null)
            : throw new InputException(starts.Count == 0 ? $"there is no trace {number}. 'moho info FILE --out traces.csv' lists them." : $"several files have a trace {number}. Choose one gather with --shot or --station.");
    }

    private Func<Gather, GatherPicks> Guided(Models.LayeredModel1D layers, string name, CommandRun run, PickOptions options) => gather =>
    {
        var branches = SectionCommand.RaysFor(layers, gather.Traces[0]).Branches(name);
        double? Predicted(Trace trace) => trace.OffsetKm is { } offset ? branches.SelectMany(branch => branch.ArrivalsAt(Math.Abs(offset))).Min(arrival => (double?)arrival.TimeS) : null;
        return Picker.Along(gather, name, Predicted, run.Get(search), options: options, cancellation: run.Cancellation);
    };
}
