namespace Moho.Interpretation;

/// <summary>How a section's model fits the gravity along it.</summary>
public sealed record GravityFindings;

internal static class GravityStage
{
    /// <summary>Null when there is no gravity near the line.</summary>
    public static GravityFindings? Run(CrustalSection section, InterpretOptions options, Notes notes) => null;
}
