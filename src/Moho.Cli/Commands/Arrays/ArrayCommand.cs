using System.CommandLine;
using Moho.Arrays;
using Moho.Cli.Hosting;
using Moho.Figures.Arrays;
using Moho.Formats;
using Moho.Formats.Arrays;
using Moho.Formats.Tables;
using Moho.Geodesy;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Arrays;

internal sealed class ArrayCommand() : MohoCommand(
    CommandGroup.ArraysAndSurfaceWaves,
    "Find apparent velocity and azimuth across an array.",
    "examples/array/blast.sgy --sites examples/array/sites.csv --start 1 --length 1 --band 3,12 --figure result/array.png")
{
    private readonly Argument<string[]> files = Inputs("FILE", "Recordings, or one table of onsets: station, time_s and optionally event, source, phase, range_km.");
    private readonly Option<string?> sites = Text("--sites", "CSV", "The sensors to use, with positions; and any sources.");
    private readonly Option<string?> start =
        Text("--start", "TIME", "The window's start: UTC as 2012-08-14T03:07:49, or seconds after the shot or the first sample.");
    private readonly Option<double?> length = Positive("--length", "S", "The window's length.", 1e6);
    private readonly Option<double[]?> band = Numbers("--band", "LO,HI", "The pass band, Hz.", count: 2, min: 1e-5);
    private readonly Option<BeamMethod?> method = Choice<BeamMethod>("--method", "Sum all the sensors, or multiply the sums of two arms (default beam).");
    private readonly Option<double?> slowest = Number("--slowest", "V", "The slowest velocity searched, km/s (default: from the sensors' spacing).", 0.01, 1000);
    private readonly Option<double?> smoothing = Positive("--running-mean", "S", "The running mean in velocity against time (default: one period).", 1e6);
    private readonly Option<string?> source = Text("--source", "SITE|A,B", "A known source: a site, or LATITUDE,LONGITUDE or km EAST,NORTH as the sites are given.");
    private readonly Option<double?> azimuth = Number("--back-azimuth", "DEG", "Hold the direction towards the source, clockwise from north.", -360, 360);
    private readonly Option<double?> range = Positive("--range", "KM", "The source's distance, for a circular wavefront.", 20_100);
    private readonly Option<string?> reference = Text("--reference", "SITE", "The point that ranges and the window refer to (default: the sensors' centre).");
    private readonly Option<double?> cover = Positive("--cover-velocity", "V", "Correct for the sensors' heights with this velocity, km/s.", 20);
    private readonly Option<double?> perSMinusP = Positive("--km-per-sp", "KM", "Range for each second in the onsets' s_minus_p_s column (default 8.2).", 100);
    private readonly Option<double?> resolve = Positive("--resolve", "V", "Warn unless velocities this far apart can be told apart, km/s (default: a tenth).");
    private readonly Option<string?> folder = CommonOptions.OutFolder("the tables, the beam and the figure");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the result");

    public override string Details =>
        "Recordings need --sites, --start, --length and --band. Where ranges are known, --out holds velocities.csv, which 'moho wiechert' reads.";

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check(
            [.. ArrayOutput.FileNames.Select(name => run.Get(folder) is { } path ? Path.Combine(path, name) : null)], [.. run.Get(files), run.Get(sites)]);
        OnsetOptions options = new() { CoverVelocityKmS = run.Get(cover), ResolveKmS = run.Get(resolve) };
        options = options with { KmPerSMinusP = run.Get(perSMinusP) ?? options.KmPerSMinusP };
        object?[] windowSettings = [run.Get(start), run.Get(length), run.Get(band), run.Get(method), run.Get(slowest), run.Get(smoothing)];
        var hasWindow = windowSettings.Any(value => value is not null);
        if (!hasWindow && run.Get(files) is [var only] && WaveformFiles.TryOpen(only) is null)
        {
            FromOnsets(run, only, options);
        }
        else
        {
            FromWaveforms(run, options);
        }
    }

    private void FromOnsets(CommandRun run, string path, OnsetOptions options)
    {
        var table = OnsetTable.Read(path, run.Get(sites), run.Get(reference));
        var position = SourcePosition(run, table.Sites);
        var events = table.Events.Select(arrival => arrival with
        {
            SourcePosition = position ?? arrival.SourcePosition,
            RangeKm = run.Get(range),
            BackAzimuthDeg = run.Get(azimuth) ?? arrival.BackAzimuthDeg,
        });
        var analysis = ArrayOnsets.Analyse([.. events], options, run.Cancellation);
        run.Warn([.. table.Warnings, .. analysis.Warnings]);
        ArrayOutput.Print(run, analysis);
        if (run.Get(folder) is { } target)
        {
            ArrayOutput.Write(target, analysis);
            run.SaveFigures(target, [ArrayFigures.Onsets(analysis)]);
            run.Note($"Wrote the tables and the figure to {target}");
        }

        run.SaveFigure(run.Get(figure), () => ArrayFigures.Onsets(analysis));
    }

    private void FromWaveforms(CommandRun run, OnsetOptions options)
    {
        if (run.Get(sites) is not { } sitesPath || run.Get(start) is not { } startText
            || run.Get(length) is not { } lengthS || run.Get(band) is not [var low, var high])
        {
            throw new InputException("Recordings need --sites, --start, --length and --band. A table of onsets takes none of the last three.");
        }

        var array = ArraySites.Read(sitesPath, run.Get(reference));
        var gathers = Array.ConvertAll(run.Get(files), path => WaveformFiles.Read(path));
        Gather gather = new([.. gathers.SelectMany(part => part.Traces)]);
        run.Warn([.. array.Warnings, .. gathers.SelectMany(part => part.Warnings)]);
        var result = Beams.Analyse(array.Sensors, gather, WithStart(new(lengthS, low, high), startText, gather) with
        {
            Method = run.Get(method) ?? default,
            SlowestKmS = run.Get(slowest),
            SmoothingS = run.Get(smoothing),
            BackAzimuthDeg = run.Get(azimuth),
            RangeKm = run.Get(range),
            SourcePosition = SourcePosition(run, array),
            Onsets = options,
        }, run.Progress, run.Cancellation);

        run.Warn(result.Warnings);
        ArrayOutput.Print(run, result);
        if (run.Get(folder) is { } target)
        {
            ArrayOutput.Write(target, result);
            run.SaveFigures(target, [ArrayFigures.Beam(result)]);
            run.Note($"Wrote the tables, the beam and the figure to {target}");
        }

        run.SaveFigure(run.Get(figure), () => ArrayFigures.Beam(result));
    }

    // Continuous recordings have no shot, and may start at different times, so seconds count from the earliest sample.
    private static BeamOptions WithStart(BeamOptions options, string text, Gather gather)
    {
        var earliest = gather.Traces.Min(trace => trace.StartTime);
        var isContinuous = gather.Traces.All(trace => trace is { FirstSampleS: 0, StartTime: not null });
        return !NumberText.TryPlain(text, out var seconds) ? options with { StartTime = ClockOption.Parse(text, earliest) }
            : isContinuous && Clock.Add(earliest, seconds) is { } time ? options with { StartTime = time }
            : options with { StartS = seconds };
    }

    private MapPoint? SourcePosition(CommandRun run, ArraySites? array) => run.Get(source) is not { } text ? null
        : array is null ? throw new InputException("--source needs the sensors' positions. Give --sites.")
        : array.PositionOf(text) ?? (text.Split(',') is [var first, var second] ? array.PositionOf(ParseNumber(first, -1e5, 1e5), ParseNumber(second, -1e5, 1e5))
            : throw new InputException($"--source: there is no site '{text}' with a position like the sensors'. Add it to the sites, or give two coordinates."));
}
