using Moho.Inversion;
using Moho.Models;
using Moho.Surveys;

namespace Moho.Tomography;

/// <summary>A pick beside the time that a model gives it, which is NaN if no ray can make the journey.</summary>
/// <param name="IsOutlier">So far off that it had almost no weight.</param>
public sealed record FittedPick(Pick Pick, double ShotXKm, double StationXKm, double UncertaintyS, double ComputedS, bool IsOutlier)
{
    /// <summary>The ray, for an even sample of the picks.</summary>
    public IReadOnlyList<(double XKm, double DepthKm)>? Path { get; init; }

    public double ResidualS => Pick.TimeS - ComputedS;
}

/// <summary>How many rays pass close to each node of a grid, and how many touch each of its reflectors close to each column.</summary>
public sealed record RayCoverage(IReadOnlyList<double> Nodes, IReadOnlyList<IReadOnlyList<double>> Reflectors)
{
    /// <summary>A place counts as covered from this many rays.</summary>
    internal const double Enough = 3;

    public bool Covers(int node) => Nodes[node] >= Enough;

    /// <summary>The fraction of the nodes that are covered.</summary>
    public double Fraction => (double)Nodes.Count(rays => rays >= Enough) / Nodes.Count;
}

/// <summary>The result of tomography. Where the coverage is low, the model is little more than the start.</summary>
/// <param name="Survey">The survey as used, with positions along the line.</param>
/// <param name="Iterations">The fit of the start, then after each step.</param>
public sealed record Tomogram(
    GridModel Model, GridModel Start, Survey Survey, IReadOnlyList<FittedPick> Picks, RayCoverage Coverage, CorrelationLengths Lengths,
    IReadOnlyList<InversionStep> Iterations, StopReason Stop, IReadOnlyList<Warning> Warnings)
{
    public int Traced => Iterations[^1].Traced;

    public double RmsS => Iterations[^1].RmsS;

    public double Chi2 => Iterations[^1].Chi2;

    /// <summary>The uncertainty given to picks that had none, estimated from their scatter; null if all had one.</summary>
    public double? AssumedErrorS => Problem.Data.AssumedErrorS;

    /// <summary>The weight that was chosen for smoothness: larger is smoother. NaN if no step was tried.</summary>
    public double Smoothing { get; internal init; }

    /// <summary>The size of the errors that the fit implies, as a multiple of those stated; at least 1.</summary>
    internal double Noise { get; init; } = 1;

    internal TomographyProblem Problem { get; init; } = null!;

    internal double[] Parameters { get; init; } = [];
}
