using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Tests.Rays.Layered;

/// <summary>Seeded 300 km profiles with basins, a mid-crustal boundary and Moho relief, on nodes that no inversion is given.</summary>
internal static class SyntheticCrust
{
    private const double LengthKm = 300;

    public static LayeredModel2D Model(int seed, bool isMarine)
    {
        var random = new SeededRandom(seed);
        Func<double, double> Waves(double amplitude, double shortestKm)
        {
            var waves = Enumerable.Range(0, 4).Select(_ => (Number: Math.Tau / random.Uniform(shortestKm, 4 * shortestKm), Phase: random.Uniform(0, Math.Tau))).ToList();
            return x => amplitude * waves.Sum(wave => Math.Sin(wave.Number * x + wave.Phase)) / 2;
        }

        static NodeLine Line(int count, Func<double, double> value) => new(Interpolation.Spaced(0, LengthKm, count).Select(x => new Node(x, value(x))));
        NodeLine Velocity(double low, double high, double amplitude) => (random.Uniform(low, high), Waves(amplitude, 80)) is var (mean, waves) ? Line(14, x => mean + waves(x)) : null!;
        var (relief, basins, middle, deep) = (Waves(0.3, 50), Waves(2, 50), Waves(1.5, 90), Waves(random.Uniform(2.5, 4), 70));
        var (mohoKm, thinningKm) = (random.Uniform(26, 38), isMarine ? random.Uniform(0, 10) : 0);
        var ground = Line(76, x => isMarine ? 0.9 + relief(x) + thinningKm * x / 1200 : relief(x) - 0.7);
        var basement = Line(76, x => ground.At(x) + Math.Max(isMarine ? 0.3 : 0, 0.8 + basins(x)));
        var moho = Line(61, x => mohoKm + deep(x) - thinningKm * x / LengthKm);
        var conrad = Line(23, x => 0.5 * moho.At(x) + middle(x));
        var cover = random.Uniform(2, 3.5);
        List<Layer2D> layers =
        [
            new(ground, NodeLine.Constant(cover), NodeLine.Constant(cover + random.Uniform(0.3, 1.2))),
            new(basement, Velocity(5.7, 6.05, 0.08), Velocity(6.2, 6.35, 0.04)),
            new(conrad, seed % 2 == 0 ? null : Velocity(6.5, 6.7, 0.04), Velocity(6.8, 7.15, 0.04)),
            new(moho, Velocity(7.9, 8.15, 0.04), NodeLine.Constant(8.3)) { Name = "mantle" },
        ];
        layers.InsertRange(0, isMarine ? [new(NodeLine.Constant(0), NodeLine.Constant(1.5)) { PoissonRatio = 0.5 }] : []);
        return new(0, LengthKm, layers, NodeLine.Constant(70));
    }

    /// <summary>Pg or Pn, whichever is first, and PmP, with noise and one blunder in thirty.</summary>
    public static Survey Survey(LayeredModel2D model, int seed, int gathers, double spacingKm)
    {
        var random = new SeededRandom(seed + 1000);
        var isMarine = model.Layers[0].PoissonRatio == 0.5;
        var ground = model.Boundary(isMarine ? 1 : 0);
        Site At(SiteKind kind, double x, int i) => new($"{kind}{i}", kind) { XKm = x, ElevationKm = isMarine ? null : -ground.At(x), WaterDepthKm = isMarine ? ground.At(x) : null };
        var few = Interpolation.Spaced(6, LengthKm - 6, gathers).Select((x, i) => At(isMarine ? SiteKind.Station : SiteKind.Shot, x, i)).ToList();
        var many = Interpolation.Spaced(0.5, LengthKm - 0.5, (int)(LengthKm / spacingKm)).Select((x, i) => At(isMarine ? SiteKind.Shot : SiteKind.Station, x, i)).ToList();
        var crust = new PhaseDefinition("Pg", [.. LayeredPhases.Find(model, null).Groups.Where(group => group.Index >= (isMarine ? 1 : 0) && group.Index + (group.Kind == PathKind.Head ? 2 : 1) < model.Layers.Count)]) { LeastTime = true };
        var wanted = from a in few
                     from b in many
                     from phase in new[] { "Pg", "Pn", "PmP" }
                     let range = Math.Abs(a.XKm!.Value - b.XKm!.Value)
                     where phase switch { "Pg" => range is > 2 and < 220, "Pn" => range is > 70 and < 260, _ => range is > 50 and < 170 }
                     select new Pick(isMarine ? b.Id : a.Id, isMarine ? a.Id : b.Id, 0, range) { Phase = phase, UncertaintyS = phase == "Pg" ? 0.04 : phase == "Pn" ? 0.07 : 0.09 };
        var survey = new Survey([.. few, .. many], wanted);
        var seen = new LayeredTracer(model).Trace(survey, [crust]).Picks.GroupBy(pick => (pick.Pick.Shot, pick.Pick.Station, pick.Pick.Phase == "PmP")).Select(rivals => rivals.MinBy(pick => pick.Arrival.TimeS)!);
        double Error(Pick pick) => pick.UncertaintyS!.Value * random.Normal() + (random.Uniform() < 0.033 ? random.Uniform(-0.5, 1.5) : 0);
        return survey.With(picks: [.. seen.Select(pick => pick.Pick with { TimeS = pick.Arrival.TimeS + Error(pick.Pick) })]);
    }
}
