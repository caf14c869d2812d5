using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Reflection;

public sealed record ReflectorOptions
{
    /// <summary>The spacing of the depths; by default a round one that suits the layout.</summary>
    public double? BinKm { get; init; }

    /// <summary>By default that in the survey's settings, or else solved for.</summary>
    public double? CoverVelocityKmS { get; init; }

    /// <summary>
    /// Layers known from elsewhere, from sea level down, used in place of the other picks. The last one above the mantle reaches to the
    /// reflector, and its velocity is solved for.
    /// </summary>
    public LayeredModel1D? Overburden { get; init; }
}

/// <summary>One shape of overburden that was tried, and how much it counts in the result.</summary>
public sealed record OverburdenTrial(string Name, double Probability, double VelocityKmS, double MeanDepthKm, double RmsS);

/// <summary>A reflector mapped along a line. Errors include the doubt about the layering above it, and about broad lateral changes of velocity.</summary>
/// <param name="VelocityKmS">The mean, over depth, between the base of the cover and the reflector.</param>
/// <param name="Depths">Wherever picks reflect. Neighbours share most of their error.</param>
public sealed record ReflectorFit(LinePicks Line, Estimate VelocityKmS, IReadOnlyList<ReflectorDepth> Depths, IReadOnlyList<ReflectionResidual> Residuals)
{
    /// <summary>The mean of the depths, weighted by fold.</summary>
    public Estimate MeanDepthKm { get; init; }

    /// <summary>The mean velocity with the cover included, but not the water.</summary>
    public Estimate WholeVelocityKmS { get; init; }

    /// <summary>The depth that <see cref="VelocityKmS"/> is averaged from: the usual base of the cover.</summary>
    public double BasementKm { get; init; }

    /// <summary>The most probable layers under an average site. The half-space, whose top is the reflector, only repeats the velocity above it.</summary>
    public required LayeredModel1D Overburden { get; init; }

    /// <summary>The depth of the basement below sea level under each site; empty when no basement picks were used.</summary>
    public IReadOnlyList<(Site Site, double DepthKm)> Basement { get; init; } = [];

    public IReadOnlyList<OverburdenTrial> Trials { get; init; } = [];

    /// <summary>The other phases that told of the overburden.</summary>
    public IReadOnlyList<string> PhasesUsed { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>Of the picks that are not outliers.</summary>
    public double RmsS => Statistics.Rms(Residuals.Where(residual => !residual.IsOutlier).Select(residual => residual.ResidualS));
}
