using Moho.Inversion;

namespace Moho.Rays.Layered;

/// <summary>A condition on the parameters: Row · parameters ≥ Least.</summary>
internal readonly record struct Bound(SparseRow Row, double Least)
{
    public double Shortfall(double[] values)
    {
        var sum = Least;
        for (var i = 0; i < Row.Columns.Length; i++)
        {
            sum -= Row.Values[i] * values[Row.Columns[i]];
        }

        return sum;
    }
}

/// <summary>Keeps boundaries from crossing, and velocities and Poisson's ratios possible. The starting model meets every bound.</summary>
internal sealed class ModelBounds
{
    private const double Slack = 1e-11;
    private readonly ModelParameters parameters;
    private readonly double[] start;

    public ModelBounds(ModelParameters parameters, IEnumerable<ProfilePoint> sites, bool keepsVelocitiesRising)
    {
        (this.parameters, start) = (parameters, parameters.ValuesIn(parameters.Start));
        for (var layer = 0; layer < parameters.Start.Layers.Count; layer++)
        {
            KeepOrder(parameters.Depths[layer], parameters.Depths[layer + 1], 0);
            if (keepsVelocitiesRising)
            {
                // A little gradient keeps rays turning, which is quicker and smoother than bending them.
                KeepOrder(parameters.TopVelocities[layer], parameters.BottomVelocities[layer], 0.004);
                KeepOrder(parameters.BottomVelocities[Math.Max(0, layer - 1)], layer > 0 && !LayeredPhases.IsWater(parameters.Start, layer - 1) ? parameters.TopVelocities[layer] : null, 0.01);
            }
        }

        // An instrument that the sea bed rose over would lose its water waves.
        if (parameters.Depths[1].Moves && LayeredPhases.IsWater(parameters.Start, 0))
        {
            foreach (var site in sites.Distinct().Where(site => site.DepthKm > 0 && site.DepthKm <= parameters.Start.Boundary(1).At(site.XKm)))
            {
                KeepOrder(new(NodeKind.Depth, 0, Models.NodeLine.Constant(site.DepthKm)), parameters.Depths[1], 0, [site.XKm]);
            }
        }

        foreach (var line in parameters.Depths.Concat(parameters.TopVelocities).Concat(parameters.BottomVelocities).Concat(parameters.PoissonRatios).Concat(parameters.Reflectors).Distinct())
        {
            foreach (var (node, column) in line.Line.Nodes.Zip(line.Columns).Where(entry => entry.Second >= 0 && line.Kind != NodeKind.Depth))
            {
                var (low, high) = line.Kind switch
                {
                    NodeKind.PoissonRatio => (0, 0.499),
                    NodeKind.Reflector => (parameters.Start.Boundary(0).At(node.XKm), parameters.Start.Base.At(node.XKm)),
                    _ => (Math.Max(0.011, node.Value / 3), Math.Min(29, 3 * node.Value)),
                };
                All.Add(new(SparseRow.Of((column, 1)), start[column] + Math.Min(0, low - node.Value)));
                All.Add(new(SparseRow.Of((column, -1)), -start[column] - Math.Max(0, high - node.Value)));
            }
        }
    }

    public List<Bound> All { get; } = [];

    /// <summary>Pushes a trial model just inside each bound that it breaks, and as a last resort puts the nodes concerned back.</summary>
    public void Enforce(double[] trial, double[] current)
    {
        for (var (sweep, isBroken) = (0, true); isBroken; sweep++)
        {
            isBroken = false;
            foreach (var bound in All)
            {
                var (shortfall, (columns, weights)) = (bound.Shortfall(trial), bound.Row);
                if (shortfall > Slack && (sweep < 40 || Array.Exists(columns, column => trial[column] != current[column])))
                {
                    isBroken = true;
                    var norm = weights.Sum(weight => weight * weight);
                    for (var i = 0; i < columns.Length; i++)
                    {
                        trial[columns[i]] = sweep < 40 ? trial[columns[i]] + (sweep < 5 ? 1 : 1.5) * shortfall * weights[i] / norm : current[columns[i]];
                    }
                }
            }
        }
    }

    /// <param name="margin">The least gap, as a fraction of the upper value.</param>
    private void KeepOrder(ParameterLine upper, ParameterLine? lower, double margin, double[]? placesKm = null)
    {
        if (lower is null || upper == lower || !(upper.Moves || lower.Moves))
        {
            return;
        }

        foreach (var x in placesKm ?? upper.Line.Nodes.Concat(lower.Line.Nodes).Select(node => Math.Clamp(node.XKm, parameters.Start.XMinKm, parameters.Start.XMaxKm)).Distinct())
        {
            var (above, below) = (upper.At(x), lower.At(x));
            (int Column, double Weight)[] terms = [(above.Left, above.Share - 1), (above.Right, -above.Share), (below.Left, 1 - below.Share), (below.Right, below.Share)];
            terms = [.. terms.Where(term => term.Column >= 0).GroupBy(term => term.Column).Select(same => (same.Key, same.Sum(term => term.Weight))).Where(term => Math.Abs(term.Item2) > 1e-12)];
            if (terms.Length > 0)
            {
                var spare = Math.Max(0, lower.Line.At(x) - upper.Line.At(x) * (1 + margin));
                All.Add(new(SparseRow.Of(terms), terms.Sum(term => term.Weight * start[term.Column]) - spare));
            }
        }
    }
}
