using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>An arrival near predicted times, which are held in each onset's DelayS. It may be off the prediction, but only smoothly.</summary>
internal static class LaterPhaseSearch
{
    /// <summary>Short, since the noise ahead of a later phase is the dying coda of the one before.</summary>
    private const double NoisePeriods = 5;

    /// <param name="side">In order of X, each with the earliest time allowed as its TimeS.</param>
    public static List<Onset> Find(List<Onset> side, double windowS, CancellationToken cancellation)
    {
        var cellS = side[0].Trace.PeriodS / FirstBreakSearch.CellsPerPeriod;
        var reach = (int)Math.Clamp(Math.Ceiling(windowS / cellS), 1, 2000);
        var rows = side.ConvertAll(onset => Row(onset, cellS, reach));
        var spacing = Gathers.MedianStep(side.Select(onset => onset.X)) ?? 1;

        // The prediction's slope is trusted to a tenth, or to a cell a trace.
        var predictedSlope = side.Count > 1 && side[^1].X > side[0].X ? Math.Abs(side[^1].DelayS - side[0].DelayS) / (side[^1].X - side[0].X) : 0;
        var slope = Math.Max(0.1 * predictedSlope / cellS, 1 / spacing);
        var search = new RidgeSearch(rows, spacing, (-slope, slope), new(1.5f, 2));
        var threshold = FirstBreakSearch.Threshold(rows);
        var found = new List<Onset>();
        for (var pass = 0; pass < 20 && search.Best() is { } ridge && ridge.Score > threshold; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            var run = ridge.Cells.Select((cell, k) => side[ridge.FirstRow + k] with { TimeS = side[ridge.FirstRow + k].DelayS + cell * cellS }).ToList();
            rows.GetRange(ridge.FirstRow, run.Count).ForEach(row => row.Length = 0);

            // A second run must carry on from the first, or it is another phase crossing the window.
            var gaps = found.SelectMany(old => new[] { run[0], run[^1] }.Select(end => (Across: Math.Abs(end.X - old.X), StepS: Math.Abs(end.LevelS - old.LevelS)))).ToList();
            if (gaps.Count == 0 ? run.Count >= Math.Min(3, side.Count) : run.Count >= 3 && gaps.Min() is var gap && gap.StepS < run[0].Trace.PeriodS + 0.03 * predictedSlope * gap.Across)
            {
                found.AddRange(OnsetTimer.Measure(run, NoisePeriods));
            }
        }

        // Timing an onset can slide it onto an earlier wave.
        var opensS = side.ToDictionary(onset => onset.Trace, onset => onset.TimeS - onset.Trace.PeriodS / 4);
        return [.. found.Where(onset => onset.TimeS >= opensS[onset.Trace]).OrderBy(onset => onset.X)];
    }

    private static RidgeRow Row(Onset onset, double cellS, int reach)
    {
        var evidence = onset.Trace.Evidence(onset.DelayS - reach * cellS, cellS, 2 * reach + 1, NoisePeriods);
        for (var t = 0; t < evidence.Length; t++)
        {
            var timeS = onset.DelayS + (t - reach) * cellS;
            var isOpen = timeS >= onset.TimeS && timeS <= onset.Trace.Source.LastSampleS - onset.Trace.PeriodS;
            evidence[t] = isOpen ? evidence[t] - 0.5f - MathF.Pow((t - reach) / (float)reach, 2) : -3;
        }

        return new(onset.X, -reach, evidence);
    }
}
