using Moho.Models;
using Moho.Rays.Layered;
using Moho.Tomography;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Editing;

internal enum JobKind
{
    Inversion,
    Tomography,
}

/// <summary>What an inversion or tomography offers. It changes nothing until it is accepted.</summary>
/// <param name="Facts">Pairs of a name and a value to show.</param>
internal sealed record Proposal(LayeredModel2D? Model, Tomogram? Tomogram, string[][] Facts, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The nodes that an inversion moved, with their errors.</summary>
    public IReadOnlyList<NodeEstimate> Nodes { get; init; } = [];
}

/// <summary>Long work in the background.</summary>
internal sealed class Job : IProgress<WorkProgress>
{
    private static int lastId;

    private readonly Task<Proposal> work;
    private volatile Tuple<WorkProgress> latest = new(new("Starting"));

    public Job(JobKind kind, int line, Func<IProgress<WorkProgress>, CancellationToken, Proposal> run)
    {
        // With no timer or wait handle, the source holds nothing that needs disposing.
        var cancellation = new CancellationTokenSource();
        (Kind, Line, Cancel) = (kind, line, cancellation.Cancel);
        work = Task.Factory.StartNew(() => run(this, cancellation.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public int Id { get; } = Interlocked.Increment(ref lastId);

    public JobKind Kind { get; }

    public int Line { get; }

    public Action Cancel { get; }

    /// <summary>Null until the work has succeeded.</summary>
    public Proposal? Result => work.IsCompletedSuccessfully ? work.Result : null;

    public void Report(WorkProgress value) => latest = new(value);

    public object Describe()
    {
        var (isOver, progress) = (work.IsCompleted, latest.Item1);
        var (result, failure) = isOver ? (Result, work.Exception?.InnerException) : default;
        return new
        {
            id = Id,
            kind = Kind,
            line = Line,
            state = !isOver ? "running" : result is null ? "failed" : "done",
            stage = progress.Stage,
            fraction = progress.Fraction,
            facts = result?.Facts ?? [],
            notes = failure is null ? result?.Warnings.ForPage() ?? [] : [Router.Explain(failure).Message],
        };
    }
}
