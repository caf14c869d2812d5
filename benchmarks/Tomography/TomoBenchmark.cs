using System.Text.Json;
using Moho.Formats;
using Moho.Numerics;

namespace Moho.Benchmarks.Tomography;

internal sealed class TomoBenchmark : IBenchmark
{
    public string Usage => "[--case tests/Data/Tomography/joint-inversion] [--tomo2d PATH of tt_inverse] [--shots N, to cut it down] [--members 100]: a joint inversion, whole process.";

    public void Run(Bench bench)
    {
        var folder = bench.PathOption("--case") ?? Path.GetFullPath("tests/Data/Tomography/joint-inversion");
        string Input(string name) => Path.Combine(folder, name);
        string Output(string name) => Path.Combine(bench.Scratch, name);
        var picks = Input("picks.dat");
        if (bench.Option("--shots", 0) is > 0 and var count)
        {
            var survey = PickFiles.Read(picks);
            var kept = survey.Picks.Select(pick => pick.Shot).Distinct().Take(count).ToHashSet();
            PickFiles.Write(survey.With(picks: survey.Picks.Where(pick => kept.Contains(pick.Shot))), picks = Output("picks.dat"), PickFormat.Tomo2d);
        }

        string Errors(string meshPath, string reflectorPath)
        {
            var (truth, found) = (GridFiles.ReadMesh(Input("true.smesh")), GridFiles.ReadMesh(meshPath));
            var reflector = GridFiles.ReadReflector(reflectorPath);
            var velocity = Statistics.Rms(truth.XKm.Where(x => x is >= 20 and <= 180).SelectMany(x => truth.BelowSurfaceKm.Where(z => z <= 15).Select(z => found.VpAt(x, z) - truth.VpAt(x, z))));
            var depth = Statistics.Rms(GridFiles.ReadReflector(Input("true.refl")).Nodes.Where(node => node.XKm is >= 40 and <= 160).Select(node => reflector.At(node.XKm) - node.Value));
            return $"errors {velocity:F3} km/s and {depth:F2} km";
        }

        string[] inputs = [picks, "--start", Input("start.smesh"), "--reflector", Input("start.refl"), "--json"];
        var drawn = bench.RunProcess(bench.Moho, ["tomo", .. inputs, "--out", "moho"], repeats: 5);
        var bare = bench.RunProcess(bench.Moho, ["tomo", .. inputs, "--out", "moho", "--figure-format", "none"], repeats: 5);
        Console.WriteLine($"Moho: {drawn}; chi-squared {JsonElement.Parse(drawn.Output).GetProperty("chi2").GetDouble():F2}, {Errors(Output("moho/model.smesh"), Output("moho/model.PmP.refl"))}");
        Console.WriteLine($"Moho without figures: {bare}");
        if (bench.PathOption("--tomo2d") is { } tomo2d)
        {
            var peer = bench.RunProcess(tomo2d,
            [
                $"-M{Input("start.smesh")}", $"-G{picks}", $"-F{Input("start.refl")}", $"-CV{Input("vcorr.dat")}", $"-CD{Input("dcorr.dat")}", "-Llog.txt", "-Oout", "-I4", "-l",
                "-N4/4/0.8/8/1e-4/1e-5", "-W1", "-Q1e-3", "-SV100", "-SD10", "-DV1", "-DD1",
            ], repeats: 1);
            Console.WriteLine($"tomo2d: {peer}; {Errors(Output("out.smesh.4.1"), Output("out.refl.4.1"))}");
            Console.WriteLine($"Moho is {peer.WallS / drawn.WallS:F0} times faster, or {peer.WallS / bare.WallS:F0} without figures, which tomo2d does not draw.");
        }

        if (bench.Option("--members", 100) is > 0 and var members)
        {
            Console.WriteLine($"{members} members: {bench.RunProcess(bench.Moho, ["ensemble", .. inputs, "--members", $"{members}", "--out", "ensemble"], repeats: 1)}");
        }
    }
}
