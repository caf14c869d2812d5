using Moho.Models;

namespace Moho.SurfaceWaves.Modes;

/// <summary>A model prepared for one kind of surface wave: its secular function, and the derivatives that follow from it at a root.</summary>
internal sealed class Waveguide
{
    private readonly Slice[] slices;
    private readonly GuideLayer<Real>[] slabs;
    private readonly GuideLayer<Dual>[] dualSlabs;

    public Waveguide(LayeredModel1D model, SurfaceWave wave)
    {
        if (model.Layers[^1].IsFluid)
        {
            throw new InputException("Surface waves need a solid half-space. Give the last layer a shear velocity above zero.");
        }

        (Model, Wave) = (model, wave);
        slices = Slice.Of(model);
        if (wave == SurfaceWave.Love)
        {
            slices = slices[(Array.FindLastIndex(slices, slice => slice.IsFluid) + 1)..];
        }

        slabs = Array.ConvertAll(slices, slice => slice.ToLayer<Real>());
        dualSlabs = Array.ConvertAll(slices, slice => slice.ToLayer<Dual>());
        var densest = slices.Max(slice => slice.DensityGCm3);
        foreach (var slice in slices)
        {
            LoadedKmS = Math.Min(LoadedKmS, slice.IsFluid ? slice.VpKmS : slice.VsKmS * Math.Sqrt(slice.DensityGCm3 / densest));
            SlowestKmS = Math.Min(SlowestKmS, slice.IsFluid ? slice.VpKmS : slice.VsKmS);
            FastestKmS = Math.Max(FastestKmS, slice.VpKmS);
        }

        if (SlowestKmS < 1e-3)
        {
            throw new InputException("A layer is slower than 1 m/s. Give a fluid a shear velocity of exactly 0, and check that velocities are in km/s.");
        }
    }

    public LayeredModel1D Model { get; }

    public SurfaceWave Wave { get; }

    /// <summary>The slowest body wave.</summary>
    public double SlowestKmS { get; } = double.PositiveInfinity;

    /// <summary>The shear velocity of a rock with the least rigidity and the greatest density. No wave in solids is under 0.68 of it.</summary>
    public double LoadedKmS { get; } = double.PositiveInfinity;

    /// <summary>The fastest body wave, which no group velocity can exceed.</summary>
    public double FastestKmS { get; }

    /// <summary>Just under the half-space's shear velocity, above which waves leak away.</summary>
    public double CutOffKmS => slices[^1].VsKmS * (1 - 1e-14);

    public int SliceCount => slices.Length;

    public Secular<Real> At(double omega, double phaseKmS, int countLimit = int.MaxValue) => Evaluate<Real>(slabs, omega, phaseKmS, countLimit);

    public double GroupVelocity(double omega, double phaseKmS)
    {
        var slopes = MotionSlopes(omega, phaseKmS).Stress.Slopes;
        return phaseKmS / (1 + omega * slopes[1] / (phaseKmS * slopes[0]));
    }

    /// <summary>For each layer of the model, the derivatives of a mode's phase velocity at fixed frequency.</summary>
    public LayerDerivatives[] PhaseDerivatives(double omega, double phaseKmS)
    {
        var byVelocity = MotionSlopes(omega, phaseKmS);
        var derivatives = new LayerDerivatives[Model.Layers.Count];
        var varied = (GuideLayer<Dual>[])dualSlabs.Clone();
        for (int first = 0, end = 0; first < slices.Length; first = end)
        {
            var layer = slices[first].Layer;
            for (; end < slices.Length && slices[end].Layer == layer; end++)
            {
                varied[end] = Varied(slices[end], Model.Layers[layer].ThicknessKm);
            }

            var byLayer = Evaluate<Dual>(varied, omega, phaseKmS, int.MaxValue);
            var slopes = byLayer.Stress.Slopes * (-Math.ScaleB(1, byLayer.Exponent - byVelocity.Exponent) / byVelocity.Stress.Slopes[0]);
            derivatives[layer] = new(slopes[0] + 0.0, slopes[1] + 0.0, slopes[2] + 0.0, slopes[3] + 0.0);
            Array.Copy(dualSlabs, first, varied, first, end - first);
        }

        return derivatives;
    }

    private static GuideLayer<Dual> Varied(Slice slice, double layerThicknessKm) => new(
        Dual.Variable(slice.ThicknessKm, 3, layerThicknessKm > 0 ? slice.ThicknessKm / layerThicknessKm : 0),
        Dual.Variable(slice.VpKmS, 1),
        Dual.Variable(slice.VsKmS, 0, slice.IsFluid ? 0 : 1),
        Dual.Variable(slice.DensityGCm3, 2));

    private Secular<Dual> MotionSlopes(double omega, double phaseKmS) =>
        Evaluate<Dual>(dualSlabs, Dual.Variable(omega, 1), Dual.Variable(phaseKmS, 0), int.MaxValue);

    private Secular<T> Evaluate<T>(ReadOnlySpan<GuideLayer<T>> layers, T omega, T velocity, int countLimit)
        where T : struct, IScalar<T> =>
        Wave == SurfaceWave.Love ? Secular.Love(layers, omega, velocity) : RayleighSecular<T>.Evaluate(layers, omega, velocity, countLimit);
}
