using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.Waveforms;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class ProcessCommand() : MohoCommand(
    CommandGroup.Recordings, "Filter, deconvolve, measure, cut, sort or convert traces.", "examples/hammer-shots/shot-1.sgy --step bandpass=40,300 --step spectrum --out result/filtered.sgy")
{
    private readonly Option<string[]> steps = Repeated("--step", "NAME=VALUES", "A step of the chain; they run in the order given.");
    private readonly Option<string?> recipe = Text("--steps", "FILE", "A text file with one step a line, which run first; # starts a comment.");
    private readonly Option<string?> output = CommonOptions.OutFile("the processed traces (.sgy, .su or .sac)");
    private readonly Option<string?> report = Text("--report", "DIR", "Folder for the tables and figures of the measuring steps.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the first gather before and after");
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly RecordingInput input = new();

    public override string Details => ProcessSteps.Help;

    protected override void Run(CommandRun run)
    {
        var reports = new ProcessReports(run, run.Get(report));
        var chain = ReadChain(run, new(reports, run.Get(reduce) ?? 0, run.Cancellation));
        var target = run.Get(output);
        var changesOnly = chain.TrueForAll(step => step.OnTrace is not null);
        if (target is null && run.Get(figure) is null && changesOnly)
        {
            throw new InputException("nothing would come of this. Give --out, --figure or a measuring step.");
        }

        var count = changesOnly && run.Get(figure) is null && input.IsPlain(run) ? Stream(run, chain, target!) : InMemory(run, chain, target);
        run.Warn(chain.Select(step => step.Caution).OfType<Warning>());
        run.Json(new { traces = count, measurements = reports.Measurements });
        if (target is not null)
        {
            run.Note($"Wrote {Prose.Count(count, "trace")} to {target}");
        }
    }

    /// <summary>Several traces are written to NAME.0001.sac and so on, which may be the very files that were read.</summary>
    private static void ProtectNumbered(string? target, IEnumerable<string?> inputs)
    {
        var read = inputs.OfType<string>().Distinct().ToArray();
        var numbers = read.Select(path => Path.GetExtension(Path.GetFileNameWithoutExtension(path))).Where(number => number.Length > 4);
        OutputGuard.Check([.. numbers.Select(number => Path.ChangeExtension(target, number + Path.GetExtension(target)))], read);
    }

    private List<ProcessStep> ReadChain(CommandRun run, ProcessSteps parser)
    {
        var chain = new List<ProcessStep>();
        var path = run.Get(recipe);
        foreach (var (index, line) in (path is null ? [] : InputFile.ReadLines(path)).Select(line => line.Split('#')[0].Trim()).Index().Where(line => line.Item.Length > 0))
        {
            try
            {
                chain.Add(parser.Parse(line));
            }
            catch (InputException error)
            {
                throw new InputException(error.Problem, path, index + 1);
            }
        }

        return [.. chain, .. (run.Get(steps) ?? []).Select(parser.Parse)];
    }

    /// <summary>Takes files of any size a few traces at a time.</summary>
    private int Stream(CommandRun run, List<ProcessStep> chain, string target)
    {
        input.Protect(run, [], target);
        ProtectNumbered(target, input.Paths(run));
        var sources = RecordingFiles.Open(input.Paths(run), input.Headers(run), []).ConvertAll(file => file.Source);
        var (total, done, written) = (sources.Sum(source => (double)source.Count), 0, 0);
        var changed = TraceStream.Map(sources.SelectMany(source => source.Traces), trace => chain.Aggregate(trace, (current, step) => step.OnTrace!(current)), run.Cancellation);
        run.Warn(WaveformFiles.Write(changed.Where(trace =>
        {
            run.Progress.Report(new("Processing", ++done / total));
            written += trace.Samples.Length > 0 ? 1 : 0;
            return trace.Samples.Length > 0;
        }), target));
        run.Warn(sources.SelectMany(source => source.Warnings));
        return written;
    }

    private int InMemory(CommandRun run, List<ProcessStep> chain, string? target)
    {
        var (recordings, before) = input.Read(run);
        input.Protect(run, recordings.Traces, target);
        ProtectNumbered(target, recordings.Traces.Select(trace => trace.File));
        var after = chain.Aggregate(before, (gathers, step) => step.OnAll?.Invoke(gathers) ?? [.. gathers.Select(gather => gather.Map(step.OnTrace!))]);
        var traces = after.SelectMany(gather => gather.Traces).Where(trace => trace.Samples.Length > 0).ToList();
        run.SaveFigure(run.Get(figure), () => TraceFigures.BeforeAndAfter(before[0], after[0], new() { ReductionKmS = run.Get(reduce) }));
        run.Warn(target is null ? [] : WaveformFiles.Write(traces, target));
        return traces.Count;
    }
}
