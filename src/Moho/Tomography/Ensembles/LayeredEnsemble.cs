using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Tomography;

internal sealed class LayeredEnsemble : Ensemble
{
    private const double OutlierSigmas = 3.5;
    private readonly LayeredInversionOptions options;
    private readonly LayeredInversionResult best;
    private readonly ModelParameters parameters;
    private readonly List<(NodeKind Kind, int Index)> boundaries;
    private readonly List<Inversion.SparseRow> priorRows;

    public LayeredEnsemble(Survey survey, LayeredModel2D start, LayeredInversionOptions given, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        Survey = survey;
        options = given with { Prior = (kind, index) => PriorOf(start, given, kind, index), Paths = false };
        best = LayeredInversion.Run(survey, start, options with { Paths = true }, progress, cancellation);
        parameters = new(start, options.FreesPoissonRatios);
        priorRows = [.. parameters.Owners.Index().GroupBy(owner => owner.Item.Line).SelectMany(line =>
            options.Prior(line.Key.Kind, line.Key.Index).Rows([.. line.Select(owner => (owner.Index, line.Key.Line.Nodes[owner.Item.Node].XKm))]))];
        boundaries = [.. best.Nodes.Where(node => node.Kind is NodeKind.Depth or NodeKind.Reflector).Select(node => (node.Kind, node.Index)).Distinct()];
        NoiseFactor = Math.Sqrt(Math.Max(1, CappedChi2(best.Trace, Math.Max(1, Statistics.RobustScale(Sigmas(best.Trace))))));
        Best = best.Model.ToGrid() with { Reflectors = Reflectors(best.Model) };
        Coverage = new(CountRays(), [.. boundaries.Select(Hits)]);
    }

    public override GridModel Best { get; }

    public override RayCoverage Coverage { get; }

    public override Survey Survey { get; }

    public override IReadOnlyList<Warning> Warnings => [.. best.Trace.Warnings, .. FixedLines()];

    public override double NoiseFactor { get; }

    private protected override (GridModel Model, double RelativeMisfit) Invert(SeededRandom random, CancellationToken cancellation)
    {
        // Errors are widened with the noise, so that the picks and the prior keep their true weights.
        Pick Perturbed(TracedPick traced) => traced.Pick with
        {
            TimeS = traced.Pick.TimeS + NoiseFactor * traced.UncertaintyS * random.Normal(),
            UncertaintyS = NoiseFactor * traced.UncertaintyS,
        };

        var survey = Survey.With(picks: best.Trace.Picks.Select(Perturbed));
        var start = Moved(parameters.Start, Draw(random));
        var result = LayeredInversion.Run(survey, start, options, null, cancellation);
        var lost = Math.Max(0, result.Trace.Fit.Lost - best.Trace.Fit.Lost) * OutlierSigmas * OutlierSigmas / best.Trace.Fit.Traced;
        var grid = LayeredGrids.Sample(result.Model, Best.X, Best.Below, result.Model.VpAt, Best.Surface) with { Reflectors = Reflectors(result.Model) };
        return (grid, (CappedChi2(result.Trace, Math.Sqrt(2)) + lost) / 2);
    }

    /// <summary>The expected errors of the options, cut down for slow or shallow lines that could not be so far wrong.</summary>
    private static LinePrior PriorOf(LayeredModel2D start, LayeredInversionOptions options, NodeKind kind, int index)
    {
        static double Mean(NodeLine line) => line.Nodes.Average(node => node.Value);
        var top = Mean(start.Boundary(0));
        var size = kind switch
        {
            NodeKind.PoissonRatio => 0.03,
            NodeKind.TopVelocity => Math.Min(options.VelocityErrorKmS, 0.2 * Mean(start.TopVelocityOf(index))),
            NodeKind.BottomVelocity => Math.Min(options.VelocityErrorKmS, 0.2 * Mean(start.BottomVelocityOf(index))),
            _ => options.DepthErrorKm ?? 0.01 * (Mean(start.Base) - top) + 0.08 * Math.Abs(Mean(kind == NodeKind.Depth ? start.Boundary(index) : start.FloatingReflectors[index]) - top),
        };
        return new(size / Math.Sqrt(2), size / Math.Sqrt(2), (start.XMaxKm - start.XMinKm) / 8);
    }

    private static IEnumerable<double> Sigmas(TraceResult trace) => trace.Picks.Select(pick => pick.ResidualS / pick.UncertaintyS).Where(double.IsFinite);

    private static double CappedChi2(TraceResult trace, double scale) => Sigmas(trace).Average(sigmas => Math.Pow(Math.Min(Math.Abs(sigmas), OutlierSigmas * scale), 2));

    private IEnumerable<Warning> FixedLines()
    {
        var water = LayeredGrids.WaterLayers(parameters.Start);
        var lines = parameters.Depths[(water + 1)..^1].Concat(parameters.TopVelocities[water..]).Concat(parameters.BottomVelocities[water..]).Distinct().ToList();
        if (lines.Count(line => !line.Moves) is > 0 and var held)
        {
            yield return new("fixed-nodes", $"{held} of the model's {lines.Count} boundaries and velocity lines are fixed. They have no spread, and the others' holds only if these are right. Free them to allow for that.");
        }
    }

    /// <summary>Each row of the prior gives its last node from those before it and one random number.</summary>
    private double[] Draw(SeededRandom random)
    {
        var departure = new double[parameters.Count];
        foreach (var (columns, weights) in priorRows)
        {
            departure[columns[^1]] = (random.Normal() - columns.Select((column, i) => weights[i] * departure[column]).Sum()) / weights[^1];
        }

        return departure;
    }

    private LayeredModel2D Moved(LayeredModel2D model, double[] departure)
    {
        var current = parameters.ValuesIn(model);
        var values = (double[])current.Clone();
        Vectors.AddScaled(values, 1, departure);
        new ModelBounds(parameters, best.Trace.Picks.SelectMany(pick => new[] { pick.Shot, pick.Station }), false).Enforce(values, current);
        return parameters.ModelAt(values);
    }

    private GridReflector[] Reflectors(LayeredModel2D model) => [.. boundaries.Select(line => line.Kind == NodeKind.Depth
        ? new GridReflector(LayeredGrids.BoundaryName(parameters.Start, line.Index), model.Boundary(line.Index))
        : new GridReflector($"floating reflector {line.Index + 1}", model.FloatingReflectors[line.Index]))];

    /// <summary>How many picks depend on a boundary at each column; none where its nodes are fixed, since it then has no error bar.</summary>
    private double[] Hits((NodeKind Kind, int Index) boundary)
    {
        var hits = best.Nodes.Where(node => (node.Kind, node.Index) == boundary).ToDictionary(node => node.XKm, node => node.Hits);
        var line = boundary.Kind == NodeKind.Depth ? best.Model.Boundary(boundary.Index) : best.Model.FloatingReflectors[boundary.Index];
        var counts = new NodeLine(line.Nodes.Select(node => node with { Value = Math.Min(2 * RayCoverage.Enough, hits.GetValueOrDefault(node.XKm)) }));
        return Array.ConvertAll(Best.X, x => boundary.Kind == NodeKind.Reflector && (x < line.Nodes[0].XKm || x > line.Nodes[^1].XKm) ? 0 : counts.At(x));
    }

    /// <summary>How many rays pass within about a cell and a half of each node.</summary>
    private double[] CountRays()
    {
        var counts = new double[Best.Velocities.Length];
        var lastRay = new int[counts.Length];
        double width = Best.X[1] - Best.X[0], height = Best.Below[1];
        foreach (var (ray, path) in best.Trace.Picks.Select(pick => pick.Arrival.Path?.Points ?? []).Index())
        {
            foreach (var (from, to) in path.Zip(path.Skip(1)))
            {
                var steps = 1 + (int)Math.Max(Math.Abs(to.XKm - from.XKm) / width, Math.Abs(to.DepthKm - from.DepthKm) / height);
                for (var step = 0; step < steps; step++)
                {
                    var x = double.Lerp(from.XKm, to.XKm, (step + 0.5) / steps);
                    var (column, row) = ((int)Math.Round((x - Best.X[0]) / width), (int)Math.Round((double.Lerp(from.DepthKm, to.DepthKm, (step + 0.5) / steps) - Best.SurfaceAt(x)) / height));
                    for (var near = 0; near < 9; near++)
                    {
                        var (i, k) = (column + near / 3 - 1, row + near % 3 - 1);
                        if ((uint)i < Best.Columns && (uint)k < Best.Rows && lastRay[i * Best.Rows + k] != ray + 1)
                        {
                            lastRay[i * Best.Rows + k] = ray + 1;
                            counts[i * Best.Rows + k]++;
                        }
                    }
                }
            }
        }

        return counts;
    }
}
