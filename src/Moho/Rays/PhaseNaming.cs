using System.Globalization;
using System.Text.RegularExpressions;

namespace Moho.Rays;

/// <summary>What a ray does in the deepest layer it reaches, in the order of RAYINVR's ray types.</summary>
internal enum RayKind
{
    /// <summary>Turns within the layer, or runs straight through it.</summary>
    Turning = 1,

    /// <summary>Reflects from the layer's base.</summary>
    Reflected = 2,

    /// <summary>Runs along the layer's top.</summary>
    Head = 3,
}

/// <summary>A family of rays. Layers count from 0 here, and from 1 in names.</summary>
internal sealed record RayFamily(int Layer, RayKind Kind)
{
    /// <summary>P2, P2P or P2h.</summary>
    public string Code => $"P{Layer + 1}{Kind switch { RayKind.Reflected => "P", RayKind.Head => "h", _ => "" }}";
}

/// <summary>
/// Gives the P phases of any layered model their usual names (Pw, Pg, PcP, P*, PmP, Pn), judged from its velocities,
/// and finds the rays that a name means. A 2-D model passes the mean values of each layer.
/// </summary>
internal sealed partial class PhaseNaming
{
    private const double BasementKmS = 5.3, LowerCrustKmS = 6.4, MantleKmS = 7.6, SlowestMantleKmS = 7.2;
    private readonly IReadOnlyList<(double ThicknessKm, double TopKmS, double BottomKmS)> layers;

    /// <param name="waterLayers">How many layers at the top are water.</param>
    public PhaseNaming(IReadOnlyList<(double ThicknessKm, double TopKmS, double BottomKmS)> layers, int waterLayers)
    {
        (this.layers, WaterLayers) = (layers, waterLayers);
        var count = layers.Count;
        Mantle = First(waterLayers + 1, count, i => MeanKmS(i) >= MantleKmS)
            ?? First(Math.Max(waterLayers + 1, count - 1), count, i => layers[i].TopKmS >= SlowestMantleKmS);
        Basement = First(waterLayers, Mantle ?? count, i => MeanKmS(i) >= BasementKmS) ?? Mantle - 1;
        LowerCrust = Basement is { } basement ? First(basement + 1, Mantle ?? count, i => layers[i].TopKmS >= LowerCrustKmS) : null;
    }

    public int WaterLayers { get; }

    /// <summary>The first layer of the crystalline crust, if the model has one.</summary>
    public int? Basement { get; }

    public int? LowerCrust { get; }

    public int? Mantle { get; }

    private IEnumerable<RayFamily> Families => Enumerable.Range(0, layers.Count)
        .SelectMany(layer => Enum.GetValues<RayKind>().Select(kind => new RayFamily(layer, kind)))
        .Where(family => family.Kind != RayKind.Reflected || family.Layer + 1 < layers.Count);

    /// <summary>The usual name if there is one, or else the numbered one.</summary>
    public string NameOf(RayFamily family)
    {
        var layer = family.Layer;
        if (family.Kind == RayKind.Reflected || (family.Kind == RayKind.Turning && IsTransition(layer)))
        {
            return layer + 1 == Mantle ? "PmP" : layer + 1 == LowerCrust ? "PcP" : layer + 1 == WaterLayers ? "PwP" : family.Code;
        }

        return layer < WaterLayers ? "Pw" : layer >= Mantle ? "Pn" : layer >= LowerCrust ? "P*" : layer >= Basement ? "Pg" : family.Code;
    }

    /// <summary>
    /// The rays that a pick with this name may be, the earliest being meant; empty if the model has none. Pg takes in
    /// the refractions in the cover, and null means any refraction.
    /// </summary>
    public IReadOnlyList<RayFamily> Resolve(string? name)
    {
        if (name is not null && Numbered().Match(name) is { Success: true } match)
        {
            var kind = match.Groups[2].Value.ToUpperInvariant() switch { "P" => RayKind.Reflected, "H" => RayKind.Head, _ => RayKind.Turning };
            var wanted = new RayFamily(int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) - 1, kind);
            return [.. Families.Where(family => family == wanted)];
        }

        var usual = name?.ToUpperInvariant() switch { null or "P" => null, "PB" or "PSTAR" => "P*", "PM" => "PMP", "PC" or "PIP" => "PCP", var other => other };
        var refractions = Families.Where(family => family.Kind != RayKind.Reflected);
        return usual switch
        {
            null => [.. refractions],
            "PG" => [.. refractions.Where(family => family.Layer >= WaterLayers && family.Layer < (LowerCrust ?? Mantle ?? layers.Count))],
            _ => [.. Families.Where(family => NameOf(family).Equals(usual, StringComparison.OrdinalIgnoreCase))],
        };
    }

    /// <summary>Whether the velocity jumps at the base of a layer.</summary>
    public bool HasJumpBelow(int layer) => layer + 1 < layers.Count && Math.Abs(layers[layer + 1].TopKmS - layers[layer].BottomKmS) > 1e-9;

    private static int? First(int from, int before, Func<int, bool> test)
    {
        while (from < before && !test(from))
        {
            from++;
        }

        return from < before ? from : null;
    }

    [GeneratedRegex("^P([0-9]{1,5})([Ph]?)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Numbered();

    private double MeanKmS(int layer) => (layers[layer].TopKmS + layers[layer].BottomKmS) / 2;

    // A steep gradient that stands in for the Moho or the mid-crustal boundary returns its "reflection".
    private bool IsTransition(int layer) => (layer + 1 == Mantle || layer + 1 == LowerCrust) && layer > Basement && !HasJumpBelow(layer)
        && layers[layer].BottomKmS - layers[layer].TopKmS >= Math.Max(0.3, 0.1 * layers[layer].ThicknessKm);
}
