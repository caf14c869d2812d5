using System.Runtime.CompilerServices;
using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tomography;

/// <summary>Joint inversion of first arrivals and reflections for velocities on a grid and the depths of reflectors.</summary>
public static class TravelTimeTomography
{
    /// <summary>Finds the smoothest model that fits the picks. A survey on a map is first projected onto a line.</summary>
    public static Tomogram Invert(Survey survey, TomographyOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var result = Solve(new(survey, options), progress, cancellation);
        var isDepthChosen = options is { Start: null, LayeredStart: null, DepthKm: null, MaxIterations: > 0 };
        return isDepthChosen && TouchesBase(result) ? Solve(new(survey, options with { DepthKm = 1.5 * result.Model.Below[^1] }), progress, cancellation) : result;
    }

    /// <summary>The times that a model gives a survey's first arrivals and P reflections.</summary>
    public static IReadOnlyList<FittedPick> Predict(GridModel model, Survey survey, CancellationToken cancellation = default) =>
        Invert(survey, new() { Start = model, MaxIterations = 0 }, null, cancellation).Picks;

    private static Tomogram Solve(TomographyProblem problem, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        var zero = new double[problem.Space.Parameters];
        var rule = new OccamStep(zero, problem.Options.TargetChi2);
        return Describe(problem, problem.Solve(zero, rule, progress, cancellation), rule);
    }

    private static Tomogram Describe(TomographyProblem problem, GaussNewtonResult result, OccamStep rule)
    {
        var (data, space, prediction) = (problem.Data, problem.Space, (GridPrediction)result.Prediction);
        var misfit = new Misfit(problem, prediction.TimesS, problem.Options.IsRobust);
        FittedPick[] picks = [.. data.Picks.Select((pick, i) =>
            new FittedPick(pick, data.Survey.ShotOf(pick).XKm!.Value, data.Survey.StationOf(pick).XKm!.Value, data.UncertaintiesS[i], prediction.TimesS[i], misfit.IsBlunder(i))
            {
                Path = prediction.Paths[i],
            })];
        var stop = misfit.ClippedChi2 <= 1.1 * Math.Max(1, problem.Options.TargetChi2) ? StopReason.Fitted : result.Stop;
        var tomogram = new Tomogram(prediction.Model, space.Build(new double[space.Parameters]).Grid, data.Survey, picks, Coverage(space, prediction.ByChange), problem.Lengths, result.Iterations, stop, [])
        {
            Smoothing = rule.Weight,
            Noise = rule.Noise,
            Problem = problem,
            Parameters = result.Parameters,
        };
        return tomogram with { Warnings = [.. data.Warnings, .. Doubts(tomogram, misfit)] };
    }

    private static RayCoverage Coverage(ModelSpace space, SparseMatrix derivatives)
    {
        var counts = new double[space.Changes];
        for (var pick = 0; pick < derivatives.Rows; pick++)
        {
            Count(derivatives[pick], counts);
        }

        return new(space.OnGrid(counts), [.. space.Steps.Select((_, reflector) => space.AlongReflector(counts, reflector))]);
    }

    /// <summary>A ray that only clips the corner of a node's cells counts for less than one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(SparseRow row, double[] counts)
    {
        var typical = Math.Sqrt(Vectors.Dot(row.Values, row.Values) / row.Values.Length);
        for (var i = 0; i < row.Columns.Length && typical > 0; i++)
        {
            counts[row.Columns[i]] += Math.Min(1, 4 * Math.Abs(row.Values[i]) / typical);
        }
    }

    private static IEnumerable<Warning> Doubts(Tomogram result, Misfit misfit)
    {
        var problem = result.Problem;
        if (result.Picks.Count - result.Traced is > 0 and var lost)
        {
            yield return new("picks-lost", $"{Prose.Count(lost, "reflection")} could not be traced, because a site lies beneath the reflector.");
        }

        if (problem.Options.MaxIterations == 0)
        {
            yield break;
        }

        if (result.AssumedErrorS is { } assumed)
        {
            yield return new("assumed-errors", $"Picks with no uncertainty were given {1000 * assumed:0.##} ms, judged from the others. Chi-squared rests on that; give the true figure if you know it.");
        }

        if (result.Picks.Count(pick => pick.IsOutlier) is > 0 and var outliers)
        {
            var worst = result.Picks.Where(pick => pick.IsOutlier).OrderByDescending(pick => Math.Abs(pick.ResidualS)).Select(pick => $"{pick.Pick.Shot} to {pick.Pick.Station}");
            yield return new("outliers", $"{Prose.Count(outliers, "pick")} far from the model had almost no weight ({Prose.List(worst, 3)}). They still count in the rms and chi-squared.");
        }

        if (result.Stop == StopReason.IterationLimit)
        {
            yield return new("not-converged", $"The fit was still improving after {Prose.Count(problem.Options.MaxIterations, "step")}. Allow more iterations.");
        }
        else if (misfit.ClippedChi2 > 1.5 * Math.Max(1, problem.Options.TargetChi2))
        {
            yield return new("poor-fit", $"Chi-squared stops at {result.Chi2:0.0}. Either the picks are less certain than was taken, or the ground has detail finer than the correlation lengths or outside the plane of the section.");
        }

        if (result.Iterations[0].Chi2 < 0.5 * problem.Options.TargetChi2)
        {
            yield return new("start-fits", "The starting model already fits far better than the uncertainties ask, so the result is little more than the start. Check that they are in seconds.");
        }

        if (problem.Requests.Select(request => request.Source.X).Distinct().Count() < 2)
        {
            yield return new("unreversed", "Every ray starts or ends at one site, so a dip cannot be told from a change of velocity. Add a shot at the other end.");
        }

        if (TouchesBase(result))
        {
            yield return new("grid-too-shallow", $"Rays run along the base of the grid, {result.Model.Below[^1]:G3} km below the surface, so the deepest velocities are too high. Use a deeper grid.");
        }
    }

    private static bool TouchesBase(Tomogram result) =>
        result.Picks.Count(pick => pick.Path?.Any(point => point.DepthKm - result.Model.SurfaceAt(point.XKm) > 0.999 * result.Model.Below[^1]) == true) > 0.02 * result.Picks.Count(pick => pick.Path is not null);
}
