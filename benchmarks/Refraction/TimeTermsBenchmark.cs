using System.Text.Json;
using Moho.Formats;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Benchmarks.Refraction;

internal sealed class TimeTermsBenchmark : IBenchmark
{
    public string Usage => "[--shots 20000] [--stations 500] [--fold 50]  a million picks, from the files to terms with errors";

    public void Run(Bench bench)
    {
        var (shots, stations, fold) = (bench.Option("--shots", 20_000), bench.Option("--stations", 500), bench.Option("--fold", 50));
        var random = new SeededRandom(1);
        (Site Site, double TermS) Place(string id, SiteKind kind) =>
            (new(id, kind) { EastingKm = Math.Round(random.Uniform(0, 400), 3), NorthingKm = Math.Round(random.Uniform(0, 400), 3) }, id[1..] == "0" ? 3 : random.Uniform(2.5, 3.5));
        var sources = Enumerable.Range(0, shots).Select(i => Place($"S{i}", SiteKind.Shot)).ToList();
        var receivers = Enumerable.Range(0, stations).Select(i => Place($"R{i}", SiteKind.Station)).ToList();
        var layout = new Survey(sources.Concat(receivers).Select(entry => entry.Site), []);
        var picks = from source in sources
                    from receiver in receivers.OrderBy(_ => random.Uniform()).Take(fold)
                    let rangeKm = Math.Round(layout.Between(source.Site, receiver.Site)!.Value.RangeKm, 3)
                    select new Pick(source.Site.Id, receiver.Site.Id, Math.Round(rangeKm / 8 + source.TermS + receiver.TermS + 0.1 * random.Normal(), 3), rangeKm) { Phase = "Pn" };
        SurveyFiles.Write(layout.With(picks: picks), bench.Scratch);

        var cost = bench.RunProcess(bench.Moho, ["timeterms", bench.Scratch, "--tie", "S0=R0", "--json"]);

        var result = JsonElement.Parse(cost.Output);
        Console.WriteLine($"{result.GetProperty("picks").GetInt32():N0} picks: {cost}; velocity {result.GetProperty("velocity_km_s").GetDouble():F5} km/s (true 8)");
    }
}
