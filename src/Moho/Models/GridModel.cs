using System.Runtime.CompilerServices;

namespace Moho.Models;

/// <summary>A reflector in a grid, named by the phase that bounces from it. It carries no jump in velocity. Depths are from sea level.</summary>
public sealed record GridReflector(string Phase, NodeLine Depth);

/// <summary>
/// P velocities on a grid hung from the ground or sea bed. Node (column, row) lies at x = XKm[column] and at a depth of
/// SurfaceKm[column] + BelowSurfaceKm[row] under sea level, and velocity is bilinear between nodes. Above the surface
/// is water up to sea level, then air.
/// </summary>
public sealed record GridModel
{
    /// <summary>The most nodes that a grid may have.</summary>
    internal const int MaxNodes = 20_000_000;

    /// <param name="velocitiesKmS">Column after column, with depth varying fastest.</param>
    public GridModel(IEnumerable<double> xKm, IEnumerable<double> surfaceKm, IEnumerable<double> belowSurfaceKm, IEnumerable<double> velocitiesKmS)
    {
        (X, Surface, Below, Velocities) = ([.. xKm], [.. surfaceKm], [.. belowSurfaceKm], [.. velocitiesKmS]);
        if (Fault() is { } fault)
        {
            throw new InputException(fault);
        }
    }

    public IReadOnlyList<double> XKm => X;

    /// <summary>Depth of the ground or sea bed at each column; negative above sea level.</summary>
    public IReadOnlyList<double> SurfaceKm => Surface;

    public IReadOnlyList<double> BelowSurfaceKm => Below;

    /// <summary>Column after column, with depth varying fastest. Every other value given on a grid has this order too.</summary>
    public IReadOnlyList<double> VelocitiesKmS => Velocities;

    public int Columns => X.Length;

    public int Rows => Below.Length;

    /// <summary>Velocity between sea level and a surface that lies below it; null for dry land, whatever its height.</summary>
    public double? WaterVelocityKmS { get; init; } = RockProperties.WaterVelocityKmS;

    public IReadOnlyList<GridReflector> Reflectors { get; init; } = [];

    /// <summary>True when there is water above some part of the surface.</summary>
    public bool HasWater => WaterVelocityKmS is not null && Array.Exists(Surface, depth => depth > 0);

    internal double[] X { get; }

    internal double[] Surface { get; }

    internal double[] Below { get; }

    internal double[] Velocities { get; private init; }

    /// <summary>The velocity at a node.</summary>
    public double this[int column, int row] => Velocities[column * Rows + row];

    /// <summary>A grid filled from a function of position and depth below sea level.</summary>
    public static GridModel Sample(IReadOnlyList<double> xKm, IReadOnlyList<double> surfaceKm, IReadOnlyList<double> belowSurfaceKm, Func<double, double, double> velocityKmS) =>
        new(xKm, surfaceKm, belowSurfaceKm, xKm.SelectMany((x, column) => belowSurfaceKm.Select(below => velocityKmS(x, surfaceKm[column] + below))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SurfaceAt(double xKm)
    {
        var (column, across) = Locate(X, xKm);
        return across < 1 ? Surface[column] + across * (Surface[column + 1] - Surface[column]) : Surface[column + 1];
    }

    /// <summary>Velocity at a depth below sea level: NaN in the air, and that of the nearest edge beyond the sides and base.</summary>
    public double VpAt(double xKm, double depthKm) => depthKm >= SurfaceAt(xKm) + Below[0] ? Interpolate(Velocities, xKm, depthKm)
        : depthKm >= 0 && WaterVelocityKmS is { } water ? water
        : double.NaN;

    /// <summary>Any quantity given at the nodes, such as coverage, at a depth below sea level. Outside the grid it is that of the nearest edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double Interpolate(IReadOnlyList<double> nodeValues, double xKm, double depthKm)
    {
        var (column, across) = Locate(X, xKm);
        var (row, down) = Locate(Below, depthKm - double.Lerp(Surface[column], Surface[column + 1], across));
        var node = column * Rows + row;
        return double.Lerp(double.Lerp(nodeValues[node], nodeValues[node + 1], down), double.Lerp(nodeValues[node + Rows], nodeValues[node + Rows + 1], down), across);
    }

    /// <summary>The same grid and reflectors with other velocities.</summary>
    public GridModel WithVelocities(IEnumerable<double> velocitiesKmS)
    {
        var changed = this with { Velocities = [.. velocitiesKmS] };
        return changed.Fault() is { } fault ? throw new InputException(fault) : changed;
    }

    /// <summary>The interval that holds a value and the fraction of the way along it, both clamped to the axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static (int Index, double Fraction) Locate(double[] axis, double value)
    {
        // Figures and files ask this for every pixel, so it searches the array itself and not through an interface.
        var index = 0;
        for (var span = axis.Length - 1; span > 1; span -= span / 2)
        {
            index += axis[index + span / 2] <= value ? span / 2 : 0;
        }

        return (index, Math.Clamp((value - axis[index]) / (axis[index + 1] - axis[index]), 0, 1));
    }

    private static bool Rises(double[] axis) => Array.TrueForAll(axis, double.IsFinite) && Enumerable.Range(1, axis.Length - 1).All(i => axis[i] > axis[i - 1]);

    private string? Fault() =>
        Columns < 2 || Rows < 2 ? "A grid needs at least two columns and two rows."
        : (long)Columns * Rows > MaxNodes ? $"A grid of {Columns:N0} by {Rows:N0} nodes is beyond the limit of {MaxNodes:N0}. Use a wider spacing."
        : Surface.Length != Columns || !Array.TrueForAll(Surface, double.IsFinite) ? $"A grid of {Columns} columns needs as many surface depths, all finite."
        : Velocities.Length != Columns * Rows ? $"A grid of {Columns} by {Rows} nodes needs {Columns * Rows:N0} velocities, not {Velocities.Length:N0}."
        : !Rises(X) ? "The positions of a grid's columns must rise from left to right."
        : !Rises(Below) ? "The depths of a grid's rows must rise from top to bottom."
        : Velocities.AsSpan().ContainsAny(0, double.NaN, double.PositiveInfinity) || Velocities.Min() < 0 ? "Every velocity in a grid must be above zero."
        : null;
}
