using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <param name="XKm">Along the best straight line through the shots; null without positions.</param>
/// <param name="DelayS">The mean over its stations of t − x/V, less the station's delay.</param>
/// <param name="SedimentKm">The cover that would cause that delay, when its velocity is given.</param>
public sealed record ShotResidual(string Shot, double? XKm, int Picks, Estimate DelayS, Estimate? SedimentKm);

/// <summary>
/// Times reduced at a fixed velocity, against shot position (Holder 1969). A shape that stations at different azimuths
/// share lies under the shots.
/// </summary>
public sealed record ResidualProfile(double VelocityKmS, IReadOnlyList<ShotResidual> Shots, IReadOnlyList<Warning> Warnings)
{
    /// <param name="stationDelayS">The part of every residual that belongs to the station.</param>
    public static ResidualProfile Of(Survey survey, IReadOnlyList<Pick> picks, double velocityKmS, double? coverVelocityKmS = null, double stationDelayS = 0)
    {
        if (!(velocityKmS > (coverVelocityKmS ?? 0)))
        {
            throw new InputException("The reference velocity must be above zero, and above the cover's.");
        }

        var gathers = picks.GroupBy(pick => pick.Shot).Select(gather => (Site: survey.ShotOf(gather.First()), Picks: gather.ToList())).ToList();
        var isLocated = gathers.Select(gather => survey.Map.Locate(gather.Site)).Where(point => point is not null).Distinct().Count() > 1;
        var profile = isLocated ? Profile.Fit(survey, gathers.Select(gather => gather.Site)) : null;
        var shots = gathers.Select(gather =>
        {
            var residuals = gather.Picks.ConvertAll(pick => pick.ReducedTimeS(velocityKmS) - stationDelayS);
            var delay = new Estimate(residuals.Average(), residuals.Count > 1 ? Statistics.StandardDeviation(residuals) / Math.Sqrt(residuals.Count) : null);
            return new ShotResidual(
                gather.Site.Id, profile?.Project(gather.Site)?.XKm, residuals.Count, delay, coverVelocityKmS is { } cover ? delay.Scaled(1 / VerticalSlowness.Of(cover, velocityKmS)) : null);
        }).OrderBy(shot => shot.XKm ?? double.MaxValue).ToList();

        var warnings = new List<Warning>();
        if (shots.Where(shot => shot.DelayS.Value < 0).Select(shot => shot.Shot).ToList() is { Count: > 0 } early)
        {
            warnings.Add(new("negative-residual", $"The residual is negative at {Prose.List(early)}: the reference velocity is too low, or the station delay too large."));
        }

        if (picks.All(pick => pick.Station == picks[0].Station))
        {
            warnings.Add(new("one-azimuth", "With one station, a mislocated shot looks the same as structure beneath it. A station at another azimuth would tell them apart."));
        }

        return new(velocityKmS, shots, warnings);
    }
}
