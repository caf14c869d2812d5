using Moho.Formats;

namespace Moho.Workbench.Storage;

/// <summary>What was opened: which files it is read from, and how edits get back to them.</summary>
internal abstract class Source(string path)
{
    public SurveyFolder Folder { get; } = new(ProfileFiles.FolderOf(path));

    /// <summary>The file that was opened; null for a folder.</summary>
    public string? FileName { get; } = Directory.Exists(path) ? null : Path.GetFileName(path);

    public virtual string Title => FileName ?? Path.GetFileName(Folder.Root);

    /// <summary>The folder for edits that are not, or not yet, in the source's files.</summary>
    public virtual string DraftName => FileName is null ? "moho-edits" : $"{FileName}.moho-edits";

    /// <summary>True for Moho's own files, which take each edit at once. Others are written only on request.</summary>
    public virtual bool IsOwn => false;

    /// <summary>The file or folder to search for recordings, if any.</summary>
    public virtual string? Recordings => null;

    /// <summary>The names of the files that are read, whether or not they exist.</summary>
    public abstract IEnumerable<string> Files { get; }

    public static Source Of(string path) =>
        !Path.Exists(path) ? throw new InputException("no such file or folder. Give a survey, a RAYINVR folder, a .sgt file or recordings; 'moho example' lists ready surveys.", path)
        : ProfileFiles.IsRayinvr(path) ? new RayinvrSource(ProfileFiles.FolderOf(path))
        : Directory.Exists(path) || Path.GetFileName(path) is OwnFiles.Picks or OwnFiles.Sites or ProfileFiles.ModelName or SurveyFiles.SettingsName
            ? new MohoSource(ProfileFiles.FolderOf(path))
        : Path.GetExtension(path).ToLowerInvariant() is ".sgy" or ".segy" or ".su" or ".sac" or ".mseed" or ".seg2" or ".sg2" || RecordingFiles.Exist(path)
            ? new RecordingSource(path)
        : PickFiles.FormatOf(path) is not PickFormat.Survey and var format ? new PickFileSource(path, format)
        : new MohoSource(path);

    public abstract Project Read();

    /// <summary>The source's file that holds what one of Moho's own files holds; null if it has no place for it.</summary>
    public virtual string? FileFor(string ownName) => null;

    /// <summary>Writes some of <see cref="Files"/>, and says what they could not hold.</summary>
    public virtual IEnumerable<Warning> Write(Project project, IReadOnlySet<string> files) => [];
}

/// <summary>A file of recordings, which is only ever read.</summary>
internal sealed class RecordingSource(string path) : Source(path)
{
    public override string Recordings => Folder[FileName!];

    public override IEnumerable<string> Files => [];

    public override Project Read() => new(new([], []), []);
}

/// <summary>Picks in the format of pyGIMLi or tomo2d.</summary>
internal sealed class PickFileSource(string path, PickFormat format) : Source(path)
{
    public override IEnumerable<string> Files => [FileName!];

    public override Project Read() => new(PickFiles.Read(Folder[FileName!]), []);

    public override string? FileFor(string ownName) => ownName == OwnFiles.Picks ? FileName : null;

    public override IEnumerable<Warning> Write(Project project, IReadOnlySet<string> files) =>
        files.Count == 0 ? [] : PickFiles.Write(project.Survey, Folder[FileName!], format);
}
