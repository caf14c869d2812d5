using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>
/// Turns a time-term model into the start for ray tracing, and says how far each part of it may be wrong. Every layer gets a gradient, and
/// the crystalline crust is split in three, so that its velocity can curve with depth: that, above all, is what the Moho's depth rests on.
/// </summary>
internal sealed class RefinementModel
{
    private const double CrystallineKmS = 5.2, UsualMantleKmS = 8.05, UsualLowerCrustKmS = 6.9;
    private static readonly (string Name, double Fraction)[] Splits = [("middle crust", 0.25), ("lower crust", 0.6)];

    private readonly LayeredModel2D terms;
    private readonly double lengthKm;
    private readonly int siteCount;
    private readonly List<Layer2D> layers = [];
    private readonly Dictionary<(NodeKind, int), LinePrior> priors = [];

    public RefinementModel(CrustalSection section)
    {
        (terms, lengthKm) = (section.Model, section.Model.XMaxKm - section.Model.XMinKm);
        siteCount = Math.Min(section.Survey.Sites.DistinctBy(site => site.XKm).Count(), section.Survey.Picks.Count / 4);
        var isCrustal = !section.Survey.IsNearSurface;
        var rocks = terms.Layers.SkipWhile(layer => layer.PoissonRatio == 0.5).ToList();
        layers.AddRange(terms.Layers.Take(terms.Layers.Count - rocks.Count));
        var mantle = section.Moho is { } moho ? rocks.Find(layer => layer.Name == moho.Phase) : isCrustal ? MantleFromReflections(section.Survey, rocks[^1]) : null;
        rocks = [.. rocks.TakeWhile(layer => layer != mantle)];

        // Branches that Moho itself split a curve into are no evidence of a boundary.
        var basement = rocks.FindIndex(layer => isCrustal && layer.TopVelocity!.At(0) >= CrystallineKmS && (layer != rocks[0] || rocks.Count == 1));
        var given = section.Survey.Picks.Where(pick => !RefinementPicks.IsModelLabelled(pick)).PhaseNames();
        rocks = [.. rocks.Where((layer, i) => basement < 0 || i <= basement || given.Contains(layer.Name))];
        foreach (var layer in rocks)
        {
            AddRock(layer, layer == rocks[0], (rocks.ElementAtOrDefault(rocks.IndexOf(layer) + 1) ?? mantle)?.TopVelocity!.At(0));
        }

        var deepestKm = (mantle ?? rocks[^1]).Top.Nodes.Max(node => node.Value);
        var floor = NodeLine.Constant(Math.Max(terms.Base.At(0), deepestKm + Math.Max(0.8 * deepestKm, 0.08 * lengthKm)), NodeFreedom.Fixed);
        if (mantle is not null)
        {
            AddMantle(mantle, floor, splitsCrust: basement >= 0);
        }

        Model = terms with { Layers = layers, Base = floor };
    }

    public LayeredModel2D Model { get; }

    /// <summary>The index of the mantle's layer, if there is one.</summary>
    public int? Mantle { get; private set; }

    public LinePrior Prior(NodeKind kind, int layer) => priors[(kind, layer)];

    /// <summary>
    /// The model with its Moho, and that Moho's prior, moved to a broad average of what a first inversion saw. Wrong picks can put time terms
    /// far out, and the ends of the line, which no ray reaches, would otherwise be drawn back to them.
    /// </summary>
    public LayeredModel2D Recentred(LayeredInversionResult rough)
    {
        var seen = rough.Nodes.Where(node => node.Kind == NodeKind.Depth && node.Index == Mantle && node.Resolution > 0.3).ToList();
        if (Mantle is not { } mantle || seen.Count < 3)
        {
            return Model;
        }

        double Average(double x)
        {
            var weights = seen.ConvertAll(node => Math.Exp(-0.5 * Math.Pow((node.XKm - Math.Clamp(x, seen[0].XKm, seen[^1].XKm)) / (lengthKm / 12), 2)));
            return seen.Select((node, i) => weights[i] * node.Value.Value).Sum() / weights.Sum();
        }

        var moho = Line(layers[mantle].Top.Nodes.Count, Average);
        priors[(NodeKind.Depth, mantle)] = MohoPrior(moho);
        return Model with { Layers = [.. layers[..mantle], layers[mantle] with { Top = moho }] };
    }

    private static Layer2D? MantleFromReflections(Survey survey, Layer2D lowest)
    {
        var depths = survey.Picks.OfPhase("PmP").Select(pick => Math.Sqrt(Math.Max(0, Math.Pow(6.3 * pick.TimeS, 2) - pick.RangeKm * pick.RangeKm)) / 2).ToList();
        return depths.Count >= 20 && Statistics.Median(depths) is var depth && depth > lowest.Top.Nodes.Max(node => node.Value) && lowest.TopVelocity!.At(0) < 7.3
            ? new(NodeLine.Constant(depth), NodeLine.Constant(UsualMantleKmS)) { Name = "Pn" }
            : null;
    }

    private NodeLine Line(int count, Func<double, double> value) =>
        new(Interpolation.Spaced(terms.XMinKm, terms.XMaxKm, count).Select(x => new Node(x, value(x))));

    private double Mean(Func<double, double> value) => Interpolation.Spaced(terms.XMinKm, terms.XMaxKm, 40).Average(value);

    /// <summary>A smoothed copy of a boundary on even nodes, pushed down wherever the boundary above would cut it.</summary>
    private NodeLine Boundary(NodeLine line, int count, double smoothingKm, double leastKm)
    {
        var (above, stepKm) = (layers[^1].Top, lengthKm / (count - 1));
        double Smoothed(double x) => (line.At(x - smoothingKm) + line.At(x - smoothingKm / 2) + line.At(x) + line.At(x + smoothingKm / 2) + line.At(x + smoothingKm)) / 5;
        double Overlap(NodeLine trial, double x) => above.Nodes.Select(node => node.XKm).Where(at => Math.Abs(at - x) < stepKm).Append(x).Max(at => above.At(at) + leastKm - trial.At(at));
        var smooth = Line(count, Smoothed);
        return Line(count, x => smooth.At(x) + Math.Max(0, Overlap(smooth, x)));
    }

    /// <param name="overall">How far the whole line may be wrong, as a fraction; the local spread is a fraction too.</param>
    private NodeLine Velocity(NodeKind kind, int layer, double velocityKmS, double overall, double local, int mostNodes)
    {
        priors[(kind, layer)] = new(overall * velocityKmS, local * velocityKmS, lengthKm / 6);
        return Line(Math.Clamp(siteCount / 3, 2, mostNodes), _ => velocityKmS);
    }

    private double BurialKm(NodeLine boundary) => Mean(x => boundary.At(x) - terms.Boundary(terms.GroundBoundary()).At(x));

    private LinePrior MohoPrior(NodeLine moho) => new(0.3 * BurialKm(moho), 0.12 * BurialKm(moho), Math.Max(1.2 * BurialKm(moho), lengthKm / 12));

    private void AddRock(Layer2D layer, bool isFirst, double? belowKmS)
    {
        var (index, velocity) = (layers.Count, layer.TopVelocity!.At(0));
        var top = isFirst ? layer.Top : Boundary(layer.Top, Math.Clamp(siteCount, 3, 61), 0, 0);
        var burialKm = BurialKm(top);
        priors[(NodeKind.Depth, index)] = new(0.3 * burialKm + 0.001 * lengthKm, 0.5 * burialKm + 0.002 * lengthKm, lengthKm / 25);

        // A refractor's velocity is that of its upper part. Sediment compacts far faster than crystalline rock.
        var isCrystalline = velocity >= CrystallineKmS;
        var (spread, rise) = isCrystalline ? (0.03, 0.02) : isFirst ? (0.25, 0.12) : (0.1, 0.06);
        var upper = Math.Max(velocity * (1 - rise), index > 0 && !isFirst ? 1.011 * layers[^1].BottomVelocity!.At(0) : 0);
        var lower = Math.Max(1.005 * upper, Math.Min(belowKmS is null ? velocity * (1 + 5 * rise) : velocity * (1 + rise), (0.5 * (velocity + belowKmS)) ?? double.PositiveInfinity));
        layers.Add(layer with
        {
            Top = top,
            TopVelocity = Velocity(NodeKind.TopVelocity, index, upper, spread, 0.7 * spread, 16),
            BottomVelocity = Velocity(NodeKind.BottomVelocity, index, lower, 1.3 * spread, 0.5 * spread, 11),
        });
    }

    private void AddMantle(Layer2D mantle, NodeLine floor, bool splitsCrust)
    {
        var (crust, velocity) = (layers[^1], mantle.TopVelocity!.At(0));
        var thicknessKm = Math.Max(Mean(x => mantle.Top.At(x) - crust.Top.At(x)), 0.005 * lengthKm);
        var count = Math.Clamp(Math.Min(siteCount, (int)(lengthKm / (0.22 * thicknessKm))), 3, 46);
        var moho = Boundary(mantle.Top, count, 0.5 * thicknessKm, 0.1 * thicknessKm);
        if (splitsCrust)
        {
            var upper = crust.TopVelocity!.At(0);
            var lowest = Math.Max(1.02 * upper, Math.Min(Math.Max(UsualLowerCrustKmS, 1.06 * upper), 0.92 * velocity));
            foreach (var (name, fraction) in Splits)
            {
                layers[^1] = layers[^1] with { BottomVelocity = Velocity(NodeKind.BottomVelocity, layers.Count - 1, double.Lerp(upper, lowest, Math.Pow(fraction, 0.85)), 0.04, 0.015, 11) };

                // These boundaries only carry velocity nodes, and must leave room for those above and below to move.
                var top = Boundary(Line(count, x => double.Lerp(crust.Top.At(x), moho.At(x), fraction)), count, 0.5 * thicknessKm, 0.01 * thicknessKm);
                layers.Add(new(top, null) { Name = name });
                priors[(NodeKind.Depth, layers.Count - 1)] = new(0.02 * thicknessKm, 0.03 * thicknessKm, lengthKm / 8);
            }

            layers[^1] = layers[^1] with { BottomVelocity = Velocity(NodeKind.BottomVelocity, layers.Count - 1, lowest, 0.04, 0.015, 7) };
            moho = Boundary(moho, count, 0, 0.02 * thicknessKm);
        }

        Mantle = layers.Count;
        velocity = Math.Max(velocity, 1.02 * layers[^1].BottomVelocity!.At(0));
        var gradient = 0.003 * Mean(x => floor.At(x) - moho.At(x));
        priors[(NodeKind.Depth, layers.Count)] = MohoPrior(moho);
        priors[(NodeKind.BottomVelocity, layers.Count)] = new(0.025 * velocity, 0, lengthKm);
        layers.Add(mantle with
        {
            Top = moho,
            TopVelocity = Velocity(NodeKind.TopVelocity, layers.Count, velocity, 0.025, 0.008, 7),
            BottomVelocity = NodeLine.Constant(Math.Max(1.005 * velocity, velocity + gradient)),
        });
    }
}
