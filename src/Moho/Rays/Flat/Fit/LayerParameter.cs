using System.Globalization;
using Moho.Models;

namespace Moho.Rays.Flat;

/// <summary>A number in a flat model that a fit may change: h2 is the thickness of layer 2, v2 the velocity at its top and k2 its gradient.</summary>
internal readonly record struct LayerParameter(char Kind, int Layer)
{
    public string Name => $"{Kind}{Layer + 1}";

    public static LayerParameter Parse(string name, LayeredModel1D model)
    {
        var text = name.Trim().ToLowerInvariant();
        var count = model.Layers.Count;
        return text is ['h' or 'v' or 'k', _, ..] && int.TryParse(text.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out var layer)
            && layer >= 1 && layer <= (text[0] == 'v' ? count : count - 1)
            ? new(text[0], layer - 1)
            : throw new InputException(
                $"'{name}' is not a parameter of this model. Use v (top velocity), "
                + $"h (thickness) or k (gradient) and a layer number, as in v2; the half-space, layer {count}, has only v.");
    }

    /// <summary>Every thickness and velocity below the water, except a velocity that only continues the layer above.</summary>
    public static List<LayerParameter> Usual(LayeredModel1D model)
    {
        var naming = FlatRays.NamingOf(model);
        var solid = Enumerable.Range(0, model.Layers.Count).Skip(naming.WaterLayers).ToList();
        return [.. solid.Where(i => i == 0 || naming.HasJumpBelow(i - 1))
            .Select(i => new LayerParameter('v', i)), .. solid.SkipLast(1).Select(i => new LayerParameter('h', i))];
    }

    /// <summary>The model with these values; null if it is impossible. Layers that met without a jump still do, unless the lower one's velocity is set.</summary>
    public static LayeredModel1D? Apply(LayeredModel1D model, IReadOnlyList<LayerParameter> parameters, double[] values)
    {
        var layers = new List<Layer1D>();
        foreach (var (i, old) in model.Layers.Index())
        {
            double? Set(char kind) =>
                parameters.Index().Where(entry => entry.Item == new LayerParameter(kind, i)).Select(entry => (double?)values[entry.Index]).FirstOrDefault();
            var thickness = Set('h') ?? old.ThicknessKm;
            var top = Set('v') ?? (i > 0 && Math.Abs(model.Layers[i - 1].VpBase - old.VpKmS) <= 1e-9 ? layers[^1].VpBase : old.VpKmS);
            var gradient = Set('k') ?? new LayerParameter('k', i).In(model);
            var bottom = top + gradient * thickness;
            layers.Add(old with
            {
                ThicknessKm = thickness,
                VpKmS = top,
                VpBottomKmS = gradient == 0 ? null : bottom,
                VsKmS = old.IsFluid ? 0 : old.VsKmS * top / old.VpKmS,
                VsBottomKmS = old.VsBottomKmS * bottom / old.VpBase,
            });
            if (LayeredModel1D.Fault(layers[^1], i + 1 == model.Layers.Count) is not null)
            {
                return null;
            }
        }

        return new(layers);
    }

    public double In(LayeredModel1D model) => (Kind, model.Layers[Layer]) switch
    {
        ('h', var layer) => layer.ThicknessKm,
        ('v', var layer) => layer.VpKmS,
        (_, var layer) => layer.ThicknessKm > 0 ? (layer.VpBase - layer.VpKmS) / layer.ThicknessKm : 0,
    };
}
