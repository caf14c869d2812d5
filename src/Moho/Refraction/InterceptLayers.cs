using Moho.Models;
using Moho.Numerics;

namespace Moho.Refraction;

/// <param name="ThicknessKm">Null for the deepest layer.</param>
public sealed record SolvedLayer(Estimate VelocityKmS, Estimate TopKm, Estimate? ThicknessKm);

public sealed record LayerSolution(IReadOnlyList<SolvedLayer> Layers, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The least thickness of the deepest layer, when a faster one was supposed and not seen.</summary>
    public Estimate? MinimumThicknessKm { get; init; }

    /// <summary>Layers of no thickness are left out.</summary>
    public LayeredModel1D ToModel() => new(Layers.Where(layer => layer.ThicknessKm is not { Value: <= 0 }).Select(layer => new Layer1D(layer.ThicknessKm?.Value ?? 0, layer.VelocityKmS.Value)));
}

public sealed record LayerOptions
{
    /// <summary>Thicknesses of the top layers, known from elsewhere. The refractors directly beneath them need no intercept.</summary>
    public IReadOnlyList<Estimate> KnownThicknessesKm { get; init; } = [];

    /// <summary>The intercept of the top layer's own branch, to be taken from every other as Holder (1969) did.</summary>
    public Estimate? FirstInterceptS { get; init; }

    /// <summary>A faster layer that is supposed to lie below, and the range out to which it gave no first arrival.</summary>
    public (double VelocityKmS, double RangeKm)? Unseen { get; init; }
}

/// <summary>Flat, uniform layers of rising velocity, solved from the top down from their head waves.</summary>
public static class InterceptLayers
{
    private const int MostLayers = 50;

    /// <param name="interceptsS">Two-way intercept times, one for the refractor under each layer of unknown thickness.</param>
    public static LayerSolution FromIntercepts(IReadOnlyList<Estimate> velocitiesKmS, IReadOnlyList<Estimate> interceptsS, LayerOptions? options = null) =>
        FromNumbers(velocitiesKmS, interceptsS, areCrossovers: false, options ?? new());

    /// <param name="crossoversKm">The range at which each refractor overtakes the one above.</param>
    public static LayerSolution FromCrossovers(IReadOnlyList<Estimate> velocitiesKmS, IReadOnlyList<Estimate> crossoversKm, LayerOptions? options = null) =>
        FromNumbers(velocitiesKmS, crossoversKm, areCrossovers: true, options ?? new());

    /// <summary>From fitted branches, with the covariance of each slope and intercept carried into the errors.</summary>
    /// <param name="coverKmS">The velocity of a top layer that gave no first arrivals, whose thickness explains the first intercept.</param>
    /// <param name="subtractsFirstIntercept">Takes the first branch's intercept from the others instead, so that depths start at its refractor.</param>
    /// <param name="unseenKmS">A faster layer supposed to lie below, which gives the deepest layer a least thickness.</param>
    public static LayerSolution FromLines(IReadOnlyList<LineFit> lines, Estimate? coverKmS = null, bool subtractsFirstIntercept = false, double? unseenKmS = null)
    {
        if (coverKmS is not null && subtractsFirstIntercept)
        {
            throw new InputException("The first intercept is either explained by a cover layer or subtracted. Choose one.");
        }

        Stack Build(StraightLine[] fitted, double[] cover) => new(
            [.. cover, .. fitted.Select(line => 1 / line.SlownessSKm)],
            [],
            [.. fitted.Skip(1 - cover.Length).Select(line => line.InterceptS - (subtractsFirstIntercept ? fitted[0].InterceptS : 0))],
            AreCrossovers: false);

        Estimate[] cover = coverKmS is { } given ? [given] : [];
        var solution = Solve(
            [.. cover, .. lines.Select(line => line.VelocityKmS)],
            quantity => LineFit.Derive((fitted, others) => quantity(Build(fitted, others)), lines, cover),
            unseenKmS is { } unseen ? (unseen, lines[^1].MaxRangeKm) : null);
        var first = lines[0].InterceptS;
        var isDelayed = coverKmS is null && !subtractsFirstIntercept && first.Value > Math.Max(3 * first.StandardError ?? 0, 0.01 * lines[0].TimeAt(lines[0].MaxRangeKm).Value);
        return !isDelayed ? solution : solution with
        {
            Warnings = [.. solution.Warnings, new("unseen-cover", $"The first branch starts {first} s late, so slower rock lies above it and the depths are too great. Give the cover's velocity, or subtract the first intercept.")],
        };
    }

    private static LayerSolution FromNumbers(IReadOnlyList<Estimate> velocities, IReadOnlyList<Estimate> data, bool areCrossovers, LayerOptions options)
    {
        int count = velocities.Count, known = options.KnownThicknessesKm.Count;
        if (count > MostLayers || data.Count != count - 1 - known)
        {
            throw new InputException(count > MostLayers ? $"There may be at most {MostLayers} layers."
                : $"Every layer but the deepest needs a thickness or {(areCrossovers ? "a crossover" : "an intercept")}: that is {count - 1} in all for these velocities, not {known + data.Count}.");
        }

        if (options.KnownThicknessesKm.Any(thickness => thickness.Value < 0) || (areCrossovers && options.FirstInterceptS is not null))
        {
            throw new InputException("A known thickness cannot be negative, and a first intercept can be taken only from intercepts.");
        }

        Estimate[] inputs = [.. velocities, .. options.KnownThicknessesKm, .. data, options.FirstInterceptS ?? new(0, null)];
        Stack Build(double[] values) => new(values[..count], values[count..(count + known)], [.. values[(count + known)..^1].Select(datum => datum - values[^1])], areCrossovers);
        return Solve(velocities, quantity => ErrorPropagation.Independent(values => quantity(Build(values)), inputs), options.Unseen);
    }

    private static LayerSolution Solve(IReadOnlyList<Estimate> velocities, Func<Func<Stack, double>, Estimate> derive, (double VelocityKmS, double RangeKm)? unseen)
    {
        double[] rising = [0, .. velocities.Select(v => v.Value), unseen?.VelocityKmS ?? double.PositiveInfinity];
        if (rising.Zip(rising.Skip(1)).Any(pair => !(pair.Second > pair.First)))
        {
            throw new InputException($"Velocities must be above zero and rise with depth, since a slower layer gives no head wave; these are {Prose.List(rising[1..].Where(double.IsFinite).Select(v => $"{v:G4}"))} km/s.");
        }

        if (velocities.Count < 2 && unseen is null)
        {
            throw new UndeterminedException("one-branch", "One velocity gives no depth. Give the velocity of the cover above it, or of a faster layer supposed to lie below.");
        }

        var layers = velocities.Select((velocity, k) => new SolvedLayer(
            velocity,
            k == 0 ? new(0, null) : derive(stack => stack.Thicknesses().Take(k).Sum()),
            k + 1 < velocities.Count ? derive(stack => stack.Thicknesses()[k]) : null)).ToList();
        var least = unseen is var (fasterKmS, rangeKm) ? derive(stack => stack.LeastThickness(fasterKmS, rangeKm)) : (Estimate?)null;
        return new(layers, [.. Caveats(layers)]) { MinimumThicknessKm = least is { Value: < 0 } ? new(0, null) : least };
    }

    private static IEnumerable<Warning> Caveats(List<SolvedLayer> layers)
    {
        for (var k = 0; k + 1 < layers.Count; k++)
        {
            var thickness = layers[k].ThicknessKm!.Value;
            if (thickness.Value < -Math.Max(2 * thickness.StandardError ?? 0, 1e-9))
            {
                throw new UndeterminedException("negative-thickness", $"Layer {k + 1} comes out {thickness} km thick: the arrival from beneath it is too early for the layers above. Check the values, or allow for dip.");
            }

            if (thickness.Value < 2 * thickness.StandardError)
            {
                yield return new("unresolved-layer", $"Layer {k + 1} is {thickness} km thick, which cannot be told from nothing.");
            }
        }
    }

    /// <summary>One set of plain values, so that errors can be found by varying them.</summary>
    private sealed record Stack(double[] Velocities, double[] Known, double[] Data, bool AreCrossovers)
    {
        public List<double> Thicknesses()
        {
            var found = Known.ToList();
            foreach (var datum in Data)
            {
                var refractor = Velocities[found.Count + 1];
                found.Add(Next(found, refractor, AreCrossovers ? InterceptFrom(found, refractor, datum) : datum));
            }

            return found;
        }

        public double LeastThickness(double fasterKmS, double rangeKm)
        {
            var above = Thicknesses();
            return Next(above, fasterKmS, InterceptFrom(above, fasterKmS, rangeKm));
        }

        private double Delay(List<double> above, double refractor) => above.Select((thickness, i) => thickness * VerticalSlowness.Of(Velocities[i], refractor)).Sum();

        private double InterceptFrom(List<double> above, double refractor, double crossoverKm) =>
            2 * Delay(above, Velocities[above.Count]) + crossoverKm * (1 / Velocities[above.Count] - 1 / refractor);

        private double Next(List<double> above, double refractor, double interceptS) =>
            (interceptS / 2 - Delay(above, refractor)) / VerticalSlowness.Of(Velocities[above.Count], refractor);
    }
}
