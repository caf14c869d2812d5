using Moho.Numerics;
using Moho.Rays.Flat;

namespace Moho.Reflection;

/// <summary>Solves Holder's two equations, for the critical and the grazing distance, for the top and the strength of a gradient.</summary>
internal static class GradientCrusts
{
    private const int Draws = 1000;

    /// <param name="inputs">Pn velocity, intercept, critical distance, Pg velocity, grazing distance, and anything else that the thickness needs.</param>
    public static (IReadOnlyList<GradientCrust> Crusts, IReadOnlyList<Warning> Warnings) Solve(Estimate[] inputs, Func<double[], double> thicknessKm)
    {
        double[] values = [.. inputs.Select(input => input.Value)];
        var roots = RootsOf(values, thicknessKm(values));
        if (roots.Count == 0)
        {
            throw new UndeterminedException("no-root",
                $"The equations have no root: no crust {thicknessKm(values):0.0} km thick, of {values[3]} km/s over a linear gradient, is critical at {values[2]:0.#} km "
                + $"and grazes at {values[4]:0.#} km. Check the distances, or fit a layered model to the times.");
        }

        var random = new SeededRandom(1);
        var draws = Enumerable.Range(0, inputs.Any(input => input.StandardError > 0) ? Draws : 0)
            .Select(_ => inputs.Select(input => input.Value + (input.StandardError ?? 0) * random.Normal()).ToArray())
            .Select(x => x[0] > 0 && x[1] > 0 && x[2] > 0 ? RootsOf(x, thicknessKm(x)) : []).ToList();
        var warnings = new List<Warning>();
        if (roots.Count > 1)
        {
            warnings.Add(new("several-roots",
                $"The equations have {roots.Count} roots, and these distances cannot choose between them. Compare each model's times with the picks."));
        }

        if (draws.Count(draw => draw.Count == 0) is var lost && lost > 0.05 * Draws)
        {
            warnings.Add(new("often-no-root",
                $"Within their errors the inputs give no root {100 * lost / Draws} % of the time. "
                + "The errors describe only the rest, so the gradient is less sure than they say."));
        }

        return ([.. roots.Select(root => Describe(root, draws, values[3], thicknessKm(values), values[0]))], warnings);
    }

    private static GradientCrust Describe(Root root, List<List<Root>> draws, double topKmS, double thicknessKm, double mantleKmS)
    {
        var nearest = draws.Where(draw => draw.Count > 0).Select(draw => draw.MinBy(other => Math.Abs(other.BaseKmS - root.BaseKmS))!).ToList();
        Estimate Spread(Func<Root, double> value) =>
            new(value(root), nearest.Count < 20 ? null : (Statistics.Quantile(nearest.Select(value), 0.841) - Statistics.Quantile(nearest.Select(value), 0.159)) / 2);

        return new(Spread(one => one.UniformKm), Spread(one => one.GradientPerS), Spread(one => one.BaseKmS),
            new([new(root.UniformKm, topKmS), new(thicknessKm - root.UniformKm, topKmS) { VpBottomKmS = root.BaseKmS }, new(0, mantleKmS)]));
    }

    // For a trial velocity at the base, the grazing distance is linear in the depth of the gradient's top, and so gives it.
    private static List<Root> RootsOf(double[] x, double thicknessKm)
    {
        var (mantle, critical, top, grazing) = (x[0], x[2], x[3], x[4]);
        double UniformKm(double bottom)
        {
            double uniform = new Slab(1, top).CrossingKm(1 / bottom), bent = new Slab(1, top, bottom).CrossingKm(1 / bottom);
            return (bent * thicknessKm - grazing / 2) / (bent - uniform);
        }

        double Excess(double bottom) => UniformKm(bottom) is var km
            ? 2 * (km * new Slab(1, top).CrossingKm(1 / mantle) + (thicknessKm - km) * new Slab(1, top, bottom).CrossingKm(1 / mantle)) - critical
            : 0;
        var margin = 1e-6 * (mantle - top);
        var bottoms = top > 0 && top < mantle ? Roots.All(Excess, top + margin, mantle - margin) : [];
        return [.. bottoms.Where(bottom => UniformKm(bottom) > 0 && UniformKm(bottom) < thicknessKm)
            .Select(bottom => new Root(UniformKm(bottom), (bottom - top) / (thicknessKm - UniformKm(bottom)), bottom))];
    }

    private sealed record Root(double UniformKm, double GradientPerS, double BaseKmS);
}
