using System.Collections.Immutable;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Models;
using Moho.Formats.Rayinvr;
using Moho.Formats.Surveys;

namespace Moho.Workbench.Storage;

/// <summary>A project as the files that Moho's commands read.</summary>
internal static class OwnFiles
{
    public const string Picks = "picks.csv", Sites = "sites.csv";

    /// <summary>The names of the models and tomograms in a folder.</summary>
    public static IEnumerable<string> ModelsIn(string folder) => new[] { ProfileFiles.ModelName, "model@*.json", "tomogram.mesh", "tomogram@*.mesh" }
        .SelectMany(pattern => Directory.EnumerateFiles(folder, pattern)).Select(path => Path.GetFileName(path));

    /// <param name="path">A folder, which may be empty, or a table of picks.</param>
    /// <param name="faults">When given, faults in the tables are collected and do not stop the reading.</param>
    public static Project Read(string path, List<(string Code, InputException Error)>? faults = null)
    {
        var folder = ProfileFiles.FolderOf(path);
        var names = ModelsIn(folder).ToLookup(name => name.EndsWith(".json", StringComparison.OrdinalIgnoreCase));
        return new(SurveyFiles.ReadSource(path, needsPicks: false).Assemble(faults), InputFile.Find(folder, PhaseTable.FileName) is { } phases
            ? PhaseTable.Read(phases)
            : [])
        {
            Models = names[true].ToImmutableDictionary(name => name, name => Model2DFiles.Read(Path.Combine(folder, name))),
            Tomograms = names[false].ToImmutableDictionary(name => name, name => GridFiles.ReadMesh(Path.Combine(folder, name))),
        };
    }

    /// <summary>The files that differ between two projects; with no earlier one, all of them.</summary>
    public static IEnumerable<string> Changed(Project? before, Project after)
    {
        var (old, now) = (before is null ? [] : Parts(before), Parts(after));
        return now.Keys.Union(old.Keys).Where(name =>
            !(old.TryGetValue(name, out var was) && now.TryGetValue(name, out var part)
                && was.Content.SequenceEqual(part.Content, ReferenceEqualityComparer.Instance)));
    }

    /// <summary>Writes the named files, and removes those that the project no longer has.</summary>
    public static void Write(Project project, IReadOnlySet<string> names, Func<string, string> pathOf)
    {
        var parts = Parts(project);
        foreach (var (name, part) in parts.Where(entry => names.Contains(entry.Key)))
        {
            part.Write(pathOf(name));
        }

        foreach (var name in names.Except(parts.Keys))
        {
            File.Delete(pathOf(name));
        }
    }

    // Sites come before picks, so that a crash between the two leaves no pick without its sites.
    private static OrderedDictionary<string, (IEnumerable<object> Content, Action<string> Write)> Parts(Project project)
    {
        var survey = project.Survey;
        OrderedDictionary<string, (IEnumerable<object>, Action<string>)> parts = new()
        {
            [SurveyFiles.SettingsName] = ([survey.Settings], path => SettingsFile.Write(survey.Settings, path)),
            [Sites] = (survey.Sites, path => SiteTable.Write(survey.Sites, path)),
            [Picks] = (survey.AllPicks, path => PickTable.Write(survey.AllPicks, path)),
        };
        if (project.Phases.Count > 0)
        {
            parts[PhaseTable.FileName] = (project.Phases, path => PhaseTable.Write(project.Phases, path));
        }

        foreach (var (name, model) in project.Models)
        {
            parts[name] = ([model], path => Model2DFiles.Write(model, path));
        }

        foreach (var (name, grid) in project.Tomograms)
        {
            parts[name] = ([grid], path => GridFiles.WriteMesh(grid, path));
        }

        return parts;
    }
}
