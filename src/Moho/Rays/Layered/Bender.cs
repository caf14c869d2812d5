using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Moho.Rays.Layered;

/// <summary>
/// Finds the quickest path along a route, whether or not it obeys Snell's law: it may wrap round corners and creep along boundaries.
/// The path is relaxed by a step that is halved when nothing more is gained. Needing no derivatives, this is not thrown by corners.
/// Keep one for each source.
/// </summary>
internal sealed class Bender(Mesh mesh)
{
    private const int Levels = 9;
    private readonly List<Solved> solved = [];
    private readonly Relaxation relaxation = new(mesh);
    private List<Knot> knots = [];
    private List<Knot> spare = [];
    private Route route = null!;

    /// <summary>Null if the path is clearly later than the deadline.</summary>
    /// <param name="keepsPoints">False gives a path that holds only its last point.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (RayPath2D Path, double VelocityIntegral)? Bend(Route along, double deadlineS, bool keepsPoints)
    {
        route = along;
        var last = solved.Find(known => ReferenceEquals(known.Route.Group, along.Group));
        var firstLevel = Start(last);
        var span = 0.0;
        for (var i = 1; i < knots.Count; i++)
        {
            span += Distance(knots[i - 1], knots[i]);
        }

        for (var level = firstLevel; level < Levels && span > 0; level++)
        {
            var step = span / 24 / (1 << level);
            var (time, gain) = (0.0, 1.0);
            for (var pass = 0; pass < 6 && gain > 4e-6 * time; pass++)
            {
                if (level < 5 || (pass == 0 && (level == 5 || level == firstLevel)))
                {
                    Respace(Math.Max(4 * step, span / 48), level < 3 ? 0.3 : 0.08);
                }

                if (pass == 0 || level < 5)
                {
                    Snag(step / 4);
                }

                (time, gain) = relaxation.Relax(route, CollectionsMarshal.AsSpan(knots), step);
            }

            if (level >= 2 && time > deadlineS * (1 + 0.1 / (1 << level) / (level - 1)))
            {
                return null;
            }
        }

        var result = Finish(keepsPoints);
        if (last is null)
        {
            solved.Add(last = new(route));
        }

        (last.Route, last.ColdKm, last.Knots, knots) = (route, firstLevel > 0 ? last.ColdKm : route.Receiver.XKm, knots, last.Knots);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Distance(in Knot a, in Knot b) => Math.Sqrt((b.X - a.X) * (b.X - a.X) + (b.Z - a.Z) * (b.Z - a.Z));

    /// <summary>Gives the level to start at, which is finer if the path to a neighbour can be reused. Now and then it is not, lest its branch be no longer the quickest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Start(Solved? near)
    {
        knots.Clear();
        var (x0, distance) = (route.Receiver.XKm, Math.Abs(route.Receiver.XKm - route.Source.XKm));
        if (near is not null && near.Route.Legs.Count == route.Legs.Count
            && Math.Abs(near.Route.Receiver.XKm - x0) < distance / 25 && Math.Abs(near.ColdKm - x0) < distance / 12)
        {
            // The far half of the path goes with the receiver.
            foreach (var knot in near.Knots)
            {
                var x = knot.X + (x0 - near.Route.Receiver.XKm) * Math.Clamp(2 * Math.Abs(knot.X - route.Source.XKm) / distance - 0.6, 0, 1);
                (x, var z) = knot.EndsLeg ? route.EndAt(route.Legs[knot.Leg], x) : (x, knots.Count == 0 ? knot.Z : route.Legs[knot.Leg].Confine(mesh, x, knot.Z));
                knots.Add(knot with { X = x, Z = z });
            }

            return (int)Math.Min(7, 0.5 + Math.Log2(distance / 2 / Math.Abs(near.Route.Receiver.XKm - x0)));
        }

        knots.Add(new(route.Source.XKm, route.Source.DepthKm, 0, false));
        for (var i = 0; i < route.Legs.Count; i++)
        {
            var (x, z) = route.EndAt(route.Legs[i], route.Legs[i].EndKm);
            knots.Add(new(x, z, i, true));
        }

        return 0;
    }

    /// <summary>Spreads points evenly along each leg, closely enough for straight pieces to follow a curving ray.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Respace(double spacingKm, double turnRad)
    {
        spare.Clear();
        spare.Add(knots[0]);
        for (int first = 0, last = 1; last < knots.Count; first = last++)
        {
            var length = Distance(knots[first], knots[last]);
            for (; !knots[last].EndsLeg; last++)
            {
                length += Distance(knots[last], knots[last + 1]);
            }

            var (leg, middle) = (route.Legs[knots[last].Leg], knots[(first + last) / 2]);
            ref readonly var cell = ref mesh.Layers[leg.Layer].At(middle.X);
            var (v, gx, gz) = cell.Field(middle.X, middle.Z);
            var bends = cell.IsAbsent ? 0 : length * Math.Sqrt(gx * gx + gz * gz) / (v * turnRad);
            var parts = (int)Math.Ceiling(Math.Max(length / spacingKm, Math.Min(bends, 4 + 8 * length / spacingKm)));
            var (at, passed) = (first, 0.0);
            for (var part = 1; part < parts; part++)
            {
                var piece = Distance(knots[at], knots[at + 1]);
                for (; passed + piece < length * part / parts && at + 1 < last; piece = Distance(knots[at], knots[at + 1]))
                {
                    passed += piece;
                    at++;
                }

                var f = piece > 0 ? (length * part / parts - passed) / piece : 0;
                var x = double.Lerp(knots[at].X, knots[at + 1].X, f);
                spare.Add(new(x, leg.Confine(mesh, x, double.Lerp(knots[at].Z, knots[at + 1].Z, f)), knots[last].Leg, false));
            }

            spare.Add(knots[last]);
        }

        (knots, spare) = (spare, knots);
    }

    /// <summary>Adds a point at the worst corner that each piece cuts by more than a depth, so that the path wraps round it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Snag(double depthKm)
    {
        for (var i = knots.Count - 1; i > 0; i--)
        {
            var (a, b, leg) = (knots[i - 1], knots[i], route.Legs[knots[i].Leg]);
            var (layer, worst, corner) = (mesh.Layers[leg.Layer], depthKm, b);
            for (var cell = layer.IndexAt(Math.Min(a.X, b.X)) + 1; cell < layer.Cells.Length && layer.Cells[cell].LeftKm is var x && x < Math.Max(a.X, b.X); cell++)
            {
                var straight = a.Z + (b.Z - a.Z) * (x - a.X) / (b.X - a.X);
                var z = leg.Confine(layer.Cells[cell], x, straight);
                (worst, corner) = Math.Abs(z - straight) > worst ? (Math.Abs(z - straight), new(x, z, b.Leg, false)) : (worst, corner);
            }

            if (worst > depthKm)
            {
                knots.Insert(i, corner);
            }
        }
    }

    /// <summary>Times the path afresh, broken at every cut and kept inside its layers, so that no corner is cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (RayPath2D Path, double VelocityIntegral) Finish(bool keepsPoints)
    {
        var (recorder, integral) = (new PathRecorder(), 0.0);
        recorder.Points.Add(new(knots[0].X, knots[0].Z, 0, route.Legs[0].Layer, route.Legs[0].IsS));
        void Reach(Leg leg, double x, double z)
        {
            var from = recorder.Points[^1];
            double length = Distance(new(from.XKm, from.DepthKm, 0, false), new(x, z, 0, false)), middle = leg.Slowness(mesh, (from.XKm + x) / 2, (from.DepthKm + z) / 2);
            integral += length / middle;
            recorder.Points.RemoveRange(0, keepsPoints ? 0 : 1);
            recorder.Points.Add(new(x, z, from.TimeS + length * (leg.Slowness(mesh, from.XKm, from.DepthKm) + 4 * middle + leg.Slowness(mesh, x, z)) / 6, leg.Layer, leg.IsS));
        }

        for (var i = 1; i < knots.Count; i++)
        {
            var (a, b, leg) = (knots[i - 1], knots[i], route.Legs[knots[i].Leg]);
            var layer = mesh.Layers[leg.Layer];
            for (int cell = layer.IndexAt(a.X), end = layer.IndexAt(b.X); cell != end; cell += Math.Sign(end - cell))
            {
                var x = layer.Cells[end > cell ? cell + 1 : cell].LeftKm;
                Reach(leg, x, leg.Confine(mesh, x, double.Lerp(a.Z, b.Z, (x - a.X) / (b.X - a.X))));
            }

            Reach(leg, b.X, b.Z);
            if (b.EndsLeg && leg.EndsOn == Leg.Reflector)
            {
                recorder.Events.Add(new(RayEventKind.FloatingReflection, recorder.Points.Count - 1, leg.Layer, route.Group.Index, leg.IsS, route.Legs[b.Leg + 1].IsS, double.NaN));
            }
        }

        var path = recorder.ToPath(Math.Atan2(knots[1].X - knots[0].X, knots[1].Z - knots[0].Z), Math.Atan2(knots[^1].X - knots[^2].X, knots[^2].Z - knots[^1].Z));
        return (path, integral);
    }

    /// <summary>The last path found for a group, and the x of the receiver at which its search last started afresh.</summary>
    private sealed class Solved(Route route)
    {
        public Route Route { get; set; } = route;

        public List<Knot> Knots { get; set; } = [];

        public double ColdKm { get; set; }
    }
}
