using Moho.Models;
using Moho.Numerics;

namespace Moho.PotentialFields;

/// <summary>Cuts one layer into cells of nearly uniform density. The same cuts then serve for slightly changed models, whose edges pair off.</summary>
internal sealed class LayerCells
{
    // The largest changes of density across and down a cell, g/cm³. They keep the error near 0.05 mGal.
    private const double StepAcross = 0.004;
    private const double StepDown = 0.03;
    private readonly int layer;
    private readonly DensityOptions options;
    private readonly double? givenGCm3;
    private readonly double[] xKm;
    private readonly int rows;

    public LayerCells(LayeredModel2D model, int layer, DensityOptions options)
    {
        (this.layer, this.options) = (layer, options);
        givenGCm3 = options.DensitiesGCm3?[layer] ?? model.Layers[layer].DensityGCm3 ?? (model.IsWater(layer) ? RockProperties.SeaWaterDensityGCm3 : null);
        NodeLine top = model.TopVelocityOf(layer), bottom = model.BottomVelocityOf(layer);
        var bends = model.Bends(model.Boundary(layer), model.Boundary(layer + 1), top, bottom);
        double Change(double fromKmS, double toKmS) => Math.Abs(Density(fromKmS) - Density(toKmS));
        int Pieces(double a, double b) =>
            (int)Math.Clamp(Math.Ceiling(Math.Max(Change(top.At(a), top.At(b)), Change(bottom.At(a), bottom.At(b))) / StepAcross), 1, 24);
        xKm = [bends[0], .. bends.Zip(bends.Skip(1)).SelectMany(pair => Interpolation.Spaced(pair.First, pair.Second, Pieces(pair.First, pair.Second) + 1).Skip(1))];
        rows = (int)Math.Clamp(Math.Ceiling(bends.Max(x => Change(top.At(x), bottom.At(x))) / StepDown), 1, 12);
    }

    public DensityPart PartOf(LayeredModel2D model)
    {
        NodeLine top = model.Boundary(layer), bottom = model.Boundary(layer + 1), topVelocity = model.TopVelocityOf(layer),
            bottomVelocity = model.BottomVelocityOf(layer);
        double[] tops = Array.ConvertAll(xKm, top.At), bottoms = Array.ConvertAll(xKm, bottom.At);
        var middles = Enumerable.Range(0, xKm.Length + 1).Select(i => (xKm[Math.Max(i - 1, 0)] + xKm[Math.Min(i, xKm.Length - 1)]) / 2).ToArray();
        double[] topKmS = Array.ConvertAll(middles, topVelocity.At), bottomKmS = Array.ConvertAll(middles, bottomVelocity.At);
        double Cell(int row, int piece) => row < 0 || row >= rows ? 0 : Density(double.Lerp(topKmS[piece], bottomKmS[piece], (row + 0.5) / rows));

        var edges = new List<Edge>();
        for (var row = 0; row <= rows; row++)
        {
            edges.AddRange(DensityPart.Line(xKm, [.. tops.Select((depth, i) => double.Lerp(depth, bottoms[i], (double)row / rows))], piece =>
                Cell(row - 1, piece) - Cell(row, piece)));
        }

        // An uneven base is not a contrast with vacuum: the last layer carries on beneath it.
        var floorKm = layer == model.Layers.Count - 1 ? bottoms.Max() : (double?)null;
        if (floorKm is { } floor)
        {
            edges.AddRange(DensityPart.Line(xKm, bottoms, piece => -Cell(rows - 1, piece)));
            edges.AddRange(DensityPart.Line(xKm, Array.ConvertAll(xKm, _ => floor), piece => Cell(rows - 1, piece)));
        }

        var unit = DensityPart.Between(model.Layers[layer].Name ?? $"layer {layer + 1}", 1, xKm, top.At, x => floorKm ?? bottom.At(x));
        return unit with { Edges = [.. edges], DensityGCm3 = givenGCm3 ?? MeanDensity(edges, unit.Outline, Cell(rows / 2, 0)), IsWater = model.IsWater(layer) };
    }

    internal static double MeanDensity(IEnumerable<Edge> edges, Edge[] outline, double otherwise)
    {
        static double Mass(IEnumerable<Edge> all) => all.Where(edge => double.IsFinite(edge.X2 - edge.X1))
            .Sum(edge => edge.Jump * (edge.X2 - edge.X1) * (edge.Z1 + edge.Z2) / 2);
        return Mass(outline) is > 1e-9 and var area ? Mass(edges) / area : otherwise;
    }

    private double Density(double vpKmS) => givenGCm3 ?? options.DensityOf(vpKmS);
}
