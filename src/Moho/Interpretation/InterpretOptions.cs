using Moho.Models;
using Moho.PotentialFields;

namespace Moho.Interpretation;

/// <summary>Choices for <see cref="Interpreter.Run"/>. Ties, velocities and profiles are in the survey's settings.</summary>
public sealed record InterpretOptions
{
    /// <summary>Lets outliers barely count. Otherwise they are only flagged.</summary>
    public bool IsRobust { get; init; }

    /// <summary>Stops at the time-term sections, with no ray tracing or tomography.</summary>
    public bool IsQuick { get; init; }

    /// <summary>Observed gravity, with which each section's model is compared.</summary>
    public GravityProfile? Gravity { get; init; }

    /// <summary>Models that the user has corrected, by the name of their profile. Each is traced as it stands, in place of being refined.</summary>
    public IReadOnlyDictionary<string, LayeredModel2D> Models { get; init; } = new Dictionary<string, LayeredModel2D>();
}
