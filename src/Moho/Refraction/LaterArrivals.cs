using Moho.Models;
using Moho.Numerics;

namespace Moho.Refraction;

public enum LagKind
{
    /// <summary>One extra bounce, down and up, within the layer.</summary>
    Multiple,

    /// <summary>One crossing of the layer as S in place of P.</summary>
    Conversion,
}

/// <summary>How long after a head wave a copy of it arrives. Layers are counted from 0.</summary>
public sealed record ArrivalLag(LagKind Kind, int Layer, int Refractor, double RefractorKmS, double LagS);

/// <summary>Tests of what a later arrival parallel to a head wave might be (Smith 1974).</summary>
public static class LaterArrivals
{
    public static Estimate MultipleLagS(Estimate thicknessKm, Estimate layerKmS, Estimate refractorKmS) =>
        ErrorPropagation.Independent(p => 2 * p[0] * Delay(p[1], p[2]), thicknessKm, layerKmS, refractorKmS);

    public static Estimate ConversionLagS(Estimate thicknessKm, Estimate vpKmS, Estimate vsKmS, Estimate refractorKmS) =>
        ErrorPropagation.Independent(p => p[0] * (Delay(p[2], p[3]) - Delay(p[1], p[3])), thicknessKm, vpKmS, vsKmS, refractorKmS);

    /// <summary>
    /// The line of an arrival that crosses blocks lying side by side, as seen within the last of them. Its intercept is
    /// negative when the last block is the slow one.
    /// </summary>
    public static (double TimeS, double VelocityKmS, double InterceptS) ThroughBlocks(IReadOnlyList<(double WidthKm, double VelocityKmS)> blocks)
    {
        if (blocks.Count == 0 || blocks.Any(block => !(block.WidthKm > 0 && block.VelocityKmS > 0)))
        {
            throw new InputException("Each block needs a width and a velocity above zero.");
        }

        var timeS = blocks.Sum(block => block.WidthKm / block.VelocityKmS);
        return (timeS, blocks[^1].VelocityKmS, timeS - blocks.Sum(block => block.WidthKm) / blocks[^1].VelocityKmS);
    }

    /// <summary>Every multiple and conversion of every head wave in a model.</summary>
    public static IReadOnlyList<ArrivalLag> Of(LayeredModel1D model)
    {
        const int MostLayers = 500;
        if (model.Layers.Count > MostLayers)
        {
            throw new InputException($"Lags are listed for models of up to {MostLayers} layers. Merge the thin ones.");
        }

        var lags = new List<ArrivalLag>();
        for (var refractor = 1; refractor < model.Layers.Count; refractor++)
        {
            var velocity = model.Layers[refractor].VpKmS;
            var above = model.Layers.Take(refractor).ToList();
            foreach (var (index, layer) in above.TrueForAll(layer => Math.Max(layer.VpKmS, layer.VpBase) < velocity) ? above.Index() : [])
            {
                var asP = layer.ThicknessKm * MeanDelay(layer.VpKmS, layer.VpBase, velocity);
                lags.Add(new(LagKind.Multiple, index, refractor, velocity, 2 * asP));
                if (!layer.IsFluid)
                {
                    lags.Add(new(LagKind.Conversion, index, refractor, velocity, layer.ThicknessKm * MeanDelay(layer.VsOrDefault, layer.VsBase, velocity) - asP));
                }
            }
        }

        return lags;
    }

    private static double Delay(double layerKmS, double refractorKmS) => layerKmS > 0 && layerKmS < refractorKmS
        ? VerticalSlowness.Of(layerKmS, refractorKmS)
        : throw new InputException($"A layer of {layerKmS:G4} km/s carries no head wave from a refractor of {refractorKmS:G4} km/s. It must be the slower.");

    // The closed form of the integral of vertical slowness through a linear gradient.
    private static double MeanDelay(double topKmS, double baseKmS, double refractorKmS)
    {
        double Cosine(double v) => v * Delay(v, refractorKmS);
        double Integral(double v) => Cosine(v) - Math.Atanh(Cosine(v));
        return Math.Abs(baseKmS - topKmS) < 1e-6 * topKmS ? Delay(topKmS, refractorKmS) : (Integral(baseKmS) - Integral(topKmS)) / (baseKmS - topKmS);
    }
}
