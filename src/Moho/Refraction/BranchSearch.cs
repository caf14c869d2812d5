using Moho.Numerics;

namespace Moho.Refraction;

internal readonly record struct StraightLine(double InterceptS, double SlownessSKm)
{
    public double At(double rangeKm) => InterceptS + SlownessSKm * rangeKm;

    public double CrossoverKm(StraightLine other) => (other.InterceptS - InterceptS) / (SlownessSKm - other.SlownessSKm);
}

/// <summary>The earliest of several lines, slowest first, with its information criterion.</summary>
/// <param name="LeastScaleS">Scatter below this is rounding, and counts as none.</param>
internal sealed record Envelope(StraightLine[] Lines, double Score, double LeastScaleS)
{
    public int LineAt(double rangeKm)
    {
        var first = 0;
        for (var k = 1; k < Lines.Length; k++)
        {
            first = Lines[k].At(rangeKm) < Lines[first].At(rangeKm) ? k : first;
        }

        return first;
    }
}

/// <summary>
/// Finds the best envelope for each number of lines. Breaks are searched two at a time on running sums, so that a trial
/// costs the same for any number of points, and the points are reweighted between searches.
/// </summary>
internal sealed class BranchSearch
{
    private const int MostPoints = 2000, Bins = 200, MostBreaks = 48, Rounds = 6;

    // Degrees of freedom of the Student errors: heavy enough in the tails to ignore a fifth of the picks.
    private const double Freedom = 3;

    private readonly BranchOptions options;
    private readonly double[] ranges, times, precisions;
    private readonly Sums[] running;
    private readonly int[] allowedBreaks;
    private readonly double leastScaleS;

    public BranchSearch(IReadOnlyList<(double RangeKm, double TimeS)> points, BranchOptions options)
    {
        this.options = options;
        ranges = [.. points.Select(point => point.RangeKm)];
        times = [.. points.Select(point => point.TimeS)];
        Array.Sort(ranges, times);
        (ranges, times, precisions) = ranges.Length > MostPoints ? Condense(ranges, times) : (ranges, times, [.. ranges.Select(_ => 1.0)]);
        running = new Sums[ranges.Length + 1];
        leastScaleS = Math.Max(1e-4 * (Statistics.Quantile(times, 0.9) - Statistics.Quantile(times, 0.1)), 1e-12);
        allowedBreaks = [.. Enumerable.Range(1, ranges.Length - 1).Where(i => ranges[i] > ranges[i - 1])];
    }

    private int MinPoints => options.MinPicks;

    public List<Envelope> Envelopes(int mostLines)
    {
        var found = new List<Envelope>();
        var local = LocalWeights();
        var (breaks, weights) = (Array.Empty<int>(), local);
        for (var count = 1; count <= mostLines && (count == 1 || count * MinPoints <= ranges.Length); count++)
        {
            // Weights from fewer lines hide outliers, but a short branch too; local weights do neither. Both are tried.
            var fits = new[] { Fit(count, breaks, local), count > 1 ? Fit(count, breaks, weights) : null };
            if (fits.Where(fit => fit is not null).MinBy(fit => fit!.Value.Envelope.Score) is { } best)
            {
                found.Add(best.Envelope);
                (breaks, weights) = (best.Breaks, best.Weights);
            }
        }

        return found;
    }

    /// <summary>Medians of bins that are narrow in count, in range and in log range, so that a sparse near branch survives.</summary>
    private static (double[] Ranges, double[] Times, double[] Precisions) Condense(double[] ranges, double[] times)
    {
        var bins = new List<(double Range, double Time, double Precision)>();
        var width = (ranges[^1] - ranges[0]) / Bins;
        for (int start = 0, end = 0; start < ranges.Length; start = end)
        {
            var edge = ranges[start] + Math.Clamp(0.1 * ranges[start], width / 20, width);
            while (end < ranges.Length && end - start < ranges.Length / Bins && ranges[end] <= edge)
            {
                end++;
            }

            bins.Add((Statistics.Median(ranges[start..end]), Statistics.Median(times[start..end]), Math.Sqrt(end - start)));
        }

        return ([.. bins.Select(bin => bin.Range)], [.. bins.Select(bin => bin.Time)], [.. bins.Select(bin => bin.Precision)]);
    }

    /// <summary>Weights from each point's distance to the repeated-median line through its neighbours, which assumes no model.</summary>
    private double[] LocalWeights()
    {
        var width = Math.Min(7, ranges.Length);
        return Weigh([.. ranges.Select((range, i) =>
        {
            var near = Enumerable.Range(Math.Clamp(i - width / 2, 0, ranges.Length - width), width).ToArray();
            var slopes = near.Select(a => Statistics.Median(near.Where(b => ranges[b] != ranges[a]).Select(b => (times[b] - times[a]) / (ranges[b] - ranges[a]))));
            var slope = ranges[near[0]] < ranges[near[^1]] ? Statistics.Median(slopes) : 0;
            return precisions[i] * Statistics.Median(near.Select(j => times[i] - times[j] - slope * (range - ranges[j])));
        })], widening: 3).Weights;
    }

    private (Envelope Envelope, int[] Breaks, double[] Weights)? Fit(int count, int[] fewer, double[] weights)
    {
        (Envelope Envelope, int[] Breaks, double[] Weights)? best = null;
        int[]? breaks = null;
        for (var round = 0; round < 4 * Rounds; round++)
        {
            for (var i = 0; i < ranges.Length; i++)
            {
                running[i + 1] = running[i].With(ranges[i] - ranges[0], times[i] - times[0], weights[i]);
            }

            // Reweighting settles more slowly than the breaks do, and costs less.
            breaks = round % Rounds == 0 ? Improve(breaks ?? Start(count, fewer)) : breaks!;
            var lines = new StraightLine[count];
            if (!double.IsFinite(Misfit(breaks, lines)))
            {
                continue;
            }

            var envelope = new Envelope([.. lines.Select(line => line with { InterceptS = times[0] + line.At(-ranges[0]) })], 0, leastScaleS);
            (weights, var deviance) = Weigh([.. ranges.Select((range, i) => precisions[i] * (times[i] - envelope.Lines[envelope.LineAt(range)].At(range)))]);
            var score = deviance + Penalty(count);
            best = score >= best?.Envelope.Score ? best : (envelope with { Score = score }, breaks, weights);
        }

        return best;
    }

    // A break is charged as a parameter of its own, since it is searched for, and small samples pay more as in Hurvich and Tsai (1989).
    private double Penalty(int count)
    {
        double size = ranges.Length, parameters = 3 * count - 1;
        return parameters * Math.Log(Math.Max(size, 20)) * size / Math.Max(size - 2 * count, 0.5);
    }

    /// <summary>Student's weights at the likeliest scale, and minus twice the log likelihood.</summary>
    private (double[] Weights, double Deviance) Weigh(double[] residuals, double widening = 1)
    {
        var least = leastScaleS * leastScaleS;
        var variance = Math.Max(Math.Pow(Statistics.RobustScale(residuals), 2), least);
        for (var pass = 0; pass < 8; pass++)
        {
            var sum = 0.0;
            foreach (var residual in residuals)
            {
                sum += (Freedom + 1) * residual * residual / (Freedom + residual * residual / variance);
            }

            variance = Math.Max(sum / residuals.Length, least);
        }

        var excess = Array.ConvertAll(residuals, residual => 1 + residual * residual / (Freedom * variance * widening * widening));
        return ([.. excess.Select((e, i) => precisions[i] * precisions[i] / e)], residuals.Length * Math.Log(variance) + (Freedom + 1) * excess.Sum(Math.Log));
    }

    /// <summary>The best of evenly spaced breaks, and the breaks for one line fewer with one added.</summary>
    private int[] Start(int count, int[] fewer)
    {
        int[] even = [.. Enumerable.Range(1, count - 1).Select(k => k * ranges.Length / count)];
        var lines = new StraightLine[count];
        return CoarseBreaks().Where(_ => fewer.Length == count - 2).Select(added => fewer.Append(added).Order().ToArray()).Prepend(even).MinBy(breaks => Misfit(breaks, lines))!;
    }

    // Closer together at short range, where branches are short.
    private int[] CoarseBreaks() => allowedBreaks.Length <= MostBreaks ? allowedBreaks
        : [.. Enumerable.Range(0, MostBreaks).Select(k => allowedBreaks[(int)(allowedBreaks.Length * Math.Pow((k + 0.5) / MostBreaks, 1.5))]).Distinct()];

    private int[] Improve(int[] start)
    {
        var (best, trial, lines) = (start.ToArray(), start.ToArray(), new StraightLine[start.Length + 1]);
        var least = Misfit(best, lines);
        void Try(int k, int first, int? second = null)
        {
            best.CopyTo(trial, 0);
            trial[k] = first;
            if (second is { } next)
            {
                trial[k + 1] = next;
            }

            if (Misfit(trial, lines) is var misfit && misfit < least)
            {
                least = misfit;
                trial.CopyTo(best, 0);
            }
        }

        var coarse = CoarseBreaks();
        for (var k = 0; k + 1 < best.Length; k++)
        {
            for (var a = 0; a < coarse.Length; a++)
            {
                for (var b = a + 1; b < coarse.Length; b++)
                {
                    Try(k, coarse[a], coarse[b]);
                }
            }
        }

        for (var k = 0; k < 2 * best.Length; k++)
        {
            foreach (var place in allowedBreaks)
            {
                Try(k % best.Length, place);
            }
        }

        return best;
    }

    /// <summary>Fits a line between each pair of breaks, and returns the weighted misfit of their envelope; infinity if it is not allowed.</summary>
    private double Misfit(int[] breaks, StraightLine[] lines)
    {
        for (var k = 0; k < lines.Length; k++)
        {
            int from = k == 0 ? 0 : breaks[k - 1], to = k < breaks.Length ? breaks[k] : ranges.Length;
            if (to - from < (breaks.Length == 0 ? 2 : MinPoints) || ranges[to - 1] == ranges[from])
            {
                return double.PositiveInfinity;
            }

            lines[k] = (running[to] - running[from]).Line();
            if (!(lines[k].SlownessSKm > 0) || (k > 0 && lines[k].SlownessSKm * (1 + options.MinContrast) >= lines[k - 1].SlownessSKm))
            {
                return double.PositiveInfinity;
            }
        }

        var misfit = 0.0;
        for (int k = 0, from = 0; k < lines.Length; k++)
        {
            var to = k < breaks.Length ? Array.BinarySearch(ranges, ranges[0] + lines[k].CrossoverKm(lines[k + 1])) : ranges.Length;
            to = to < 0 ? ~to : to;

            // A pick that lies on a crossover serves both branches.
            if (breaks.Length > 0 && to - from < Math.Max(2, MinPoints - 1))
            {
                return double.PositiveInfinity;
            }

            misfit += (running[to] - running[from]).Misfit(lines[k]);
            from = to;
        }

        return misfit;
    }

    private readonly record struct Sums(double W, double X, double T, double XX, double XT, double TT)
    {
        public static Sums operator -(Sums a, Sums b) => new(a.W - b.W, a.X - b.X, a.T - b.T, a.XX - b.XX, a.XT - b.XT, a.TT - b.TT);

        public Sums With(double x, double t, double w) => new(W + w, X + w * x, T + w * t, XX + w * x * x, XT + w * x * t, TT + w * t * t);

        public StraightLine Line()
        {
            var slope = (W * XT - X * T) / (W * XX - X * X);
            return new((T - slope * X) / W, slope);
        }

        public double Misfit(StraightLine line)
        {
            var (a, p) = line;
            return TT - 2 * (a * T + p * XT) + a * a * W + 2 * a * p * X + p * p * XX;
        }
    }
}
