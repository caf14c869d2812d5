using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Processing.Picking;

/// <summary>One trace's evidence for an onset, in cells of time counted from <see cref="First"/>. Only the first Length are still open.</summary>
internal sealed class RidgeRow(double x, int first, float[] evidence)
{
    public double X => x;

    public int First => first;

    public float[] Evidence => evidence;

    public int Length { get; set; } = evidence.Length;
}

/// <summary>What a ridge pays, in evidence, for not being straight.</summary>
/// <param name="Step">For each cell that it steps aside.</param>
/// <param name="Bend">For each cell a row by which its slope changes.</param>
/// <param name="Kink">The most that flattening can cost: first arrivals turn sharply to a faster wave at a crossover, but never to a slower one.</param>
internal readonly record struct RidgeCosts(float Step, float Bend, float Kink = 1e9f);

/// <summary>A run of onsets on consecutive rows.</summary>
internal sealed record Ridge(int FirstRow, int[] Cells, double Score);

/// <summary>
/// Finds the smooth run of onsets with the most evidence, by dynamic programming over time and slope. A run may start and end
/// anywhere, so it gathers evidence too weak to see on one trace, and stops where the arrival fades.
/// </summary>
internal sealed class RidgeSearch
{
    private const int MostSlopes = 64;
    private const float Lost = -1e9f;
    private static readonly int[] Steps = [0, -1, 1, -2, 2, -3, 3, -5, 5];

    private readonly IReadOnlyList<RidgeRow> rows;
    private readonly double[] slopes;
    private readonly float bendCost, stepCost, kinkCost;

    /// <param name="slopeRange">In cells for each unit of X.</param>
    public RidgeSearch(IReadOnlyList<RidgeRow> rows, double spacing, (double Low, double High) slopeRange, RidgeCosts costs)
    {
        this.rows = rows;
        var step = Math.Max(0.5 / spacing, (slopeRange.High - slopeRange.Low) / (MostSlopes - 1));
        var first = (int)Math.Floor(slopeRange.Low / step);
        slopes = [.. Enumerable.Range(first, (int)Math.Ceiling(slopeRange.High / step) - first + 1).Select(i => i * step)];
        (stepCost, bendCost, kinkCost) = (costs.Step, (float)(costs.Bend * step * spacing), costs.Kink);
    }

    /// <summary>Null when no cell has any evidence.</summary>
    public Ridge? Best()
    {
        var scores = new float[rows.Count][];
        var (bestRow, bestScore) = (-1, 0f);
        for (var i = 0; i < rows.Count; i++)
        {
            scores[i] = System.Buffers.ArrayPool<float>.Shared.Rent(slopes.Length * rows[i].Length);
            var score = Advance(i, i > 0 ? scores[i - 1] : [], scores[i].AsSpan(0, slopes.Length * rows[i].Length));
            (bestRow, bestScore) = score > bestScore ? (i, score) : (bestRow, bestScore);
        }

        var ridge = bestRow < 0 ? null : TraceBack(scores, bestRow, bestScore);
        Array.ForEach(scores, rented => System.Buffers.ArrayPool<float>.Shared.Return(rented));
        return ridge;
    }

    /// <summary>target[t] = max(target[t], source[t + offset] - cost), where both exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Raise(Span<float> target, ReadOnlySpan<float> source, long offset, float cost)
    {
        var (from, to) = (Math.Max(0, -offset), Math.Min(target.Length, source.Length - offset));
        if (from >= to)
        {
            return;
        }

        target = target[(int)from..(int)to];
        source = source.Slice((int)(from + offset), target.Length);
        var t = 0;
        for (; t <= target.Length - Vector<float>.Count; t += Vector<float>.Count)
        {
            Vector.MaxNative(new Vector<float>(target[t..]), new Vector<float>(source[t..]) - new Vector<float>(cost)).CopyTo(target[t..]);
        }

        for (; t < target.Length; t++)
        {
            target[t] = float.MaxNative(target[t], source[t] - cost);
        }
    }

    /// <summary>Fills a row's scores, slope by slope, from the row before, and returns the highest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Advance(int row, ReadOnlySpan<float> previous, Span<float> scores)
    {
        var (length, before) = (rows[row].Length, row > 0 ? rows[row - 1].Length : 0);
        var rented = System.Buffers.ArrayPool<float>.Shared.Rent((slopes.Length + 1) * before);
        var bent = rented.AsSpan(0, (slopes.Length + 1) * before);
        Bend(previous, bent, before);

        // Zero is the score of starting afresh.
        scores.Clear();
        var evidence = rows[row].Evidence;
        var best = 0f;
        for (var s = 0; s < slopes.Length; s++)
        {
            var line = scores.Slice(s * length, length);
            for (var k = 0; before > 0 && k < Steps.Length; k++)
            {
                Raise(line, bent.Slice(s * before, before), Back(row, s) - Steps[k], stepCost * Math.Abs(Steps[k]));
            }

            for (var t = 0; t < line.Length; t++)
            {
                best = float.MaxNative(best, line[t] += evidence[t]);
            }
        }

        System.Buffers.ArrayPool<float>.Shared.Return(rented);
        return best;
    }

    /// <summary>The best score at each time and slope after paying for a change of slope. The last line is scratch.</summary>
    private void Bend(ReadOnlySpan<float> previous, Span<float> bent, int length)
    {
        previous[..(slopes.Length * length)].CopyTo(bent);
        var steeper = bent[(slopes.Length * length)..];
        steeper.Fill(Lost);
        for (var s = slopes.Length - 2; s >= 0; s--)
        {
            Raise(steeper, previous.Slice((s + 1) * length, length), 0, kinkCost);
            Raise(bent.Slice(s * length, length), bent.Slice((s + 1) * length, length), 0, bendCost);
            Raise(bent.Slice(s * length, length), steeper, 0, 0);
        }

        for (var s = 1; s < slopes.Length; s++)
        {
            Raise(bent.Slice(s * length, length), bent.Slice((s - 1) * length, length), 0, bendCost);
        }
    }

    /// <summary>What takes an index on this row to the one before it along a slope. Rounding positions, not steps, keeps a straight line straight.</summary>
    private long Back(int row, int slope) =>
        (long)rows[row].First - rows[row - 1].First - (long)(Math.Round(slopes[slope] * rows[row].X) - Math.Round(slopes[slope] * rows[row - 1].X));

    private Ridge TraceBack(float[][] scores, int row, float score)
    {
        var (slope, index) = Math.DivRem(Array.IndexOf(scores[row], score), rows[row].Length);
        var cells = new List<int> { rows[row].First + index };
        for (; row > 0; row--)
        {
            var (length, best, next) = (rows[row - 1].Length, 0f, (Slope: -1, Index: 0));
            foreach (var step in Steps)
            {
                var t = index + Back(row, slope) - step;
                for (var s = 0; s < slopes.Length && t >= 0 && t < length; s++)
                {
                    var turn = Math.Min(bendCost * Math.Abs(s - slope), s > slope ? kinkCost : -Lost);
                    var value = scores[row - 1][s * length + t] - turn - stepCost * Math.Abs(step);
                    (best, next) = value > best ? (value, (s, (int)t)) : (best, next);
                }
            }

            if (next.Slope < 0)
            {
                break;
            }

            (slope, index) = next;
            cells.Add(rows[row - 1].First + index);
        }

        cells.Reverse();
        return new(row, [.. cells], score);
    }
}
