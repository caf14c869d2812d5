using Moho.Models;

namespace Moho.SurfaceWaves.Fitting;

/// <summary>The unknowns of an inversion: the logarithm of the factor by which each solid layer's Vs, and perhaps thickness, differs from the start's.</summary>
internal sealed class LayerUnknowns
{
    private const double ThicknessSpread = 0.5;

    private readonly LayeredModel1D start;
    private readonly ShearOptions options;
    private readonly int[] vsColumns;
    private readonly int[] thicknessColumns;

    /// <param name="correlation">Between neighbouring layers' departures from the start.</param>
    public LayerUnknowns(LayeredModel1D start, ShearOptions options, double correlation)
    {
        (this.start, this.options) = (start, options);
        var count = 0;
        vsColumns = [.. start.Layers.Select(layer => layer.IsFluid ? -1 : count++)];
        var velocities = count;
        thicknessColumns = [.. start.Layers.Select(layer => options.FreesThickness && !layer.IsFluid && layer.ThicknessKm > 0 ? count++ : -1)];
        Count = count;
        Prior = Numerics.Cholesky.Zeros(count);
        for (var j = 0; j < count; j++)
        {
            var tie = j > 0 && j < velocities ? correlation : 0;
            Prior[j][j] = 1 / ((j < velocities ? options.PriorSpread : ThicknessSpread) * Math.Sqrt(1 - tie * tie));
            Prior[j][Math.Max(j - 1, 0)] -= tie * Prior[j][j];
        }
    }

    public int Count { get; }

    /// <summary>Rows whose products with the unknowns are, before the data are seen, independent with unit variance.</summary>
    public double[][] Prior { get; }

    /// <summary>Null if the unknowns make an impossible model.</summary>
    public LayeredModel1D? ModelOf(double[] unknowns)
    {
        double Factor(int column) => column < 0 ? 1 : Math.Exp(unknowns[column]);
        List<Layer1D> layers = [.. start.Layers.Select((layer, i) => Scaled(layer, Factor(thicknessColumns[i]), Factor(vsColumns[i]), options.KeepsVp))];
        var isPossible = unknowns.All(value => Math.Abs(value) < 3)
            && layers.Index().All(layer => LayeredModel1D.Fault(layer.Item, layer.Index == layers.Count - 1) is null);
        return isPossible ? new(layers) : null;
    }

    /// <summary>A layer with its thickness and velocities multiplied, and its density, if that was left to the default, fixed.</summary>
    public static Layer1D Scaled(Layer1D layer, double thickness, double velocity, bool keepsVp = false) => layer with
    {
        ThicknessKm = layer.ThicknessKm * thickness,
        VpKmS = layer.VpKmS * (keepsVp ? 1 : velocity),
        VpBottomKmS = layer.VpBottomKmS * (keepsVp ? 1 : velocity),
        VsKmS = layer.VsOrDefault * velocity,
        VsBottomKmS = layer.VsBottomKmS * velocity,
        DensityGCm3 = layer.DensityOrDefault,
    };

    public double[] Row(LayeredModel1D model, IReadOnlyList<LayerDerivatives> byLayer, double weight)
    {
        var row = new double[Count];
        foreach (var (i, layer) in model.Layers.Index())
        {
            if (vsColumns[i] >= 0)
            {
                var throughVp = options.KeepsVp ? 0 : byLayer[i].ByVp * (layer.VpKmS + layer.VpBase) / 2;
                row[vsColumns[i]] = weight * (byLayer[i].ByVs * (layer.VsOrDefault + layer.VsBase) / 2 + throughVp);
            }

            if (thicknessColumns[i] >= 0)
            {
                row[thicknessColumns[i]] = weight * byLayer[i].ByThickness * layer.ThicknessKm;
            }
        }

        return row;
    }

    /// <summary>The diagonal of the resolution matrix, which is one less the posterior covariance over the prior's.</summary>
    public double Resolution(int layer, double[][] covariance) =>
        vsColumns[layer] is >= 0 and var j ? Math.Clamp(1 - Prior.Sum(row => row[j] * Numerics.Vectors.Dot(row, covariance[j])), 0, 1) : 0;
}
