using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;

namespace Moho.Benchmarks.Layered;

internal sealed class RayinvrBenchmark : IBenchmark
{
    public string Usage => "[--folder RAYINVR_FOLDER] [--rayinvr PROGRAM] [--repeats N]: `moho trace` beside RAYINVR as whole processes, and retracing one gather after a node moves";

    public void Run(Bench bench)
    {
        var folder = bench.PathOption("--folder") ?? Path.GetFullPath("examples/rayinvr-basin");
        var repeats = bench.Option("--repeats", 5);
        var moho = bench.RunProcess(bench.Moho, ["trace", folder, "--out", Path.Combine(bench.Scratch, "moho")], repeats: repeats);
        Console.WriteLine($"moho trace: {moho}");
        if (bench.PathOption("--rayinvr") is { } program)
        {
            // RAYINVR writes into the folder that it reads.
            var copy = Directory.CreateDirectory(Path.Combine(bench.Scratch, "rayinvr")).FullName;
            Array.ForEach(Directory.GetFiles(folder, "*.in"), file => File.Copy(file, Path.Combine(copy, Path.GetFileName(file))));
            var peer = bench.RunProcess(program, [], copy, repeats);
            Console.WriteLine($"RAYINVR:    {peer}");
            Console.WriteLine($"RAYINVR takes {peer.WallS / moho.WallS:F1} times as long, and {peer.CpuS / moho.CpuS:F1} times the CPU");
        }

        Retrace(RayinvrFiles.Read(folder));
    }

    private static void Retrace(ProfileProject project)
    {
        var model = project.Model!;
        var top = model.Layers[^1].Top;
        var moved = model with
        {
            Layers = [.. model.Layers.SkipLast(1), model.Layers[^1] with { Top = new NodeLine(top.Nodes.Select((node, i) => i == top.Nodes.Count / 2 ? node with { Value = node.Value + 0.1 } : node)) }],
        };
        var times = project.Survey.Picks.GroupBy(pick => pick.Shot).Select(picks => project.Survey.With(picks: picks))
            .Select(gather => 1000 * Bench.Time(() => new LayeredTracer(moved).Trace(gather, project.Phases, new() { Paths = true }), 3)).ToList();
        Console.WriteLine($"Retracing one gather with paths, on one thread: median {Statistics.Median(times):F1} ms, slowest {times.Max():F1} ms");
    }
}
