using System.Security.Cryptography;
using Moho.Formats.Files;

namespace Moho.Workbench.Storage;

/// <summary>
/// Puts every edit on disk at once. It goes to the source's own files when that is safe, and otherwise to a draft folder
/// beside them: when they belong to another program, or have changed since they were read.
/// </summary>
internal sealed class Store(Source source)
{
    private const string BackupFolder = "moho-backups";

    private readonly HashSet<string> backedUp = [];
    private DraftRecord record = new(DraftRecord.CurrentVersion, [], []);
    private Project? saved;
    private bool hasDraft;

    /// <summary>Where the last edit went, for the page to say.</summary>
    public string? SavedIn { get; private set; }

    /// <summary>The source's files that lack some edit.</summary>
    public HashSet<string> Unwritten => [.. record.Edited.Select(source.FileFor).OfType<string>()];

    private string RecordPath => InDraft(DraftRecord.FileName);

    /// <summary>Reads the draft if there is one, and otherwise the source. Nothing is written.</summary>
    public Project Load()
    {
        hasDraft = File.Exists(RecordPath);
        if (!hasDraft)
        {
            record = record with { Fingerprints = Fingerprints() };
            return saved = source.Read();
        }

        var folder = source.Folder[source.DraftName];
        Array.ForEach(Directory.GetFiles(folder), file => _ = source.Folder[file]);
        (record, SavedIn) = (DraftRecord.Read(RecordPath), source.DraftName);

        // Whatever the workbench let the user do, such as picking traces with wrong times, it must be able to open again.
        return saved = OwnFiles.Read(folder, faults: []);
    }

    /// <summary>The source's files that have changed since they were last read or written.</summary>
    public List<string> Conflicts()
    {
        var now = Fingerprints();
        return [.. now.Keys.Union(record.Fingerprints.Keys).Where(name => now.GetValueOrDefault(name) != record.Fingerprints.GetValueOrDefault(name))
            .Order(StringComparer.Ordinal)];
    }

    public void Save(Project project)
    {
        var changed = OwnFiles.Changed(saved, project).ToHashSet();
        var before = record;
        record = record with { Edited = [.. record.Edited, .. changed] };
        try
        {
            if (source.IsOwn && Conflicts().Count == 0)
            {
                Publish(project, []);
            }
            else
            {
                WriteDraft(project, changed);
            }
        }
        catch
        {
            record = before;
            throw;
        }

        saved = project;
    }

    /// <summary>Writes the edits to the source, and over those of its files that have changed. Whatever is replaced is backed up.</summary>
    public List<Warning> Publish(Project project, IReadOnlyList<string> conflicts)
    {
        HashSet<string> files = [.. Unwritten, .. conflicts];
        backedUp.ExceptWith(source.IsOwn ? conflicts : source.Files);
        var replaced = source.IsOwn || files.Count == 0 ? files : source.Files;
        BackUp(replaced.Where(name => !backedUp.Contains(name)).Select(name => source.Folder[name]), "");
        backedUp.UnionWith(replaced);
        var warnings = source.Write(project, files).ToList();
        record = record with { Fingerprints = Fingerprints(), Edited = [] };
        if (source.IsOwn)
        {
            DropDraft();
            SavedIn = files.Count > 0 ? Prose.List(files.Order(StringComparer.Ordinal)) : SavedIn;
        }
        else if (hasDraft)
        {
            record.Write(RecordPath);
        }

        return warnings;
    }

    /// <summary>Reads the source afresh. The project as it stood goes to the backups.</summary>
    public Project Reload(Project current)
    {
        var fingerprints = Fingerprints();
        var project = source.Read();
        WriteDraft(current, []);
        BackUp(Directory.GetFiles(source.Folder[source.DraftName]).Where(file => file != RecordPath), "-workbench");
        DropDraft();
        backedUp.Clear();
        (record, SavedIn) = (record with { Fingerprints = fingerprints, Edited = [] }, null);
        return saved = project;
    }

    private string InDraft(string name) => source.Folder[Path.Combine(source.DraftName, name)];

    private Dictionary<string, string> Fingerprints() => source.Files.Distinct().Where(name => File.Exists(source.Folder[name])).ToDictionary(name => name, name =>
    {
        using var stream = InputFile.Open(source.Folder[name]);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    });

    private void WriteDraft(Project project, HashSet<string> changed)
    {
        if (hasDraft && File.Exists(RecordPath))
        {
            // The record goes first, so that a crash cannot leave an edit that it does not list.
            record.Write(RecordPath);
            OwnFiles.Write(project, changed, InDraft);
        }
        else
        {
            var folder = source.Folder[source.DraftName];
            BackUp(Directory.Exists(folder) ? Directory.GetFiles(folder) : [], "-workbench");
            OwnFiles.Write(project, OwnFiles.Changed(null, project).ToHashSet(), InDraft);
            record.Write(RecordPath);
        }

        (hasDraft, SavedIn) = (true, source.DraftName);
    }

    private void DropDraft()
    {
        if (hasDraft && saved is not null)
        {
            var folder = source.Folder[source.DraftName];
            foreach (var name in OwnFiles.Changed(null, saved).Union(OwnFiles.ModelsIn(folder)).Prepend(DraftRecord.FileName).ToList())
            {
                File.Delete(InDraft(name));
            }

            if (!Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }

        hasDraft = false;
    }

    private void BackUp(IEnumerable<string> paths, string suffix)
    {
        var stamp = $"{DateTime.Now:yyyy-MM-dd-HHmmss-fff}{suffix}";
        foreach (var path in paths.Where(File.Exists))
        {
            AtomicFile.WriteBytes(source.Folder[Path.Combine(BackupFolder, stamp, Path.GetFileName(path))], File.ReadAllBytes(path));
        }
    }
}
