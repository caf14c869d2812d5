using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>What the survey's reflections add to its first arrivals.</summary>
public sealed record ReflectionFindings
{
    /// <summary>The mean velocity from the top of the basement to the Moho, for sites where the reflections give it.</summary>
    internal Func<Site, Estimate?> CrustVelocityAt { get; init; } = _ => null;
}

internal static class ReflectionStage
{
    /// <summary>Null when the survey has no reflections.</summary>
    /// <param name="findings">Has the labelled survey, its refractors and the cover velocity, but no depths yet.</param>
    public static ReflectionFindings? Run(Findings findings, Notes notes, CancellationToken cancellation) => null;
}
