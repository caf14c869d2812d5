using System.Runtime.ExceptionServices;

namespace Moho;

/// <summary>How many threads Moho's parallel loops may use. Results never depend on it.</summary>
public static class Threads
{
    private static readonly AsyncLocal<int> Chosen = new();

    /// <summary>The limit for the calling code and the work it starts; every core unless set.</summary>
    public static int Limit
    {
        get => Chosen.Value > 0 ? Chosen.Value : Environment.ProcessorCount;
        set => Chosen.Value = value;
    }

    /// <summary>Runs the body for 0 to count - 1. Failures surface unwrapped, the lowest index first, as in a plain loop.</summary>
    internal static void For(int count, Action<int> body, CancellationToken cancellation = default) =>
        For<object?>(count, () => null, (index, _) => body(index), cancellation);

    /// <summary>Runs different jobs side by side, skipping any that is null.</summary>
    internal static void Together(params Action?[] jobs) => For(jobs.Length, index => jobs[index]?.Invoke());

    /// <summary>Runs the body for 0 to count - 1, with one scratch object for each thread.</summary>
    internal static void For<TScratch>(int count, Func<TScratch> makeScratch, Action<int, TScratch> body, CancellationToken cancellation = default)
    {
        var next = -1;
        var gate = new Lock();
        (int Index, ExceptionDispatchInfo Error)? failure = null;
        void Work()
        {
            var scratch = makeScratch();
            for (var index = Interlocked.Increment(ref next); index < count; index = Interlocked.Increment(ref next))
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    body(index, scratch);
                }
                catch (Exception error)
                {
                    lock (gate)
                    {
                        failure = failure is { } earlier && earlier.Index < index ? earlier : (index, ExceptionDispatchInfo.Capture(error));
                    }

                    Interlocked.Exchange(ref next, count);
                }
            }
        }

        var workers = Math.Min(Limit, count);
        if (workers <= 1)
        {
            Work();
        }
        else
        {
            Parallel.For(0, workers, _ => Work());
        }

        failure?.Error.Throw();
    }
}
