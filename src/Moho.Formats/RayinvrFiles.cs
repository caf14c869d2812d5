using Moho.Formats.Files;
using Moho.Formats.Rayinvr;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Formats;

/// <summary>A profile's picks, the meanings of their phases, and its model if it has one.</summary>
/// <param name="Survey">Its sites have <see cref="Site.XKm"/>, and its warnings are those of every file read.</param>
public sealed record ProfileProject(Survey Survey, IReadOnlyList<PhaseDefinition> Phases, LayeredModel2D? Model)
{
    /// <summary>From d.in: the damping factor, and the prior errors of velocities and depths.</summary>
    public (double? Damping, double? VelocityErrorKmS, double? DepthErrorKm) Priors { get; init; }

    /// <summary>True if v.in has the 8-column fields of RAYINVR's high-precision forks.</summary>
    public bool IsWide { get; init; }

    /// <summary>The rows of tx.in, one for each of the survey's picks; null if the picks came from elsewhere.</summary>
    internal IReadOnlyList<TimeRow>? Rows { get; init; }
}

/// <summary>Reads and writes the files of RAYINVR: v.in, tx.in, f.in, r.in and d.in.</summary>
public static class RayinvrFiles
{
    /// <summary>Reads whichever of the files a folder has.</summary>
    /// <param name="model">A model to use in place of the folder's own.</param>
    /// <param name="allPicks">True also uses the picks that ishot, nray or irayt switch off.</param>
    public static ProfileProject Read(string folder, LayeredModel2D? model = null, bool allPicks = false)
    {
        var settings = RaySettings.Read(InputFile.Find(folder, "r.in"));
        var warnings = settings.Warnings().ToList();
        var own = model is null ? ModelText(folder, settings.Names) : null;
        var (timesPath, rows) = (Named(folder, settings.Names, "tfile") ?? InputFile.Find(folder, "tx.in"), new List<TimeRow>());
        Threads.Together(
            () => model = own is var (path, lines) ? WithReflectors(VelocityFile.Parse(lines, path, settings.Names.Number("xmin") ?? 0), folder) : model,
            timesPath is null ? null : () => rows = TimeFile.Read(timesPath, warnings));
        model = model is not null && (own is not null || model.Layers.All(layer => layer.PoissonRatio == 0.25)) ? settings.WithRocks(model) : model;
        if (timesPath is null && model is null)
        {
            throw new InputException("this folder has neither v.in nor tx.in.", folder);
        }

        var builder = new RayinvrSurvey(model, settings, allPicks || LeavesNothing(rows, settings, warnings));
        return new(builder.Assemble(rows, warnings), builder.Phases, model) { Rows = rows, IsWide = own is { } text && VelocityFile.IsWide(text.Lines), Priors = ReadPriors(folder) };
    }

    /// <summary>Reads a v.in file of any name, with the f.in beside it: f.start.in for v.start.in, if there is one.</summary>
    public static LayeredModel2D ReadModel(string path)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return WithReflectors(VelocityFile.Parse(FortranFields.Lines(InputFile.ReadText(path)), path), folder, ReflectorsBeside(path));
    }

    /// <summary>Writes v.in, f.in, tx.in and an r.in that traces the picks. The warnings say what the files cannot hold.</summary>
    public static IReadOnlyList<Warning> Write(ProfileProject project, string folder) => new RayinvrWriter(project).WriteAll(folder);

    /// <summary>Writes only v.in, under any name, and the floating reflectors beside it: f.in for v.in, and f2.in for v2.in.</summary>
    public static IReadOnlyList<Warning> WriteModel(LayeredModel2D model, string path, bool wide = false) =>
        new RayinvrWriter(new(new([], []), [], model) { IsWide = wide }).WriteModel(model, path);

    /// <summary>Writes only tx.in, under any name.</summary>
    public static IReadOnlyList<Warning> WritePicks(ProfileProject project, string path) => new RayinvrWriter(project).WritePicks(path);

    internal static string ReflectorsBeside(string modelPath) => $"f{(Path.GetFileName(modelPath) is ['v' or 'V', .. var rest] ? rest : $".{Path.GetFileName(modelPath)}")}";

    internal static bool IsFolder(string folder) => Array.Exists(["v.in", "tx.in", "r.in"], name => InputFile.Find(folder, name) is not null);

    /// <summary>An r.in is often left set for a look at one group. If it switches off every pick, honouring it would give no answer at all.</summary>
    private static bool LeavesNothing(List<TimeRow> rows, RaySettings settings, List<Warning> warnings)
    {
        var isIdle = rows.Exists(row => settings.Groups.Exists(group => group.Code == row.Code))
            && !rows.Exists(row => settings.Groups.Exists(group => group.IsOn && group.Code == row.Code) && settings.ShotAt(row.ShotKm, row.Side).IsOn);
        warnings.AddRange(isIdle ? [new("switches-ignored", $"{settings.Names.Path}: ishot and nray switch off every pick, so they were ignored.")] : []);
        return isIdle;
    }

    private static LayeredModel2D WithReflectors(LayeredModel2D model, string folder, string name = "f.in") =>
        (InputFile.Find(folder, name) ?? InputFile.Find(folder, "f.in")) is { } path ? model with { FloatingReflectors = ReflectorFile.Read(path) } : model;

    private static string? Named(string folder, Namelists names, string setting) => names.Text(setting)?.Trim() is not { Length: > 0 } name ? null
        : InputFile.Find(folder, name) ?? InputFile.Find(folder, Path.GetFileName(name)) ?? throw names.Error(setting, $"there is no file '{name}' in the folder.");

    /// <summary>Unless imodf is 1, RAYINVR reads the model from r.in itself, after the groups and three lines of notes.</summary>
    private static (string Path, string[] Lines)? ModelText(string folder, Namelists names)
    {
        if (names.LastLine > 0 && names.Number("imodf") != 1)
        {
            var lines = InputFile.ReadLines(names.Path).Select((line, i) => i <= names.LastLine + 2 ? "" : line).ToArray();
            if (lines.Count(line => line.Any(char.IsAsciiDigit) && !line.Any(char.IsLetter)) >= 11)
            {
                return (names.Path, FortranFields.Lines(string.Join('\n', lines)));
            }
        }

        return (Named(folder, names, "vfile") ?? InputFile.Find(folder, "v.in")) is { } path ? (path, FortranFields.Lines(InputFile.ReadText(path))) : null;
    }

    private static (double?, double?, double?) ReadPriors(string folder)
    {
        var names = InputFile.Find(folder, "d.in") is { } path ? new Namelists(path, "dmppar") : new();
        double? Positive(string name) => names.Number(name) is not { } value ? null : value > 0 || (value == 0 && name == "dmpfct") ? value : throw names.Error(name, "this must be above zero.");
        return (Positive("dmpfct"), Positive("velunc"), Positive("bndunc"));
    }
}
