using Moho.Models;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Something that was taken as true, and how to say otherwise.</summary>
public sealed record Assumption(string Statement, string Override);

/// <summary>One solved refractor. Its terms are measured from the ground or sea bed.</summary>
/// <param name="VelocityKmS">The solution's velocity or, where the network could not give one, the apparent velocity with a wider error.</param>
public sealed record Refractor(string Phase, Estimate VelocityKmS, TimeTermSolution Solution)
{
    /// <summary>The picks are unreversed, so the velocity holds only if the refractor is level.</summary>
    public bool IsApparent { get; init; }

    public bool IsMantle => Phases.Same(Phase, "Pn") || (VelocityKmS.Value >= 7.55 && !Solution.Residuals.All(residual => residual.Pick.RangeKm < 5));

    /// <summary>For sites whose level rests on a tie that Moho chose, the error that this adds.</summary>
    internal IReadOnlyDictionary<SiteKey, double> TieErrorsS { get; init; } = new Dictionary<SiteKey, double>();
}

/// <summary>The top of one refractor under a site.</summary>
/// <param name="DepthKm">Below sea level.</param>
/// <param name="OffsetKm">How far from the site a ray meets it.</param>
/// <param name="IsInterpolated">The site has no pick of this phase, so its term came from its neighbours.</param>
public sealed record BoundaryDepth(string Phase, Estimate DepthKm, double OffsetKm, bool IsInterpolated)
{
    public DepthMethod Method { get; init; }
}

public enum DepthMethod
{
    TimeTerms,
    Reflections,
    RayTracing,
}

/// <summary>The crust under one site.</summary>
/// <param name="GroundDepthKm">The level that its terms are measured from.</param>
/// <param name="Boundaries">From the top down.</param>
public sealed record SiteCrust(Site Site, double GroundDepthKm, IReadOnlyList<BoundaryDepth> Boundaries)
{
    /// <summary>The top of crystalline rock; in a shallow survey, of the deepest refractor.</summary>
    public BoundaryDepth? Basement { get; init; }

    public BoundaryDepth? Moho { get; init; }

    /// <summary>First arrivals miss any faster rock low in the crust, which would put the Moho deeper.</summary>
    public bool MohoIsMinimum { get; init; }
}

/// <summary>A boundary along a profile.</summary>
/// <param name="Points">The sites' own depths, moved to where their rays meet the refractor.</param>
/// <param name="ErrorKm">The standard error of <paramref name="DepthKm"/>.</param>
public sealed record SectionBoundary(string Phase, NodeLine DepthKm, NodeLine ErrorKm, IReadOnlyList<(double XKm, Estimate DepthKm)> Points);

/// <summary>The time-term model along one profile.</summary>
/// <param name="Survey">The sites near the line, with positions along it, and the labelled picks between them.</param>
/// <param name="Model">Its layers are named water, cover, and then by the phase that each refracts.</param>
public sealed record CrustalSection(Profile Profile, Survey Survey, LayeredModel2D Model, IReadOnlyList<SectionBoundary> Boundaries)
{
    public string Name => Profile.Name;

    /// <summary>What to call it in a sentence: "the line", or "line D".</summary>
    internal string Title => Name == "line" ? "the line" : Name.Contains("line", StringComparison.OrdinalIgnoreCase) ? Name : $"line {Name}";

    /// <summary>The sites have too few coordinates, so they were placed along the line by their ranges.</summary>
    public bool IsFromRanges { get; init; }

    public SectionBoundary? Moho { get; init; }

    /// <summary>The model after tracing rays through it and inverting; null when that was not tried.</summary>
    public Refinement? Refinement { get; init; }

    public TomogramFindings? Tomogram { get; init; }

    public GravityFindings? Gravity { get; init; }
}

/// <summary>Everything that <see cref="Interpreter.Run"/> found.</summary>
/// <param name="Survey">The input, with unlabelled picks labelled where they could be.</param>
/// <param name="Refractors">From the slowest to the fastest.</param>
/// <param name="CoverVelocityKmS">Of the rock above the shallowest refractor: given, measured or assumed.</param>
public sealed record Findings(Survey Survey, IReadOnlyList<Refractor> Refractors, Estimate CoverVelocityKmS)
{
    /// <summary>The cover's velocity is that of the direct wave.</summary>
    public bool IsCoverMeasured { get; init; }

    /// <summary>The survey does not reach crystalline rock, so its basement is its deepest refractor.</summary>
    public bool IsShallow => Survey.IsNearSurface || (Refractors.Count > 0 && Refractors.All(refractor => refractor.VelocityKmS.Value < RefractorStage.BasementKmS));

    public IReadOnlyList<SiteCrust> Sites { get; init; } = [];

    public IReadOnlyList<CrustalSection> Sections { get; init; } = [];

    public ReflectionFindings? Reflections { get; init; }

    public IReadOnlyList<Assumption> Assumptions { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
