using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Formats.Waveforms;
using Moho.Processing;
using Moho.Rays.Flat;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class SectionCommand() : MohoCommand(CommandGroup.Recordings, "Draw record sections, with picks and model times.", "examples/hammer-shots --shot 2 --out result/shot-2.png")
{
    private const int MostSections = 2000;
    private readonly Option<string?> output = Required(Text("--out", "PATH", "A .png, .svg or .pdf file, or a folder for a PNG of every gather."));
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<double[]?> window = Numbers("--window", "FROM,TO", "The reduced times to show, s.", 2, -1e9, 1e9);
    private readonly Option<double[]?> offsets = Numbers("--offset-limits", "MIN,MAX", "The signed offsets to show, km.", 2);
    private readonly Option<double[]?> band = Numbers("--band", "LO,HI", "Apply a causal band-pass, Hz.", 2, 0);
    private readonly Option<double?> agc = Positive("--agc", "S", "Apply automatic gain control over this window.", 1e6);
    private readonly Option<SectionStyle?> style = Choice<SectionStyle>("--style", "How traces are drawn (default: area, or image when they are dense).");
    private readonly Option<SectionAmplitude?> amplitude = Choice<SectionAmplitude>("--amplitude", "Each trace to its own scale (default), or all to one: times range, gain removed, or as stored.");
    private readonly Option<SectionAxis?> axis = Choice<SectionAxis>("--axis", "What runs across the page (default: offset).");
    private readonly Option<double?> gain = Positive("--gain", "G", "Multiply the swings by this.", 1e9);
    private readonly Option<TimeDirection?> direction = Choice<TimeDirection>("--time", "Which way time runs (default: down near the surface, else up).");
    private readonly Option<string?> picks = Text("--picks", "SURVEY", "Mark the picks of this survey or table.");
    private readonly Option<string?> model = Text("--model", "MODEL", "Draw the travel times of this 1-D model.");
    private readonly Option<string?> times = Text("--times", "CSV", "Draw the calculated times in this table, such as the times.csv of 'moho trace'.");
    private readonly Option<string?> title = Text("--title", "TEXT", "The heading.");
    private readonly RecordingInput input = new();

    private enum TimeDirection
    {
        Up,
        Down,
    }

    /// <summary>The rays of flat layers between a trace's own shot and receiver depths, which differ from the surface only at sea.</summary>
    public static FlatRays RaysFor(Models.LayeredModel1D layers, Trace trace) => new(layers, trace.StationSite is { WaterDepthKm: > 0 } station
        ? new() { SourceDepthKm = Math.Max(trace.ShotSite?.DepthKm ?? 0, 0), ReceiverDepthKm = Math.Max(station.DepthKm, 0) }
        : null);

    protected override void Run(CommandRun run)
    {
        var target = run.Get(output)!;
        var isFile = Path.HasExtension(target) && !Directory.Exists(target);
        var (recordings, gathers) = input.Read(run);
        input.Protect(run, recordings.Traces, target);
        var options = Options(run, gathers[0]);
        var layers = run.Get(model) is { } modelPath ? Model1DFiles.Read(modelPath) : null;
        var calculated = run.Get(times) is { } timesPath ? FieldTables.ReadCalculatedTimes(timesPath) : [];
        Figure Draw(Gather gather) => RecordSections.Section(Prepare(run, gather), options with { Curves = [.. ModelCurves(layers, gather), .. TableCurves(calculated, gather)] });

        var drawn = isFile ? [gathers[0]] : gathers.Count <= MostSections ? gathers : throw new InputException($"that is {gathers.Count:N0} sections, and the limit is {MostSections:N0}. Choose some with --shot or --station.");
        var names = drawn.SelectMany(gather => gather.Traces).Select(trace => (trace.Shot, trace.Station)).ToHashSet();
        if (run.Get(picks) is not null && !options.SurveyPicks.Any(pick => names.Contains((pick.Shot, pick.Station))))
        {
            run.Warn(new Warning("no-picks-shown", "None of the picks has the shot and station of these traces."));
        }

        if (isFile)
        {
            run.SaveFigure(target, () => Draw(gathers[0]));
            run.Warn(gathers.Count > 1 ? [new("first-gather", $"There are {gathers.Count} gathers, and only the first was drawn. Choose one with --shot or --station, or give --out a folder.")] : []);
        }
        else
        {
            run.SaveFigures(target, [.. drawn.Select(Draw)]);
            run.Note($"Wrote {Prose.Count(drawn.Count, "section")} to {target}");
        }

        run.Json(new { sections = drawn.Select(gather => new { name = gather.Name, traces = gather.Traces.Count }) });
    }

    private static IEnumerable<SectionCurve> ModelCurves(Models.LayeredModel1D? layers, Gather gather)
    {
        var reachKm = gather.Traces.Max(trace => Math.Abs(trace.OffsetKm ?? 0)) * 1.05;
        return layers is null ? [] : RaysFor(layers, gather.Traces[0]).Branches().Select(branch =>
        {
            var curve = branch.Curve(reachKm);
            return new SectionCurve(branch.Phase, [.. curve, (double.NaN, double.NaN), .. curve.Select(point => (-point.OffsetKm, point.TimeS))]);
        });
    }

    private static IEnumerable<SectionCurve> TableCurves(List<Moho.Surveys.Pick> calculated, Gather gather)
    {
        var offsetOf = gather.Traces.Where(trace => trace.OffsetKm is not null).ToLookup(trace => (trace.Shot, trace.Station), trace => trace.OffsetKm!.Value);
        return calculated.SelectMany(time => offsetOf[(time.Shot, time.Station)].Take(1).Select(offset => (Phase: time.Phase ?? "First arrival", Offset: offset, time.TimeS)))
            .GroupBy(point => (point.Phase, point.Offset >= 0)).Select(side => new SectionCurve(side.Key.Phase, [.. side.Select(point => (point.Offset, point.TimeS)).Order()]));
    }

    private SectionOptions Options(CommandRun run, Gather first) => new()
    {
        Title = run.Get(title),
        ReductionKmS = run.Get(reduce),
        WindowS = run.Get(window) is [var from, var to] ? (from, to) : null,
        Style = run.Get(style),
        Amplitude = run.Get(amplitude) ?? default,
        Axis = run.Get(axis) ?? (first.Name?.StartsWith(nameof(GatherKind.Distance), StringComparison.Ordinal) == true ? SectionAxis.Midpoint : null),
        Gain = run.Get(gain) ?? 1,
        IsTimeDown = run.Get(direction) is { } way ? way == TimeDirection.Down : null,
        SurveyPicks = run.Get(picks) is { } path ? [.. SurveyFiles.ReadSource(path).Picks.Where(pick => double.IsFinite(pick.TimeS) && (!pick.Excluded || double.IsNaN(pick.RangeKm)))] : [],
    };

    private Gather Prepare(CommandRun run, Gather gather)
    {
        gather = run.Get(offsets) is [var least, var most] ? gather with { Traces = [.. gather.Traces.Where(trace => trace.OffsetKm >= least && trace.OffsetKm <= most)] } : gather;
        gather = run.Get(band) is [var low, var high] ? Filters.BandPass(gather, low, high) : gather;
        return run.Get(agc) is { } windowS ? gather.Map(trace => Gains.Agc(Filters.Demean(trace), windowS)) : gather;
    }
}
