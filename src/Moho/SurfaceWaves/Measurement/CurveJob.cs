namespace Moho.SurfaceWaves.Measurement;

/// <summary>A measurement's settings, with the defaults filled in.</summary>
internal sealed record CurveJob(CurveOptions Options, double[] PeriodsS, double[] VelocitiesKmS, List<Warning> Warnings)
{
    /// <summary>No measurement is credited with a smaller relative error than this.</summary>
    public const double LeastError = 0.001;

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The logarithm of the ratio of one velocity to the last.</summary>
    public double VelocityStep => Math.Log(VelocitiesKmS[1] / VelocitiesKmS[0]);

    public double VelocityAt(double index) => VelocitiesKmS[0] * Math.Exp(index * VelocityStep);

    public static double[][] Mean(IReadOnlyList<double[][]> images) =>
        [.. images[0].Select((column, i) => column.Select((_, k) => images.Average(image => image[i][k])).ToArray())];

    public static double[] Normalised(double[] column) => column.Max() is > 0 and var largest ? Array.ConvertAll(column, value => value / largest) : column;

    /// <summary>Works on each item in parallel.</summary>
    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work)
    {
        var results = new TResult[items.Count];
        Threads.For(items.Count, i =>
        {
            results[i] = work(items[i]);
            Progress?.Report(new("Measuring", (double)i / items.Count));
        }, Cancellation);
        return results;
    }
}
