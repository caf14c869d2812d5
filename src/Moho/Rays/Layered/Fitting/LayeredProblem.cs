using Moho.Inversion;
using Moho.Models;

namespace Moho.Rays.Layered;

/// <summary>The picks, and any other data after them, as the shared inversion loop sees them.</summary>
internal sealed class LayeredProblem : IForwardProblem
{
    private const double PoissonScale = 0.05;
    private readonly SurveyPlan plan;
    private readonly ModelParameters parameters;
    private readonly LayeredInversionOptions options;
    private readonly Dictionary<double, TraceFit> fitsByJointChi2 = [];

    public LayeredProblem(SurveyPlan plan, ModelParameters parameters, LayeredInversionOptions options)
    {
        (this.plan, this.parameters, this.options) = (plan, parameters, options);
        ObservedS = [.. plan.Picks.Select(pick => pick.TimeS), .. options.OtherData.SelectMany(data => data.Observed)];
        UncertaintiesS = [.. plan.Picks.Select((_, i) => plan.UncertaintyOf(i)), .. options.OtherData.SelectMany(data => data.Uncertainties)];
        var model = parameters.Start;
        var depthScale = options.DepthErrorKm ?? (model.Base.Nodes.Max(node => node.Value) - model.Boundary(0).Nodes.Min(node => node.Value)) / 20;
        if (!(depthScale > 0 && options is { VelocityErrorKmS: > 0, Damping: >= 0, Smoothing: >= 0 } && UncertaintiesS.Length == ObservedS.Length && UncertaintiesS.All(error => error > 0)))
        {
            throw new InputException("Expected errors and uncertainties must be above zero, and damping and smoothing must not be negative.");
        }

        ParameterScales = [.. parameters.Owners.Select(owner => options.Prior?.Invoke(owner.Line.Kind, owner.Line.Index) is { } prior ? double.Hypot(prior.Overall, prior.Local) : owner.Line.Kind switch
        {
            NodeKind.Depth or NodeKind.Reflector => depthScale,
            NodeKind.PoissonRatio => PoissonScale,
            _ => options.VelocityErrorKmS,
        })];
        Regularisation = new(parameters.Count, parameters.Owners.Index().GroupBy(owner => owner.Item.Line).SelectMany(line =>
            Roughness(line.Key, [.. line.Select(owner => (owner.Index, line.Key.Line.Nodes[owner.Item.Node].XKm))])));
        Bounds = new(parameters, plan.Sites, options.KeepsVelocitiesRising);
    }

    public double[] ObservedS { get; }

    public double[] UncertaintiesS { get; }

    public double[] ParameterScales { get; }

    public SparseMatrix Regularisation { get; }

    public ModelBounds Bounds { get; }

    public void Constrain(double[] trial, double[] current) => Bounds.Enforce(trial, current);

    public Prediction Predict(double[] values, CancellationToken cancellation)
    {
        var mesh = new Mesh(parameters.ModelAt(values));
        var (traced, rows) = (new TracedPick[plan.Picks.Count], new SparseRow[plan.Picks.Count]);
        plan.Trace(mesh, new() { Paths = true }, () =>
        {
            var derivatives = new PathDerivatives(mesh, parameters);
            return (index, arrival) => (rows[index], traced[index]) = (arrival.Path is null ? default : derivatives.Of(arrival), plan.Describe(index, arrival with { Path = null }));
        }, null, cancellation);
        var others = Others(mesh.Model);
        double[] times = [.. traced.Select(pick => pick.Arrival.TimeS), .. others];
        fitsByJointChi2[Misfit.Record(this, times, 0, 0).Chi2] = TraceFit.Of(traced);
        return new Traced(times, new SparseMatrix(parameters.Count, rows.Concat(OtherRows(values, others, cancellation))), traced);
    }

    /// <summary>The loop's record of a step takes in the other data, whose units are not seconds.</summary>
    public InversionStep OfPicksAlone(InversionStep step) => fitsByJointChi2[step.Chi2] is var fit ? step with { Traced = fit.Traced, RmsS = fit.RmsS, Chi2 = fit.Chi2 } : step;

    public TraceResult TraceOf(Prediction prediction, LayeredModel2D model) =>
        new(((Traced)prediction).Picks, [.. plan.Warnings(new(model)), .. TraceResult.LossWarnings(((Traced)prediction).Picks)]);

    private double[] Others(LayeredModel2D model) => [.. options.OtherData.SelectMany(data => data.Predict(model))];

    private IEnumerable<SparseRow> OtherRows(double[] values, double[] predicted, CancellationToken cancellation)
    {
        var columns = new double[predicted.Length > 0 ? values.Length : 0][];
        Threads.For(columns.Length, column =>
        {
            // The nudge goes whichever way keeps the boundaries in order, and is dropped if neither does.
            double[] Nudged(double step) => [.. values.Select((value, i) => i == column ? value + step : value)];
            var size = 1e-3 * ParameterScales[column];
            var step = Array.Find([size, -size], step => Nudged(step) is var trial && Bounds.All.TrueForAll(bound => bound.Shortfall(trial) < 1e-9));
            columns[column] = step == 0 ? new double[predicted.Length] : [.. Others(parameters.ModelAt(Nudged(step))).Select((value, i) => (value - predicted[i]) / step)];
        }, cancellation);
        int[] all = [.. Enumerable.Range(0, columns.Length)];
        return predicted.Select((_, i) => new SparseRow(all, Array.ConvertAll(columns, column => column[i])));
    }

    private IEnumerable<SparseRow> Roughness(ParameterLine line, List<(int Column, double XKm)> nodes)
    {
        if (options.Prior is { } prior)
        {
            return prior(line.Kind, line.Index).Rows(nodes);
        }

        var tenthKm = (parameters.Start.XMaxKm - parameters.Start.XMinKm) / 10;
        return nodes.Zip(nodes.Skip(1), (left, right) =>
        {
            var weight = options.Smoothing * Math.Sqrt(tenthKm / (right.XKm - left.XKm)) / ParameterScales[left.Column];
            return SparseRow.Of((left.Column, -weight), (right.Column, weight));
        });
    }

    private sealed record Traced(double[] TimesS, ILinearOperator Jacobian, TracedPick[] Picks) : Prediction(TimesS, Jacobian);
}
