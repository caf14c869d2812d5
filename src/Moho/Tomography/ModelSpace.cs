using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;
using Moho.Tomography.Forward;
using Moho.Tomography.Setup;

namespace Moho.Tomography;

/// <summary>
/// The models that an inversion may choose among. Parameters are independent unit numbers; smooth fields (one at the correlation lengths,
/// one broader and perhaps one of thin layers) turn them into changes on a coarse lattice: of the logarithm of velocity, then of each reflector's depth, then
/// of each reflector's step in velocity. Since smoothness is built in, LSQR needs tens of iterations and not thousands.
/// </summary>
internal sealed class ModelSpace
{
    private const double NodesPerLength = 4;
    private const int MostColumns = 600;
    private const int MostRows = 120;
    private const double SlowestKmS = 0.03;
    private const double FastestKmS = 9.5;
    private readonly StartingModel start;
    private readonly List<(SmoothField Field, int FirstParameter, int FirstChange)> fields = [];
    private readonly Resampler toGrid;

    public ModelSpace(StartingModel start, CorrelationLengths lengths, bool allowsThinLayers)
    {
        this.start = start;
        var grid = start.Smooth;
        double length = grid.X[^1] - grid.X[0], depth = grid.Below[^1];
        var columns = (int)Math.Clamp(Math.Ceiling(NodesPerLength * length / Math.Min(lengths.TopWidthKm, lengths.BottomWidthKm)) + 1, 2, Math.Min(grid.Columns, MostColumns));
        var nodesPerHeight = Math.Clamp(lengths.TopHeightKm / (grid.Below[1] - grid.Below[0]), 1, NodesPerLength);
        X = new(Interpolation.Spaced(grid.X[0], grid.X[^1], columns));
        Below = new(LatticeRows(grid.Below, below => double.Lerp(lengths.TopHeightKm, lengths.BottomHeightKm, below / depth) / nodesPerHeight));
        toGrid = new(X.Nodes, Below.Nodes, grid.X, grid.Below);
        Steps = [.. grid.Reflectors.Select(reflector => VelocityStep.At(grid, reflector.Depth))];
        double Width(double below) => double.Lerp(lengths.TopWidthKm, lengths.BottomWidthKm, Math.Clamp(below / depth, 0, 1)) * (columns - 1) / length;
        double Broad(double width) => Math.Max(4 * width, columns / 2.0);

        var spreads = Array.ConvertAll(Below.Nodes, below => VelocitySpread(grid, below));
        var widths = Array.ConvertAll(Below.Nodes, Width);
        Add(new(columns, widths, nodesPerHeight, spreads), 0);
        Add(new(columns, Array.ConvertAll(widths, Broad), 1.5 * nodesPerHeight, spreads), 0);
        if (allowsThinLayers)
        {
            Add(new(columns, Array.ConvertAll(widths, width => 2.5 * width), 0.25 * nodesPerHeight, Array.ConvertAll(spreads, spread => 1.25 * spread)), 0);
        }

        foreach (var (index, reflector) in grid.Reflectors.Index())
        {
            var below = Math.Max(0.02 * depth, grid.X.Select((x, column) => reflector.Depth.At(x) - grid.Surface[column]).Average());
            Add(new(columns, [Width(below)], 1, [0.03 * below]), DepthChange(index));
            Add(new(columns, [Broad(Width(below))], 1, [0.08 * below]), DepthChange(index));
            Add(new(1, [1], 1, [start.Steps[index] is null ? 0 : 0.05]), StepChange(index));
        }
    }

    public GridAxis X { get; }

    public GridAxis Below { get; }

    public GridModel Start => start.Smooth;

    public VelocityStep[] Steps { get; }

    public int Parameters { get; private set; }

    public int Changes => StepChange(Steps.Length);

    /// <summary>Where a reflector's changes of depth begin among the changes.</summary>
    public int DepthChange(int reflector) => X.Nodes.Length * (Below.Nodes.Length + reflector);

    public int StepChange(int reflector) => DepthChange(Steps.Length) + reflector;

    /// <summary>Values on the lattice, such as counts of rays, at the nodes of the grid.</summary>
    public double[] OnGrid(ReadOnlySpan<double> changes) => toGrid.Apply(changes);

    public double[] AlongReflector(double[] changes, int reflector)
    {
        var own = changes[DepthChange(reflector)..DepthChange(reflector + 1)];
        return Array.ConvertAll(Start.X, x => Interpolation.Linear(X.Nodes, own, x));
    }

    public BuiltModel Build(double[] parameters)
    {
        var changes = new double[Changes];
        Expand(parameters, changes, new double[Changes]);
        var grid = Start;
        var logs = toGrid.Apply(changes);
        var depths = new double[Steps.Length][];
        var steps = new double[]?[Steps.Length];
        for (var r = 0; r < Steps.Length; r++)
        {
            var (line, extraStep) = (grid.Reflectors[r].Depth, changes[StepChange(r)]);
            double Inside(double depth, int column) => Math.Clamp(depth, grid.Surface[column] + double.Lerp(grid.Below[0], grid.Below[1], 0.5), grid.Surface[column] + grid.Below[^1]);
            depths[r] = [.. AlongReflector(changes, r).Select((change, column) => Inside(line.At(grid.X[column]) + change, column))];
            steps[r] = start.Steps[r]?.Select(step => step + extraStep).ToArray();
            if (steps[r] is { } sizes)
            {
                Steps[r].AddTo(logs, grid, depths[r], sizes);
            }
        }

        GridReflector[] reflectors = [.. grid.Reflectors.Select((reflector, r) => reflector with { Depth = new(depths[r].Select((depth, column) => new Node(grid.X[column], depth))) })];
        return new(grid.WithVelocities(Scale(grid.Velocities, logs)) with { Reflectors = reflectors }, depths, steps);
    }

    /// <summary>Derivatives by the changes, made into derivatives by the parameters.</summary>
    public ILinearOperator Chain(SparseMatrix byChange) => new Chained(this, byChange);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Scale(double[] velocities, double[] logs)
    {
        for (var node = 0; node < logs.Length; node++)
        {
            logs[node] = Math.Clamp(velocities[node] * Math.Exp(logs[node]), Math.Min(SlowestKmS, velocities[node]), Math.Max(FastestKmS, velocities[node]));
        }

        return logs;
    }

    /// <summary>Soil and sediment vary by tens of per cent, and crystalline rock by a few.</summary>
    private static double VelocitySpread(GridModel grid, double below)
    {
        var (row, down) = GridModel.Locate(grid.Below, below);
        var velocity = Enumerable.Range(0, grid.Columns).Average(column => double.Lerp(grid[column, row], grid[column, row + 1], down));
        return 0.025 + 0.2 * Math.Max(0, 1 - velocity / 6);
    }

    private static double[] LatticeRows(double[] gridRows, Func<double, double> wantedSpacing)
    {
        List<double> rows = [gridRows[0]];
        while (rows[^1] < gridRows[^1])
        {
            var row = Interpolation.Interval(gridRows, rows[^1]);
            rows.Add(rows[^1] + Math.Max(Math.Max(wantedSpacing(rows[^1]), gridRows[row + 1] - gridRows[row]), (gridRows[^1] - gridRows[0]) / MostRows));
        }

        return [.. rows];
    }

    private void Add(SmoothField field, int firstChange)
    {
        fields.Add((field, Parameters, firstChange));
        Parameters += field.Size;
    }

    private void Expand(ReadOnlySpan<double> parameters, Span<double> changes, Span<double> scratch)
    {
        changes.Clear();
        foreach (var (field, firstParameter, firstChange) in fields)
        {
            field.AddTo(changes[firstChange..], parameters[firstParameter..], scratch);
        }
    }

    private sealed class Chained(ModelSpace space, SparseMatrix byChange) : ILinearOperator
    {
        private readonly double[] changes = new double[space.Changes];
        private readonly double[] scratch = new double[space.Changes];

        public int Rows => byChange.Rows;

        public int Columns => space.Parameters;

        public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
        {
            space.Expand(vector, changes, scratch);
            byChange.Multiply(changes, result);
        }

        public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> result)
        {
            byChange.MultiplyTransposed(vector, changes);
            foreach (var (field, firstParameter, firstChange) in space.fields)
            {
                field.Transpose(changes.AsSpan(firstChange), result[firstParameter..], scratch);
            }
        }
    }
}

/// <summary>A model, with each reflector's depth and step in velocity (null if it floats) at every column.</summary>
internal sealed record BuiltModel(GridModel Grid, double[][] DepthsKm, double[]?[] Steps);
