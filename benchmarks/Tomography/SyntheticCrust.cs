using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Benchmarks.Tomography;

/// <summary>
/// A random crust with a basin, two crustal layers and a Moho, and a survey over it. The times come from the layered ray tracer,
/// so they share neither grid nor smoothness with the tomography under test.
/// </summary>
internal sealed record SyntheticCrust(LayeredModel2D Truth, Survey Survey)
{
    private const double LengthKm = 260;
    private const double ErrorS = 0.05;

    /// <summary>A level guess with the same layers, for a layered inversion to start from.</summary>
    public static LayeredModel2D Guess => new(0, LengthKm,
    [
        new(NodeLine.Constant(0, NodeFreedom.Fixed), Line(7, _ => 4), Line(7, _ => 4.8)),
        new(Line(27, _ => 2.2), Line(9, _ => 5.9), Line(9, _ => 6.3)),
        new(Line(9, _ => 15), Line(7, _ => 6.55), Line(7, _ => 6.95)),
        new(Line(18, _ => 31), Line(5, _ => 8), Line(3, _ => 8.3)),
    ], NodeLine.Constant(60, NodeFreedom.Fixed));

    /// <param name="hasJumps">False makes velocity continuous everywhere but at the Moho.</param>
    public static SyntheticCrust Make(int seed, bool hasJumps)
    {
        var random = new SeededRandom(seed);
        NodeLine Wavy(double low, double high, double amplitude)
        {
            var mean = random.Uniform(low, high);
            var waves = Enumerable.Range(0, 4).Select(_ => (Length: 50 * Math.Pow(8, random.Uniform()), Phase: random.Uniform(), Size: amplitude * random.Uniform(0.1, 0.5))).ToList();
            return Line(53, x => mean + waves.Sum(wave => wave.Size * double.SinPi(2 * (x / wave.Length + wave.Phase))));
        }

        var truth = new LayeredModel2D(0, LengthKm,
        [
            new(NodeLine.Constant(0), Wavy(3.7, 4.3, 0.25), hasJumps ? Wavy(4.6, 5, 0.2) : Wavy(5.7, 6, 0.12)),
            new(Wavy(1.8, 2.8, 0.8), hasJumps ? Wavy(5.7, 6, 0.12) : null, Wavy(6.25, 6.4, 0.1)),
            new(Wavy(12, 18, 2), hasJumps ? Wavy(6.55, 6.65, 0.08) : null, Wavy(6.85, 7.15, 0.1)),
            new(Wavy(27, 35, 2.5), Wavy(7.9, 8.15, 0.08), Wavy(8.3, 8.4, 0.03)),
        ], NodeLine.Constant(60));
        var shots = Interpolation.Spaced(10, LengthKm - 10, 11).Select((x, i) => new Site($"S{i}", SiteKind.Shot) { XKm = x + 0.3 }).ToList();
        var stations = Interpolation.Spaced(2, LengthKm - 2, 65).Select((x, i) => new Site($"R{i}", SiteKind.Station) { XKm = x }).ToList();
        var wanted = shots.SelectMany(shot => stations.Select(station => new Pick(shot.Id, station.Id, 0, Math.Abs(shot.XKm!.Value - station.XKm!.Value)) { UncertaintyS = ErrorS }))
            .SelectMany(pick => pick.RangeKm is > 40 and < 150 ? new[] { pick, pick with { Phase = "PmP" } } : [pick]);
        var survey = new Survey([.. shots, .. stations], wanted);
        var traced = new LayeredTracer(truth).Trace(survey).Picks.Where(pick => double.IsFinite(pick.Arrival.TimeS));
        return new(truth, survey.With(picks: traced.Select(pick => pick.Pick with { TimeS = pick.Arrival.TimeS + ErrorS * random.Normal() })));
    }

    private static NodeLine Line(int nodes, Func<double, double> value) => new(Interpolation.Spaced(0, LengthKm, nodes).Select(x => new Node(x, value(x))));
}
