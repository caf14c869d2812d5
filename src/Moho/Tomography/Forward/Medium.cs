using System.Runtime.CompilerServices;
using Moho.Models;
using Moho.Numerics;

namespace Moho.Tomography.Forward;

/// <summary>A position on the profile, with depth from sea level.</summary>
internal readonly record struct Place(double X, double Z)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DistanceTo(double x, double z) => Math.Sqrt((x - X) * (x - X) + (z - Z) * (z - Z));
}

/// <summary>A place within a cell. Rays move a little at a time, so the last cell is where the search for the next begins.</summary>
internal struct Cell
{
    public int Column;
    public int Row;
    public double Across;
    public double Down;
}

/// <summary>The grid that waves are computed on: a model's own, divided further where it is coarse or its velocity changes sharply.</summary>
internal sealed class Medium
{
    private const int FewestColumns = 100;
    private const int FewestRows = 20;
    private const double LargestDownwardContrast = 1.16;
    private const double LargestSidewaysContrast = 1.6;

    private Medium(double[] x, double[] top, double[] below, double[] velocities, double waterSlowness, double[]? floor)
    {
        (X, Top, Below, Velocities, WaterSlowness, Floor) = (new(x), top, new(below), velocities, waterSlowness, floor);
        (Columns, Rows) = (x.Length, below.Length);
        Slopes = new double[Columns - 1];
        for (var column = 0; column < Slopes.Length; column++)
        {
            Slopes[column] = (top[column + 1] - top[column]) * X.InverseSteps[column];
        }
    }

    public GridAxis X { get; }

    /// <summary>Depths below the top, from zero.</summary>
    public GridAxis Below { get; }

    public double[] Top { get; }

    public double[] Slopes { get; }

    public double[] Velocities { get; }

    /// <summary>NaN on dry land.</summary>
    public double WaterSlowness { get; }

    /// <summary>The depth below the top, at each column, of the reflector that rays stay above; null for first arrivals.</summary>
    public double[]? Floor { get; }

    public int Columns { get; }

    public int Rows { get; }

    public static Medium Of(GridModel model) => Of(model, model.Below, model.Velocities, null);

    /// <summary>
    /// The part of a model above a reflector. Around the reflector the rock above is carried on down, since fast rock beneath would
    /// otherwise turn a wide-angle reflection into a head wave.
    /// </summary>
    public static Medium Above(GridModel model, NodeLine reflector)
    {
        var floor = model.X.Select((x, column) => reflector.At(x) - model.Surface[column]).ToArray();
        var rows = Math.Min(model.Rows, Interpolation.Interval(model.Below, floor.Max()) + 3);
        var velocities = new double[model.Columns * rows];
        for (var column = 0; column < model.Columns; column++)
        {
            var run = velocities.AsSpan(column * rows, rows);
            model.Velocities.AsSpan(column * model.Rows, rows).CopyTo(run);
            ContinueDown(run, model.Below, floor[column]);
        }

        return Of(model, model.Below[..rows], velocities, reflector);
    }

    /// <summary>Moves the cell to a position along the line, and returns the depth of the top there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MoveAcross(ref Cell cell, double x)
    {
        cell.Across = X.Find(x, ref cell.Column);
        return Top[cell.Column] + cell.Across * (Top[cell.Column + 1] - Top[cell.Column]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(ref Cell cell, double x, double z) => cell.Down = Below.Find(z - MoveAcross(ref cell, x), ref cell.Row);

    /// <summary>How far below the top a ray may go in this cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FloorAt(in Cell cell) => Floor is { } floor ? floor[cell.Column] + cell.Across * (floor[cell.Column + 1] - floor[cell.Column]) : Below.Last;

    public double FloorSlope(int column) => Slopes[column] + (Floor is { } floor ? (floor[column + 1] - floor[column]) * X.InverseSteps[column] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Interpolate(double[] values, in Cell cell)
    {
        var node = cell.Column * Rows + cell.Row;
        var left = values[node] + cell.Down * (values[node + 1] - values[node]);
        var right = values[node + Rows] + cell.Down * (values[node + Rows + 1] - values[node + Rows]);
        return left + cell.Across * (right - left);
    }

    public Cell CellAt(Place place)
    {
        var cell = new Cell { Column = Interpolation.Interval(X.Nodes, place.X) };
        Move(ref cell, place.X, place.Z);
        return cell;
    }

    public double TopAt(double x) => Interpolation.Linear(X.Nodes, Top, x);

    public bool IsInWater(Place place) => !double.IsNaN(WaterSlowness) && place.Z >= 0 && place.Z < TopAt(place.X) - 1e-3 * Below.Nodes[1];

    private static Medium Of(GridModel model, double[] depths, double[] velocities, NodeLine? reflector)
    {
        var (sideways, downward) = Contrasts(velocities, depths.Length);
        var x = Divide(model.X, column => Parts(sideways[column], LargestSidewaysContrast, 3, FewestColumns, sideways.Length));
        var below = Divide(depths, row => Parts(downward[row], LargestDownwardContrast, 6, FewestRows, downward.Length));
        velocities = x.Length * below.Length == velocities.Length ? velocities : new Resampler(model.X, depths, x, below).Apply(velocities);
        var top = Array.ConvertAll(x, at => model.SurfaceAt(at) + depths[0]);
        below = Array.ConvertAll(below, depth => depth - depths[0]);
        var floor = reflector is null ? null : x.Select((at, column) => Math.Clamp(reflector.At(at) - top[column], 0.01 * below[1], below[^1])).ToArray();
        return new(x, top, below, velocities, model.HasWater ? 1 / model.WaterVelocityKmS!.Value : double.NaN, floor);
    }

    private static double[] Divide(double[] axis, Func<int, int> parts) =>
        [.. Enumerable.Range(0, axis.Length - 1).SelectMany(i => Interpolation.Spaced(axis[i], axis[i + 1], parts(i) + 1)[..^1]), axis[^1]];

    private static int Parts(double contrast, double largest, int most, int fewestIntervals, int intervals) =>
        Math.Max((fewestIntervals + intervals - 1) / intervals, (int)Math.Min(most, Math.Ceiling(Math.Log(contrast) / Math.Log(largest))));

    /// <summary>The greatest ratio of velocities between each pair of neighbouring columns, and of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Sideways, double[] Downward) Contrasts(double[] velocities, int rows)
    {
        static void Widen(ref double contrast, double a, double b) => contrast = double.MaxNative(contrast, double.MaxNative(a, b) / double.MinNative(a, b));
        var (sideways, downward) = (new double[velocities.Length / rows - 1], new double[rows - 1]);
        for (int column = 0, node = 0; column <= sideways.Length; column++)
        {
            for (var row = 0; row < rows; row++, node++)
            {
                if (column > 0)
                {
                    Widen(ref sideways[column - 1], velocities[node - rows], velocities[node]);
                }

                if (row > 0)
                {
                    Widen(ref downward[row - 1], velocities[node - 1], velocities[node]);
                }
            }
        }

        return (sideways, downward);
    }

    // A step in velocity is smeared over about a row each side, so the last trustworthy node lies a little above the reflector.
    private static void ContinueDown(Span<double> run, double[] depths, double floor)
    {
        const double Leeway = 0.002;
        var holding = Interpolation.Interval(depths, floor);
        var clean = Math.Max(0, holding - 2);
        var gradient = clean > 0 ? Math.Max(0, run[clean] - run[clean - 1]) / (depths[clean] - depths[clean - 1]) : 0;
        for (var row = clean > 0 ? clean + 1 : holding + 1; row < run.Length; row++)
        {
            var rise = row > holding + 2 ? 0 : gradient * (depths[row] - depths[row - 1]) + Leeway * run[row - 1];
            run[row] = Math.Min(run[row], run[row - 1] + rise);
        }
    }
}
