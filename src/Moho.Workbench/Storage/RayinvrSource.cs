using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Rayinvr;
using Moho.Surveys;

namespace Moho.Workbench.Storage;

/// <summary>A RAYINVR folder. On request its model and picks are rewritten; r.in never is.</summary>
internal sealed class RayinvrSource(string folder) : Source(folder)
{
    public override IEnumerable<string> Files => [Named("r.in"), Named("d.in"), Named("f.in"), Named("v.in", "vfile"), Named("tx.in", "tfile")];

    public override Project Read()
    {
        var read = RayinvrFiles.Read(Folder.Root);
        return new Project(read.Survey, read.Phases).WithModel(ProfileFiles.ModelName, read.Model);
    }

    public override string? FileFor(string ownName) => ownName switch
    {
        OwnFiles.Picks => Named("tx.in", "tfile"),
        ProfileFiles.ModelName => Named("v.in", "vfile"),
        _ => null,
    };

    public override IEnumerable<Warning> Write(Project project, IReadOnlySet<string> files)
    {
        var (old, warnings) = (RayinvrFiles.Read(Folder.Root), new List<Warning>());
        if (files.Contains(FileFor(OwnFiles.Picks)!))
        {
            WritePicks(project, old, warnings);
        }

        if (files.Contains(FileFor(ProfileFiles.ModelName)!) && project.Models.GetValueOrDefault(ProfileFiles.ModelName) is { } model)
        {
            var path = Folder[FileFor(ProfileFiles.ModelName)!];
            var needsSettings = !File.Exists(path) || old.Model?.Layers.Count != model.Layers.Count;
            AtomicFile.WriteText(path, VelocityFile.Format(model, old.IsWide));
            if (!model.FloatingReflectors.SelectMany(line => line.Nodes).SequenceEqual(old.Model?.FloatingReflectors.SelectMany(line => line.Nodes) ?? []))
            {
                AtomicFile.WriteText(Folder[Named("f.in")], ReflectorFile.Format(model.FloatingReflectors));
            }

            warnings.AddRange(needsSettings
                ? [new("settings-unchanged", "r.in is unchanged: see that imodf is 1 and that its ray codes suit the new layers.")]
                : []);
        }

        return warnings;
    }

    // Picks that r.in switches off stay in tx.in, since r.in goes on switching them off.
    private void WritePicks(Project project, ProfileProject old, List<Warning> warnings)
    {
        var survey = project.Survey;
        var codes = project.Phases.Where(phase => phase.Code is not null)
            .ToDictionary(phase => phase.Name, phase => phase.Code!.Value, StringComparer.OrdinalIgnoreCase);
        if (codes.Count == 0 && old.Rows is [var first, ..])
        {
            codes[""] = first.Code;
        }

        var kept = survey.AllPicks.Where(pick => !pick.Excluded || pick.Extra.GetValueOrDefault(RayinvrSurvey.NoteColumn) is { Length: > 0 }).ToList();
        foreach (var name in kept.Select(pick => pick.Phase ?? "").Where(name => !codes.ContainsKey(name)))
        {
            codes[name] = codes.Values.DefaultIfEmpty().Max() + 1;
            warnings.Add(new("new-phase-code", $"{(name.Length > 0 ? name : "Unlabelled")} picks have code {codes[name]}; give it rays in r.in."));
        }

        TimeRow RowOf(Pick pick)
        {
            var (shotKm, stationKm) = (survey.ShotOf(pick).XKm ?? 0, survey.StationOf(pick).XKm ?? 0);
            return new(shotKm, stationKm < shotKm ? -1 : 1, stationKm, pick.TimeS, pick.UncertaintyS ?? 0, codes[pick.Phase ?? ""]);
        }

        var rows = kept.ConvertAll(RowOf);
        var decimals = rows.TrueForAll(row => Array.TrueForAll([row.XKm, row.TimeS, row.UncertaintyS], value => Math.Round(value, 3) == value))
            ? 3
            : survey.IsNearSurface ? 6 : 5;
        TimeFile.Write(Folder[FileFor(OwnFiles.Picks)!], rows, decimals);
    }

    /// <param name="setting">The setting of r.in that can give the file another name.</param>
    private string Named(string name, string? setting = null)
    {
        var given = setting is null || InputFile.Find(Folder.Root, "r.in") is not { } path ? null : RaySettings.Read(Folder[path]).Names.Text(setting)?.Trim();
        name = given is { Length: > 0 } ? given : name;
        return Path.GetRelativePath(Folder.Root, InputFile.Find(Folder.Root, name) ?? InputFile.Find(Folder.Root, Path.GetFileName(name))
            ?? Path.Combine(Folder.Root, name));
    }
}
