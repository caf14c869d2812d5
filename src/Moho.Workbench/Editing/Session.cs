using Microsoft.AspNetCore.Http;
using Moho.Formats;
using Moho.Workbench.Hosting;
using Moho.Workbench.Storage;

namespace Moho.Workbench.Editing;

/// <summary>A change to the project.</summary>
/// <param name="Label">Completes "Undo …".</param>
/// <param name="Message">Something to tell the user.</param>
internal sealed record Edit(string Label, Project Project, string? Message = null);

/// <summary>The open project and its history. A change is on disk before anyone can see it.</summary>
internal sealed class Session
{
    private const int MostSteps = 500;

    private readonly Lock gate = new();
    private readonly Store store;
    private readonly List<Edit> undone = [], done = [];
    private volatile Snapshot current;

    public Session(string path, WaveformOptions? headers = null, Grant? grant = null)
    {
        Source = headers?.Raw is not null && File.Exists(path) ? new RecordingSource(path) : Source.Of(path);
        store = new(Source);
        var project = store.Load();
        var observations = new Observations(Source, project.Survey, headers, grant ?? new([], [path]));
        current = new(observations.Complete(project), observations, null);
    }

    public Source Source { get; }

    public Snapshot Current => current;

    /// <summary>The inversion that is running, or waiting to be accepted.</summary>
    public Job? Job { get; set; }

    public object Status()
    {
        lock (gate)
        {
            return new
            {
                revision = current.Revision,
                surveyVersion = current.Index.Version,
                modelVersion = current.ModelVersion,
                tomogramVersion = current.TomogramVersion,
                undo = done.LastOrDefault()?.Label,
                redo = undone.LastOrDefault()?.Label,
                conflicts = store.Conflicts(),
                savedIn = store.SavedIn,
                writeBack = store.Unwritten is { Count: > 0 } files ? Prose.List(files.Order(StringComparer.Ordinal)) : null,
                job = Job?.Describe(),
            };
        }
    }

    /// <summary>Runs an action alone, if the page that asks has seen the latest edit.</summary>
    public string? Exclusively(int revision, Func<string?> action)
    {
        lock (gate)
        {
            return revision == current.Revision
                ? action()
                : throw new Refusal(StatusCodes.Status409Conflict, "The survey was edited in another tab. This one has caught up: try again.");
        }
    }

    public string? Apply(Edit edit)
    {
        if (!ReferenceEquals(edit.Project, current.Project))
        {
            store.Save(edit.Project);
            Record(edit);
        }

        return edit.Message;
    }

    public string? DropJob()
    {
        Job?.Cancel();
        Job = null;
        return null;
    }

    public string? OfferPhase(string? name)
    {
        current = new(current.Project, current.Observations, current, name);
        return null;
    }

    public string? Undo() => Step(done, undone, "Undid");

    public string? Redo() => Step(undone, done, "Redid");

    public string? Reload()
    {
        Record(new("loading from disk", current.Observations.Complete(store.Reload(current.Project))));
        return "Loaded from disk.";
    }

    /// <param name="overwrites">The user has chosen their version over files that changed on disk.</param>
    public string? Publish(bool overwrites)
    {
        var conflicts = store.Conflicts();
        return conflicts.Count > 0 && !overwrites
            ? throw new Refusal(StatusCodes.Status409Conflict, $"{Prose.List(conflicts)} changed on disk, so nothing was written.")
            : string.Join(' ', store.Publish(current.Project, conflicts).Select(warning => warning.Message)
                .Prepend("Done. The files as they were are in moho-backups."));
    }

    private void Record(Edit edit)
    {
        done.Add(new(edit.Label, current.Project));
        done.RemoveRange(0, Math.Max(0, done.Count - MostSteps));
        undone.Clear();
        MoveTo(edit.Project);
    }

    // A job is dropped once the model or the sites that it began with have gone.
    private void MoveTo(Project project)
    {
        var before = current;
        current = new(project, before.Observations, before);
        if (Job is { } job && (current.Lines != before.Lines || (job.Kind == JobKind.Inversion && current.ModelVersion != before.ModelVersion)))
        {
            DropJob();
        }
    }

    private string? Step(List<Edit> from, List<Edit> to, string verb)
    {
        if (from is not [.., var step])
        {
            return null;
        }

        store.Save(step.Project);
        from.RemoveAt(from.Count - 1);
        to.Add(step with { Project = current.Project });
        MoveTo(step.Project);
        return $"{verb} {step.Label}.";
    }
}
