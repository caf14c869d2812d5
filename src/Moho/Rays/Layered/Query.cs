namespace Moho.Rays.Layered;

/// <summary>A ray that lands at a receiver, or the nearer of the two that flank it across a narrow shadow.</summary>
/// <param name="TimeS">Carried along the target to the receiver's x.</param>
internal sealed record Hit(double TimeS, RayBundle Family, RayGroup Group, Landing Ray, bool IsBridged);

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

    /// <summary>Rays later than this are of no interest.</summary>
    public double DeadlineS { get; private set; } = double.PositiveInfinity;

    /// <summary>The groups that a ray or a bridge is known to bring here.</summary>
    public List<RayGroup>? Reached { get; } = phase.LeastTime ? [] : null;

    public void Offer(double timeS, RayBundle family, RayGroup group, in Landing ray, bool isBridged)
    {
        Note(group);
        if (isBridged)
        {
            Bridge = Bridge?.TimeS <= timeS ? Bridge : new(timeS, family, group, ray, true);
            return;
        }

        var slope = ray.Slope;
        if (Branches?.Exists(other => other.Family == family && Math.Abs(other.TimeS - timeS) < 1e-5 * timeS && Math.Abs(other.Ray.Slope - slope) < 2e-3 * Math.Abs(slope) + 1e-3) == false)
        {
            Branches.Add(new(timeS, family, group, ray, false));
        }

        if (!(Ray?.TimeS <= timeS))
        {
            Ray = new(timeS, family, group, ray, false);
            DeadlineS = Branches is null ? timeS : DeadlineS;
        }
    }

    public void Note(RayGroup group)
    {
        if (Reached?.Exists(known => known.Kind == group.Kind && known.Index == group.Index) == false)
        {
            Reached.Add(group);
        }
    }
}
