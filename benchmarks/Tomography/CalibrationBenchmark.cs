using Moho.Numerics;
using Moho.Tomography;

namespace Moho.Benchmarks.Tomography;

internal sealed class CalibrationBenchmark : IBenchmark
{
    public string Usage => "[--crusts 10] [--first-seed 101] [--members 30] [--kinds smooth,jumps,layered]: how often an ensemble's 95 % band holds a synthetic truth.";

    public void Run(Bench bench)
    {
        foreach (var kind in (bench.Option("--kinds") ?? "smooth,jumps,layered").Split(','))
        {
            var scores = new List<(double Velocity, double Moho)>();
            foreach (var seed in Enumerable.Range(bench.Option("--first-seed", 101), bench.Option("--crusts", 10)))
            {
                var crust = SyntheticCrust.Make(seed, hasJumps: kind != "smooth");
                var ensemble = kind == "layered" ? Ensemble.OfLayers(crust.Survey, SyntheticCrust.Guess) : Ensemble.OfGrid(crust.Survey);
                var summary = ensemble.Run(bench.Option("--members", 30), seed);
                var (grid, moho) = (summary.Mean, summary.Boundaries[^1]);
                var velocity = Score(summary, Enumerable.Range(0, grid.VelocitiesKmS.Count).Where(summary.Coverage.Covers).Select(node =>
                    (grid.VelocitiesKmS[node] - crust.Truth.VpAt(grid.XKm[node / grid.Rows], grid.BelowSurfaceKm[node % grid.Rows]), summary.SpreadKmS[node])));
                var depth = Score(summary, Enumerable.Range(0, grid.Columns).Where(moho.Covers).Select(i => (moho.DepthKm[i] - crust.Truth.Boundary(3).At(grid.XKm[i]), moho.SpreadKm[i])));
                scores.Add((velocity.Held, depth.Held));
                Console.WriteLine($"{kind} {seed}: velocity held {100 * velocity.Held:F0} % (median error {velocity.Error:F3}, band ± {velocity.Band:F3} km/s), " +
                    $"Moho {100 * depth.Held:F0} % ({depth.Error:F2}, ± {depth.Band:F2} km), {summary.Rejected} members rejected");
            }

            Console.WriteLine($"{kind}: velocity {100 * scores.Average(s => s.Velocity):F1} % (worst {100 * scores.Min(s => s.Velocity):F0}), " +
                $"Moho {100 * scores.Average(s => s.Moho):F1} % (worst {100 * scores.Min(s => s.Moho):F0})\n");
        }
    }

    private static (double Held, double Error, double Band) Score(EnsembleSummary summary, IEnumerable<(double Error, double Spread)> places)
    {
        var all = places.Select(place => (Error: Math.Abs(place.Error), Band: summary.BandFactor * place.Spread)).ToList();
        return ((double)all.Count(place => place.Error <= place.Band) / all.Count, Statistics.Median(all.Select(place => place.Error)), Statistics.Median(all.Select(place => place.Band)));
    }
}
