using System.Runtime.CompilerServices;

namespace Moho.Tomography.Forward;

/// <summary>
/// Bends a followed ray to its least time by Newton's method. Each point slides one way only (across the ray, or along the boundary
/// that it lies on), so the equations are tridiagonal. This removes what the grid's finite differences got wrong at sharp contrasts.
/// </summary>
internal sealed class RayBender
{
    private const int MostRounds = 24;

    // Bending ends when it promises less than this fraction of the time.
    private const double Negligible = 1e-5;

    private Bead[] beads = [];
    private Bead[] trialBeads = [];
    private GridRayPoint[] trialPoints = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bend(GridRay ray)
    {
        if (beads.Length < ray.Count)
        {
            (beads, trialBeads, trialPoints) = (new Bead[2 * ray.Count], new Bead[2 * ray.Count], new GridRayPoint[2 * ray.Count]);
        }

        var points = ray.Points;
        var trial = trialPoints.AsSpan(0, points.Length);
        beads.AsSpan(0, points.Length).Clear();
        var time = Measure(ray.Medium, points, beads);
        var reach = 1.0;
        for (var round = 0; round < MostRounds; round++)
        {
            if (!(reach * Solve(ray.Medium, points) > Negligible * time))
            {
                return;
            }

            var fraction = Math.Min(reach, SafeFraction(points));
            Shift(ray.Medium, points, trial, fraction);
            var trialTime = Measure(ray.Medium, trial, trialBeads);
            LearnCurvature(points.Length, fraction);
            reach = trialTime < time ? Math.Min(1, 2 * reach) : reach * 0.6;
            if (trialTime < time)
            {
                trial.CopyTo(points);
                (beads, trialBeads, time) = (trialBeads, beads, trialTime);
            }
        }
    }

    /// <summary>The time by the trapezium rule, leaving in the beads the slowness, its gradient and the legs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Measure(Medium medium, ReadOnlySpan<GridRayPoint> points, Bead[] beads)
    {
        var (velocities, rows, time) = (medium.Velocities, medium.Rows, 0.0);
        for (var i = 0; i < points.Length; i++)
        {
            ref var bead = ref beads[i];
            var cell = points[i].Cell;
            var node = cell.Column * rows + cell.Row;
            double leftRise = velocities[node + 1] - velocities[node], rightRise = velocities[node + rows + 1] - velocities[node + rows];
            double left = velocities[node] + cell.Down * leftRise, right = velocities[node + rows] + cell.Down * rightRise;
            bead.Slowness = 1 / (left + cell.Across * (right - left));
            var squared = bead.Slowness * bead.Slowness;
            bead.SlownessByZ = -squared * (leftRise + cell.Across * (rightRise - leftRise)) * medium.Below.InverseSteps[cell.Row];
            bead.SlownessByX = -squared * (right - left) * medium.X.InverseSteps[cell.Column] - medium.Slopes[cell.Column] * bead.SlownessByZ;
            if (i > 0)
            {
                double dx = points[i].X - points[i - 1].X, dz = points[i].Z - points[i - 1].Z;
                var length = Math.Sqrt(dx * dx + dz * dz) + 1e-12;
                var (inverse, isWater) = (1 / length, GridRay.IsWaterLeg(points[i - 1], points[i]));
                var slowness = isWater ? medium.WaterSlowness : (bead.Slowness + beads[i - 1].Slowness) / 2;
                bead.Leg = new(dx * inverse, dz * inverse, isWater ? 0 : length, slowness, slowness * inverse);
                time += slowness * length;
            }
        }

        return time;
    }

    /// <summary>Finds each point's slide, and returns the time that they promise to save.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Solve(Medium medium, ReadOnlySpan<GridRayPoint> points)
    {
        var last = points.Length - 1;
        (beads[0].WayX, beads[0].WayZ, beads[0].InversePivot, beads[0].Slide) = (0, 0, 0, 0);
        var promised = 0.0;
        for (var i = 1; i < last; i++)
        {
            ref Bead bead = ref beads[i], previous = ref beads[i - 1];
            ref readonly Leg before = ref bead.Leg, after = ref beads[i + 1].Leg;
            var share = (before.RockLength + after.RockLength) / 2;
            var pullX = share * bead.SlownessByX + before.Slowness * before.X - after.Slowness * after.X;
            var pullZ = share * bead.SlownessByZ + before.Slowness * before.Z - after.Slowness * after.Z;
            var (x, z) = (bead.WayX, bead.WayZ) = Way(medium, points[i], before, after, pullX, pullZ);
            double acrossBefore = z * before.X - x * before.Z, acrossAfter = z * after.X - x * after.Z;
            bead.Coupling = -before.Stiffness * acrossBefore * (previous.WayZ * before.X - previous.WayX * before.Z);

            // A boundary point of a grazing ray has nothing to hold it, so it is given a little stiffness of its own.
            var anchor = points[i].Tether == Tether.Free ? 1e-9 : 0.01;
            var diagonal = before.Stiffness * (acrossBefore * acrossBefore + anchor) + after.Stiffness * acrossAfter * acrossAfter + share * bead.Curvature;
            var multiplier = bead.Coupling * previous.InversePivot;
            bead.InversePivot = 1 / (diagonal - multiplier * bead.Coupling);
            bead.Slide = -(pullX * x + pullZ * z) - multiplier * previous.Slide;
            promised += bead.Slide * bead.Slide * bead.InversePivot / 2;
        }

        (beads[last].Slide, beads[last].Coupling, beads[last].WayX, beads[last].WayZ) = (0, 0, 0, 0);
        for (var i = last - 1; i > 0; i--)
        {
            beads[i].Slide = (beads[i].Slide - beads[i + 1].Coupling * beads[i + 1].Slide) * beads[i].InversePivot;
        }

        return promised;
    }

    /// <summary>The direction in which a point may slide; none for one that is pressed against the top or the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double X, double Z) Way(Medium medium, in GridRayPoint point, in Leg before, in Leg after, double pullX, double pullZ)
    {
        var cell = point.Cell;
        if (point.Tether != Tether.Free)
        {
            return (1, point.Tether == Tether.OnSeaBed ? medium.Slopes[cell.Column] : medium.FloorSlope(cell.Column));
        }

        double x = -(before.Z + after.Z) / 2, z = (before.X + after.X) / 2;
        var rises = (pullX * x + pullZ * z) * (z - medium.Slopes[cell.Column] * x) > 0;
        var depth = medium.Below.Nodes[cell.Row] + cell.Down * (medium.Below.Nodes[cell.Row + 1] - medium.Below.Nodes[cell.Row]);
        return (rises ? depth : medium.FloorAt(cell) - depth) < 1e-9 ? (0, 0) : (x, z);
    }

    /// <summary>The part of the step after which no leg has lost more than half its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SafeFraction(ReadOnlySpan<GridRayPoint> points)
    {
        var fraction = 1.0;
        for (var i = 1; i < points.Length; i++)
        {
            ref readonly Bead bead = ref beads[i], previous = ref beads[i - 1];
            var shrinkage = (previous.Slide * previous.WayX - bead.Slide * bead.WayX) * bead.Leg.X + (previous.Slide * previous.WayZ - bead.Slide * bead.WayZ) * bead.Leg.Z;
            if (bead.Leg.RockLength > 0 && fraction * shrinkage > bead.Leg.RockLength / 2)
            {
                fraction = bead.Leg.RockLength / 2 / shrinkage;
            }
        }

        return Math.Max(fraction, 0.2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift(Medium medium, ReadOnlySpan<GridRayPoint> points, Span<GridRayPoint> shifted, double fraction)
    {
        points.CopyTo(shifted);
        for (var i = 1; i + 1 < points.Length; i++)
        {
            ref var point = ref shifted[i];
            var slide = fraction * beads[i].Slide;
            point.X = double.MinNative(medium.X.Last, double.MaxNative(medium.X.Nodes[0], point.X + slide * beads[i].WayX));
            double top = medium.MoveAcross(ref point.Cell, point.X), floor = medium.FloorAt(point.Cell);
            var depth = point.Tether switch
            {
                Tether.OnSeaBed => 0,
                Tether.OnReflector => floor,
                _ => double.MinNative(floor, double.MaxNative(0, point.Z + slide * beads[i].WayZ - top)),
            };
            point.Z = top + depth;
            point.Cell.Down = medium.Below.Find(depth, ref point.Cell.Row);
        }
    }

    /// <summary>Bilinear cells hide their curvature in their edges, so it is learnt from how the gradient changed over a slide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LearnCurvature(int count, double fraction)
    {
        for (var i = 1; i + 1 < count; i++)
        {
            ref Bead bead = ref beads[i], trial = ref trialBeads[i];
            var change = (trial.SlownessByX - bead.SlownessByX) * bead.WayX + (trial.SlownessByZ - bead.SlownessByZ) * bead.WayZ;
            var curvature = bead.Slide == 0 ? 0 : change / (fraction * bead.Slide);
            bead.Curvature = trial.Curvature = double.MaxNative(curvature, 0.7 * bead.Curvature);
        }
    }

    /// <summary>The straight piece that ends at a point: its unit vector, mean slowness, and resistance to turning.</summary>
    private readonly record struct Leg(double X, double Z, double RockLength, double Slowness, double Stiffness);

    private struct Bead
    {
        public Leg Leg;
        public double Slowness;
        public double SlownessByX;
        public double SlownessByZ;
        public double Curvature;
        public double WayX;
        public double WayZ;
        public double Coupling;
        public double InversePivot;
        public double Slide;
    }
}
