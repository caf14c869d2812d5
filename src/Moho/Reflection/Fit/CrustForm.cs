using Moho.Models;
using Moho.Rays.Flat;

namespace Moho.Reflection;

/// <summary>What is expected of a parameter before the picks are seen.</summary>
internal readonly record struct Expectation(double Mean, double Spread);

/// <summary>
/// One shape that the overburden may have. Wide-angle times cannot tell these shapes apart well, yet each gives a different depth,
/// so all are fitted and weighed. Expectations are fractions of the rough velocity and thickness, and so hold at any scale.
/// </summary>
/// <param name="Odds">Its share of belief beforehand.</param>
/// <param name="HasBlanket">Allows cover under every site, which only basement picks could measure.</param>
/// <param name="Start">Parameters that give a top velocity and a mean velocity.</param>
internal sealed record CrustForm(string Name, double Odds, bool HasBlanket, Expectation[] Expected,
    Func<double[], Overburden> Build, Func<double, double, double[]> Start)
{
    /// <summary>How many cosines along the line describe a lateral change of slowness.</summary>
    public const int LateralModes = 3;

    /// <summary>The last parameters are then the cosines' amplitudes: first those of the whole crust, then those that only the reflection feels.</summary>
    public bool VariesLaterally { get; private init; }

    /// <summary>Holds the reflector level, which lets a lone gather that is an exact hyperbola be taken at its word.</summary>
    public bool IsLevel { get; private init; }

    public int LayerParameters => Expected.Length - (VariesLaterally ? 2 * LateralModes : 0);

    /// <summary>The forms that suit a survey, the most general first.</summary>
    public static List<CrustForm> For(ReflectionData data)
    {
        var (v, thickness, level) = (data.RoughKmS, data.RoughDepthKm - data.LevelKm, data.LevelKm);
        var isOceanic = level > 1.5;
        Expectation top = new(v, 0.25 * v), step = isOceanic ? new(0.15 * v, 0.08 * v) : new(0.08 * v, 0.05 * v);

        // The cover is a logit of its share of the top velocity: about 62 %, or 43 % for the soft sediment of deep water.
        // Only basement picks can move it.
        Expectation cover = new(isOceanic ? -0.3 : 0.5, data.HasBasementPicks ? 0.7 : 0.05);

        // Gradients are logarithms.
        Expectation gradient = new(Math.Log(0.12 * v / thickness), 0.8), slight = new(Math.Log(0.04 * v / thickness), 1);
        var boundary = data.MidCrust?.Expected ?? new(level + 0.5 * thickness, 0.14 * thickness);
        double Cover(double[] x) => data.CoverKmS ?? x[1] / (1 + Math.Exp(-x[0]));
        Overburden Smooth(double[] x, double k) => new(Cover(x), data.CoverDelayPerKm(Cover(x), x[1]), level, x[1], k, double.MaxValue / 4, x[1], 0);
        Overburden Layered(double[] x, double upper, double lower) =>
            new(Cover(x), data.CoverDelayPerKm(Cover(x), x[1]), level, x[1], upper, x[2], x[1] + upper * (x[2] - level) + x[3], lower);

        CrustForm[] layered =
        [
            new("two layers with gradients", 0.3, true, [cover, top, boundary, step with { Mean = 0.6 * step.Mean }, slight, slight],
                x => Layered(x, Math.Exp(x[4]), Math.Exp(x[5])), (first, mean) =>
                    [cover.Mean, first, boundary.Mean, 2 * (mean - first) - 0.04 * v, slight.Mean, slight.Mean]),
            new("two uniform layers", 0.25, false, [cover, top, boundary, step], x =>
                Layered(x, 0, 0), (first, mean) => [cover.Mean, first, boundary.Mean, 2 * (mean - first)]),
        ];
        CrustForm[] smooth =
        [
            new("one gradient", 0.2, false, [cover, top, gradient], x => Smooth(x, Math.Exp(x[2])), (first, mean) =>
                [cover.Mean, first, Math.Log(Math.Max(2 * (mean - first), 0.01 * v) / thickness)]),
            new("uniform", 0.2, false, [cover, top], x => Smooth(x, 0), (_, mean) => [cover.Mean, mean]),
        ];
        CrustForm[] blanketed = data.HasBasementPicks ? [] : [smooth[1] with { Name = "uniform under cover", Odds = 0.05, HasBlanket = true }];
        CrustForm[] lateral = data.NodesKm.Length > 1 ? [layered[0].WithLateralChange()] : [];
        CrustForm[] levelled = data.NodesKm.Length > 1 && data.Observations.Length < 1000 ? [layered[1].Levelled(), smooth[1].Levelled()] : [];
        return data.MidCrust is null && data.LowerCrustKmS is null ? [.. layered, .. lateral, .. smooth, .. blanketed, .. levelled] : [.. layered, .. lateral];
    }

    /// <summary>The user's layers, of which the last reaches down to the reflector with a velocity that is solved for.</summary>
    public static CrustForm Of(IReadOnlyList<Layer1D> layers)
    {
        var last = layers[^1];
        Slab[] known = [.. layers.SkipLast(1).Select(layer => new Slab(layer.ThicknessKm, layer.VpKmS, layer.VpBase))];
        var gradient = last.ThicknessKm > 0 ? (last.VpBase - last.VpKmS) / last.ThicknessKm : 0;
        var boundaryKm = known.Sum(slab => slab.ThicknessKm);
        Overburden Build(double[] x) => new(1, 1, 0, x[0], 0, boundaryKm, x[0], gradient) { Known = known.Length > 0 ? known : [new(0, x[0])] };
        return new("as given", 1, false, [new(last.VpKmS, 0.1 * last.VpKmS)], Build, (_, _) => [last.VpKmS]);
    }

    private CrustForm Levelled() => this with { Name = $"{Name}, level reflector", Odds = 0.01, IsLevel = true };

    private CrustForm WithLateralChange() => this with
    {
        Name = "layers that change sideways",
        Odds = 0.15,
        VariesLaterally = true,
        Expected = [.. Expected, .. Enumerable.Range(0, 2 * LateralModes).Select(i => new Expectation(0, 0.01 / (1 + i % LateralModes)))],
        Start = (first, mean) => [.. Start(first, mean), .. new double[2 * LateralModes]],
    };
}
