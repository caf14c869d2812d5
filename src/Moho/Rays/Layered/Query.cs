using System.Runtime.CompilerServices;

namespace Moho.Rays.Layered;

/// <summary>A ray that lands at a receiver, or the nearer of the two that flank it across a narrow shadow.</summary>
/// <param name="timeS">Carried along the target to the receiver's x.</param>
internal sealed class Hit(double timeS, RayBundle family, RayGroup group, in Landing ray, bool isBridged)
{
    public double TimeS => timeS;

    public RayBundle Family => family;

    public RayGroup Group => group;

    public bool IsBridged => isBridged;

    public double Parameter { get; } = ray.Parameter;

    public double VelocityIntegral { get; } = ray.End.VelocityIntegral;

    public float Slope { get; } = (float)ray.Slope;

    public bool IsRising { get; } = ray.End.Dz < 0;

    public bool IsS { get; } = ray.End.IsS;

    public bool MetCorner { get; } = ray.End.MetCorner;

    public RayPath2D? Path { get; set; }
}

/// <summary>One phase wanted at one receiver, and the best that has been found for it.</summary>
internal sealed class Query(Placement receiver, PhaseDefinition phase, double toleranceKm, bool keepsBranches)
{
    public Placement Receiver => receiver;

    public PhaseDefinition Phase => phase;

    public double X { get; } = receiver.XKm;

    /// <summary>A ray that lands this close has reached the receiver.</summary>
    public double ToleranceKm { get; } = toleranceKm;

    /// <summary>Every distinct ray, if they are wanted.</summary>
    public List<Hit>? Branches { get; } = keepsBranches ? [] : null;

    public Hit? Ray { get; private set; }

    public Hit? Bridge { get; private set; }

    /// <summary>The hit that gives the time. A bridge must win clearly, or rounding would turn true rays into diffractions.</summary>
    public Hit? Best => Ray is { } ray && !(phase.LeastTime && Bridge?.TimeS < ray.TimeS * (1 - 1e-4)) ? ray : Bridge;

    /// <summary>Rays later than this are of no interest.</summary>
    public double DeadlineS { get; private set; } = double.PositiveInfinity;

    /// <summary>The groups that a ray or a bridge is known to bring here.</summary>
    public List<RayGroup>? Reached { get; } = phase.LeastTime ? [] : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(double timeS, RayBundle family, RayGroup group, in Landing ray, bool isBridged)
    {
        Note(group);
        if (isBridged)
        {
            Bridge = Bridge?.TimeS <= timeS ? Bridge : new(timeS, family, group, ray, true);
            return;
        }

        if (Branches is not null && IsNew(timeS, family, ray.Slope))
        {
            Branches.Add(new(timeS, family, group, ray, false));
        }

        // The rays on either side of a receiver give it nearly the same time, and one is enough.
        if (!(Ray?.TimeS * (1 - 1e-7) <= timeS))
        {
            Ray = new(timeS, family, group, ray, false);
            DeadlineS = Branches is null ? timeS : DeadlineS;
        }
    }

    public void Note(RayGroup group)
    {
        if (Reached is not null && !Reached.Contains(group))
        {
            Reached.Add(group);
        }
    }

    private bool IsNew(double timeS, RayBundle family, double slope) =>
        !Branches!.Exists(other => other.Family == family && Math.Abs(other.TimeS - timeS) < 1e-5 * timeS && Math.Abs(other.Slope - slope) < 2e-3 * Math.Abs(slope) + 1e-3);
}
