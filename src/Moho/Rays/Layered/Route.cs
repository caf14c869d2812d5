using Moho.Numerics;

namespace Moho.Rays.Layered;

/// <summary>The legs that a ray group takes between two points, with the places where it would cross if the layers were flat.</summary>
internal sealed class Route
{
    private readonly Mesh mesh;
    private readonly RayGroup group;

    private Route(Mesh mesh, RayGroup group, Placement source, Placement receiver)
    {
        (this.mesh, this.group, Source, Receiver) = (mesh, group, source, receiver);
        Legs = [new(source.Layer)];
    }

    public List<Leg> Legs { get; }

    public Placement Source { get; }

    public Placement Receiver { get; }

    /// <summary>True for a refraction at under half its critical distance, which other paths are sure to beat.</summary>
    public bool IsFarTooNear { get; private set; }

    public RayGroup Group => group;

    /// <summary>Null if no such path can join the points.</summary>
    public static Route? Of(Mesh mesh, RayGroup group, Placement source, Placement receiver)
    {
        var route = new Route(mesh, group, source, receiver);
        if (!route.Plan())
        {
            return null;
        }

        route.Guess();
        return route.AssignWaves() ? route : null;
    }

    /// <summary>The point of what a leg ends on that is nearest in x.</summary>
    public (double X, double Z) EndAt(Leg leg, double xKm)
    {
        if (leg.EndsOn == Leg.Reflector)
        {
            var line = mesh.Model.FloatingReflectors[group.Index];
            var x = Math.Clamp(xKm, line.Nodes[0].XKm, line.Nodes[^1].XKm);
            return (x, line.At(x));
        }

        return leg.EndsOn == Leg.Receiver ? (Receiver.XKm, Receiver.DepthKm) : (xKm, mesh.BoundaryAt(leg.EndsOn, xKm));
    }

    private bool Plan()
    {
        var deepest = group.Kind == PathKind.Head ? group.Index + 1 : group.Index;
        if (group.Kind == PathKind.Floating)
        {
            var (x, z) = EndAt(new(0) { EndsOn = Leg.Reflector }, (Source.XKm + Receiver.XKm) / 2);
            deepest = mesh.Model.LayerAt(x, z);
        }

        var lowestEnd = group.Kind == PathKind.Head ? group.Index : deepest;
        if (Source.Layer > lowestEnd || (group.Bounces.Count == 0 && Receiver.Layer > lowestEnd) || mesh.Layers[deepest].FastestKmS == 0)
        {
            return false;
        }

        Dive(deepest);
        for (var i = 0; i < group.Bounces.Count; i++)
        {
            var layer = Math.Abs(group.Bounces[i]) - 1;
            Travel(layer);
            End(group.Bounces[i] > 0 ? layer + 1 : layer, layer);
            if (group.Bounces[i] < 0 && (i + 1 < group.Bounces.Count ? group.Bounces[i + 1] < 0 : Receiver.Layer <= layer && Receiver.DepthKm <= mesh.BoundaryAt(layer, Receiver.XKm) + 1e-4 * mesh.LengthKm))
            {
                // Nothing reflects the ray back up, so it must turn again.
                Travel(Math.Max(layer, deepest));
                Legs[^1].IsLong = true;
            }
        }

        Travel(Receiver.Layer);
        return true;
    }

    private void Dive(int deepest)
    {
        Travel(deepest);
        Legs[^1].IsLong = group.Kind is PathKind.Turning or PathKind.Head;
        Legs[^1].Clings = group.Kind == PathKind.Head;
        if (!Legs[^1].IsLong)
        {
            End(group.Kind == PathKind.Floating ? Leg.Reflector : deepest + 1, deepest);
        }
    }

    private void Travel(int layer)
    {
        for (var at = Legs[^1].Layer; at != layer; at = Legs[^1].Layer)
        {
            End(layer > at ? at + 1 : at, layer > at ? at + 1 : at - 1);
        }
    }

    private void End(int on, int nextLayer)
    {
        Legs[^1].EndsOn = on;
        Legs.Add(new(nextLayer));
    }

    private void Guess()
    {
        var distance = Math.Abs(Receiver.XKm - Source.XKm);
        var (drops, velocities, fastest) = (new double[Legs.Count], new double[Legs.Count], 0.0);
        for (var i = 0; i < Legs.Count; i++)
        {
            var x = Legs[i].IsLong ? (Source.XKm + Receiver.XKm) / 2 : 2 * i < Legs.Count ? Source.XKm : Receiver.XKm;
            double from = i == 0 ? Source.DepthKm : EndAt(Legs[i - 1], x).Z, to = EndAt(Legs[i], x).Z;
            drops[i] = Legs[i].IsLong ? 0 : Math.Abs(to - from);
            velocities[i] = mesh.Layers[Legs[i].Layer].At(x).Velocity(x, (from + to) / 2);
            fastest = Math.Max(fastest, drops[i] > 0 ? velocities[i] : 0);
        }

        double Advance(int i, double slowness) => Math.Min(velocities[i] * slowness, 0.995) is var sin ? drops[i] * sin / Math.Sqrt(1 - sin * sin) : 0;
        double Total(double slowness)
        {
            var sum = 0.0;
            for (var i = 0; i < drops.Length; i++)
            {
                sum += Advance(i, slowness);
            }

            return sum;
        }

        var longLegs = Legs.Count(leg => leg.IsLong);
        var p = longLegs > 0 ? 0.98 / velocities[Legs.FindIndex(leg => leg.IsLong)] : 1 / (fastest > 0 ? fastest : 1);
        IsFarTooNear = longLegs > 0 && Total(0.9 * p) > 2 * distance;
        p = Total(p) > distance && distance > 0 ? Roots.Bracketed(slowness => Total(slowness) - distance, 0, p, 1e-4 * p) : p;
        var total = Total(p);
        var (scale, spare) = longLegs > 0 && total < distance ? (1.0, (distance - total) / longLegs) : (distance / Math.Max(total, 1e-300), 0.0);
        var place = Source.XKm;
        for (var i = 0; i < Legs.Count; i++)
        {
            Legs[i].EndKm = place += Math.Sign(Receiver.XKm - Source.XKm) * (Legs[i].IsLong ? spare : scale * Advance(i, p));
        }
    }

    private bool AssignWaves()
    {
        var (isS, meetings) = (group.Conversions.Contains(0), 0);
        foreach (var leg in Legs)
        {
            var isPresent = !mesh.Layers[leg.Layer].At(leg.EndKm).IsAbsent;
            leg.IsS = isS && mesh.Layers[leg.Layer].ShearRatio > 0;
            if (isPresent && isS != leg.IsS)
            {
                return false;
            }

            isS ^= isPresent && group.Conversions.Contains(++meetings);
        }

        return true;
    }
}
