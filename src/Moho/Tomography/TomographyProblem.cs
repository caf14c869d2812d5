using Moho.Inversion;
using Moho.Models;
using Moho.Surveys;
using Moho.Tomography.Forward;
using Moho.Tomography.Setup;

namespace Moho.Tomography;

/// <param name="ByChange">Derivatives by the changes on the lattice.</param>
/// <param name="Paths">The rays of a sample of the picks; null for the rest.</param>
internal sealed record GridPrediction(double[] TimesS, ILinearOperator Jacobian, GridModel Model, SparseMatrix ByChange, (double XKm, double DepthKm)[]?[] Paths)
    : Prediction(TimesS, Jacobian);

/// <summary>Picks, the models allowed and the tracer between them. A copy with other times is a synthetic test or a member of an ensemble.</summary>
internal sealed record TomographyProblem : IForwardProblem
{
    private const int DrawnRays = 600;
    private readonly GridTracer tracer;

    public TomographyProblem(Survey survey, TomographyOptions options)
    {
        options.Check();
        Options = options;
        Data = new(survey, options.PickErrorS);
        ObservedS = [.. Data.Picks.Select(pick => pick.TimeS)];
        if (options.MaxIterations > 0 || (options.Start is null && options.LayeredStart is null))
        {
            RequireEnoughPicks();
        }

        var start = StartingModel.For(Data, options);
        Requests = start.Requests;
        Lengths = CorrelationLengths.Suited(start.Smooth, Requests, options);
        Space = new(start, Lengths, options.AllowsThinLayers);
        tracer = new(Requests);
    }

    public TomographyOptions Options { get; }

    public ProfilePicks Data { get; }

    public RayRequest[] Requests { get; }

    public CorrelationLengths Lengths { get; }

    public ModelSpace Space { get; }

    public double[] ObservedS { get; init; }

    public double[] UncertaintiesS => Data.UncertaintiesS;

    public double[] Times(GridModel model, CancellationToken cancellation) => tracer.Trace(model, cancellation: cancellation);

    public Prediction Predict(double[] parameters, CancellationToken cancellation)
    {
        var model = Space.Build(parameters);
        var rows = new SparseRow[Requests.Length];
        var paths = new (double, double)[]?[Requests.Length];
        var stride = 1 + Requests.Length / DrawnRays;
        var times = tracer.Trace(model.Grid, () =>
        {
            var derivatives = new RayDerivatives(Space, model);
            return (index, ray) =>
            {
                rows[index] = derivatives.Of(ray, Requests[index].Reflector);
                paths[index] = index % stride == 0 ? ray.ToPath() : null;
            };
        }, cancellation);
        var byChange = new SparseMatrix(Space.Changes, rows);
        return new GridPrediction(times, Space.Chain(byChange), model.Grid, byChange, paths);
    }

    public GaussNewtonResult Solve(double[] start, OccamStep rule, IProgress<WorkProgress>? progress, CancellationToken cancellation) =>
        GaussNewton.Solve(this, start, new() { MaxIterations = Options.MaxIterations, TargetChi2 = 0, Tolerance = 0.01, IsRobust = Options.IsRobust }, rule, progress, cancellation);

    private void RequireEnoughPicks()
    {
        const int Fewest = 8;
        if (ObservedS.Count(time => time > 0) < Math.Max(Fewest, ObservedS.Length / 2))
        {
            throw ObservedS.Length < Fewest
                ? new UndeterminedException("too-few-picks", $"Tomography needs at least {Fewest} picks along one line, and there are {ObservedS.Length}. A line fit ('moho fit') needs fewer.")
                : new UndeterminedException("no-times", "Most of the times are zero or negative, so there is nothing to fit. To compute times for a geometry, give a starting model and 0 iterations.");
        }
    }
}
