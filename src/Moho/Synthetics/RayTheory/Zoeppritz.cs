using System.Numerics;
using Moho.Synthetics.Wavenumber;

namespace Moho.Synthetics.RayTheory;

/// <summary>
/// A plane wave at a boundary between solids, fluids or vacuum, by the equations of the reflectivity kernel. The second axis points
/// into the far side. A P wave moves along its ray, and an S wave a right angle from it, turned from the first axis towards the second.
/// </summary>
internal sealed class Zoeppritz
{
    // A trace of damping picks the waves that decay away from the boundary.
    private static readonly Complex Omega = new(1, -1e-12);
    private readonly Sweep sweep = new();
    private readonly Material near;
    private readonly Material? far;
    private readonly double slowness;

    /// <param name="far">Null for vacuum.</param>
    /// <param name="slowness">Along the boundary, with its sign.</param>
    public Zoeppritz(Material near, Material? far, double slowness)
    {
        (this.near, this.far, this.slowness) = (near, far, slowness);

        // A sensor on the sea bed moves with the rock.
        var sitsOnFarSide = near.IsFluid && far is { IsFluid: false };
        if (far is null)
        {
            sweep.StartAtFreeSurface(Waves(near));
        }
        else
        {
            sweep.StartInHalfSpace(Waves(far));
            if (sitsOnFarSide)
            {
                sweep.PlaceReceiver();
            }

            sweep.Pass(Waves(near), 0);
        }

        if (!sitsOnFarSide)
        {
            sweep.PlaceReceiver();
        }
    }

    /// <summary>Normalised so that its square is the share of the energy flux.</summary>
    public Complex Reflection(bool arrivesAsS, bool leavesAsS) => Coefficient(sweep.Reflection, arrivesAsS, near, leavesAsS) * (leavesAsS ? -1 : 1);

    public Complex Transmission(bool arrivesAsS, bool leavesAsS) => 2 * Coefficient(sweep.HalfTransmission, arrivesAsS, far!, leavesAsS);

    /// <summary>The boundary's own motion for an arriving displacement of one, and the pressure for a velocity of one in g/cm³ × km/s.</summary>
    public (Complex Along, Complex Across, Complex Pressure) Motion(bool arrivesAsS)
    {
        var potential = ComplexLanes.Of(near.VelocityOf(arrivesAsS) / Phase(arrivesAsS));
        sweep.Record(arrivesAsS ? default : potential, arrivesAsS ? potential : default, isAbove: true, out var response);
        return (Complex.ImaginaryOne * response.Radial.First, response.Up.First, response.Pressure.First / Complex.ImaginaryOne);
    }

    // Displacement is the potential times this, over the velocity.
    private static Complex Phase(bool isS) => isS ? 1 : -Complex.ImaginaryOne;

    private Complex Coefficient(in MatrixLanes potentials, bool arrivesAsS, Material into, bool leavesAsS)
    {
        var ratio = (leavesAsS ? arrivesAsS ? potentials.D : potentials.C : arrivesAsS ? potentials.B : potentials.A).First;
        return ratio * Phase(leavesAsS) / Phase(arrivesAsS) * Math.Sqrt(Flux(into, leavesAsS) / Math.Max(Flux(near, arrivesAsS), 1e-12));
    }

    private double Flux(Material material, bool isS) =>
        isS && material.IsFluid ? 0 : material.DensityGCm3 * Math.Sqrt(Math.Max(0, Math.Pow(material.VelocityOf(isS), -2) - slowness * slowness));

    private PlaneWaves Waves(Material material)
    {
        var waves = new PlaneWaves(material);
        waves.SetFrequency(Omega, 0);
        waves.SetWavenumbers(new(slowness));
        return waves;
    }
}
