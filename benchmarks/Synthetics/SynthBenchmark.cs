namespace Moho.Benchmarks.Synthetics;

/// <summary>An explosion in a three-layer crust: ten offsets to 200 km, up to 8 Hz, with every wave.</summary>
internal sealed class SynthBenchmark : IBenchmark
{
    private const string Model = """
        thickness_km,vp_km_s,vs_km_s,density_g_cm3,qp,qs
        2,4.0,2.3,2.4,100,50
        16,6.1,3.5,2.75,500,250
        14,6.8,3.9,2.95,500,250
        0,8.1,4.6,3.35,1000,500
        """;

    // The same layers, split at the source; then damping and samples; then slownesses, a wavenumber step of 2π / 1333 km and the cut-off.
    private const string FkSettings = """
        5 2 0 1 0
        1 4.0 2.3 2.4 100 50
        1 4.0 2.3 2.4 100 50
        16 6.1 3.5 2.75 500 250
        14 6.8 3.9 2.95 500 250
        0 8.1 4.6 3.35 1000 500
        5 1024 0.0625 0.01 32 1 1 1
        0 1.25 0.3 15
        10

        """;

    public string Usage => "[--fk PATH]  reflectivity for three layers, as a whole process, beside Lupei Zhu's fk";

    public void Run(Bench bench)
    {
        File.WriteAllText(Path.Combine(bench.Scratch, "model.csv"), Model);
        const string Arguments = "synth model.csv --offsets 20:200:20 --source-depth 1 --moment 1e15 "
            + "--gaussian 0.125,0.5 --dt 0.0625 --samples 768 --reduce 8 --start -2 --out traces.csv";
        var moho = bench.RunProcess(bench.Moho, Arguments.Split(' '), repeats: 7);
        Console.WriteLine($"moho synth: {moho}");
        if (bench.PathOption("--fk") is { } fk)
        {
            var offsets = Enumerable.Range(1, 10).Select(i => $"{20.0 * i,10:F3}{20.0 * i / 8,10:F3} {20 * i}.grn.\n");
            var peer = bench.RunProcess(fk, [], repeats: 1, input: FkSettings + string.Concat(offsets));
            Console.WriteLine($"fk:         {peer} (one thread; it sums three azimuthal orders where an explosion needs one)");
            Console.WriteLine($"Moho is {peer.WallS / moho.WallS:F0} times faster in wall time, and {peer.CpuS / moho.CpuS:F0} times in CPU time.");
        }
    }
}
