using Moho.Formats;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Benchmarks;

/// <summary>Whole processes, start-up included, on a file that is already in the page cache.</summary>
internal sealed class WaveformsBenchmark : IBenchmark
{
    private const int Samples = 3000;

    // Each decodes every sample and does nothing else, whereas Moho also reads every header and finds the peak.
    private static readonly (string Name, string Loop)[] Peers =
    [
        ("trace by trace", "for t in f.trace: pass"),
        ("in blocks", "for i in range(0, f.tracecount, 200): f.trace.raw[i:i + 200]"),
        ("mapped", "f.mmap()\nfor i in range(0, f.tracecount, 200): f.trace.raw[i:i + 200]"),
    ];

    public string Usage => "[--python PATH] [--megabytes 2000]  reading and filtering a large SEG-Y file beside segyio, and drawing 1,000 traces";

    public void Run(Bench bench)
    {
        string large = Path.Combine(bench.Scratch, "large.sgy"), small = Path.Combine(bench.Scratch, "small.sgy");
        WaveformFiles.Write(Traces((int)(bench.Option("--megabytes", 2000) * 1e6 / (240 + 4 * Samples))), large);
        WaveformFiles.Write(Traces(1000), small);
        Read(bench, large, "IEEE");
        Console.WriteLine($"band-pass, file to file: {bench.RunProcess(bench.Moho, ["process", large, "--step", "bandpass=2,12", "--out", "filtered.sgy"], repeats: 1)}");
        File.Delete(Path.Combine(bench.Scratch, "filtered.sgy"));

        // The same bits are valid IBM floats, so changing the format code makes the second file.
        using (var stream = File.OpenWrite(large))
        {
            stream.Position = 3225;
            stream.WriteByte(1);
        }

        Read(bench, large, "IBM");
        foreach (var style in new[] { "image", "area" })
        {
            Console.WriteLine($"section of 1,000 traces, {style}: {bench.RunProcess(bench.Moho, ["section", small, "--style", style, "--out", "section.png"])}");
        }
    }

    private static void Read(Bench bench, string path, string format)
    {
        var ours = bench.RunProcess(bench.Moho, ["info", path]);
        Console.WriteLine($"read {format}, moho info: {ours}");
        foreach (var (name, loop) in bench.Option("--python") is null ? [] : Peers)
        {
            var theirs = bench.RunProcess(bench.Option("--python")!, ["-c", $"import segyio, sys\nf = segyio.open(sys.argv[1], ignore_geometry=True)\n{loop}", path]);
            Console.WriteLine($"  segyio, {name}: {theirs}; Moho is {theirs.WallS / ours.WallS:F2} times as fast, {theirs.CpuS / ours.CpuS:F2} by CPU");
        }
    }

    private static IEnumerable<Trace> Traces(int count)
    {
        var random = new SeededRandom(1);
        var noise = new Trace([.. Enumerable.Range(0, 20 * Samples).Select(_ => (float)random.Normal())], 0.008);
        var pool = Processing.Filters.BandPass(noise, 2, 15).Samples;
        return Enumerable.Range(0, count).Select(i =>
            new Trace(pool.AsSpan(random.Index(pool.Length - Samples), Samples).ToArray(), 0.008) { Shot = $"{i / 1000 + 1}", Station = $"{i % 1000 + 1}", ShotXKm = 0, StationXKm = 0.1 * (i % 1000 + 1) });
    }
}
