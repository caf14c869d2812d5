using Moho.Formats;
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

    public Observations(Source source, Survey survey, WaveformOptions? headers, Grant grant)
    {
        if (grant.Paths.Count > 0 && (source is RecordingSource || source.Recordings is null))
        {
            throw new InputException("--recordings goes with a survey folder, which holds picks.csv or survey.toml.");
        }

        if (grant.Paths.FirstOrDefault(path => !Path.Exists(path)) is { } missing)
        {
            throw new InputException("no such file or folder. Give --recordings the place where the recordings are now.", missing);
        }

        Recordings = source is RecordingSource ? RecordingFiles.Read(source.Recordings!, new() { Headers = headers })
            : source.Recordings is null ? null
            : ReadFolder(source.Folder, survey.Settings, headers, grant);
        ReducedAtKmS = headers?.ReducedAtKmS;
        Gravity = Optional(() => GravityFiles.FindIn(source.Folder.Root) is { } path ? GravityFiles.ReadMap(source.Folder[path]) : null);
        warnings.AddRange(Recordings?.Warnings ?? []);
        traces = (Recordings?.Traces ?? []).Where(trace => trace is { IntervalS: > 0, Samples.Length: > 1 })
            .SelectMany(trace => new[] { (Key: (trace.Shot, SiteKind.Shot), trace), (Key: (trace.Station, SiteKind.Station), trace) })
                .ToLookup(entry => entry.Key, entry => entry.trace);
    }

    public Recordings? Recordings { get; }

    /// <summary>The command that would also read the recordings outside the folder; null if none was refused.</summary>
    public string? GrantCommand { get; private set; }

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

    private Recordings? ReadFolder(SurveyFolder folder, SurveySettings settings, WaveformOptions? headers, Grant grant)
    {
        var search = new RecordingSearch(folder, settings, grant.Paths);
        var recordings = Optional(() => search.Read(headers));
        if (search.Refused is [_, ..] refused)
        {
            GrantCommand = grant.CommandWith(refused);
            warnings.Add(new("outside-folder",
                $"This survey names recordings outside its folder, and the workbench keeps within it. To let it read them, stop it and run: {GrantCommand}"));
        }

        return recordings;
    }
}
