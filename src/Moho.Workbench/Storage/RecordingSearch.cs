using Moho.Formats;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Workbench.Storage;

/// <summary>Finds a survey's recordings without leaving its folder, except for the places that the user has granted.</summary>
internal sealed class RecordingSearch
{
    private const int MostDepth = 3;

    private readonly SurveyFolder folder;
    private readonly List<SurveyFolder> granted;
    private readonly HashSet<SurveyFolder> reached = [];
    private readonly List<string> refused = [], searched = [], files = [];

    public RecordingSearch(SurveyFolder folder, SurveySettings settings, IEnumerable<string> grantedPaths)
    {
        this.folder = folder;
        granted = [.. grantedPaths.Select(path => new SurveyFolder(path))];
        foreach (var name in settings.Recordings.DefaultIfEmpty(""))
        {
            Search(Path.Combine(folder.Root, name));
        }

        // A grant that the survey does not lead to is itself the user's choice of recordings.
        granted.Except(reached).ToList().ForEach(place => Search(place.Root));
    }

    /// <summary>The full paths that the survey leads to, but that may not be read.</summary>
    public IReadOnlyList<string> Refused => refused;

    /// <summary>Null if there are none.</summary>
    public Recordings? Read(WaveformOptions? headers)
    {
        var found = files.DistinctBy(folder.Target).ToList();
        if (!found.Exists(RecordingFiles.Exist))
        {
            return granted.Count == 0 ? null : throw RecordingFiles.NoneIn(granted[0].Root);
        }

        // Continuous recordings are cut at the times in the folder that is passed.
        var timed = searched.Prepend(folder.Root).FirstOrDefault(HasShotTimes);
        return RecordingFiles.Read(timed is null ? found : [timed], new() { Headers = headers, Sites = folder.Root, Found = found });
    }

    private bool HasShotTimes(string place) => SurveyFiles.FindTable(place, "shots") is { } shots && Allows(shots) && (SurveyFiles.FindTable(place, "clocks") is not { } clocks || Allows(clocks));

    private void Search(string place)
    {
        if (!Allows(place))
        {
            return;
        }

        if (Directory.Exists(place))
        {
            searched.Add(place);
            files.AddRange(RecordingFiles.Likely(FilesIn(place, 0)));
        }
        else
        {
            files.Add(place);
        }
    }

    private IEnumerable<string> FilesIn(string place, int depth) => Directory.EnumerateFileSystemEntries(place, "*", new EnumerationOptions()).Order(StringComparer.Ordinal).Where(Allows)
        .SelectMany(entry => !Directory.Exists(entry) ? [entry] : depth < MostDepth ? FilesIn(entry, depth + 1) : []);

    private bool Allows(string path)
    {
        if (folder.Holds(path))
        {
            return true;
        }

        var holders = granted.FindAll(place => place.Holds(path));
        reached.UnionWith(holders);
        refused.AddRange(holders.Count > 0 ? [] : [folder.Target(path)]);
        return holders.Count > 0;
    }
}
