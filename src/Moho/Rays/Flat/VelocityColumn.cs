using Moho.Models;

namespace Moho.Rays.Flat;

/// <summary>A 1-D model as the slabs that rays cross, for P and for S, flattened if the Earth's curvature is wanted.</summary>
internal sealed class VelocityColumn
{
    public const double EarthRadiusKm = 6371;

    // Flattening makes velocity exponential in depth. Over 20 km a straight line is within about a part in a million of that.
    private const double FlattenedSliceKm = 20, FlattenedHalfSpaceKm = 600;
    private readonly bool isSpherical;

    public VelocityColumn(LayeredModel1D model, bool isSpherical)
    {
        this.isSpherical = isSpherical;
        if (isSpherical && model.TopDepthsKm[^1] > 2900)
        {
            throw new InputException("Earth flattening works down to 2,900 km, and this model is deeper. Check its units.");
        }

        var slices = new List<Slice>();
        for (var i = 0; i < model.Layers.Count; i++)
        {
            slices.AddRange(Cut(model.Layers[i], i, model.TopDepthsKm[i]));
        }

        Slices = slices;
    }

    public IReadOnlyList<Slice> Slices { get; }

    /// <summary>A true depth as a depth in the column.</summary>
    public double Flatten(double depthKm) => isSpherical ? EarthRadiusKm * Math.Log(EarthRadiusKm / (EarthRadiusKm - depthKm)) : depthKm;

    /// <summary>The slabs between two depths in the column, as S in the layers that the test picks.</summary>
    public IEnumerable<Slab> Between(double topKm, double bottomKm, Func<int, bool> isShear) => Slices
        .Where(slice => slice.TopKm < bottomKm && slice.BottomKm > topKm)
        .Select(slice => slice.Part(topKm, bottomKm, isShear(slice.Layer)));

    private IEnumerable<Slice> Cut(Layer1D layer, int index, double topKm)
    {
        var thickness = layer.ThicknessKm > 0 ? layer.ThicknessKm : isSpherical ? FlattenedHalfSpaceKm : double.PositiveInfinity;
        var p = new Slab(thickness, layer.VpKmS, layer.VpBase);

        // A fluid carries every wave as P.
        var s = layer.IsFluid || layer.VsBase == 0 ? p : new Slab(thickness, layer.VsOrDefault, layer.ThicknessKm > 0 ? layer.VsBase : layer.VsOrDefault);
        if (!isSpherical)
        {
            yield return new(index, topKm, topKm + thickness, p, s);
            yield break;
        }

        var cuts = Numerics.Interpolation.Spaced(0, thickness, (int)Math.Ceiling(thickness / FlattenedSliceKm) + 1);
        foreach (var (from, to) in cuts.Zip(cuts.Skip(1)))
        {
            double top = Flatten(topKm + from), bottom = Flatten(topKm + to);
            double Faster(Slab slab, double depthKm) => slab.VelocityAt(depthKm) * EarthRadiusKm / (EarthRadiusKm - (topKm + depthKm));
            yield return new(index, top, bottom, new(bottom - top, Faster(p, from), Faster(p, to)), new(bottom - top, Faster(s, from), Faster(s, to)));
        }
    }

    /// <summary>A layer, or a part of one.</summary>
    internal sealed record Slice(int Layer, double TopKm, double BottomKm, Slab P, Slab S)
    {
        public Slab Part(double topKm, double bottomKm, bool isShear)
        {
            var whole = isShear ? S : P;
            return whole.Between(Math.Max(0, topKm - TopKm), bottomKm >= BottomKm ? whole.ThicknessKm : bottomKm - TopKm);
        }
    }
}
