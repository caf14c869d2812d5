using Moho.Numerics;

namespace Moho.Arrays;

/// <summary>Maps an array's coherence against slowness and climbs to its peak.</summary>
internal sealed class SlownessSearch(SteeredArray array, double[] axisSKm)
{
    private double StepSKm => axisSKm[1] - axisSKm[0];

    public SlownessMap Map(IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var rows = new double[axisSKm.Length][];
        Threads.For(rows.Length, array.NewWorkspace, (row, work) =>
        {
            rows[row] = Array.ConvertAll(axisSKm, east => array.Coherence(new(east, axisSKm[row]), work));
            progress?.Report(new("Steering the array", (double)row / rows.Length));
        }, cancellation);
        return new(axisSKm, rows);
    }

    /// <summary>The few highest summits of the map, best first. Each is refined, since the grid may straddle the true one.</summary>
    public List<(Slowness At, double Coherence)> Peaks(SlownessMap map)
    {
        var indices = Enumerable.Range(0, axisSKm.Length);
        bool IsSummit(int row, int column) => Enumerable.Range(0, 9).All(k =>
            map.Values[Math.Clamp(row + k / 3 - 1, 0, axisSKm.Length - 1)][Math.Clamp(column + k % 3 - 1, 0, axisSKm.Length - 1)] <= map.Values[row][column]);
        var summits = from row in indices
                      from column in indices
                      where IsSummit(row, column)
                      orderby map.Values[row][column] descending
                      select new Slowness(axisSKm[column], axisSKm[row]);
        return Climb(summits, [new(1, 0), new(0, 1), new(0.7, 0.7), new(0.7, -0.7)]);
    }

    public List<(Slowness At, double Coherence)> PeaksTowards(double backAzimuthDeg)
    {
        var work = array.NewWorkspace();
        var line = axisSKm.Where(size => size > 0).Select(size => Slowness.Towards(backAzimuthDeg, size))
            .Select(at => (At: at, Value: array.Coherence(at, work))).ToList();
        var summits = line.Where((point, i) => point.Value >= line[Math.Max(i - 1, 0)].Value && point.Value >= line[Math.Min(i + 1, line.Count - 1)].Value);
        return Climb(summits.OrderByDescending(point => point.Value).Select(point => point.At), [Slowness.Towards(backAzimuthDeg, 1)]);
    }

    public VelocityTimeMap AgainstTime(Slowness peak, double[] gains, double smoothingS)
    {
        var slownesses = Interpolation.Spaced(0.4 * peak.SizeSKm, Math.Max(1.2 * peak.SizeSKm, Math.Min(2.5 * peak.SizeSKm, axisSKm[^1])), 141);
        int half = (int)Math.Min(smoothingS / array.IntervalS / 2, array.Length), stride = 1 + array.Length / 1000;
        int[] centres = [.. Enumerable.Range(0, (array.Length + stride - 1) / stride).Select(i => i * stride)];
        var rows = new double[slownesses.Length][];
        Threads.For(rows.Length, array.NewWorkspace, (row, work) =>
        {
            var (first, second) = array.Steer(Slowness.Towards(peak.BackAzimuthDeg, slownesses[row]), work, gains);
            var sums = new double[array.Length + 1];
            for (var i = 0; i < array.Length; i++)
            {
                sums[i + 1] = sums[i] + first[i] * second[i];
            }

            rows[row] = Array.ConvertAll(centres, centre => sums[Math.Min(centre + half + 1, array.Length)] - sums[Math.Max(centre - half, 0)]);
        });
        var largest = rows.Max(row => row.Max());
        return new([.. centres.Select(centre => centre * array.IntervalS)], slownesses, [.. rows.Select(row => Array.ConvertAll(row, value => value / largest))]);
    }

    private List<(Slowness At, double Coherence)> Climb(IEnumerable<Slowness> starts, Slowness[] directions)
    {
        var work = array.NewWorkspace();
        return [.. starts.Take(5).Select(start =>
        {
            var best = (At: start, Coherence: array.Coherence(start, work));
            var step = StepSKm / 2;
            for (var move = 0; move < 200 && step > 1e-4 * StepSKm; move++)
            {
                var next = directions.SelectMany(_ => new[] { step, -step }, (way, by) =>
                    new Slowness(best.At.EastSKm + by * way.EastSKm, best.At.NorthSKm + by * way.NorthSKm))
                    .Where(at => Math.Max(Math.Abs(at.EastSKm), Math.Abs(at.NorthSKm)) <= axisSKm[^1] * 1.001)
                    .Select(at => (At: at, Coherence: array.Coherence(at, work))).Prepend(best).MaxBy(point => point.Coherence);
                (best, step) = (next, next == best ? step / 2 : step);
            }

            return best;
        }).OrderByDescending(peak => peak.Coherence)];
    }
}
