using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.PotentialFields;
using Moho.PotentialFields;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Workbench.Storage;

/// <summary>The recordings and gravity beside a survey, which are read once and never changed.</summary>
internal sealed class Observations
{
    private readonly List<Warning> warnings = [];
    private readonly ILookup<(string?, SiteKind), Trace> traces;

    public Observations(Source source, Survey survey, WaveformOptions? headers)
    {
        Recordings = source is RecordingSource ? RecordingFiles.Read(source.Recordings!, new() { Headers = headers })
            : source.Recordings is null ? null
            : Optional(() => ReadFolder(source.Folder, survey.Settings, headers));
        ReducedAtKmS = headers?.ReducedAtKmS;
        Gravity = Optional(() => GravityFiles.FindIn(source.Folder.Root) is { } path ? GravityFiles.ReadMap(source.Folder[path]) : null);
        warnings.AddRange(Recordings?.Warnings ?? []);
        traces = (Recordings?.Traces ?? []).Where(trace => trace is { IntervalS: > 0, Samples.Length: > 1 })
            .SelectMany(trace => new[] { (Key: (trace.Shot, SiteKind.Shot), trace), (Key: (trace.Station, SiteKind.Station), trace) })
                .ToLookup(entry => entry.Key, entry => entry.trace);
    }

    public Recordings? Recordings { get; }

    /// <summary>The velocity at which the user says that the files are reduced.</summary>
    public double? ReducedAtKmS { get; }

    public GravityProfile? Gravity { get; }

    public IReadOnlyList<Warning> Warnings => warnings;

    public IEnumerable<Trace> TracesOf(Site site) => traces[(site.Id, site.Kind)];

    /// <summary>The project with the sites that only the recordings' headers describe.</summary>
    public Project Complete(Project project)
    {
        var known = project.Survey.Sites.Where(site => site.HasPosition).Select(site => (site.Id, site.Kind)).ToHashSet();
        var added = Recordings?.Survey.Sites.Where(site => !known.Contains((site.Id, site.Kind))).ToList() ?? [];
        var replaced = added.Select(site => (site.Id, site.Kind)).ToHashSet();
        return added.Count == 0
            ? project
            : project with { Survey = project.Survey.With(project.Survey.Sites.Where(site => !replaced.Contains((site.Id, site.Kind))).Concat(added)) };
    }

    private T? Optional<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            warnings.Add(new("file-skipped", error.Message));
            return null;
        }
    }

    private Recordings? ReadFolder(SurveyFolder folder, SurveySettings settings, WaveformOptions? headers)
    {
        var outside = new List<string>();
        IEnumerable<string> Within(string path, int depth)
        {
            var isInside = folder.Holds(path);
            outside.AddRange(isInside ? [] : [Path.GetRelativePath(folder.Root, path)]);
            return !isInside ? [] : !Directory.Exists(path) ? [path]
                : depth > 3 ? [] : Directory.EnumerateFileSystemEntries(path, "*", new EnumerationOptions())
                    .Order(StringComparer.Ordinal).SelectMany(entry => Within(entry, depth + 1));
        }

        var files = settings.Recordings.DefaultIfEmpty("").SelectMany(name => Within(Path.Combine(folder.Root, name), 0)).ToList();
        var tables = new[] { "shots", "clocks" }.Select(name => SurveyFiles.FindTable(folder.Root, name))
            .OfType<string>().Append(InputFile.Find(folder.Root, SurveyFiles.SettingsName) ?? "");
        if (outside.Count == 0 && tables.All(folder.Holds))
        {
            return RecordingFiles.Exist(folder.Root) ? RecordingFiles.Read(folder.Root, new() { Headers = headers }) : null;
        }

        warnings.Add(new("outside-folder",
            $"The workbench keeps within the survey's folder, so it did not look for recordings in {Prose.List(outside)}. Move them into the folder."));
        files = files.FindAll(RecordingFiles.Exist);
        return files.Count == 0 ? null : RecordingFiles.Read(files, new() { Headers = headers, Sites = folder.Root });
    }
}
