using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>
/// First arrivals on one side of a gather. The clearest ridge of onsets is found, everything after it is closed off, and the search
/// is repeated in what remains. So a strong later phase is peeled away, and a weak one ahead of it is found in its turn.
/// </summary>
internal sealed class FirstBreakSearch
{
    public const double NoisePeriods = 16, CellsPerPeriod = 4;

    /// <summary>In one search, which bounds its memory. A longer side is searched in blocks.</summary>
    private const int MostCells = 400_000;

    private const int MostSuspects = 8, LeastRescued = 8;

    private readonly List<Onset> side;
    private readonly Onset?[] guides;

    /// <summary>The times on each trace at which an earlier arrival may still be found.</summary>
    private readonly (double FromS, double ToS)[] open;
    private readonly double periodS, spacing;
    private readonly (double Low, double High) slopesS;
    private readonly bool hasRanges;
    private readonly double? leastSlowness;
    private readonly CancellationToken cancellation;
    private int runs;

    /// <param name="side">In order of X.</param>
    /// <param name="leastSlowness">Nothing arrives before X times this; null when times may be reduced.</param>
    public FirstBreakSearch(List<Onset> side, (double, double) slopesS, bool hasRanges, double? leastSlowness, CancellationToken cancellation)
    {
        (this.side, this.slopesS, this.hasRanges, this.leastSlowness, this.cancellation) = (side, slopesS, hasRanges, leastSlowness, cancellation);
        guides = new Onset?[side.Count];
        periodS = side[0].Trace.PeriodS;
        spacing = Gathers.MedianStep(side.Select(onset => onset.X)) ?? 1;
        open = [.. side.Select((onset, i) => (
            Math.Max(onset.Trace.Source.FirstSampleS, onset.X * leastSlowness - periodS / 2 ?? double.NegativeInfinity),
            Math.Min(onset.Trace.Source.LastSampleS - periodS, side[Math.Max(i - 3, 0)..Math.Min(i + 4, side.Count)].Max(other => other.Trace.LoudestS) + periodS)))];
    }

    /// <summary>The evidence a ridge needs, which grows with the room that chance has to make one.</summary>
    public static double Threshold(IEnumerable<RidgeRow> rows) => 2 + Math.Log(1 + rows.Sum(row => (double)row.Length));

    /// <summary>Looks for rises of energy, which needs no knowledge of the waveform.</summary>
    public void FindByEnergy()
    {
        var costs = hasRanges ? new RidgeCosts(1.5f, 2, Kink: 6) : new(1.5f, 2);
        Search(periodS / CellsPerPeriod, slopesS, costs, 1, (trace, firstS, count) => trace.Evidence(firstS, periodS / CellsPerPeriod, count, NoisePeriods));
    }

    /// <summary>Looks in what is still open for the waveform itself, which shows at about half the amplitude that energy needs.</summary>
    public void FindByShape(WaveletMatch match)
    {
        // A weak arrival is a distant one, and so no steeper than the chord of the curve.
        var chords = guides.OfType<Onset>().Where(guide => guide.X > 0).Select(guide => guide.TimeS / guide.X);
        var steepest = leastSlowness is null ? slopesS.High / 2 : Math.Clamp(1.2 * Statistics.Median(chords.DefaultIfEmpty(slopesS.High)), 0, slopesS.High);
        Search(match.CellS, (leastSlowness / 2 ?? slopesS.Low, Math.Max(steepest, leastSlowness ?? 0)), new(1.2f, 2), 1.15, match.Evidence);
    }

    /// <summary>The onsets that can be seen and are first, timed.</summary>
    public List<Onset> Measure(WaveletMatch? match = null)
    {
        var measured = guides.OfType<Onset>().GroupBy(guide => guide.Run).SelectMany(run => OnsetTimer.Measure([.. run], NoisePeriods, match)).OrderBy(onset => onset.X).ToList();
        return !hasRanges ? measured : Consistent(measured);
    }

    /// <summary>
    /// Onsets that make one curve. A burst of noise picked too early would make all beyond it seem late, so each short run is
    /// put on trial, and goes if the curve then holds many times its number more.
    /// </summary>
    private List<Onset> Consistent(List<Onset> onsets)
    {
        List<Onset> Curve(IEnumerable<Onset> all) => [.. WithoutLateRuns(WithoutLateRuns(all).AsEnumerable().Reverse()).AsEnumerable().Reverse()];
        var curve = Curve(onsets);
        var suspects = onsets.GroupBy(onset => onset.Run).Where(run => run.Count() <= Math.Max(2, side.Count / 12)).OrderBy(run => run.Count()).Take(MostSuspects).ToList();

        // Two bursts can each hide the rest, so the shortest runs are also tried together.
        var trials = suspects.SelectMany((run, i) => new[] { [run], suspects[..(i + 1)] });
        foreach (var accused in trials.TakeWhile(_ => onsets.Count - curve.Count >= LeastRescued))
        {
            var rest = onsets.FindAll(onset => !accused.Exists(run => run.Key == onset.Run));
            if (Curve(rest) is var other && other.Count - curve.Count >= Math.Max(LeastRescued, 4 * (onsets.Count - rest.Count)))
            {
                (onsets, curve) = (rest, other);
            }
        }

        return curve;
    }

    /// <param name="evidenceOf">For a trace, the time of its first cell and the number of cells.</param>
    private void Search(double cellS, (double Low, double High) slopes, RidgeCosts costs, double caution, Func<PickTrace, double, int, float[]> evidenceOf)
    {
        var (rows, cells) = (new List<RidgeRow>(), 0);
        foreach (var (i, (trace, x, delayS)) in side.Index())
        {
            var first = (int)Math.Clamp(Math.Ceiling((open[i].FromS - delayS) / cellS), -1e9, 1e9);
            var count = (int)Math.Clamp((open[i].ToS - delayS) / cellS - first + 1, 0, MostCells);
            rows.Add(new(x, first, evidenceOf(trace, first * cellS + delayS, count)));
            cells += count;
            if (i == side.Count - 1 || cells > MostCells)
            {
                Peel(new(rows, spacing, (slopes.Low / cellS, slopes.High / cellS), costs), i + 1 - rows.Count, rows, cellS, caution);
                (rows, cells) = ([], 0);
            }
        }
    }

    private void Peel(RidgeSearch search, int firstRow, List<RidgeRow> rows, double cellS, double caution)
    {
        for (var pass = 0; pass < 40 && search.Best() is { } ridge && ridge.Score - caution * Threshold(rows) is > 0 and var margin; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            var start = firstRow + ridge.FirstRow;
            var along = ridge.Cells.Select((cell, k) => (Row: rows[ridge.FirstRow + k], Index: cell - rows[ridge.FirstRow + k].First)).ToList();
            var replaces = guides.Skip(start).Take(along.Count).Any(guide => guide is not null);

            // A burst of noise on one or two traces must not pass for an earlier arrival.
            var doubted = along.OrderByDescending(cell => cell.Row.Evidence[cell.Index]).Take(replaces ? 2 : start > 0 && hasRanges && side.Count > 3 ? 1 : 0).ToList();
            var isCrosstalk = IsCrosstalk(start, ridge, cellS);
            if (isCrosstalk || doubted.Sum(cell => Math.Max(cell.Row.Evidence[cell.Index] - 2, 0)) >= margin)
            {
                doubted = isCrosstalk ? along : doubted;
                var reach = (int)(1.5 * periodS / cellS);
                doubted.ForEach(cell => cell.Row.Evidence.AsSpan(Math.Max(cell.Index - reach, 0)..Math.Min(cell.Index + reach + 1, cell.Row.Length)).Fill(-1));
                continue;
            }

            runs++;
            foreach (var (k, (row, _)) in along.Index())
            {
                var guide = guides[start + k] = side[start + k] with { TimeS = ridge.Cells[k] * cellS + side[start + k].DelayS, Run = runs };
                open[start + k].ToS = guide.Trace.ClearOf(guide.TimeS);
                row.Length = (int)Math.Clamp((open[start + k].ToS - guide.DelayS) / cellS - row.First + 1, 0, row.Length);
            }

            ExtendToCrossover(start, along.Count);
        }
    }

    /// <summary>The firing circuit, or a filter starting up, marks every trace alike just after the shot; no wave is so fast.</summary>
    private bool IsCrosstalk(int start, Ridge ridge, double cellS)
    {
        var timesS = ridge.Cells.Select((cell, k) => cell * cellS + side[start + k].DelayS).ToList();
        var spanKm = side[start + timesS.Count - 1].X - side[start].X;
        return timesS.Count >= 4 && timesS.Max() < 10 * periodS && Math.Abs(timesS[^1] - timesS[0]) < Math.Max(spanKm * leastSlowness ?? -1, periodS / 2) && leastSlowness is not null
            && (timesS.Max() < periodS || timesS[^1] < 3 * side[start + timesS.Count - 1].X * leastSlowness);
    }

    /// <summary>Just past a crossover the new first arrival is too close to the old one to be found apart from it, so its line is carried back.</summary>
    private void ExtendToCrossover(int start, int count)
    {
        var head = guides.Skip(start).Take(Math.Min(count, 10)).OfType<Onset>().ToList();
        var carried = new List<(int, Onset)>();
        for (var i = start - 1; hasRanges && head.Count >= 4 && i >= 0 && guides[i] is { } old; i--)
        {
            var levelS = Onset.Line(head, old.X).LevelS;
            if (levelS > old.LevelS - (carried.Count == 0 ? 1 : 0.25) * periodS)
            {
                carried.ForEach(pair => guides[pair.Item1] = pair.Item2);
                return;
            }

            carried.Add((i, old with { TimeS = levelS + old.DelayS, Run = head[0].Run }));
        }
    }

    /// <summary>
    /// A curve of first arrivals bends only towards earlier times. So where picks resume after a break, well behind the line of
    /// those before it, the first arrival has faded and they belong to a later phase.
    /// </summary>
    private List<Onset> WithoutLateRuns(IEnumerable<Onset> onsets)
    {
        var kept = new List<Onset>();
        var lateRuns = new HashSet<int>();
        foreach (var onset in onsets)
        {
            var gap = kept.Count > 0 ? Math.Abs(onset.X - kept[^1].X) : 0;
            if (kept.Count >= 3 && (onset.Run != kept[^1].Run || gap > 2.5 * spacing))
            {
                var slope = SlopeNear(kept[^1]) ?? Onset.Line(kept[Math.Max(kept.Count - 8, 0)..], onset.X).Slope;
                var expectedS = Statistics.Median(kept[^3..].Select(last => last.LevelS + slope * (onset.X - last.X)));
                var scale = leastSlowness is not null ? Math.Abs(slope) : Math.Abs(slope) + 0.25 * slopesS.High;
                var isOutward = onset.X > kept[^1].X;
                var isLouder = isOutward && onset.SignalToNoise > 2 * kept[^3..].Max(last => last.SignalToNoise);

                // A run that was late can become first only by overtaking.
                var staysLate = isOutward && leastSlowness is not null && lateRuns.Contains(onset.Run) && gap > 0.1 * onset.X && !(SlopeNear(onset) < 0.85 * slope);
                if (staysLate || onset.LevelS - expectedS > (isLouder ? 0.5 : 1) * (2 * periodS + scale * (0.1 * gap + 0.3 * Math.Min(gap, spacing))))
                {
                    lateRuns.Add(onset.Run);
                    continue;
                }
            }

            lateRuns.Clear();
            kept.Add(onset);
        }

        return kept;
    }

    /// <summary>Of an onset's ridge, over a fifth of its range; a ridge gives it better than the few of its picks that can be seen.</summary>
    private double? SlopeNear(Onset onset)
    {
        var near = guides.OfType<Onset>().Where(guide => guide.Run == onset.Run).OrderBy(guide => Math.Abs(guide.X - onset.X)).Take((int)Math.Clamp(onset.X / spacing / 5, 4, 30)).ToList();
        return near.Count >= 4 ? Onset.Line(near, onset.X).Slope : null;
    }
}
