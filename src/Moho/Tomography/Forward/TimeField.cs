using System.Runtime.CompilerServices;
using Moho.Numerics;

namespace Moho.Tomography.Forward;

/// <summary>
/// Travel times at every node, kept as distance from the source times a smooth factor, which removes the source's singularity.
/// A reflected wave has no singularity, and its distances are all one. A field's arrays are reused from source to source.
/// </summary>
internal sealed class TimeField
{
    private readonly EikonalSweeper sweeper = new();
    private double[] headingsX = [];
    private double[] headingsZ = [];
    private bool hasHeadings;

    public Medium Medium { get; private set; } = null!;

    public double[] Factors { get; private set; } = [];

    public double[] Distances { get; private set; } = [];

    public Place Source { get; private set; }

    /// <summary>Where distances are measured from: the source or, under water too shallow for the grid to resolve, the sea bed beneath it.</summary>
    public Place Origin { get; private set; }

    public bool IsFactored { get; private set; }

    /// <summary>True when the wave enters through the sea bed from a source well above it.</summary>
    public bool ComesThroughWater { get; private set; }

    public int FirstColumn { get; private set; }

    public int LastColumn { get; private set; }

    /// <summary>First arrivals from a source, between two positions along the line.</summary>
    public void Radiate(Medium medium, Place source, double fromX = double.NegativeInfinity, double toX = double.PositiveInfinity)
    {
        var x = medium.X.Nodes;
        Reset(medium, Interpolation.Interval(x, Math.Min(fromX, source.X)), Interpolation.Interval(x, Math.Max(toX, source.X)) + 1);
        var cell = medium.CellAt(source);
        var top = medium.TopAt(source.X);
        ComesThroughWater = medium.IsInWater(source) && top - source.Z > x[cell.Column + 1] - x[cell.Column];
        Source = source;
        Origin = ComesThroughWater ? source : source with { Z = Math.Max(source.Z, top) };
        IsFactored = true;
        MeasureDistances();
        int left = cell.Across > 1 - 1e-9 ? cell.Column + 1 : cell.Column, right = cell.Across < 1e-9 ? cell.Column : cell.Column + 1;
        if (ComesThroughWater)
        {
            for (var column = FirstColumn; column <= LastColumn; column++)
            {
                Factors[column * medium.Rows] = medium.Top[column] > 0 || column == left || column == right ? medium.WaterSlowness : double.PositiveInfinity;
            }
        }
        else
        {
            SeedStraightRays(cell, left);
            SeedStraightRays(cell, right);
        }

        sweeper.Solve(this, left, right);
    }

    /// <summary>The wave that the floor of the incident field's medium sends back up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reflect(TimeField incident)
    {
        var medium = incident.Medium;
        Reset(medium, incident.FirstColumn, incident.LastColumn);
        (Source, Origin, IsFactored, ComesThroughWater) = (incident.Source, incident.Origin, false, false);
        Distances.AsSpan(0, medium.Columns * medium.Rows).Fill(1);
        var openRows = new int[medium.Columns];
        var (earliest, start) = (double.PositiveInfinity, FirstColumn);
        var cell = new Cell { Column = FirstColumn };
        for (var column = FirstColumn; column <= LastColumn; column++)
        {
            // Nodes beside and under the reflector take the plane wave that Snell's law gives there.
            double x = medium.X.Nodes[column], floor = medium.Floor![column];
            medium.Move(ref cell, x, medium.Top[column] + floor);
            var time = incident.TimeAt(cell, x, medium.Top[column] + floor);
            var (alongX, alongZ) = incident.Heading(cell);
            var dip = (medium.FloorSlope(Math.Max(column - 1, 0)) + medium.FloorSlope(Math.Min(column, medium.Columns - 2))) / 2;
            var verticalSlowness = ((alongX + dip * alongZ) * dip - Math.Abs(alongZ - dip * alongX)) / (1 + dip * dip) / medium.Interpolate(medium.Velocities, cell);
            openRows[column] = cell.Row;
            for (var row = cell.Row; row < medium.Rows; row++)
            {
                Factors[column * medium.Rows + row] = time + verticalSlowness * (medium.Below.Nodes[row] - floor);
            }

            (earliest, start) = time < earliest ? (time, column) : (earliest, start);
        }

        sweeper.Solve(this, start, start, openRows);
    }

    public double TimeAtNode(int column, int row) => Factors[column * Medium.Rows + row] * Distances[column * Medium.Rows + row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeAt(Cell cell, double x, double z) => Medium.Interpolate(Factors, Within(cell)) * (IsFactored ? Origin.DistanceTo(x, z) : 1);

    /// <summary>The unit vector along which the wave travels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double X, double Z) Heading(Cell cell)
    {
        if (!hasHeadings)
        {
            FindHeadings();
        }

        cell = Within(cell);
        double x = Medium.Interpolate(headingsX, cell), z = Medium.Interpolate(headingsZ, cell);
        var length = Math.Sqrt(x * x + z * z);
        return length > 0 ? (x / length, z / length) : (0, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Cell Within(Cell cell) => cell.Column < FirstColumn ? cell with { Column = FirstColumn, Across = 0 }
        : cell.Column >= LastColumn ? cell with { Column = LastColumn - 1, Across = 1 }
        : cell;

    private void Reset(Medium medium, int firstColumn, int lastColumn)
    {
        (Medium, FirstColumn, LastColumn, hasHeadings) = (medium, firstColumn, lastColumn, false);
        var size = medium.Columns * medium.Rows;
        if (Factors.Length < size)
        {
            (Factors, Distances) = (new double[size], new double[size]);
        }

        Factors.AsSpan(firstColumn * medium.Rows, (lastColumn - firstColumn + 1) * medium.Rows).Fill(double.PositiveInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureDistances()
    {
        var below = Medium.Below.Nodes;
        for (var column = FirstColumn; column <= LastColumn; column++)
        {
            double offset = Medium.X.Nodes[column] - Origin.X, height = Medium.Top[column] - Origin.Z;
            var distances = Distances.AsSpan(column * below.Length, below.Length);
            for (var row = 0; row < below.Length; row++)
            {
                distances[row] = Math.Sqrt(offset * offset + (height + below[row]) * (height + below[row]));
            }
        }
    }

    /// <summary>Gives a column beside the source the mean slowness of the straight ray to each node.</summary>
    private void SeedStraightRays(Cell source, int column)
    {
        var below = Medium.Below.Nodes;
        var midway = source with { Across = (source.Across + column - source.Column) / 2 };
        var sourceDepth = double.Lerp(below[source.Row], below[source.Row + 1], source.Down);
        foreach (var heading in (ReadOnlySpan<int>)[-1, 1])
        {
            var (depth, velocity, time) = (sourceDepth, Medium.Interpolate(Medium.Velocities, midway), 0.0);
            for (var row = heading > 0 ? source.Row + 1 : source.Row; row >= 0 && row < below.Length; row += heading)
            {
                var next = double.Lerp(Medium.Velocities[source.Column * below.Length + row], Medium.Velocities[(source.Column + 1) * below.Length + row], midway.Across);
                time += Math.Abs(below[row] - depth) * (1 / velocity + 8 / (velocity + next) + 1 / next) / 6;
                (depth, velocity) = (below[row], next);
                Factors[column * below.Length + row] = time > 0 ? time / Math.Abs(depth - sourceDepth) : 1 / next;
            }
        }
    }

    /// <summary>The gradient of time multiplied by distance, which unlike the gradient itself is smooth at the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindHeadings()
    {
        if (headingsX.Length < Factors.Length)
        {
            (headingsX, headingsZ) = (new double[Factors.Length], new double[Factors.Length]);
        }

        double[] x = Medium.X.Nodes, below = Medium.Below.Nodes, factors = Factors;
        var rows = below.Length;
        var factored = IsFactored ? 1.0 : 0;
        for (var column = FirstColumn; column <= LastColumn; column++)
        {
            int left = Math.Max(column - 1, FirstColumn), right = Math.Min(column + 1, LastColumn);
            var inverseWidth = 1 / (x[right] - x[left]);
            var slope = (Medium.Top[right] - Medium.Top[left]) * inverseWidth;
            double offset = factored * (x[column] - Origin.X), height = Medium.Top[column] - Origin.Z;
            for (int row = 0, node = column * rows; row < rows; row++, node++)
            {
                int up = row > 0 ? 1 : 0, down = row + 1 < rows ? 1 : 0;
                var byDepth = (factors[node + down] - factors[node - up]) / (below[row + down] - below[row - up]);
                var byX = (factors[right * rows + row] - factors[left * rows + row]) * inverseWidth - slope * byDepth;
                var squared = Distances[node] * Distances[node];
                headingsX[node] = factors[node] * offset + squared * byX;
                headingsZ[node] = factors[node] * factored * (height + below[row]) + squared * byDepth;
            }
        }

        hasHeadings = true;
    }
}
