using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Moho.Cli.Commands.Layered;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Models;
using Moho.Formats.Tomography;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Tomography;

namespace Moho.Cli.Commands.Tomography;

internal sealed class EnsembleCommand() : MohoCommand(
    CommandGroup.Modelling, "Put error bars on a gridded or layered model by inverting many times.", "examples/hammer-line --members 4 --cell 0.002,0.001 --out result/hammer-ensemble")
{
    private const int MostMembers = 99_999;
    private readonly Argument<string> picks = Input("PICKS", "Any picks that tomo takes, or a RAYINVR folder.");
    private readonly Option<string?> folder = Required(CommonOptions.OutFolder("the members and their summary; a run resumes from what is there"));
    private readonly Option<int?> members = Integer("--members", "N", "How many inversions (default 100).", 3, MostMembers);
    private readonly Option<int?> seed = CommonOptions.Seed();
    private readonly Option<double[]?> contours = Numbers("--contour", "V,...", "Also give bands for the depths of these velocities, km/s.", min: 0.01, max: 20);
    private readonly TomographySettings settings = new();
    private readonly Option<bool> layered = Flag("--layered", "Invert the free nodes of the folder's layered model, or of --start. A RAYINVR folder implies this.");
    private readonly FreeNodes free = new();
    private readonly Option<double?> velocityError = Number("--velocity-error", "V", "How far a layered model's velocities may be wrong, km/s (default 0.2).", 1e-6, 20);
    private readonly Option<double?> depthError = Number("--depth-error", "KM", "How far its depths may be wrong (default: about a tenth of each).", 1e-6, 1e4);
    private readonly Option<(int Number, int Of)?> shard = Parsed<(int, int)?>("--shard", "K/N", "Run only the K-th of N shares of the members, and do not merge.", ParseShard);
    private readonly Option<bool> merge = Flag("--merge", "Only sum up, and fail if any member is missing.");
    private readonly Option<bool> slurm = Flag("--slurm", "Run nothing, but write a Slurm job array and a dependent merge into the folder.");
    private readonly Option<int?> shards = Integer("--shards", "N", "The size of that array (default 10).", 1, 1000);
    private readonly Option<FigureFormat?> figureFormat = Choice<FigureFormat>("--figure-format", "The kind of figure to write (default png).");

    public override string Details =>
        "Each member has fresh noise in its picks and its own random start. Members are saved as they finish, and the result is the same however they are shared out.";

    protected override void Run(CommandRun run)
    {
        var (target, count) = (run.Get(folder)!, run.Get(members) ?? 100);
        if (new[] { run.Get(shard) is not null, run.Get(merge), run.Get(slurm) }.Count(isGiven => isGiven) > 1 || (run.Get(shards) is not null && !run.Get(slurm)))
        {
            throw new InputException("give only one of --shard, --merge and --slurm; --shards goes with --slurm.");
        }

        var (prepare, job) = Define(run);
        var store = new MemberStore(target, job);
        var (number, of) = run.Get(shard) ?? (1, 1);
        var mine = Enumerable.Range(0, count).Where(index => index % of == number - 1).ToList();
        var missing = mine.FindAll(index => store.Load(index) is null);
        if (run.Get(slurm))
        {
            WriteScripts(run, target, Math.Min(count, run.Get(shards) ?? 10));
            return;
        }

        if (run.Get(merge) && missing.Count > 0)
        {
            throw new InputException($"{missing.Count} of {count} members are missing ({Prose.List(missing.Select(index => $"{index + 1}"))}). Run their shards, or leave out --merge to run them here.", target);
        }

        var saved = mine.Count - missing.Count;
        run.Kept = () => $"{saved:N0} of {Prose.Count(mine.Count, "member")} {(saved == 1 ? "is" : "are")} saved in {target}, and the same command resumes from there.";
        void Save(EnsembleMember member)
        {
            store.Save(member);
            Interlocked.Increment(ref saved);
        }

        var ensemble = missing.Count > 0 || run.Get(shard) is null ? prepare() : null;
        ensemble?.Run(missing, run.Get(seed) ?? 1, Save, run.Progress, run.Cancellation);
        run.Line($"Ran {Prose.Count(missing.Count, "member")}{(missing.Count < mine.Count ? $"; {mine.Count - missing.Count} were already done" : "")}.");
        run.Json(new { ran = missing.Count, resumed = mine.Count - missing.Count });
        if (run.Get(shard) is not null)
        {
            run.Line("When every shard has finished, run the same command with --merge in place of --shard.");
            return;
        }

        var summary = ensemble!.Summarise(mine.Select(index => store.Load(index) ?? throw new InputException($"member {index + 1} vanished during the run. Run again.", target)), run.Get(contours));
        run.Warn(summary.Warnings);
        Print(run, summary, ensemble.NoiseFactor);
        string[] inputs = [run.Get(picks), .. settings.Files(run)];
        run.Json(new { files = TomographyOutput.Write(run, target, inputs, TomogramFiles.Of(summary), run.Get(figureFormat) ?? FigureFormat.Png, [("ensemble", () => EnsembleFigures.Section(summary))]) });
    }

    private static (int, int)? ParseShard(string text) => text.Split('/') is [var first, var second] && int.TryParse(first, out var number) && int.TryParse(second, out var of) && number >= 1 && number <= of
        ? (number, of)
        : throw new InputException($"give a share such as 2/8, counted from 1, not '{text}'.");

    private static void Print(CommandRun run, EnsembleSummary summary, double noiseFactor)
    {
        var (scale, unit) = summary.Survey.IsNearSurface ? (1000, "m") : (1, "km");
        string Band(double spread) => $"{double.Parse($"{scale * summary.BandFactor * spread:G2}", CultureInfo.InvariantCulture):0.######}";
        var spread = Statistics.Median(summary.SpreadKmS.Where((value, node) => value > 1e-6 && summary.Coverage.Covers(node)));
        run.Line($"{summary.Members} members used{(summary.Rejected > 0 ? $", and {summary.Rejected} left out for failing to fit" : "")}.");
        run.Line(double.IsNaN(spread) ? "Too few rays cover any part of the model." : $"Where rays pass and it may vary, velocity is typically known to ± {Band(spread)} {unit}/s (95 %).");
        var columns = Enumerable.Range(0, summary.Mean.Columns).ToList();
        foreach (var band in summary.Boundaries)
        {
            if (columns.FindAll(band.Covers) is [_, ..] seen)
            {
                var depths = seen.ConvertAll(i => scale * (band.DepthKm[i] - (summary.Survey.IsNearSurface ? summary.Mean.SurfaceKm[i] : 0)));
                run.Line($"{band.Name}: {depths.Min():0.0} to {depths.Max():0.0} {unit} below {(summary.Survey.IsNearSurface ? "the surface" : "sea level")} where rays reach it, " +
                    $"typically ± {Band(Statistics.Median(seen.Select(i => band.SpreadKm[i])))} {unit} (95 %).");
            }
        }

        run.Json(new
        {
            members = summary.Members,
            rejected = summary.Rejected,
            noise_factor = noiseFactor,
            band_factor = summary.BandFactor,
            median_velocity_se_km_s = spread,
            boundaries = summary.Boundaries.Select(band => new
            {
                name = band.Name,
                depths = columns.Select(i => new
                {
                    x_km = summary.Mean.X[i],
                    depth_km = band.DepthKm[i],
                    se_km = band.SpreadKm[i],
                    low_km = summary.Limits(band, i).LowKm,
                    high_km = summary.Limits(band, i).HighKm,
                    covered = band.Covers(i),
                }),
            }),
        });
    }

    /// <summary>Reads the inputs, and returns how to set the ensemble up, which takes an inversion, with a digest of what defines it.</summary>
    private (Func<Ensemble> Prepare, byte[] Job) Define(CommandRun run)
    {
        var (project, options) = (settings.ReadPicks(run, run.Get(picks)), settings.Read(run));
        var isLayered = run.Get(layered) || (ProfileFiles.IsRayinvr(run.Get(picks)) && options.Start is null);
        var choices = $"{run.Get(seed) ?? 1} {options.PickErrorS} {options.CorrelationWidthKm} {options.CorrelationHeightKm} {options.CellKm} {options.DepthKm} {options.MaxIterations} {options.IsRobust}";
        if (!isLayered)
        {
            return (run.Get(velocityError) ?? run.Get(depthError)) is not null || free.IsGiven(run)
                ? throw new InputException("--free, --velocity-error and --depth-error go with --layered.")
                : (() => Ensemble.OfGrid(project.Survey, options, run.Progress, run.Cancellation),
                    MemberStore.Digest(project.Survey, $"grid {choices} {string.Join(',', options.Reflectors.Select(reflector => reflector.Phase))}", settings.Files(run)));
        }

        if (options is not { Start: null, Reflectors: [], CellKm: null, DepthKm: null, CorrelationWidthKm: null, CorrelationHeightKm: null })
        {
            throw new InputException("a layered ensemble has no grid, so it takes no mesh, --reflector, --cell, --depth or --smooth options.");
        }

        var model = options.LayeredStart ?? project.Model ?? throw new InputException("there is no layered model here. Add a v.in or a model.json, or give one with --start.", run.Get(picks));
        model = free.Apply(run, model);
        var survey = options.PickErrorS is { } error ? project.Survey.With(picks: project.Survey.AllPicks.Select(pick => pick with { UncertaintyS = error })) : project.Survey;
        var inversion = new LayeredInversionOptions { Phases = project.Phases, DepthErrorKm = run.Get(depthError), MaxIterations = options.MaxIterations, IsRobust = options.IsRobust };
        inversion = inversion with { VelocityErrorKmS = run.Get(velocityError) ?? inversion.VelocityErrorKmS };
        var description = $"layers {choices} {inversion.VelocityErrorKmS} {inversion.DepthErrorKm} {JsonText.Of(false, new { project.Phases })} {Model2DFiles.ToJson(model)}";
        return (() => Ensemble.OfLayers(survey, model, inversion, run.Progress, run.Cancellation), MemberStore.Digest(survey, description, []));
    }

    private void WriteScripts(CommandRun run, string target, int count)
    {
        var tokens = run.Parsed!.Tokens.Where(token => token.Type != TokenType.Command).ToList();
        static bool TakesValue(Token token) => token is { Type: TokenType.Option, Value: "--shards" or "--threads" };
        var arguments = tokens.Where((token, i) => !TakesValue(token) && !(i > 0 && TakesValue(tokens[i - 1])) && token is not { Type: TokenType.Option, Value: "--slurm" or "--json" });

        // Moho may have been started by its own launcher, or by dotnet.
        var launcher = Environment.ProcessPath ?? "moho";
        string[] program = Path.GetFileNameWithoutExtension(launcher) == "dotnet" ? [launcher, typeof(App).Assembly.Location] : [launcher];
        var scripts = Path.Combine(target, "slurm");
        foreach (var (name, text) in SlurmScripts.Of(Environment.CurrentDirectory, [.. program, Name, .. arguments.Select(token => token.Value)], count))
        {
            AtomicFile.WriteText(Path.Combine(scripts, name), text);
        }

        run.Line($"Wrote a job array of {Prose.Count(count, "shard")} and its merge. Submit them with: sh {Path.Combine(scripts, "submit.sh")} [sbatch options]");
        run.Json(new { shards = count, submit = Path.Combine(scripts, "submit.sh") });
    }
}
