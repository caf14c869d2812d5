using System.Runtime.InteropServices;
using Moho.Formats.Models;
using Moho.Models;
using Moho.SurfaceWaves;

namespace Moho.Benchmarks;

/// <summary>Both programs run in this process, on one thread and in turn, for every curve of the four reference models.</summary>
internal sealed unsafe class DispersionBenchmark : IBenchmark
{
    private static readonly string[] Models = ["crust30", "low_velocity_zone", "water_layer", "soft_sediment"];

    public string Usage => "[--peer LIBRARY] [--data DIR]  40-period curves on one core, beside a shared library of pysurf96's surfdisp96";

    public void Run(Bench bench)
    {
        Threads.Limit = 1;
        var folder = bench.PathOption("--data") ?? Path.Combine("tests", "Data", "dispersion");
        var peer = bench.PathOption("--peer") is { } library ? NativeLibrary.GetExport(NativeLibrary.Load(library), "surfdisp96_") : 0;
        var curves = Models.SelectMany(name => Curves(folder, name)).ToList();

        // Long enough for the runtime to finish optimising.
        for (var until = DateTime.UtcNow.AddSeconds(3); DateTime.UtcNow < until;)
        {
            curves.ForEach(curve => curve.RunMoho());
        }

        var times = curves.Select(curve => (Curve: curve, Moho: Fastest(curve.RunMoho), Peer: peer == 0 ? double.NaN : Fastest(() => curve.RunPeer(peer)))).ToList();
        Console.WriteLine("model, wave (modes 0-2, phase and group)   Moho ms  surfdisp96 ms  ratio  least for one curve");
        foreach (var group in times.GroupBy(time => $"{time.Curve.Name}, {time.Curve.Options.Wave}").Concat(times.GroupBy(_ => "all")))
        {
            double ours = group.Sum(time => time.Moho), theirs = group.Sum(time => time.Peer);
            Console.WriteLine($"{group.Key,-42}{1000 * ours,8:F3}{1000 * theirs,15:F3}{theirs / ours,7:F1}{group.Min(time => time.Peer / time.Moho),21:F1}");
        }
    }

    // The least of many short runs is the one that nothing interrupted.
    private static double Fastest(Action action) => Enumerable.Range(0, 40).Min(_ => Bench.Time(action, 1));

    private static IEnumerable<Curve> Curves(string folder, string name)
    {
        var model = Model1DFiles.Read(Path.Combine(folder, $"{name}.model.csv"));
        double[] periods =
            [.. File.ReadLines(Path.Combine(folder, $"{name}.csv")).Skip(1).Select(line => double.Parse(line.Split(',')[2], null)).Distinct().Order()];
        return from wave in Enum.GetValues<SurfaceWave>()
               from modes in Enumerable.Range(1, 3)
               from withGroup in new[] { false, true }
               select new Curve(name, model, periods, new() { Wave = wave, Modes = modes, WithGroupVelocity = withGroup });
    }

    private sealed record Curve(string Name, LayeredModel1D Model, double[] Periods, DispersionOptions Options)
    {
        private const int PeerLayers = 100, PeerPeriods = 60;

        public void RunMoho() => Dispersion.Compute(Model, Periods, Options);

        public void RunPeer(nint routine)
        {
            var layers = stackalloc float[4 * PeerLayers];
            foreach (var (i, layer) in Model.Layers.Index())
            {
                layers[i] = (float)layer.ThicknessKm;
                layers[PeerLayers + i] = (float)layer.VpKmS;
                layers[2 * PeerLayers + i] = (float)layer.VsOrDefault;
                layers[3 * PeerLayers + i] = (float)layer.DensityOrDefault;
            }

            var values = stackalloc double[2 * PeerPeriods];
            Periods.CopyTo(new Span<double>(values, PeerPeriods));
            int count = Model.Layers.Count, isSpherical = 0, wave = Options.Wave == SurfaceWave.Love ? 1 : 2, mode = Options.Modes;
            int isGroup = Options.WithGroupVelocity ? 1 : 0, periods = Periods.Length, error = 0;
            ((delegate* unmanaged<float*, float*, float*, float*, int*, int*, int*, int*, int*, int*, double*, double*, int*, void>)routine)(
                layers, layers + PeerLayers, layers + 2 * PeerLayers, layers + 3 * PeerLayers,
                    &count, &isSpherical, &wave, &mode, &isGroup, &periods, values, values + PeerPeriods, &error);
            if (!(values[PeerPeriods] > 0))
            {
                throw new InvalidOperationException($"surfdisp96 found no root for {Name}.");
            }
        }
    }
}
