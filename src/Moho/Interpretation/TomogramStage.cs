namespace Moho.Interpretation;

/// <summary>A section's tomogram.</summary>
public sealed record TomogramFindings;

internal static class TomogramStage
{
    /// <summary>Null when the line's coverage cannot support a tomogram.</summary>
    public static TomogramFindings? Run(CrustalSection section, Notes notes, IProgress<WorkProgress>? progress, CancellationToken cancellation) => null;
}
