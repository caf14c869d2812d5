using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>
/// The normal equations for the terms alone. Shots are not joined to shots, so their block is diagonal: they are
/// eliminated, and only the smaller side of the survey needs a dense matrix.
/// </summary>
internal sealed class TermEquations
{
    public const int MaxDenseTerms = 6000;

    private readonly (int A, int B)[] ends;
    private readonly bool[] held;
    private readonly double[] weights;

    // The picks at each term, as consecutive runs.
    private readonly int[] runStart, runPicks;

    // A term's row in the dense matrix; -1 for one that is held or eliminated.
    private readonly int[] row;
    private readonly List<int> eliminated = [];
    private readonly double[] diagonal;
    private readonly Cholesky dense;

    public TermEquations((int A, int B)[] ends, bool[] held, double[] weights)
    {
        (this.ends, this.held, this.weights) = (ends, held, weights);
        (runStart, runPicks) = IndexPicks(ends, held.Length);
        row = new int[held.Length];
        diagonal = new double[held.Length];
        var denseCount = ChooseRows();
        if (denseCount > MaxDenseTerms)
        {
            throw new InputException($"The picks join {denseCount:N0} shots to as many stations; the limit for the fewer of the two is {MaxDenseTerms:N0}. Solve the survey in parts.");
        }

        dense = new(Reduce(denseCount), tolerance: 1e-15);
    }

    /// <summary>The terms whose sums best match one value for each pick. Held terms come back as zero.</summary>
    public double[] Fit(double[] values)
    {
        var rightSide = new double[held.Length];
        for (var pick = 0; pick < ends.Length; pick++)
        {
            rightSide[ends[pick].A] += weights[pick] * values[pick];
            rightSide[ends[pick].B] += weights[pick] * values[pick];
        }

        return Solve(rightSide);
    }

    /// <summary>What is left of each pick's value when the given terms are taken off.</summary>
    public double[] Remainder(double[] values, double[] terms)
    {
        var remainder = new double[ends.Length];
        for (var pick = 0; pick < ends.Length; pick++)
        {
            remainder[pick] = values[pick] - terms[ends[pick].A] - terms[ends[pick].B];
        }

        return remainder;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] rightSide)
    {
        var reduced = new double[dense.Size];
        for (var term = 0; term < row.Length; term++)
        {
            if (row[term] >= 0)
            {
                reduced[row[term]] = rightSide[term];
            }
        }

        foreach (var term in eliminated)
        {
            foreach (var pick in PicksAt(term))
            {
                if (row[Other(pick, term)] is >= 0 and var other)
                {
                    reduced[other] -= weights[pick] * rightSide[term] / diagonal[term];
                }
            }
        }

        var solved = dense.Solve(reduced);
        var terms = row.Select(index => index >= 0 ? solved[index] : 0).ToArray();
        foreach (var term in eliminated)
        {
            var sum = rightSide[term];
            foreach (var pick in PicksAt(term))
            {
                sum -= weights[pick] * terms[Other(pick, term)];
            }

            terms[term] = sum / diagonal[term];
        }

        return terms;
    }

    /// <summary>For unit variance, the variance of each term and of the sum of each pick's two.</summary>
    public (double[] OfTerms, double[] OfSums) Variances()
    {
        var inverse = dense.Inverse();
        var ofTerms = row.Select(index => index >= 0 ? inverse[index][index] : 0).ToArray();
        var cross = new double[ends.Length];
        Threads.For(eliminated.Count, () => new Neighbours(dense.Size), (i, scratch) => EliminatedVariance(eliminated[i], scratch, inverse, ofTerms, cross));
        for (var pick = 0; pick < ends.Length; pick++)
        {
            var (a, b) = ends[pick];
            cross[pick] = ofTerms[a] + ofTerms[b] + 2 * (row[a] >= 0 && row[b] >= 0 ? inverse[row[a]][row[b]] : cross[pick]);
        }

        return (ofTerms, cross);
    }

    private static (int[] Start, int[] Picks) IndexPicks((int A, int B)[] ends, int termCount)
    {
        var start = new int[termCount + 1];
        foreach (var (a, b) in ends)
        {
            start[a + 1]++;
            start[b + 1]++;
        }

        for (var term = 0; term < termCount; term++)
        {
            start[term + 1] += start[term];
        }

        var next = start.ToArray();
        var picks = new int[2 * ends.Length];
        for (var pick = 0; pick < ends.Length; pick++)
        {
            picks[next[ends[pick].A]++] = pick;
            picks[next[ends[pick].B]++] = pick;
        }

        return (start, picks);
    }

    private ReadOnlySpan<int> PicksAt(int term) => runPicks.AsSpan(runStart[term]..runStart[term + 1]);

    private int Other(int pick, int term) => ends[pick].A + ends[pick].B - term;

    // Terms with few picks go first, as the more numerous side has fewer; no two eliminated terms may share a pick.
    private int ChooseRows()
    {
        var isEliminated = new bool[held.Length];
        var count = 0;
        foreach (var term in Enumerable.Range(0, held.Length).OrderBy(term => PicksAt(term).Length))
        {
            var isFree = !held[term];
            foreach (var pick in PicksAt(term))
            {
                isFree &= Other(pick, term) != term && !isEliminated[Other(pick, term)];
                diagonal[term] += weights[pick];
            }

            isEliminated[term] = isFree;
            row[term] = isFree || held[term] ? -1 : count++;
            if (isFree)
            {
                eliminated.Add(term);
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Reduce(int size)
    {
        var matrix = Enumerable.Range(0, size).Select(i => new double[i + 1]).ToArray();
        for (var term = 0; term < row.Length; term++)
        {
            if (row[term] is >= 0 and var own)
            {
                matrix[own][own] += diagonal[term];
                foreach (var pick in PicksAt(term))
                {
                    if (row[Other(pick, term)] is >= 0 and var other && other <= own)
                    {
                        matrix[own][other] += weights[pick];
                    }
                }
            }
        }

        var near = new Neighbours(size);
        foreach (var term in eliminated)
        {
            Gather(term, near);
            for (var i = 0; i < near.Count; i++)
            {
                var target = matrix[near.Rows[i]];
                var factor = near.Weights[near.Rows[i]] / diagonal[term];
                foreach (var other in near.Rows.AsSpan(0, i + 1))
                {
                    target[other] -= factor * near.Weights[other];
                }
            }
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminatedVariance(int term, Neighbours near, double[][] inverse, double[] ofTerms, double[] cross)
    {
        Gather(term, near);
        var rows = near.Rows.AsSpan(0, near.Count);
        var variance = 1.0;
        foreach (var own in rows)
        {
            var sum = 0.0;
            foreach (var other in rows)
            {
                sum += inverse[own][other] * near.Weights[other];
            }

            near.Covariances[own] = -sum / diagonal[term];
            variance -= near.Covariances[own] * near.Weights[own];
        }

        ofTerms[term] = variance / diagonal[term];
        foreach (var pick in PicksAt(term))
        {
            cross[pick] = row[Other(pick, term)] is >= 0 and var other ? near.Covariances[other] : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int term, Neighbours near)
    {
        foreach (var earlier in near.Rows.AsSpan(0, near.Count))
        {
            near.Weights[earlier] = 0;
        }

        near.Count = 0;
        foreach (var pick in PicksAt(term))
        {
            if (row[Other(pick, term)] is >= 0 and var other)
            {
                if (near.Weights[other] == 0)
                {
                    near.Rows[near.Count++] = other;
                }

                near.Weights[other] += weights[pick];
            }
        }

        near.Rows.AsSpan(0, near.Count).Sort();
    }

    /// <summary>Scratch for the dense rows that one eliminated term touches, with repeated picks summed.</summary>
    private sealed class Neighbours(int size)
    {
        public int Count { get; set; }

        public int[] Rows { get; } = new int[size];

        public double[] Weights { get; } = new double[size];

        public double[] Covariances { get; } = new double[size];
    }
}
