using System.Numerics;
using System.Runtime.CompilerServices;

namespace Moho.Synthetics.Wavenumber;

/// <summary>The response of flat layers to an explosion, by frequency and wavenumber. It holds scratch space, so each thread needs its own.</summary>
internal abstract class Kernel
{
    // A wave that has decayed by exp(-8) on its way down brings nothing back.
    private const double DeepestDecay = 8;
    private readonly Dictionary<Material, PlaneWaves> media = new(ReferenceEqualityComparer.Instance);

    /// <summary>The medium at the source.</summary>
    public abstract PlaneWaves Source { get; }

    public void SetFrequency(Complex omega, double referenceHz)
    {
        var dispersion = Material.Dispersion(omega, referenceHz);
        foreach (var waves in media.Values)
        {
            waves.SetFrequency(omega, dispersion);
        }
    }

    /// <summary>The response to the P potential exp(-a|z - zs|) / a, for rising wavenumbers.</summary>
    public abstract void Evaluate(Vector<double> k, out Response response);

    /// <summary>Sets the wavenumbers from the top down, and returns the deepest slab that waves from a given slab reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static int Prepare(Stratum[] strata, Vector<double> k, int from)
    {
        var decay = 0.0;
        for (var i = 0; ; i++)
        {
            var waves = strata[i].Waves;
            if (i == 0 || waves != strata[i - 1].Waves)
            {
                waves.SetWavenumbers(k);
            }

            decay += i >= from ? Math.Min(waves.VerticalS.Re[0], waves.VerticalP.Re[0]) * strata[i].ThicknessKm : 0;
            if (decay > DeepestDecay || i == strata.Length - 1)
            {
                return i;
            }
        }
    }

    /// <summary>Walks up from the deepest slab to the top of another, placing the receiver at the top of its slab if that is passed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Ascend(Sweep sweep, Stratum[] strata, int deepest, int top, int receiver)
    {
        sweep.StartInHalfSpace(strata[deepest].Waves);
        for (var i = deepest; i >= top; i--)
        {
            sweep.Pass(strata[i].Waves, i == deepest ? 0 : strata[i].ThicknessKm);
            if (i == receiver)
            {
                sweep.PlaceReceiver();
            }
        }
    }

    /// <summary>Walks down from the free surface to the top of a slab, placing the receiver likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Descend(Sweep sweep, Stratum[] strata, int end, int receiver)
    {
        sweep.StartAtFreeSurface(strata[0].Waves);
        for (var i = 0; i < end; i++)
        {
            sweep.Pass(strata[i].Waves, strata[i].ThicknessKm);
            if (i + 1 == receiver)
            {
                sweep.PlaceReceiver();
            }
        }
    }

    protected Stratum[] StrataOf(List<UniformSlab> slabs)
    {
        var strata = new Stratum[slabs.Count];
        for (var i = 0; i < strata.Length; i++)
        {
            var material = slabs[i].Material;
            strata[i] = new(media.TryGetValue(material, out var waves) ? waves : media[material] = new(material), slabs[i].ThicknessKm);
        }

        return strata;
    }

    protected readonly struct Stratum(PlaneWaves waves, double thicknessKm)
    {
        public readonly PlaneWaves Waves = waves;
        public readonly double ThicknessKm = thicknessKm;
    }
}
