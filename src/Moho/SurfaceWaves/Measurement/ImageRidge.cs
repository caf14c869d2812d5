using Moho.Waveforms;

namespace Moho.SurfaceWaves.Measurement;

/// <summary>Follows one mode across a period-velocity image.</summary>
internal static class ImageRidge
{
    // The cost of a step in which log velocity changes as fast as log period, beside a gain of at most 1 for lying on a peak.
    private const double Stiffness = 0.35;

    private const double BreakingJump = 0.12;

    /// <summary>The velocity index at each period of the path that gathers most strength without jumping, by dynamic programming.</summary>
    public static int[] Follow(double[][] image, CurveJob job)
    {
        var size = job.VelocitiesKmS.Length;
        var cameFrom = new int[image.Length][];
        var totals = new double[size];
        var guessed = job.Options.Guess is { } guess ? Enumerable.Range(0, image.Length).MinBy(i => Math.Abs(Math.Log(job.PeriodsS[i] / guess.PeriodS))) : -1;
        for (var i = 0; i < image.Length; i++)
        {
            var slopePerIndex = i == 0 ? 0 : job.VelocityStep / Math.Log(job.PeriodsS[i] / job.PeriodsS[i - 1]);
            var next = new double[size];
            cameFrom[i] = new int[size];
            for (var to = 0; to < size; to++)
            {
                (cameFrom[i][to], next[to]) = BestStep(totals, to, Stiffness * slopePerIndex * slopePerIndex);
                var isFarFromGuess = i == guessed && Math.Abs(Math.Log(job.VelocitiesKmS[to] / job.Options.Guess!.Value.VelocityKmS)) > 0.05;
                next[to] += image[i][to] - (isFarFromGuess ? 1e6 : 0);
            }

            totals = next;
        }

        var path = new int[image.Length];
        path[^1] = Array.IndexOf(totals, totals.Max());
        for (var i = path.Length - 1; i > 0; i--)
        {
            path[i - 1] = cameFrom[i][path[i]];
        }

        return path;
    }

    /// <summary>The fractional index of the summit uphill from a start; null if the climb ends at the edge or in a blank.</summary>
    public static double? Summit(double[] column, int start)
    {
        var at = start;
        while (at > 0 && at < column.Length - 1 && Math.Max(column[at - 1], column[at + 1]) > column[at])
        {
            at += column[at + 1] > column[at - 1] ? 1 : -1;
        }

        return at > 0 && at < column.Length - 1 && column[at - 1] > 0 && column[at + 1] > 0
            ? at + Signal.PeakShift(column[at - 1], column[at], column[at + 1])
            : null;
    }

    /// <summary>The indices of the measurements, less any one or two that stand alone among many periods, as chance peaks do.</summary>
    public static IEnumerable<int> WithoutStrays(Estimate?[] values)
    {
        bool IsMeasured(int i) => i >= 0 && i < values.Length && values[i] is not null;
        return Enumerable.Range(0, values.Length)
            .Where(i => IsMeasured(i) && (values.Length < 12 || Enumerable.Range(i - 2, 3).Any(first => Enumerable.Range(first, 3).All(IsMeasured))));
    }

    /// <summary>
    /// A ridge that fades and comes back at quite another velocity may be another wave, so only the longest piece, or the one guessed at,
    /// is kept.
    /// </summary>
    public static List<int> MainPiece(Estimate?[] values, CurveJob job)
    {
        List<List<int>> pieces = [[]];
        foreach (var i in WithoutStrays(values))
        {
            if (pieces[^1] is [.., var last] && i > last + 1 && Math.Abs(Math.Log(values[i]!.Value.Value / values[last]!.Value.Value)) > BreakingJump)
            {
                pieces.Add([]);
            }

            pieces[^1].Add(i);
        }

        if (pieces.Count == 1)
        {
            return pieces[0];
        }

        var main = pieces.MaxBy(piece => job.Options.Guess is { } guess ? -piece.Min(i => Math.Abs(Math.Log(job.PeriodsS[i] / guess.PeriodS))) : piece.Count)!;
        var others = pieces.Where(piece => piece != main).Select(piece => $"{values[piece[0]]!.Value.Value:G3} km/s at {job.PeriodsS[piece[0]]:G3} s");
        job.Warnings.Add(new("broken-ridge",
            $"There is also energy near {Prose.List(others)}, which does not join this curve and was left out. Give that as the guess to follow it instead."));
        return main;
    }

    private static (int From, double Total) BestStep(double[] totals, int to, double cost)
    {
        var best = (From: to, Total: totals[to]);
        for (var from = 0; from < totals.Length; from++)
        {
            var total = totals[from] - cost * (to - from) * (to - from);
            best = total > best.Total ? (from, total) : best;
        }

        return best;
    }
}
