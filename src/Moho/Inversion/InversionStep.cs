namespace Moho.Inversion;

/// <summary>The fit after one step of an inversion. Step 0 is the starting model.</summary>
/// <param name="Traced">How many picks a ray reached. The rms and chi-squared are over those.</param>
/// <param name="Chi2">The mean of (residual / uncertainty)².</param>
/// <param name="StepLength">The part of the full step that the line search took.</param>
public sealed record InversionStep(int Iteration, int Traced, double RmsS, double Chi2, double StepLength);

/// <summary>Why an inversion ended.</summary>
public enum StopReason
{
    /// <summary>The picks are fitted to within their uncertainties.</summary>
    Fitted,

    /// <summary>Further steps gain next to nothing.</summary>
    Converged,

    /// <summary>The allowed number of steps was used while the fit was still improving.</summary>
    IterationLimit,
}
