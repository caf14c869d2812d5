using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Surveys;

namespace Moho.Cli.Commands.Layered;

internal enum ConvertTarget
{
    Moho,
    Rayinvr,
    Tomo2d,
    Sgt,
}

internal sealed class ConvertCommand() : MohoCommand(CommandGroup.Surveys, "Convert picks and models between Moho, RAYINVR, tomo2d and pyGIMLi.", "examples/rayinvr-basin --out result/converted")
{
    private readonly Argument<string> input = Input("INPUT", "A RAYINVR folder, a survey, a tomo2d or .sgt pick file, or a model alone (.json or v.in).");
    private readonly Option<string?> output = Required(Text("--out", "PATH", "A folder for Moho's or RAYINVR's files; a file for tomo2d or .sgt picks, or for a model alone (.json or .in)."));
    private readonly Option<ConvertTarget?> to = Choice<ConvertTarget>("--to", "The format to write (default: RAYINVR's for a survey, and Moho's for anything else).");
    private readonly Option<string?> model = Text("--model", "MODEL", "Use this model (.json, or v.in layout) in place of the folder's own.");
    private readonly Option<string?> profile = Text("--profile", "NAME", "The profile of survey.toml to convert.");
    private readonly Option<bool> allPicks = Flag("--all-picks", "Also use the picks that ishot, nray or irayt switch off.");
    private readonly Option<bool> wide = Flag("--wide", "Write v.in with the 8-column fields of RAYINVR's high-precision forks.");

    protected override void Run(CommandRun run)
    {
        var (path, target) = (run.Get(input), run.Get(output)!);
        OutputGuard.Check([target], path, run.Get(model));
        var extension = Path.GetExtension(target).ToLowerInvariant();
        var isModel = File.Exists(path) && (IsJson(path) || (Path.GetFileName(path).ToLowerInvariant() is ['v', ..] and [.., '.', 'i', 'n']));
        var project = isModel ? new(new([], []), [], ProfileFiles.ReadModel(path)) : ProfileFiles.Read(path, run.Get(model), run.Get(profile), run.Get(allPicks));
        var isOwn = isModel ? IsJson(path) : project.Rows is null && PickFiles.FormatOf(path) == PickFormat.Survey;
        var format = run.Get(to) ?? extension switch { ".sgt" => ConvertTarget.Sgt, ".json" => ConvertTarget.Moho, ".in" => ConvertTarget.Rayinvr, _ => isOwn ? ConvertTarget.Rayinvr : ConvertTarget.Moho };
        run.Warn(project.Survey.Warnings);
        if (extension is ".json" or ".in" && File.Exists(target))
        {
            ProfileInput.RefuseSameFolder(ProfileFiles.FolderOf(target), isModel ? null : path);
        }

        ProfileInput.RefuseSameFolder(target, path, run.Get(model));
        run.Warn(Write(project with { IsWide = run.Get(wide) }, format, target, extension));
        var holdsPicks = extension is not (".json" or ".in") || format is ConvertTarget.Sgt or ConvertTarget.Tomo2d || IsTimes(target);
        var (picks, layers) = (holdsPicks ? project.Survey.AllPicks.Count : 0, format is ConvertTarget.Moho or ConvertTarget.Rayinvr && !IsTimes(target) ? project.Model?.Layers.Count ?? 0 : 0);
        var phases = picks > 0 && format == ConvertTarget.Moho ? project.Phases : [];
        if (phases.Count > 0)
        {
            run.Table("Code|Phase", phases.Select(phase => new[] { $"{phase.Code}", phase.Name }));
        }

        run.Line($"Wrote {Prose.List(new[] { picks > 0 ? Prose.Count(picks, "pick") : null, layers > 0 ? $"a model of {Prose.Count(layers, "layer")}" : null }.OfType<string>())} to {target}");
        run.Json(new { format, path = target, picks, layers, phases = phases.Select(phase => new { phase = phase.Name, code = phase.Code }) });
    }

    private static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private static bool IsTimes(string path) => Path.GetFileName(path).ToLowerInvariant() is ['t', 'x', .., '.', 'i', 'n'];

    private static IReadOnlyList<Warning> Write(ProfileProject project, ConvertTarget format, string target, string extension)
    {
        LayeredModel2D Model() => project.Model ?? throw new InputException("there is no model to write. Give one with --model.");
        Survey Picks() => project.Survey.Picks.Count > 0 ? project.Survey : throw new InputException("there are no picks to write.");
        switch (format)
        {
            case ConvertTarget.Sgt or ConvertTarget.Tomo2d:
                return PickFiles.Write(Picks(), target, format == ConvertTarget.Sgt ? PickFormat.Sgt : PickFormat.Tomo2d);
            case ConvertTarget.Rayinvr when IsTimes(target):
                return RayinvrFiles.WritePicks(project with { Survey = Picks() }, target);
            case ConvertTarget.Rayinvr:
                return extension == ".in" ? RayinvrFiles.WriteModel(Model(), target, project.IsWide) : RayinvrFiles.Write(project, target);
            case ConvertTarget.Moho when extension == ".json":
                Model2DFiles.Write(Model(), target);
                return [];
            default:
                ProfileFiles.Write(project, target);
                return [];
        }
    }
}
