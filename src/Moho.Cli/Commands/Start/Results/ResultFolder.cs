using Moho.Formats.Files;
using Moho.Formats.Models;
using Moho.Formats.Surveys;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.Surveys;

namespace Moho.Cli.Commands.Start.Results;

/// <summary>
/// The results folder. It remembers a fingerprint of each file that the user may correct, so that a later run can tell
/// a corrected file from its own output, and never writes over one.
/// </summary>
internal sealed class ResultFolder
{
    private const string LedgerName = ".moho-written.csv", Version = "1";

    private static readonly Column Name = new("file") { IsRequired = true }, Fingerprint = new("fingerprint") { IsRequired = true };

    private readonly Dictionary<string, string> written = new() { ["version"] = Version };
    private readonly HashSet<string> adopted = [];
    private readonly List<string> kept = [];

    public ResultFolder(string folder)
    {
        Folder = File.Exists(folder) ? throw new InputException("this is a file, and --out needs a folder.", folder) : folder;
        if (File.Exists(PathOf(LedgerName)))
        {
            var ledger = Table.Read(PathOf(LedgerName), Name, Fingerprint);
            Enumerable.Range(0, ledger.RowCount).ToList().ForEach(row => written[ledger.RequiredText(row, Name)] = ledger.RequiredText(row, Fingerprint));
        }
    }

    public string Folder { get; }

    /// <summary>Of corrected files that this run kept but did not use.</summary>
    public IEnumerable<Warning> Warnings => kept.Count == 0 ? [] :
        [new("file-kept", $"In {Folder}, {Prose.List(kept)} changed since Moho wrote there, so this run neither used nor replaced them. Make such corrections in the survey, or delete them.")];

    public string PathOf(string name) => Path.Combine(Folder, name);

    public bool IsCorrected(string name) => File.Exists(PathOf(name)) && written.GetValueOrDefault(name) != FingerprintOf(PathOf(name));

    /// <summary>The path of a corrected file, which the caller will now use; null if it is absent or as Moho wrote it.</summary>
    public string? Adopt(string name)
    {
        adopted.Add(name);
        return IsCorrected(name) ? PathOf(name) : null;
    }

    public Dictionary<string, LayeredModel2D> CorrectedModels() => !Directory.Exists(PathOf("profiles")) ? [] : Directory.GetDirectories(PathOf("profiles"))
        .Select(profile => (Name: Path.GetFileName(profile), Path: Adopt($"profiles/{Path.GetFileName(profile)}/model.json")))
        .Where(model => model.Path is not null).ToDictionary(model => model.Name, model => Model2DFiles.Read(model.Path!));

    /// <summary>Writes a file unless the user has corrected it.</summary>
    public void Save(string name, Action<string> write)
    {
        if (!IsCorrected(name))
        {
            write(PathOf(name));
            Note(name, FingerprintOf(PathOf(name)));
        }
        else if (!adopted.Contains(name))
        {
            kept.Add(name);
        }
    }

    /// <param name="place">A folder within this one, or empty for this one.</param>
    public void Save(string place, Survey survey)
    {
        var prefix = place.Length == 0 ? "" : $"{place}/";
        Save($"{prefix}survey.toml", path => SettingsFile.Write(survey.Settings, path));
        Save($"{prefix}sites.csv", path => SiteTable.Write(survey.Sites, path));
        Save($"{prefix}picks.csv", path => PickTable.Write(survey.AllPicks, path));
    }

    public string? Recall(string key) => written.GetValueOrDefault(key);

    /// <summary>Written at once, so that an interrupted run leaves no file looking corrected.</summary>
    public void Note(string key, string value)
    {
        written[key] = value;
        TableWriter.Write(PathOf(LedgerName), "file,fingerprint", written.Select(entry => new object?[] { entry.Key, entry.Value }));
    }

    private static string FingerprintOf(string path)
    {
        // FNV-1a: only accidents matter here, and loading the cryptography library would slow every run.
        var hash = 0xCBF29CE484222325;
        foreach (var value in InputFile.ReadBytes(path, int.MaxValue))
        {
            hash = (hash ^ value) * 0x100000001B3;
        }

        return $"x{hash:x16}";
    }
}
