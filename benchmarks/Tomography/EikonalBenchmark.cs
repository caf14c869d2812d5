using Moho.Models;
using Moho.Numerics;
using Moho.Tomography.Forward;

namespace Moho.Benchmarks.Tomography;

internal sealed class EikonalBenchmark : IBenchmark
{
    private const string Peer = """
        import sys, time, numpy as np, eikonalfm
        nx, nz = int(sys.argv[1]), int(sys.argv[2])
        x, z = np.meshgrid(np.linspace(-100, 100, nx), np.linspace(0, 50, nz), indexing="ij")
        v, step, source, seconds = 4 + 0.05 * z, (200 / (nx - 1), 50 / (nz - 1)), (nx // 2, 0), []
        for _ in range(7):
            start = time.perf_counter()
            factor = eikonalfm.factored_fast_marching(v, source, step, 2)
            seconds.append(time.perf_counter() - start)
        exact = np.arccosh(1 + 0.05 ** 2 * (x * x + z * z) / (2 * 4 * v)) / 0.05
        print(np.median(seconds), abs(factor * np.hypot(x, z) - exact).max())
        """;

    public string Usage => "[--python PATH, with eikonalfm]: one source in v = 4 + 0.05 z on 200 by 50 km, on one core; error over the whole grid.";

    public void Run(Bench bench)
    {
        foreach (var (columns, rows) in new[] { (251, 63), (501, 126), (1001, 251), (2001, 501) })
        {
            var x = Interpolation.Spaced(-100, 100, columns);
            var model = GridModel.Sample(x, new double[columns], Interpolation.Spaced(0, 50, rows), (_, depth) => 4 + 0.05 * depth);
            var field = new TimeField();

            // A new field and medium each time, since the peer's call also allocates.
            var seconds = Bench.Time(() => (field = new()).Radiate(Medium.Of(model), new(0, 0)));
            var worst = Enumerable.Range(0, columns).Max(column => Enumerable.Range(0, rows).Max(row =>
                Math.Abs(field.TimeAtNode(column, row) - Math.Acosh(1 + 0.0025 * (x[column] * x[column] + Math.Pow(model.BelowSurfaceKm[row], 2)) / (8 * model[column, row])) / 0.05)));
            Console.Write($"{columns} x {rows}: Moho {1000 * seconds:F1} ms, error at most {1000 * worst:F4} ms");
            if (bench.PathOption("--python") is { } python)
            {
                var peer = Array.ConvertAll(bench.RunProcess(python, ["-c", Peer, $"{columns}", $"{rows}"], repeats: 1).Output.Split(' '), double.Parse);
                Console.Write($"; eikonalfm {1000 * peer[0]:F1} ms, {1000 * peer[1]:F4} ms; {peer[0] / seconds:F1} times faster");
            }

            Console.WriteLine();
        }
    }
}
