using Moho.Inversion;
using Moho.Models;
using Moho.Surveys;

namespace Moho.Rays.Layered;

/// <summary>Observations other than picks, such as gravity, that a layered model should also fit. Derivatives are taken by differences.</summary>
public interface IModelData
{
    IReadOnlyList<double> Observed { get; }

    /// <summary>In the units of the observations.</summary>
    IReadOnlyList<double> Uncertainties { get; }

    /// <summary>One value for each observation. It is called from several threads, once for every free node in every step.</summary>
    IReadOnlyList<double> Predict(LayeredModel2D model);
}

/// <summary>How to invert. The model's own flags say which nodes are free.</summary>
public sealed record LayeredInversionOptions
{
    /// <summary>Meanings for the picks' phase names. Any other name is looked up with <see cref="LayeredPhases"/>.</summary>
    public IReadOnlyList<PhaseDefinition>? Phases { get; init; }

    /// <summary>How far a velocity is expected to move: RAYINVR's velunc. It is also the largest error that can be reported at unit damping.</summary>
    public double VelocityErrorKmS { get; init; } = 0.2;

    /// <summary>The same for a depth: RAYINVR's bndunc. By default a twentieth of the model's height.</summary>
    public double? DepthErrorKm { get; init; }

    /// <summary>RAYINVR's dmpfct. It shortens steps, and rises by itself when one fails.</summary>
    public double Damping { get; init; } = 1;

    /// <summary>At 1, changes that differ by their expected size over a tenth of the model cost as much as one pick off by its uncertainty.</summary>
    public double Smoothing { get; init; } = 0.5;

    /// <summary>Also solves for the Poisson's ratio of each solid layer. It needs S or converted phases.</summary>
    public bool FreesPoissonRatios { get; init; }

    public int MaxIterations { get; init; } = 20;

    /// <summary>False gives plain least squares, in which blunders pull with their full weight.</summary>
    public bool IsRobust { get; init; } = true;

    public IReadOnlyList<IModelData> OtherData { get; init; } = [];

    /// <summary>Gives the final trace its ray paths, for figures.</summary>
    public bool Paths { get; init; }

    /// <summary>What is believed of each line before the picks are seen. It replaces the smoothing, and damping then has no part in the errors.</summary>
    internal Func<NodeKind, int, LinePrior>? Prior { get; init; }

    /// <summary>The model from which the prior or the smoothing measures departures; by default the start. It must have the same nodes.</summary>
    internal LayeredModel2D? Reference { get; init; }

    /// <summary>Keeps velocity from falling with depth.</summary>
    internal bool KeepsVelocitiesRising { get; init; }

    internal double Tolerance { get; init; } = 0.005;
}

public enum NodeKind
{
    /// <summary>Of the top of a layer.</summary>
    Depth,
    TopVelocity,
    BottomVelocity,

    /// <summary>The depth of a floating reflector.</summary>
    Reflector,
    PoissonRatio,
}

/// <summary>What became of one node that was free to move.</summary>
/// <param name="Index">The layer or floating reflector, counted from 0.</param>
/// <param name="Value">In km or km/s. The error is linear, and grows with any misfit beyond the uncertainties; null if no datum sees the node.</param>
/// <param name="Resolution">Near 1 if the data set the value, and near 0 if the starting model does. NaN for a model too large to appraise.</param>
/// <param name="Hits">How many data depend on the node.</param>
public sealed record NodeEstimate(NodeKind Kind, int Index, double XKm, double Start, Estimate Value, double Resolution, int Hits)
{
    /// <summary>The error that the damping or prior allows, which is given even where no datum sees the node.</summary>
    internal double PosteriorError { get; init; }
}

/// <param name="Iterations">The fit of the picks at each step; the first is that of the starting model.</param>
/// <param name="Trace">The picks traced through the final model.</param>
public sealed record LayeredInversionResult(
    LayeredModel2D Model, IReadOnlyList<InversionStep> Iterations, StopReason Stop, IReadOnlyList<NodeEstimate> Nodes, TraceResult Trace, IReadOnlyList<Warning> Warnings);

/// <summary>Fits the free nodes of a layered model to picks, after Zelt and Smith (1992), by damped Gauss-Newton steps with a line search.</summary>
public static class LayeredInversion
{
    // Dense normal equations, which give bounded steps and errors, take some seconds at this size.
    private const int MostDenseParameters = 3000;

    /// <param name="survey">Its sites need <see cref="Site.XKm"/>.</param>
    /// <exception cref="UndeterminedException">No node is free, or no pick can be traced.</exception>
    public static LayeredInversionResult Run(
        Survey survey, LayeredModel2D start, LayeredInversionOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        ModelCheck.Require(start);
        var parameters = new ModelParameters(start, options.FreesPoissonRatios);
        if (parameters.Count == 0)
        {
            throw new UndeterminedException("nothing-free", "Every node of the model is fixed. Set flags to 1 in v.in, or \"freedom\" to \"free\" in model.json, or use --free.");
        }

        var problem = new LayeredProblem(new(survey, start, options.Phases), parameters, options);
        var reference = parameters.ValuesIn(options.Reference ?? start);
        var isDense = parameters.Count <= MostDenseParameters;
        IStepRule rule = isDense ? new BoundedStep(problem, reference, options.Damping) : new DampedStep(problem, reference, Math.Sqrt(options.Damping));
        var loop = new GaussNewtonOptions { MaxIterations = options.MaxIterations, IsRobust = options.IsRobust, TargetChi2 = 1e-3, Tolerance = options.Tolerance };
        var solved = GaussNewton.Solve(problem, parameters.ValuesIn(start), loop, rule, progress, cancellation);
        var model = parameters.ModelAt(solved.Parameters);
        var trace = options.Paths
            ? new LayeredTracer(model).Trace(survey, options.Phases, new() { Paths = true }, null, cancellation)
            : problem.TraceOf(solved.Prediction, model);
        var nodes = NodeAppraisal.Of(problem, parameters, solved, options, isDense);
        var stop = solved.Stop == StopReason.Converged && trace.Fit.Chi2 <= 1.1 ? StopReason.Fitted : solved.Stop;
        return new(model, [.. solved.Iterations.Select(problem.OfPicksAlone)], stop, nodes, trace, [.. trace.Warnings, .. Warnings(nodes, trace.Fit, stop)]);
    }

    private static IEnumerable<Warning> Warnings(IReadOnlyList<NodeEstimate> nodes, TraceFit fit, StopReason stop)
    {
        if (nodes.Count(node => node.Resolution < 0.5) is > 0 and var poor)
        {
            yield return new("poor-resolution", $"Resolution is under 0.5 at {poor:N0} of {Prose.Count(nodes.Count, "free node")}: "
                + "there the starting model matters more than the data, and the errors are too small if it is wrong. Fix those nodes or use fewer.");
        }

        if (nodes.Any(node => double.IsNaN(node.Resolution)))
        {
            yield return new("no-errors", $"Errors and resolution are given for at most {MostDenseParameters:N0} free nodes. Free fewer to get them.");
        }

        if (stop == StopReason.IterationLimit)
        {
            yield return new("not-converged", "The fit was still improving at the last step. Raise --iterations, or invert again from the result.");
        }
        else if (fit.Chi2 > 2)
        {
            yield return new("poor-fit", $"Chi-squared stays at {fit.Chi2:0.0}, and the errors are widened to match. Check the phases that fit worst, free more nodes, or raise the uncertainties.");
        }
    }
}
