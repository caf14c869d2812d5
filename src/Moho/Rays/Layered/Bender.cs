using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Moho.Rays.Layered;

/// <summary>
/// Finds the quickest path along a route, whether or not it obeys Snell's law: it may wrap round corners and creep along boundaries.
/// Each point is offered a step either way, dynamic programming picks the best choice for all points at once, and the step is halved
/// when nothing more is gained. Needing no derivatives, this is not thrown by corners. Keep one for each thread.
/// </summary>
internal sealed class Bender(Mesh mesh)
{
    private const int Choices = 3;
    private const int Levels = 9;
    private List<Knot> knots = [];
    private List<Knot> spare = [];
    private Option[] options = [];
    private Route route = null!;

    /// <summary>Null if the path is clearly later than the deadline.</summary>
    public (RayPath2D Path, double VelocityIntegral)? Bend(Route along, double deadlineS)
    {
        route = along;
        Start();
        var span = 0.0;
        for (var i = 1; i < knots.Count; i++)
        {
            span += Distance(knots[i - 1], knots[i]);
        }

        for (var level = 0; level < Levels && span > 0; level++)
        {
            var step = span / 24 / (1 << level);
            var (time, gain) = (0.0, 1.0);
            for (var pass = 0; pass < 6 && gain > 2e-6 * time; pass++)
            {
                if (pass == 0 || level < 5)
                {
                    Respace(Math.Max(4 * step, span / 48), level < 3 ? 0.3 : 0.08);
                }

                (time, gain) = Relax(step);
            }

            if (level >= 2 && time > deadlineS * (1 + 0.12 / (1 << level)))
            {
                return null;
            }
        }

        return Finish();
    }

    private static double Distance(in Knot a, in Knot b) => Math.Sqrt((b.X - a.X) * (b.X - a.X) + (b.Z - a.Z) * (b.Z - a.Z));

    private void Start()
    {
        knots.Clear();
        knots.Add(new(route.Source.XKm, route.Source.DepthKm, 0, false));
        for (var i = 0; i < route.Legs.Count; i++)
        {
            var (x, z) = route.EndAt(route.Legs[i], route.Legs[i].EndKm);
            knots.Add(new(x, z, i, true));
        }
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
                spare.Add(new(x, Confine(leg, x, double.Lerp(knots[at].Z, knots[at + 1].Z, f)), knots[last].Leg, false));
            }

            spare.Add(knots[last]);
        }

        (knots, spare) = (spare, knots);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Confine(Leg leg, double xKm, double depthKm)
    {
        ref readonly var cell = ref mesh.Layers[leg.Layer].At(xKm);
        return leg.Clings ? cell.TopAt(xKm) : double.MaxNative(cell.TopAt(xKm), double.MinNative(depthKm, cell.BottomAt(xKm)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slowness(Leg leg, double xKm, double depthKm)
    {
        var layer = mesh.Layers[leg.Layer];
        ref readonly var cell = ref layer.At(xKm);
        var slowness = 1 / (cell.Velocity(xKm, depthKm) * layer.Ratio(leg.IsS));
        return cell.IsAbsent ? Math.Max(slowness, SlownessBeside(leg, xKm, depthKm)) : slowness;
    }

    // A layer that is pinched out must not serve as a fast lane.
    private double SlownessBeside(Leg leg, double xKm, double depthKm)
    {
        var layer = mesh.Present(leg.Layer, -1, xKm) is >= 0 and var above ? above : mesh.Present(leg.Layer, 1, xKm);
        return layer < 0 ? 0 : mesh.Slowness(layer, leg.IsS, xKm, depthKm);
    }

    /// <summary>One pass of dynamic programming. Gives the new time, and how much was gained.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double TimeS, double GainS) Relax(double stepKm)
    {
        var path = CollectionsMarshal.AsSpan(knots);
        options = options.Length < Choices * path.Length ? new Option[2 * Choices * path.Length] : options;
        var before = 0.0;
        for (var i = 0; i < path.Length; i++)
        {
            Offer(path, i, stepKm);
            for (var choice = 0; choice < Choices && i > 0; choice++)
            {
                ref var to = ref options[Choices * i + choice];
                to.TimeS = double.PositiveInfinity;
                for (var from = Choices * (i - 1); from < Choices * i; from++)
                {
                    ref var origin = ref options[from];
                    var piece = Math.Sqrt((to.X - origin.X) * (to.X - origin.X) + (to.Z - origin.Z) * (to.Z - origin.Z)) * (origin.Leaving + to.Arriving) / 2;
                    before += choice == 0 && from == Choices * (i - 1) ? piece : 0;
                    if (origin.TimeS + piece < to.TimeS)
                    {
                        (to.TimeS, to.From) = (origin.TimeS + piece, from);
                    }
                }
            }
        }

        var last = Choices * (path.Length - 1);
        for (int i = path.Length - 1, chosen = last; i > 0; i--, chosen = options[chosen].From)
        {
            path[i] = path[i] with { X = options[chosen].X, Z = options[chosen].Z };
        }

        return (options[last].TimeS, before - options[last].TimeS);
    }

    /// <summary>The end of a leg slides along its boundary, and any other point moves across the path. The first choice is to stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(Span<Knot> path, int i, double stepKm)
    {
        var (knot, leg) = (path[i], route.Legs[path[i].Leg]);
        var isFixed = i == 0 || i == path.Length - 1;
        var scale = isFixed || knot.EndsLeg ? 0 : stepKm / 3 / (Distance(path[i - 1], path[i + 1]) + 1e-300);
        var (stepX, stepZ) = scale == 0 ? (stepKm, 0) : ((path[i - 1].Z - path[i + 1].Z) * scale, (path[i + 1].X - path[i - 1].X) * scale);
        for (var choice = 0; choice < Choices; choice++)
        {
            var sign = isFixed ? 0 : choice == 2 ? -1 : choice;
            var x = knot.X + sign * stepX;
            (x, var z) = isFixed ? (x, knot.Z) : knot.EndsLeg ? route.EndAt(leg, x) : (x, Confine(leg, x, knot.Z + sign * stepZ));
            var arriving = Slowness(leg, x, z);
            options[Choices * i + choice] = new() { X = x, Z = z, Arriving = arriving, Leaving = knot.EndsLeg && !isFixed ? Slowness(route.Legs[knot.Leg + 1], x, z) : arriving };
        }
    }

    /// <summary>Times the path afresh, broken at every cut and kept inside its layers, so that no corner is cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (RayPath2D Path, double VelocityIntegral) Finish()
    {
        var (recorder, integral) = (new PathRecorder(), 0.0);
        recorder.Points.Add(new(knots[0].X, knots[0].Z, 0, route.Legs[0].Layer, route.Legs[0].IsS));
        void Reach(Leg leg, double x, double z)
        {
            var from = recorder.Points[^1];
            double length = Distance(new(from.XKm, from.DepthKm, 0, false), new(x, z, 0, false)), middle = Slowness(leg, (from.XKm + x) / 2, (from.DepthKm + z) / 2);
            integral += length / middle;
            recorder.Points.Add(new(x, z, from.TimeS + length * (Slowness(leg, from.XKm, from.DepthKm) + 4 * middle + Slowness(leg, x, z)) / 6, leg.Layer, leg.IsS));
        }

        for (var i = 1; i < knots.Count; i++)
        {
            var (a, b, leg) = (knots[i - 1], knots[i], route.Legs[knots[i].Leg]);
            var layer = mesh.Layers[leg.Layer];
            for (int cell = layer.IndexAt(a.X), end = layer.IndexAt(b.X); cell != end; cell += Math.Sign(end - cell))
            {
                var x = layer.Cells[end > cell ? cell + 1 : cell].LeftKm;
                Reach(leg, x, Confine(leg, x, double.Lerp(a.Z, b.Z, (x - a.X) / (b.X - a.X))));
            }

            Reach(leg, b.X, b.Z);
            if (b.EndsLeg && leg.EndsOn == Leg.Reflector)
            {
                recorder.Events.Add(new(RayEventKind.FloatingReflection, recorder.Points.Count - 1, leg.Layer, route.ReflectorIndex, leg.IsS, route.Legs[b.Leg + 1].IsS, double.NaN));
            }
        }

        var path = recorder.ToPath(Math.Atan2(knots[1].X - knots[0].X, knots[1].Z - knots[0].Z), Math.Atan2(knots[^1].X - knots[^2].X, knots[^2].Z - knots[^1].Z));
        return (path, integral);
    }

    /// <summary>A point of the path, and the leg that arrives at it.</summary>
    private readonly record struct Knot(double X, double Z, int Leg, bool EndsLeg);

    /// <summary>A place that a point may take, with the slownesses on its two sides and the quickest way to it.</summary>
    private struct Option
    {
        public double X;
        public double Z;
        public double Arriving;
        public double Leaving;
        public double TimeS;
        public int From;
    }
}
