using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Tomography.Forward;

namespace Moho.Tomography;

/// <summary>How a ray's time depends on the changes of a <see cref="ModelSpace"/>. Keep one for each thread.</summary>
internal sealed class RayDerivatives(ModelSpace space, BuiltModel model)
{
    private readonly RowBuilder row = new(space.Changes);
    private readonly GridAxis gridX = new(model.Grid.X);
    private readonly GridAxis gridBelow = new(model.Grid.Below);

    /// <param name="reflector">The one that the ray bounces from, or -1.</param>
    public SparseRow Of(GridRay ray, int reflector)
    {
        AddVelocities(ray);
        for (var crossed = 0; crossed < model.Steps.Length; crossed++)
        {
            if (crossed != reflector && model.Steps[crossed] is { } sizes)
            {
                AddStep(ray, crossed, sizes);
            }
        }

        if (reflector >= 0 && ray.Bounce() is var (x, secondsPerKm))
        {
            var column = 0;
            AddDepth(reflector, x, secondsPerKm, ref column);
        }

        return row.Take();
    }

    /// <summary>Each leg's time is shared among the corners of its lattice cell. Legs in one cell are summed before they are stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVelocities(GridRay ray)
    {
        var points = ray.Points;
        var (rows, firstDepth) = (space.Below.Nodes.Length, model.Grid.Below[0]);
        int column = 0, level = 0, held = -1;
        double time = 0, right = 0, low = 0, lowRight = 0;
        for (var i = 1; i < points.Length; i++)
        {
            ref readonly GridRayPoint from = ref points[i - 1], to = ref points[i];
            if (GridRay.IsWaterLeg(from, to))
            {
                continue;
            }

            var (x, cell) = ((from.X + to.X) / 2, to.Cell);
            var across = space.X.Find(x, ref column);
            var down = space.Below.Find((from.Z + to.Z) / 2 - ray.Medium.MoveAcross(ref cell, x) + firstDepth, ref level);
            if (column * rows + level != held)
            {
                Store(held, rows, time, right, low, lowRight);
                (held, time, right, low, lowRight) = (column * rows + level, 0, 0, 0, 0);
            }

            time += to.LegS;
            right += to.LegS * across;
            low += to.LegS * down;
            lowRight += to.LegS * across * down;
        }

        Store(held, rows, time, right, low, lowRight);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int node, int rows, double time, double right, double low, double lowRight)
    {
        if (node >= 0)
        {
            row.Add(node, right + low - lowRight - time);
            row.Add(node + 1, lowRight - low);
            row.Add(node + rows, lowRight - right);
            row.Add(node + rows + 1, -lowRight);
        }
    }

    /// <summary>A ray that passes through a step feels its size, and feels its depth as the nodes of the grid do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddStep(GridRay ray, int reflector, double[] sizes)
    {
        var points = ray.Points;
        var (step, depths, surface) = (space.Steps[reflector], model.DepthsKm[reflector], model.Grid.Surface);
        int column = 0, level = 0, latticeColumn = 0;
        for (var i = 1; i < points.Length; i++)
        {
            double x = (points[i - 1].X + points[i].X) / 2, z = (points[i - 1].Z + points[i].Z) / 2;
            var across = gridX.Find(x, ref column);
            var depth = double.Lerp(depths[column], depths[column + 1], across);
            if (z < depth - 3 * step.HalfWidthKm || GridRay.IsWaterLeg(points[i - 1], points[i]))
            {
                continue;
            }

            var top = double.Lerp(surface[column], surface[column + 1], across);
            var down = gridBelow.Find(z - top, ref level);
            var (upper, lower) = (step.Under(top + gridBelow.Nodes[level] - depth), step.Under(top + gridBelow.Nodes[level + 1] - depth));
            row.Add(space.StepChange(reflector), -points[i].LegS * double.Lerp(upper.Share, lower.Share, down));
            if (double.Lerp(upper.PerKm, lower.PerKm, down) is > 0 and var perKm)
            {
                AddDepth(reflector, x, points[i].LegS * sizes[column] * perKm, ref latticeColumn);
            }
        }
    }

    private void AddDepth(int reflector, double x, double secondsPerKm, ref int column)
    {
        var across = space.X.Find(x, ref column);
        row.Add(space.DepthChange(reflector) + column, secondsPerKm * (1 - across));
        row.Add(space.DepthChange(reflector) + column + 1, secondsPerKm * across);
    }
}
