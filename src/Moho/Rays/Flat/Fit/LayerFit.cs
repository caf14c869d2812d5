using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Rays.Flat;

/// <summary>A solved parameter: h2 is the thickness of layer 2 in km, v2 its top velocity in km/s and k2 its gradient per s.</summary>
public sealed record FittedParameter(string Name, double Start, Estimate Value);

/// <summary>The misfit over a grid of two parameters, with the other free ones solved again to first order.</summary>
/// <param name="RmsS">By x and then y. NaN where the model is impossible.</param>
/// <param name="Reaches">False where the model reaches fewer picks than the best one, so that its misfit rests on extended branches.</param>
/// <param name="Limit95S">The contour that holds the pair with 95 % confidence; null without redundancy.</param>
public sealed record MisfitMap(string XName, IReadOnlyList<double> X, string YName, IReadOnlyList<double> Y,
    double[][] RmsS, bool[][] Reaches, (double X, double Y) Best, double? Limit95S);

/// <summary>A flat-layered model fitted to picks of any phases by least squares. Errors come from the scatter of the picks.</summary>
public sealed class LayerFit
{
    private const int MaxParameters = 40, MaxMapNodes = 250_000;
    private readonly PickTimer timer;
    private readonly LayeredModel1D start;
    private readonly List<LayerParameter> free;
    private readonly double[] weights;
    private readonly LeastSquaresFit fit;
    private readonly CancellationToken cancellation;

    private LayerFit(LayeredModel1D start, PickTimer timer, List<LayerParameter> wanted, CancellationToken cancellation)
    {
        (this.start, this.timer, this.cancellation) = (start, timer, cancellation);
        var areStated = timer.Picks.All(pick => pick.UncertaintyS > 0);
        weights = [.. timer.Picks.Select(pick => areStated ? 1 / pick.UncertaintyS!.Value : 1)];
        var usual = Statistics.Rms(weights);
        weights = [.. weights.Select(weight => weight / usual)];
        if (timer.Compare(start) is var first && first.Residuals.Any(residual => double.IsNaN(residual.CalculatedS)))
        {
            throw new UndeterminedException("unreachable", $"{first.Warnings[^1].Message} Start from a model in which every picked phase exists.");
        }

        free = Determined(wanted);
        fit = (free.Count > 0 ? LeastSquares.Nonlinear(values => Misfit(free, values), ValuesIn(start, free)) : null)
            ?? throw new UndeterminedException("undetermined",
                "These picks cannot determine the free parameters: some trade off exactly, or a layer has thinned to nothing. Free fewer of them, or use fewer layers.");
        Model = LayerParameter.Apply(start, free, fit.Parameters)!;
        Comparison = timer.Compare(Model);
        Parameters = [.. free.Select((parameter, i) => new FittedParameter(parameter.Name, parameter.In(start), fit[i]))];
        DepthsKm = [.. Enumerable.Range(1, start.Layers.Count - 1)
            .Select(layer => fit.Derive(values => LayerParameter.Apply(start, free, values)?.TopDepthsKm[layer] ?? double.NaN))];
        Warnings = [.. Comparison.Warnings, .. Doubts(wanted)];
    }

    public LayeredModel1D Model { get; }

    public IReadOnlyList<FittedParameter> Parameters { get; }

    /// <summary>The depth to the base of each layer.</summary>
    public IReadOnlyList<Estimate> DepthsKm { get; }

    public FlatComparison Comparison { get; }

    public IReadOnlyList<Warning> Warnings { get; }

    /// <param name="free">Names such as h2, v2 and k2; by default every thickness and velocity below the water.</param>
    /// <param name="held">Names to leave out of those.</param>
    /// <exception cref="UndeterminedException">The picks cannot determine the parameters, or the starting model lacks a picked phase.</exception>
    public static LayerFit Solve(
        LayeredModel1D start, Survey survey, IEnumerable<string>? free = null, IEnumerable<string>? held = null,
            FlatPickOptions? options = null, CancellationToken cancellation = default)
    {
        var wanted = (free?.Select(name => LayerParameter.Parse(name, start)) ?? LayerParameter.Usual(start))
            .Except((held ?? []).Select(name => LayerParameter.Parse(name, start))).ToList();
        return wanted.Count is > 0 and <= MaxParameters
            ? new(start, new(start, survey, options ?? new()), wanted, cancellation)
            : throw new InputException($"A fit takes from 1 to {MaxParameters} free parameters, and this has {wanted.Count}. Name those to solve for.");
    }

    /// <summary>The misfit of a model as it stands.</summary>
    public static FlatComparison Compare(LayeredModel1D model, Survey survey, FlatPickOptions? options = null) =>
        new PickTimer(model, survey, options ?? new()).Compare(model);

    /// <summary>The correlation between two solved parameters, by their places in <see cref="Parameters"/>.</summary>
    public double Correlation(int a, int b) => fit.UnitCovariance[a][b] / Math.Sqrt(fit.UnitCovariance[a][a] * fit.UnitCovariance[b][b]);

    /// <summary>Maps the misfit over two parameters, free or not. By default each spans five standard errors either way.</summary>
    public MisfitMap Map(
        string xName, string yName, IReadOnlyList<double>? xs = null, IReadOnlyList<double>? ys = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        LayerParameter x = LayerParameter.Parse(xName, start), y = LayerParameter.Parse(yName, start);
        (xs, ys) = (xs ?? Span(x), ys ?? Span(y));
        if (x == y || xs.Count < 2 || ys.Count < 2 || (long)xs.Count * ys.Count > MaxMapNodes
            || xs.Zip(xs.Skip(1)).Concat(ys.Zip(ys.Skip(1))).Any(pair => pair.Second <= pair.First))
        {
            throw new InputException($"A misfit map needs two different parameters, each with two or more rising values, and at most {MaxMapNodes:N0} nodes.");
        }

        var others = free.Except([x, y]).ToList();
        var best = ValuesIn(Model, others);
        var slopes = others.Select(parameter => Slopes(Model, parameter)).ToArray();
        var normal = new Cholesky([.. slopes.Select(a => slopes.Select(b => Vectors.Dot(a, b)).ToArray())]);
        var missed = Comparison.Residuals.Count(residual => !residual.IsReached);
        (double RmsS, bool Reaches) Node(double atX, double atY)
        {
            if (LayerParameter.Apply(start, [x, y, .. others], [atX, atY, .. best]) is not { } model)
            {
                return (double.NaN, false);
            }

            var times = timer.Time(model);
            var misfit = Weighted(times);
            double[] pull = [.. slopes.Select(column => Vectors.Dot(column, misfit))];
            return (Math.Sqrt(Math.Max(0, Vectors.Dot(misfit, misfit) - Vectors.Dot(pull, normal.Solve(pull))) / misfit.Length),
                times.Count(time => !time.IsReached) <= missed);
        }

        var (grid, reaches) = (new double[xs.Count][], new bool[xs.Count][]);
        Threads.For(xs.Count, i =>
        {
            progress?.Report(new("Mapping the misfit", (double)i / xs.Count));
            var nodes = ys.Select(atY => Node(xs[i], atY)).ToList();
            (grid[i], reaches[i]) = ([.. nodes.Select(node => node.RmsS)], [.. nodes.Select(node => node.Reaches)]);
        }, cancellation);
        var freedom = fit.DegreesOfFreedom;
        double? limit = freedom > 0 ? Math.Sqrt(fit.SumOfSquares * (1 + 2 * Statistics.FQuantile(0.95, 2, freedom) / freedom) / weights.Length) : null;
        return new(x.Name, xs, y.Name, ys, grid, reaches, (x.In(Model), y.In(Model)), limit);
    }

    private static double[] ValuesIn(LayeredModel1D model, List<LayerParameter> parameters) => [.. parameters.Select(parameter => parameter.In(model))];

    private double[] Span(LayerParameter parameter)
    {
        var value = parameter.In(Model);
        var size = parameter.Kind == 'k' ? Math.Max(2 * Math.Abs(value), 0.05) : value;
        var error = free.IndexOf(parameter) is >= 0 and var i ? fit[i].StandardError : null;
        var half = Math.Clamp(5 * error ?? size, 1e-3 * size, (parameter.Kind == 'v' ? 0.15 : 0.7) * size);
        return Interpolation.Spaced(value - half, value + half, weights.Length > 500 ? 41 : 61);
    }

    private double[] Weighted(FlatResidual[] times) => [.. times.Select((time, i) => time.ResidualS * weights[i])];

    private double[]? Misfit(List<LayerParameter> parameters, double[] values)
    {
        cancellation.ThrowIfCancellationRequested();
        return LayerParameter.Apply(start, parameters, values) is { } model && Weighted(timer.Time(model)) is var misfit
            && Array.TrueForAll(misfit, double.IsFinite) ? misfit : null;
    }

    private double[] Slopes(LayeredModel1D model, LayerParameter parameter)
    {
        var value = parameter.In(model);
        var step = 1e-5 * Math.Max(Math.Abs(value), 0.01);
        double[]? At(double shifted) => LayerParameter.Apply(model, [parameter], [shifted]) is { } moved ? Weighted(timer.Time(moved)) : null;
        return At(value + step) is { } above && At(value - step) is { } below
            ? [.. below.Zip(above, (low, high) => Math.Abs(low - high) > 1e-12 ? (low - high) / (2 * step) : 0)]
            : new double[weights.Length];
    }

    // What the picks measure directly comes first, so that of a set that trades off exactly it is the shallow velocity that stays as given.
    private List<LayerParameter> Determined(List<LayerParameter> wanted)
    {
        var ordered = wanted.OrderBy(parameter => parameter.Kind == 'k').ThenByDescending(parameter => 2 * parameter.Layer + (parameter.Kind == 'h' ? 1 : 0)).ToList();
        var slopes = ordered.Select(parameter => Slopes(start, parameter)).ToArray();
        var dependent = new Cholesky([.. slopes.Select(a => slopes.Select(b => Vectors.Dot(a, b)).ToArray())], 1e-9).Dependent;
        return [.. wanted.Except(dependent.Select(i => ordered[i])).OrderBy(parameter => parameter.Layer)];
    }

    private IEnumerable<Warning> Doubts(List<LayerParameter> wanted)
    {
        if (wanted.Except(free).Select(parameter => parameter.Name).ToList() is { Count: > 0 } held)
        {
            yield return new("held",
                $"The picks cannot determine {Prose.List(held, 12)}, which kept their starting values. The other values, and their errors, rest on those.");
        }

        var vague = Parameters.Where(parameter =>
            parameter.Name[0] != 'k' && parameter.Value.StandardError > (parameter.Name[0] == 'v' ? 0.1 : 0.5) * parameter.Value.Value).ToList();
        if (vague.Count > 0)
        {
            yield return new("weak",
                $"{Prose.List(vague.Select(parameter => parameter.Name), 12)} {(vague.Count == 1 ? "is" : "are")} barely determined. "
                + "Hold what is known from elsewhere, or map the misfit.");
        }

        if (fit.DegreesOfFreedom <= 0)
        {
            yield return new("no-redundancy", "There are no more picks than parameters, so the fit is exact and gives no errors.");
        }

        if (Comparison.Chi2 > 4)
        {
            yield return new("poor-fit",
                $"Chi-squared is {Comparison.Chi2:0.0}: flat layers do not explain these picks, so the errors, which assume random scatter, are too small.");
        }
    }
}
