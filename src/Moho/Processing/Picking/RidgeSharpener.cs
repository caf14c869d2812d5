using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>
/// A ridge of energy lies late on a wave that grows. This finds the smooth run of onsets near it, from each trace's change
/// of variance and, when the waveform is known, from its match with that.
/// </summary>
internal sealed class RidgeSharpener
{
    private const int Cells = WaveletMatch.CellsPerPeriod, CellsBack = 20, CellsAhead = 5;

    private readonly IReadOnlyList<Onset> ridge;
    private readonly bool[] isClear;
    private readonly ChangePoint[] changes;
    private readonly double periodS, cellS;

    public RidgeSharpener(IReadOnlyList<Onset> ridge, bool[] isClear, double noisePeriods)
    {
        (this.ridge, this.isClear, periodS) = (ridge, isClear, ridge[0].Trace.PeriodS);
        cellS = periodS / Cells;
        changes = [.. ridge.Select(onset => ChangePoint.Near(onset.Trace, onset.TimeS, Math.Min(5, noisePeriods / 2), 0.75))];
    }

    public double[] Times(WaveletMatch? match)
    {
        var rows = Enumerable.Range(0, ridge.Count).Select(i => Row(i, match)).ToList();
        var spacing = Gathers.MedianStep(ridge.Select(onset => onset.X)) ?? 1;
        var slopes = ridge.Zip(ridge.Skip(2), (a, b) => (b.LevelS - a.LevelS) / cellS / Math.Max(b.X - a.X, spacing)).DefaultIfEmpty(0).ToList();
        var stiffness = Stiffness();
        var search = new RidgeSearch(rows, spacing, (slopes.Min() - 3 / spacing, slopes.Max() + 8 / spacing), new(stiffness, stiffness, Kink: 4));
        var times = ridge.Select(onset => onset.TimeS).ToArray();

        // One pass takes every row, unless the ridge has a step too large to climb.
        while (search.Best() is { } best)
        {
            foreach (var (i, cell) in Enumerable.Range(best.FirstRow, best.Cells.Length).Zip(best.Cells))
            {
                var timeS = cell * cellS + ridge[i].DelayS;
                times[i] = isClear[i] ? changes[i].Best(timeS - cellS, timeS + cellS) : timeS;
                rows[i].Length = 0;
            }
        }

        return times;
    }

    /// <summary>The cost of straying by a cell, which is low where the clear traces show the curve to be rough.</summary>
    private float Stiffness()
    {
        var own = Enumerable.Range(0, ridge.Count).Where(i => isClear[i]).Select(i => ridge[i] with { TimeS = changes[i].Best(ridge[i].TimeS - 2 * periodS) }).ToList();
        var strays = own.Zip(own.Skip(1), own.Skip(2)).Select(three => Math.Abs(Onset.Line([three.First, three.Third], three.Second.X).LevelS - three.Second.LevelS) / cellS).ToList();
        return strays.Count < 3 ? 1.5f : (float)Math.Clamp(1.5 / Statistics.Median(strays), 0.7, 2.5);
    }

    private RidgeRow Row(int i, WaveletMatch? match)
    {
        const double EveryRowCounts = 40, Levelling = 6;
        var onset = ridge[i];
        var first = (int)Math.Round(onset.LevelS / cellS) - CellsBack;
        var costs = Enumerable.Range(first, CellsBack + CellsAhead).Select(cell => changes[i].CostAt(cell * cellS + onset.DelayS)).ToList();
        var scores = match?.Scores(onset.Trace, first * cellS + onset.DelayS, costs.Count) ?? new float[costs.Count];

        // About one resampled point in five is independent. A clear trace goes mostly by its variance, and a weak one by its match.
        var perCost = isClear[i] || match is null ? 0.1 : 0.05;
        var perScore = isClear[i] ? 2 / Math.Max(scores.Max(), 3) : WaveletMatch.Size;
        var least = costs.Min();
        return new(onset.X, first, [.. costs.Select((cost, t) =>
            (float)(EveryRowCounts + perScore * Math.Max(scores[t], -1) - Levelling * Math.Log(1 + perCost * (cost - least) / Levelling)))]);
    }
}
