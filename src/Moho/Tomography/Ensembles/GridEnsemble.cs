using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tomography;

internal sealed class GridEnsemble : Ensemble
{
    // However well the start happens to fit, ground that no ray saw may still differ from it by this much of the usual amount.
    private const double LeastScatter = 0.8;
    private const double MostScatter = 2;
    private readonly Tomogram tomogram;
    private readonly double scatter;
    private readonly double expectedChi2;

    public GridEnsemble(Survey survey, TomographyOptions options, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        if (options.MaxIterations == 0)
        {
            throw new InputException("An ensemble needs at least one iteration for each member.");
        }

        // The smoothest model that fits would understate what is unknown, so the most likely weight is used and not a target.
        tomogram = TravelTimeTomography.Invert(survey, options with { TargetChi2 = 0, AllowsThinLayers = true }, progress, cancellation);
        NoiseFactor = tomogram.Noise;
        scatter = Math.Clamp(1.25 * NoiseFactor / tomogram.Smoothing, LeastScatter, MostScatter);
        expectedChi2 = new Misfit(tomogram.Problem, [.. tomogram.Picks.Select(pick => pick.ComputedS)], true).ClippedChi2 + NoiseFactor * NoiseFactor;
    }

    public override GridModel Best => tomogram.Model;

    public override RayCoverage Coverage => tomogram.Coverage;

    public override Survey Survey => tomogram.Survey.With(picks: tomogram.Picks.Select(pick => pick.Pick));

    public override IReadOnlyList<Warning> Warnings => tomogram.Warnings;

    public override double NoiseFactor { get; }

    private protected override (GridModel Model, double RelativeMisfit) Invert(SeededRandom random, CancellationToken cancellation)
    {
        var original = tomogram.Problem;
        var problem = original with { ObservedS = [.. original.ObservedS.Select((time, i) => time + NoiseFactor * original.UncertaintiesS[i] * random.Normal())] };
        var reference = Array.ConvertAll(tomogram.Parameters, _ => scatter * random.Normal());

        // A start drawn at full strength often leaves rays in the wrong layer for good, so it is the best model moved part of that way.
        var start = (double[])tomogram.Parameters.Clone();
        Vectors.AddScaled(start, 0.5, reference);
        var result = problem.Solve(start, new OccamStep(reference, 0) { FixedWeight = NoiseFactor / scatter }, null, cancellation);
        return (((GridPrediction)result.Prediction).Model, new Misfit(problem, result.Prediction.TimesS, true).ClippedChi2 / expectedChi2);
    }
}
