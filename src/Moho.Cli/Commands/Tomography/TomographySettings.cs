using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Formats.Tomography;
using Moho.Models;
using Moho.Tomography;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Tomography;

/// <summary>The options that define a tomographic inversion, for tomo and ensemble.</summary>
internal sealed class TomographySettings : IOptionSet
{
    private readonly Option<string?> start = Text("--start", "MESH", "Starting model: a tomo2d mesh, a layered model (.json, v.in) or a 1-D one (.csv) (default: fitted to the picks).");
    private readonly Option<string[]> reflectors = Repeated("--reflector", "[PHASE=]FILE", "Starting depths of a reflector, as lines of x and z in km. May be repeated.");
    private readonly Option<string?> profile = Text("--profile", "NAME", "The profile of survey.toml to work on.");
    private readonly Option<double?> error = CommonOptions.PickError();
    private readonly Option<double[]?> widths = Numbers("--smooth-x", "TOP[,BOTTOM]", "Horizontal correlation length at the top and bottom of the grid, km.", min: 1e-6, max: 1e5);
    private readonly Option<double[]?> heights = Numbers("--smooth-z", "TOP[,BOTTOM]", "Vertical correlation length, km.", min: 1e-6, max: 1e5);
    private readonly Option<double[]?> cell = Numbers("--cell", "DX,DZ", "Size of the grid's cells, km.", count: 2, min: 1e-6, max: 1e4);
    private readonly Option<double?> depth = Number("--depth", "KM", "How far the grid reaches below the surface.", 1e-5, 3000);
    private readonly Option<int?> iterations = Integer("--iterations", "N", "Take at most this many steps (default 20); 0 only computes times.", 0, 1000);
    private readonly Option<bool> plain = Flag("--no-robust", "Give outliers their full weight.");

    /// <summary>The files that the options name.</summary>
    public IEnumerable<string> Files(CommandRun run) => (run.Get(reflectors) ?? []).Select(given => Split(given).File).Append(run.Get(start)).OfType<string>();

    public ProfileProject ReadPicks(CommandRun run, string path)
    {
        var project = ProfileFiles.Read(path, profile: run.Get(profile));
        run.Warn(project.Survey.Warnings.Where(warning => warning.Code != Tomo2dPicks.SeaBedGuessed || run.Get(start) is null));
        return project;
    }

    public TomographyOptions Read(CommandRun run)
    {
        var (grid, layers) = run.Get(start) is { } path ? ReadStart(path) : default;
        var (width, height) = (Pair(run, widths), Pair(run, heights));
        return new()
        {
            Start = grid,
            LayeredStart = layers,
            Reflectors = [.. (run.Get(reflectors) ?? []).Select(Split).Select(given => new GridReflector(given.Phase, GridFiles.ReadReflector(given.File)))],
            PickErrorS = run.Get(error),
            CorrelationWidthKm = width,
            CorrelationHeightKm = height,
            CellKm = Pair(run, cell),
            DepthKm = run.Get(depth),
            MaxIterations = run.Get(iterations) ?? 20,
            IsRobust = !run.Get(plain),
        };
    }

    private static (string Phase, string File) Split(string given) => !File.Exists(given) && given.Split('=', 2) is [var phase, var file] ? (phase, file) : ("", given);

    private static (double, double)? Pair(CommandRun run, Option<double[]?> option) => run.Get(option) switch
    {
        null => null,
        [var both] => (both, both),
        [var top, var bottom] => (top, bottom),
        _ => throw new InputException($"{option.Name} takes one length, or two separated by a comma."),
    };

    private static (GridModel?, LayeredModel2D?) ReadStart(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" or ".tsv" or ".xlsx" => (null, LayeredGrids.Spread(Model1DFiles.Read(path))),
        ".json" or ".in" when !GridFiles.IsMesh(path) => (null, ProfileFiles.ReadModel(path)),
        _ => (GridFiles.ReadMesh(path), null),
    };
}
