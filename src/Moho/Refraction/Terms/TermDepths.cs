using Moho.Models;
using Moho.Numerics;

namespace Moho.Refraction;

/// <summary>A refractor's depth under one site.</summary>
/// <param name="DepthKm">Below the level that the terms are measured from.</param>
/// <param name="OffsetKm">How far from the site, towards the far end of the path, the ray meets the refractor.</param>
/// <param name="IsInconsistent">The term is too small for the layers above, so the layer just over this refractor was given no thickness.</param>
public sealed record RefractorDepth(Estimate DepthKm, double OffsetKm, bool IsInconsistent);

/// <summary>Converts time terms to depths through flat layers.</summary>
public static class TermDepths
{
    /// <summary>The depth of each refractor, with independent errors carried through.</summary>
    /// <param name="velocitiesKmS">The cover, then each refractor downward.</param>
    /// <param name="termsS">One for each refractor.</param>
    /// <param name="knownLayers">Layers of known thickness above the cover, such as water.</param>
    public static IReadOnlyList<RefractorDepth> Solve(IReadOnlyList<Estimate> velocitiesKmS, IReadOnlyList<Estimate> termsS, IReadOnlyList<(double ThicknessKm, double VelocityKmS)>? knownLayers = null)
    {
        var known = knownLayers ?? [];
        double[] velocities = [.. velocitiesKmS.Select(v => v.Value)], terms = [.. termsS.Select(term => term.Value)];
        if (terms.Length == 0 || velocities.Length != terms.Length + 1)
        {
            throw new InputException($"{Prose.Count(terms.Length, "term")} need {terms.Length + 1} velocities: the cover, then each refractor. There are {velocities.Length}.");
        }

        if (velocities[0] <= 0 || velocities.Zip(velocities.Skip(1)).Any(pair => pair.Second <= pair.First) || known.Any(layer => layer.VelocityKmS >= velocities[1] || layer.VelocityKmS <= 0))
        {
            throw new InputException("Velocities must rise with depth, since a slower layer gives no head wave. Enter a slow layer of known thickness as a known layer.");
        }

        var thicknesses = Thicknesses(velocities, terms, known);
        return [.. terms.Select((_, n) => new RefractorDepth(
            ErrorPropagation.Independent(x => known.Sum(layer => layer.ThicknessKm) + Thicknesses(x[..velocities.Length], x[velocities.Length..], known, allowsNegative: true).Take(n + 1).Sum(), [.. velocitiesKmS, .. termsS])
                with { Value = known.Sum(layer => layer.ThicknessKm) + thicknesses.Take(n + 1).Sum() },
            known.Sum(layer => layer.ThicknessKm * VerticalSlowness.Offset(layer.VelocityKmS, velocities[n + 1])) + OffsetKm(velocities, thicknesses, n),
            Thicknesses(velocities[..(n + 2)], terms[..(n + 1)], known, allowsNegative: true)[n] < 0))];
    }

    /// <summary>A deep refractor's term with the cover replaced by basement, so that basins no longer look like relief (Swinburn, 1975).</summary>
    public static Estimate CoverCorrected(Estimate deepTermS, Estimate basementTermS, double coverKmS, double basementKmS, double deepKmS)
    {
        var factor = (VerticalSlowness.Of(coverKmS, deepKmS) - VerticalSlowness.Of(basementKmS, deepKmS)) / VerticalSlowness.Of(coverKmS, basementKmS);
        return double.IsFinite(factor)
            ? ErrorPropagation.Independent(terms => terms[0] - factor * terms[1], deepTermS, basementTermS)
            : throw new InputException("A cover correction needs velocities that rise from the cover through the basement to the deep refractor.");
    }

    /// <summary>The depth that gives this term when velocity rises linearly from the surface (Summers, 1982).</summary>
    public static Estimate ThroughGradient(Estimate termS, double topKmS, double gradientPerS, Estimate refractorKmS)
    {
        double Depth(double term, double refractor)
        {
            // The integral of the vertical slowness over velocity.
            double Primitive(double v) => Math.Sqrt(Math.Max(0, 1 - v * v / (refractor * refractor))) is var cosine ? cosine - Math.Atanh(cosine) : 0;
            double Excess(double v) => (Primitive(v) - Primitive(topKmS)) / gradientPerS - term;
            return topKmS > 0 && topKmS < refractor && gradientPerS > 0 && term >= 0 && Excess(refractor) > 0
                ? (Roots.Bracketed(Excess, topKmS, refractor) - topKmS) / gradientPerS
                : throw new UndeterminedException("no-depth", "No depth gives this term: the overburden would reach the refractor's velocity first. Use a gentler, positive gradient.");
        }

        return ErrorPropagation.Independent(x => Depth(x[0], x[1]), termS, refractorKmS);
    }

    /// <summary>
    /// The thickness of the cover and of each layer but the last. Where a term is too small for the layers above it, the
    /// shallower boundary is raised to meet it: the deeper refractor's contrast is usually the larger, and its depth the surer.
    /// </summary>
    internal static double[] Thicknesses(double[] velocitiesKmS, double[] termsS, IReadOnlyList<(double ThicknessKm, double VelocityKmS)> known, bool allowsNegative = false)
    {
        var thicknesses = new double[termsS.Length];
        for (var n = 0; n < termsS.Length; n++)
        {
            var refractor = velocitiesKmS[n + 1];
            var delayS = termsS[n] - known.Sum(layer => layer.ThicknessKm * VerticalSlowness.Of(layer.VelocityKmS, refractor));
            for (var i = 0; i <= n; i++)
            {
                var perKm = VerticalSlowness.Of(velocitiesKmS[i], refractor);
                var mostKm = allowsNegative ? delayS / perKm : Math.Max(0, delayS / perKm);
                thicknesses[i] = i == n ? mostKm : allowsNegative ? thicknesses[i] : Math.Min(thicknesses[i], mostKm);
                delayS -= thicknesses[i] * perKm;
            }
        }

        return thicknesses;
    }

    /// <summary>The horizontal travel of the critical ray down to the refractor under layer n.</summary>
    internal static double OffsetKm(double[] velocitiesKmS, double[] thicknessesKm, int n) =>
        thicknessesKm.Take(n + 1).Select((thickness, i) => thickness * VerticalSlowness.Offset(velocitiesKmS[i], velocitiesKmS[n + 1])).Sum();
}
