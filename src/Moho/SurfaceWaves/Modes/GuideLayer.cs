using Moho.Models;

namespace Moho.SurfaceWaves.Modes;

/// <summary>A uniform layer, with the combinations of its properties that the secular functions use.</summary>
internal readonly struct GuideLayer<T>(T thicknessKm, T vpKmS, T vsKmS, T density)
    where T : struct, IScalar<T>
{
    public readonly T ThicknessKm = thicknessKm;
    public readonly T PSlownessSquared = (vpKmS * vpKmS).Inverse();
    public readonly T SSlownessSquared = vsKmS.Value == 0 ? 0 : (vsKmS * vsKmS).Inverse();
    public readonly T Rigidity = density * vsKmS * vsKmS;
    public readonly T Density = density;
    public readonly T InverseDensity = density.Inverse();

    public bool IsFluid => Rigidity.Value == 0;
}

/// <summary>A uniform piece of a model's layer: all of it, or one step of its gradient.</summary>
internal readonly record struct Slice(int Layer, double ThicknessKm, double VpKmS, double VsKmS, double DensityGCm3)
{
    private const double FinestStep = 0.002;
    private const int MostGradientSteps = 2000;

    public bool IsFluid => VsKmS == 0;

    public static Slice[] Of(LayeredModel1D model)
    {
        var step = Math.Max(FinestStep, model.Layers.Sum(LogVelocityChange) / MostGradientSteps);
        var slices = new List<Slice>();
        foreach (var (index, layer) in model.Layers.Index())
        {
            var count = Math.Max(1, (int)Math.Ceiling(LogVelocityChange(layer) / step));
            for (var i = 0; i < count; i++)
            {
                var middle = (i + 0.5) / count;
                var vs = layer.IsFluid ? 0 : double.Lerp(layer.VsOrDefault, layer.VsBase, middle);
                slices.Add(new(index, layer.ThicknessKm / count, double.Lerp(layer.VpKmS, layer.VpBase, middle), vs, layer.DensityOrDefault));
            }
        }

        return [.. slices];
    }

    public GuideLayer<T> ToLayer<T>()
        where T : struct, IScalar<T> => new(ThicknessKm, VpKmS, VsKmS, DensityGCm3);

    private static double LogVelocityChange(Layer1D layer)
    {
        var ofS = layer.IsFluid ? 0 : Math.Abs(Math.Log(Math.Max(layer.VsBase, 1e-6) / layer.VsOrDefault));
        return Math.Max(Math.Abs(Math.Log(layer.VpBase / layer.VpKmS)), ofS);
    }
}
