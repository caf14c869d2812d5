using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Reflection;
using Moho.Surveys;

namespace Moho.Benchmarks.Reflection;

/// <summary>Rays through four layers, and the nonlinear reflection fit as the survey grows.</summary>
internal sealed class FlatBenchmark : IBenchmark
{
    private static readonly LayeredModel1D Crust = new(
        [new(2, 4) { VpBottomKmS = 5 }, new(13, 5.9) { VpBottomKmS = 6.3 }, new(17, 6.6) { VpBottomKmS = 7.1 }, new(0, 8)]);

    public string Usage => "two-point rays in flat layers, and the reflection fit for 1,000 to 50,000 picks";

    public void Run(Bench bench)
    {
        var (rays, offsets) = (new FlatRays(Crust), Interpolation.Spaced(0, 300, 100_000));
        var arrivals = rays.Arrivals(offsets).Count;
        Console.WriteLine($"flat rays: {1e6 * Bench.Time(() => rays.Arrivals(offsets)) / arrivals:F2} µs for each of {arrivals:N0} arrivals");
        foreach (var sites in new[] { 50, 150, 350 })
        {
            var survey = Line(rays.Branches("PmP")[0], sites);
            Console.WriteLine($"reflection fit, {survey.Picks.Count:N0} picks: {Bench.Time(() => Reflections.Fit(survey, "PmP"), repeats: 1):F2} s");
        }
    }

    private static Survey Line(FlatBranch moho, int count)
    {
        var random = new SeededRandom(1);
        List<Site> Sites(SiteKind kind) => [.. Interpolation.Spaced(0, 300, count).Select((x, i) => new Site($"{kind}{i}", kind) { XKm = x })];
        var (shots, stations) = (Sites(SiteKind.Shot), Sites(SiteKind.Station));
        var picks =
            from shot in shots
            from station in stations
            let rangeKm = Math.Abs(shot.XKm!.Value - station.XKm!.Value)
            where rangeKm is > 70 and < 170
            select new Pick(shot.Id, station.Id, moho.ArrivalsAt(rangeKm).First().TimeS + 0.1 * random.Normal(), rangeKm) { Phase = "PmP" };
        return new([.. shots, .. stations], picks);
    }
}
