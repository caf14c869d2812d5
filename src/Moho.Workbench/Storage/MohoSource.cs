using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Rayinvr;

namespace Moho.Workbench.Storage;

/// <summary>A survey folder, or one table of picks. Tables in another form than CSV are only read.</summary>
internal sealed class MohoSource(string path) : Source(path)
{
    public override bool IsOwn => new[] { FileFor(OwnFiles.Picks), FileFor(OwnFiles.Sites) }.All(name => name is not null);

    public override string? Recordings => FileName is null ? Folder.Root : null;

    public override IEnumerable<string> Files =>
        [PicksName, SitesName, Named(SurveyFiles.SettingsName), Named(PhaseTable.FileName), .. OwnFiles.ModelsIn(Folder.Root)];

    private string PicksName => FileName ?? Path.GetFileName(SurveyFiles.FindTable(Folder.Root, "picks")) ?? OwnFiles.Picks;

    private string SitesName => Path.GetFileName(SurveyFiles.FindTable(Folder.Root, "sites")) ?? OwnFiles.Sites;

    public override Project Read()
    {
        var project = OwnFiles.Read(Folder[FileName ?? ""]);
        var hasOtherModel = !project.Models.ContainsKey(ProfileFiles.ModelName) && File.Exists(Path.Combine(Folder.Root, "v.in"));
        return hasOtherModel ? project.WithModel(ProfileFiles.ModelName, ProfileFiles.ReadModel(Folder["v.in"])) : project;
    }

    public override string? FileFor(string ownName) => !IsCsv(PicksName) || !IsCsv(SitesName) ? null
        : ownName switch { OwnFiles.Picks => PicksName, OwnFiles.Sites => SitesName, _ => Named(ownName) };

    public override IEnumerable<Warning> Write(Project project, IReadOnlySet<string> files)
    {
        var names = OwnFiles.Changed(null, project).Where(name => FileFor(name) is { } file && files.Contains(file)).ToHashSet();
        names.UnionWith(OwnFiles.ModelsIn(Folder.Root).Where(files.Contains));
        OwnFiles.Write(project, names, name => Folder[FileFor(name)!]);
        return [];
    }

    private static bool IsCsv(string name) => name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);

    /// <summary>The name in the letter case that it has on disk.</summary>
    private string Named(string name) => Path.GetFileName(InputFile.Find(Folder.Root, name)) ?? name;
}
