using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Models;
using Moho.Surveys;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Layered;

/// <summary>The picks and the model that trace and invert work on.</summary>
internal sealed class ProfileInput : IOptionSet
{
    private readonly Argument<string> folder = Input("FOLDER", "A RAYINVR folder (v.in, tx.in, r.in), or a survey folder with a model.json.");
    private readonly Option<string?> model = Text("--model", "MODEL", "Use this model (.json, or v.in layout) in place of the folder's own.");
    private readonly Option<string?> profile = Text("--profile", "NAME", "The profile of survey.toml to work on.");
    private readonly Option<string[]> only = Repeated("--phase", "P", "Use only this phase, by name or tx.in code. May be repeated.");
    private readonly Option<string[]> without = Repeated("--without", "P", "Leave out this phase, by name or tx.in code. May be repeated.");
    private readonly Option<bool> allPicks = Flag("--all-picks", "Also use the picks that ishot, nray or irayt switch off.");
    private readonly Option<double?> error = CommonOptions.PickError();

    /// <summary>Refuses to write results in a folder that inputs come from, where they would replace them or be taken for them.</summary>
    public static void RefuseSameFolder(string? outFolder, params string?[] inputs)
    {
        static string Resolved(string path) => Path.TrimEndingDirectorySeparator(Directory.ResolveLinkTarget(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), true)?.FullName ?? Path.GetFullPath(path));
        if (Directory.Exists(outFolder) && inputs.Any(input => Path.Exists(input) && Resolved(ProfileFiles.FolderOf(input)) == Resolved(outFolder)))
        {
            throw new InputException("the inputs are in this folder, and the results would replace or hide them. Give --out another.", outFolder);
        }
    }

    public void Protect(CommandRun run, string? outFolder) => RefuseSameFolder(outFolder, run.Get(folder), run.Get(model));

    public (ProfileProject Project, LayeredModel2D Model) Read(CommandRun run)
    {
        var path = run.Get(folder);
        var project = ProfileFiles.Read(path, run.Get(model), run.Get(profile), run.Get(allPicks));
        run.Warn(project.Survey.Warnings);
        var (wanted, unwanted) = (Names(project, run.Get(only)), Names(project, run.Get(without)));
        unwanted.UnionWith(project.Survey.Settings.IgnoredPhases.Except(wanted, StringComparer.OrdinalIgnoreCase));
        var uncertainty = run.Get(error);
        if (wanted.Count + unwanted.Count > 0 || uncertainty is not null)
        {
            project = project with
            {
                Survey = project.Survey.With(picks: project.Survey.AllPicks.Select(pick => pick with
                {
                    Excluded = pick.Excluded || unwanted.Contains(NameOf(pick)) || (wanted.Count > 0 && !wanted.Contains(NameOf(pick))),
                    UncertaintyS = uncertainty ?? pick.UncertaintyS,
                })),
            };
        }

        return project.Model is null ? throw new InputException("there is no model here. Add a v.in or a model.json, or give one with --model.", path)
            : project.Survey.Picks.Count == 0 ? throw new InputException("there are no picks to trace: the folder has no tx.in, or every pick is switched off.", path)
            : (project, project.Model);
    }

    private static string NameOf(Pick pick) => pick.Phase ?? Rays.Layered.LayeredPhases.FirstArrival;

    private static HashSet<string> Names(ProfileProject project, string[]? given)
    {
        var picked = given is [_, ..] ? project.Survey.AllPicks.Select(NameOf).Distinct().ToList() : [];
        return (given ?? []).SelectMany(list => list.Split(',')).SelectMany(name =>
            picked.FindAll(own => Phases.Same(own, name) || project.Phases.Any(phase => phase.Name == own && $"{phase.Code}" == name)) is [_, ..] found ? found
            : throw new InputException($"no pick has the phase '{name}'. Choose {Prose.List(picked, 20, "or")}.")).ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}
