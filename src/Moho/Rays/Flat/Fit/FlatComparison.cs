using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Rays.Flat;

/// <summary>A pick beside the time that a flat model gives it.</summary>
/// <param name="CalculatedS">Where no ray reaches the pick, the branch is continued along its tangent; NaN if there is no branch at all.</param>
/// <param name="MissKm">How far the pick lies beyond the end of its branch; 0 if it is reached.</param>
public sealed record FlatResidual(Pick Pick, double CalculatedS, double MissKm)
{
    public bool IsReached => MissKm == 0;

    public double ResidualS => Pick.TimeS - CalculatedS;
}

/// <summary>The misfit of the picks that the model reaches, for one phase at one station or at all of them.</summary>
public sealed record FlatMisfit(string Phase, string? Station, int Picks, int Reached, double MeanS, double RmsS);

/// <summary>How well a flat model fits a survey's picks.</summary>
/// <param name="Geometry">The usual depths of the shots and stations. Each pick is corrected for its own departure from them.</param>
/// <param name="TopKm">The depth below sea level of the model's top: zero at sea, and the mean ground level on land.</param>
public sealed record FlatComparison(IReadOnlyList<FlatResidual> Residuals, FlatRayOptions Geometry, double TopKm, IReadOnlyList<Warning> Warnings)
{
    public double RmsS => Statistics.Rms(Residuals.Where(residual => residual.IsReached).Select(residual => residual.ResidualS));

    /// <summary>The mean squared residual in units of the stated uncertainties; null unless every pick has one.</summary>
    public double? Chi2 => Residuals.All(residual => residual.Pick.UncertaintyS > 0)
        ? Math.Pow(Statistics.Rms(Residuals.Where(residual => residual.IsReached).Select(residual => residual.ResidualS / residual.Pick.UncertaintyS!.Value)), 2)
        : null;

    public IReadOnlyList<FlatMisfit> Misfits(bool byStation = false) =>
    [
        .. Residuals.GroupBy(residual => (Phase: residual.Pick.Phase ?? "first", Station: byStation ? residual.Pick.Station : null)).Select(group =>
        {
            var reached = group.Where(residual => residual.IsReached).Select(residual => residual.ResidualS).ToList();
            return new FlatMisfit(group.Key.Phase, group.Key.Station, group.Count(), reached.Count,
                reached.DefaultIfEmpty(double.NaN).Average(), Statistics.Rms(reached));
        }),
    ];
}

/// <summary>How picks are matched to the rays of a flat model.</summary>
public sealed record FlatPickOptions
{
    /// <summary>By default the sites give the depths of sources and receivers.</summary>
    public double? SourceDepthKm { get; init; }

    public double? ReceiverDepthKm { get; init; }

    public bool IsSpherical { get; init; }

    /// <summary>The model's name for each phase that the picks call something else, such as P3 for Pg2.</summary>
    public IReadOnlyList<(string Picked, string Meant)> PhaseNames { get; init; } = [];

    /// <summary>
    /// Replaces each reflection by its lag behind the first arrival on the same trace, which cancels the shot instant and most of
    /// the cover's delay (Swinburn, 1975). Picks of a phase such as PmP-Pg are lags already.
    /// </summary>
    public bool UsesLags { get; init; }

    /// <summary>Removes from lags what is left of the delay of a cover with this velocity, as measured by the Pg time terms.</summary>
    public double? CoverVelocityKmS { get; init; }
}
