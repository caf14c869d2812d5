using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Tomography.Forward;

/// <summary>
/// Follows a wave backwards from a receiver. Time must fall steadily as it goes; where it does not, the ray steps to the earliest
/// node nearby, and failing that goes straight to its goal. So a ray always arrives.
/// </summary>
internal static class RayFollower
{
    /// <param name="reflected">Null for a first arrival.</param>
    public static void Follow(GridRay ray, Place receiver, TimeField incident, TimeField? reflected)
    {
        var medium = incident.Medium;
        if (medium.IsInWater(receiver))
        {
            ray.Begin(medium, receiver, Tether.InWater);
            var exit = SeaBedExit(reflected ?? incident, receiver);
            ray.Add(exit, medium.TopAt(exit), Tether.OnSeaBed);
        }
        else
        {
            ray.Begin(medium, receiver with { Z = Math.Max(receiver.Z, medium.TopAt(receiver.X)) }, Tether.Fixed);
        }

        if (reflected is not null)
        {
            var x = Descend(ray, reflected);
            var cell = ray.End.Cell;
            ray.Close(new(x, medium.MoveAcross(ref cell, x) + medium.FloorAt(cell)), Tether.OnReflector);
        }

        var entry = Descend(ray, incident);
        if (medium.IsInWater(incident.Source))
        {
            ray.Close(LeaveEarly(ray, new(entry, medium.TopAt(entry)), incident.Source), Tether.OnSeaBed);
            ray.Add(incident.Source.X, incident.Source.Z, Tether.InWater);
        }
        else
        {
            ray.Close(incident.Origin, Tether.Fixed);
        }
    }

    /// <summary>Adds points until the wave's beginning is one step away, and returns where along the line that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Descend(GridRay ray, TimeField field)
    {
        var medium = field.Medium;
        var aimsAtPoint = field.IsFactored && !field.ComesThroughWater;
        var (earliest, leastGain, stalls) = (double.PositiveInfinity, 0.0, 0);
        for (var steps = 8 * (medium.Columns + medium.Rows); steps > 0; steps--)
        {
            var from = ray.End;
            var time = field.TimeAt(from.Cell, from.X, from.Z);
            (earliest, stalls) = time < earliest - leastGain ? (time, 0) : (earliest, stalls + 1);
            if (stalls > 2)
            {
                ray.DropFreeEnds(stalls);
                if (!StepToEarliestNode(ray, field, earliest))
                {
                    break;
                }

                (earliest, stalls) = (double.PositiveInfinity, 0);
                continue;
            }

            var (alongX, alongZ) = field.Heading(from.Cell);
            var length = StepLength(medium, from.Cell, alongX, alongZ);
            leastGain = 0.1 * length / medium.Interpolate(medium.Velocities, from.Cell);

            // Within a cell of the source, headings interpolated from the nodes cannot be trusted. Bending restores the curve.
            if (aimsAtPoint && field.Origin.DistanceTo(from.X, from.Z) <= double.MaxNative(1.2 * length, 1 / medium.X.InverseSteps[from.Cell.Column]))
            {
                break;
            }

            var cell = from.Cell;
            medium.Move(ref cell, from.X - length / 2 * alongX, from.Z - length / 2 * alongZ);
            (alongX, alongZ) = field.Heading(cell);
            double x = double.MinNative(medium.X.Last, double.MaxNative(medium.X.Nodes[0], from.X - length * alongX)), z = from.Z - length * alongZ;
            double top = medium.MoveAcross(ref cell, x), floor = top + medium.FloorAt(cell);
            if (!field.IsFactored && z >= floor)
            {
                return Crossing(from.X, medium.TopAt(from.X) + medium.FloorAt(from.Cell) - from.Z, x, z - floor);
            }

            if (field.ComesThroughWater && z <= top + 0.01 * length)
            {
                var entry = Crossing(from.X, from.Z - medium.TopAt(from.X), x, top - z);
                if (medium.Interpolate(field.Factors, medium.CellAt(new(entry, double.NegativeInfinity))) > 0.998 * medium.WaterSlowness)
                {
                    return entry;
                }
            }

            ray.Add(x, double.MinNative(floor, double.MaxNative(top, z)));
        }

        return aimsAtPoint ? GoStraight(ray, field.Origin) : ray.End.X;
    }

    /// <summary>A ray that runs along the sea bed crowds up to its critical point and can overshoot it, and bending cannot carry one point past another.</summary>
    private static Place LeaveEarly(GridRay ray, Place entry, Place source)
    {
        var medium = ray.Medium;
        while (ray.End.Tether == Tether.Free)
        {
            var last = ray.End;
            var slowness = 1 / medium.Interpolate(medium.Velocities, last.Cell);
            double TimeBy(Place place) => medium.WaterSlowness * place.DistanceTo(source.X, source.Z) + slowness * place.DistanceTo(last.X, last.Z);
            var overhead = new Place(last.X, medium.TopAt(last.X));
            var width = 1 / medium.X.InverseSteps[last.Cell.Column];
            var isEarlier = TimeBy(overhead) < TimeBy(entry);
            if (last.Z - overhead.Z > 0.2 * entry.DistanceTo(last.X, last.Z) + 1e-9 * width || !(isEarlier || Math.Abs(last.X - entry.X) < 0.7 * width))
            {
                break;
            }

            ray.DropFreeEnds(1);
            entry = isEarlier ? overhead : entry;
        }

        return entry;
    }

    private static double Crossing(double fromX, double gapBefore, double toX, double gapAfter) =>
        gapBefore + gapAfter > 0 ? double.Lerp(fromX, toX, Math.Clamp(gapBefore / (gapBefore + gapAfter), 0, 1)) : toX;

    /// <summary>A step crosses at most one column, and one of the thinnest rows nearby.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double StepLength(Medium medium, in Cell cell, double alongX, double alongZ)
    {
        var perRow = medium.Below.InverseSteps;
        var thinnest = double.MaxNative(perRow[cell.Row], double.MaxNative(perRow[Math.Max(cell.Row - 1, 0)], perRow[Math.Min(cell.Row + 1, perRow.Length - 1)]));
        return 1 / double.MaxNative(medium.X.InverseSteps[cell.Column], Math.Abs(alongZ - medium.Slopes[cell.Column] * alongX) * thinnest);
    }

    private static bool StepToEarliestNode(GridRay ray, TimeField field, double timeToBeat)
    {
        var (medium, cell) = (field.Medium, ray.End.Cell);
        Place? best = null;
        for (var column = Math.Max(cell.Column - 1, field.FirstColumn); column <= Math.Min(cell.Column + 2, field.LastColumn); column++)
        {
            for (var row = Math.Max(cell.Row - 1, 0); row <= Math.Min(cell.Row + 2, medium.Rows - 1); row++)
            {
                if (field.TimeAtNode(column, row) < timeToBeat && !(medium.Below.Nodes[row] > medium.Floor?[column]))
                {
                    timeToBeat = field.TimeAtNode(column, row);
                    best = new(medium.X.Nodes[column], medium.Top[column] + medium.Below.Nodes[row]);
                }
            }
        }

        if (best is { } place)
        {
            ray.Add(place.X, place.Z);
        }

        return best is not null;
    }

    private static double GoStraight(GridRay ray, Place goal)
    {
        var from = ray.End;
        var end = ray.Medium.CellAt(goal);
        var legs = Math.Max(Math.Abs(end.Column - from.Cell.Column), Math.Abs(end.Row - from.Cell.Row));
        legs = Math.Max(legs, (int)Math.Min(8, goal.DistanceTo(from.X, from.Z) * ray.Medium.Below.InverseSteps[end.Row] / 1.5));
        for (var leg = 1; leg < legs; leg++)
        {
            var x = double.Lerp(from.X, goal.X, (double)leg / legs);
            ray.Add(x, Math.Max(ray.Medium.TopAt(x), double.Lerp(from.Z, goal.Z, (double)leg / legs)));
        }

        return goal.X;
    }

    /// <summary>Where the earliest wave to reach a point in the water leaves the sea bed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SeaBedExit(TimeField field, Place receiver)
    {
        var medium = field.Medium;
        var x = medium.X.Nodes;
        var (earliest, best) = (double.PositiveInfinity, field.FirstColumn);
        for (var column = field.FirstColumn; column <= field.LastColumn; column++)
        {
            var time = field.TimeAtNode(column, 0) + medium.WaterSlowness * receiver.DistanceTo(x[column], medium.Top[column]);
            (earliest, best) = time < earliest ? (time, column) : (earliest, best);
        }

        double Through(double exit)
        {
            var cell = new Cell { Column = Math.Max(best - 1, 0) };
            var top = medium.MoveAcross(ref cell, exit);
            return field.TimeAt(cell, exit, top) + medium.WaterSlowness * receiver.DistanceTo(exit, top);
        }

        double from = x[Math.Max(best - 1, field.FirstColumn)], to = x[Math.Min(best + 1, field.LastColumn)];
        return Roots.Minimum(Through, from, to, 1e-3 * (to - from));
    }
}
