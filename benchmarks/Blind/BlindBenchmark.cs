using System.Text.Json;
using Moho.Numerics;

namespace Moho.Benchmarks.Blind;

/// <summary>Hands random crusts to interpret as recordings, with no settings, and scores the Moho that comes back.</summary>
internal sealed class BlindBenchmark : IBenchmark
{
    // Rays sample the Moho only this far in from the ends of the line; the whole line is scored too.
    private const double MarginKm = 30;

    public string Usage => "[--first-seed 1] [--crusts 20] [--flat 12] [--keep DIR]  from noisy SEG-Y to a Moho, with no settings";

    public void Run(Bench bench)
    {
        var (first, crusts) = (bench.Option("--first-seed", 1), bench.Option("--crusts", 20));
        var scores = new List<(bool IsFlat, double WallS, List<(double XKm, double ErrorKm, double SeKm)> Points)>();
        Console.WriteLine("| Seed | Crust | Rms (km) | Mean error (km) | In 95 % band | Median se (km) | Time (s) |\n|---|---|---|---|---|---|---|");
        foreach (var seed in Enumerable.Range(first, crusts + bench.Option("--flat", 12)))
        {
            var (isMarine, isFlat) = (seed % 2 == 0, seed - first >= crusts);
            var folder = Path.Combine(bench.PathOption("--keep") ?? bench.Scratch, $"{seed}");
            var truth = new SyntheticSurvey(seed, isMarine, isFlat).Write(Path.Combine(folder, "survey"));
            var (wallS, points) = Interpret(bench, folder, truth);
            scores.Add((isFlat, wallS, points));
            Console.WriteLine($"| {seed} | {(isMarine ? "marine" : "land")}{(isFlat ? ", flat" : "")} | {Describe(points.FindAll(IsSampled))} | {wallS:F0} |");
        }

        foreach (var kind in scores.GroupBy(score => score.IsFlat))
        {
            var points = kind.SelectMany(score => score.Points).ToList();
            var name = $"{kind.Count()} by {(kind.Key ? "reflectivity" : "ray theory")}, {kind.Count(score => score.Points.Count == 0)} failed";
            Console.WriteLine($"| all | {name} | {Describe(points.FindAll(IsSampled))} | {Statistics.Median(kind.Select(score => score.WallS)):F0} |");
            Console.WriteLine($"| all | the same, ends included | {Describe(points)} | at most {kind.Max(score => score.WallS):F0} |");
        }
    }

    private static bool IsSampled((double XKm, double, double) point) => point.XKm is >= MarginKm and <= RandomCrust.LengthKm - MarginKm;

    private static string Describe(List<(double XKm, double ErrorKm, double SeKm)> points) => points.Count == 0 ? "failed | | |"
        : $"{Statistics.Rms(points.Select(p => p.ErrorKm)):F2} | {Math.Round(points.Average(p => p.ErrorKm), 2) + 0.0:+0.00;-0.00} | {100.0 * points.Count(p => Math.Abs(p.ErrorKm) <= 1.96 * p.SeKm) / points.Count:F0} % "
            + $"| {Statistics.Median(points.Select(p => p.SeKm)):F2}";

    private static (double WallS, List<(double, double, double)> Points) Interpret(Bench bench, string folder, Func<double, double> truth)
    {
        try
        {
            var cost = bench.RunProcess(bench.Moho, ["interpret", "survey", "--out", "result", "--json"], folder, repeats: 1);
            var moho = JsonElement.Parse(cost.Output).GetProperty("profiles").EnumerateArray().SelectMany(profile => profile.GetProperty("moho").EnumerateArray()).ToList();
            double[] Column(string key) => [.. moho.Select(node => node.GetProperty(key).GetDouble())];
            var (xs, depths, errors) = (Column("x_km"), Column("depth_km"), Column("se_km"));
            return (cost.WallS, moho.Count == 0 ? [] : [.. Interpolation.Spaced(0, RandomCrust.LengthKm, 61).Select(x => (x, Interpolation.Linear(xs, depths, x) - truth(x), Interpolation.Linear(xs, errors, x)))]);
        }
        catch (InvalidOperationException failure)
        {
            Console.Error.WriteLine(failure.Message);
            return (0, []);
        }
    }
}
