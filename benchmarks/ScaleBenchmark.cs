using Moho.Benchmarks.Blind;
using Moho.Formats;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Benchmarks;

/// <summary>Each main job at its usual size and at ten times that, to show how time and memory grow.</summary>
internal sealed class ScaleBenchmark : IBenchmark
{
    public string Usage => "[--folder RAYINVR_FOLDER]  time and memory of the main jobs at their usual size and at ten times that";

    public void Run(Bench bench)
    {
        var crust = SurveyFiles.Read("examples/cssp-synthetic");
        var rays = ProfileFiles.Read(bench.PathOption("--folder") ?? "examples/rayinvr-basin");
        var model = Path.GetFullPath("examples/models/crust.csv");
        foreach (var times in new[] { 1, 10 })
        {
            string Folder(string name) => Path.Combine(bench.Scratch, $"{name}-{times}");
            void Report(string job, params string[] arguments) => Console.WriteLine($"{job}: {bench.RunProcess(bench.Moho, arguments, repeats: 1)}");

            var (picks, profile) = (Repeated(crust, times), Repeated(rays.Survey, times));
            SurveyFiles.Write(picks, Folder("picks"));
            ProfileFiles.Write(rays with { Survey = profile }, Folder("rays"));
            new SyntheticSurvey(1, isMarine: true, isFlat: false, spacingKm: 2.0 / times).Write(Folder("records"));
            Report($"interpret, {picks.Picks.Count:N0} picks", "interpret", Folder("picks"), "--out", Folder("a"));
            Report($"interpret, {1650 * times:N0} traces", "interpret", Folder("records"), "--out", Folder("b"));
            Report($"trace, {profile.Picks.Count:N0} picks", "trace", Folder("rays"), "--out", Folder("c"));
            Report($"tomo, {picks.Picks.Count:N0} picks", "tomo", Folder("picks"), "--out", Folder("d"));
            Report($"synth, {30 * times} offsets", "synth", model, "--offsets", $"{5.0 / times}:150:{5.0 / times}", "--reduce", "6", "--out", Folder("e") + ".sgy");
        }
    }

    // Each shot is fired again a few metres along, so that no work can be shared between the copies.
    private static Survey Repeated(Survey survey, int times)
    {
        var random = new SeededRandom(1);
        var middleKm = survey.Sites.Average(site => site.XKm ?? 0);
        var copies = Enumerable.Range(0, times).ToList();
        return survey.With(
            survey.Sites.SelectMany(site => site.Kind == SiteKind.Station ? [site] : copies.Select(k => site with { Id = $"{site.Id}-{k}", XKm = site.XKm + 0.002 * k * (site.XKm < middleKm ? 1 : -1) })),
            survey.Picks.SelectMany(pick => copies.Select(k => pick with { Shot = $"{pick.Shot}-{k}", TimeS = pick.TimeS + 0.01 * random.Normal() })));
    }
}
