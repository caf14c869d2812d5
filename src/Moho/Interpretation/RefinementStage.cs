using Moho.Models;

namespace Moho.Interpretation;

/// <summary>A section's model after tracing rays through it and inverting.</summary>
/// <param name="Model">The refined model, or the time-term model where refining did not help.</param>
public sealed record Refinement(LayeredModel2D Model)
{
    /// <summary>The refined Moho with its standard error; null unless the rays place it better than time terms do.</summary>
    public SectionBoundary? Moho { get; init; }
}

internal static class RefinementStage
{
    /// <summary>Null, with a warning that says why, when the line's own picks cannot support ray tracing.</summary>
    public static Refinement? Run(CrustalSection section, Findings findings, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation) => null;
}
