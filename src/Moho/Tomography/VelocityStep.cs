using System.Runtime.CompilerServices;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography;

/// <summary>A jump in velocity at a reflector, spread over two rows so that it moves smoothly through the grid as the reflector does.</summary>
internal readonly record struct VelocityStep(double HalfWidthKm)
{
    // A head wave must reach the foot of the ramp. Raising the ramp by this much of its half-width gives it the delay of a sharp step.
    private const double Lift = 0.3;

    public static VelocityStep At(GridModel grid, NodeLine reflector)
    {
        var row = Interpolation.Interval(grid.Below, grid.X.Select((x, column) => reflector.At(x) - grid.Surface[column]).Average());
        return new(grid.Below[row + 1] - grid.Below[row]);
    }

    /// <summary>The share of the step that has been made at a distance under the reflector, and its rate of change with that distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Share, double PerKm) Under(double distanceKm)
    {
        var t = double.MinNative(1, double.MaxNative(0, (distanceKm / HalfWidthKm + Lift + 1) / 2));
        return (t * t * (3 - 2 * t), 3 * t * (1 - t) / HalfWidthKm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] logVelocities, GridModel grid, double[] depthsKm, double[] sizes)
    {
        for (int column = 0, node = 0; column < grid.Columns; column++)
        {
            foreach (var below in grid.Below)
            {
                logVelocities[node++] += sizes[column] * Under(grid.Surface[column] + below - depthsKm[column]).Share;
            }
        }
    }
}
