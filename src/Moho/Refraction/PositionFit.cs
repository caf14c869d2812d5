using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>
/// Time regressed on the positions of both shot and station, which keeps a plane dip out of the velocity even when all
/// the shots lie to one side (after Holder 1969). True range and midpoint stand for the two positions, so sites may lie off the line.
/// </summary>
/// <param name="VelocityKmS">From the mean of the two slownesses; it exceeds the true velocity by 1/cos(dip).</param>
/// <param name="ForwardKmS">The apparent velocity of a wave that travels towards larger x.</param>
/// <param name="InterceptS">At the mean midpoint.</param>
public sealed record PositionFit(Estimate VelocityKmS, Estimate ForwardKmS, Estimate BackwardKmS, Estimate InterceptS, double? SigmaS)
{
    public static PositionFit Of(Survey survey, IReadOnlyList<Pick> picks)
    {
        var profile = Profile.Fit(survey, picks.Select(survey.ShotOf).Concat(picks.Select(survey.StationOf)).Distinct<Site>(ReferenceEqualityComparer.Instance));
        var places = new Dictionary<Site, double>(ReferenceEqualityComparer.Instance);
        double Place(Site site) => places.TryGetValue(site, out var known) ? known : places[site] = profile.Project(site)?.XKm
            ?? throw new UndeterminedException("no-positions", $"A fit on both positions needs them for every site, and {site.Id} has none. Give it one, or leave it out.");

        var midpoints = picks.Select(pick => (Place(survey.ShotOf(pick)) + Place(survey.StationOf(pick))) / 2).ToList();
        var centre = midpoints.Average();
        var isOneGather = picks.All(pick => pick.Shot == picks[0].Shot) || picks.All(pick => pick.Station == picks[0].Station);
        var isSplit = picks.Select(pick => Place(survey.ShotOf(pick)) < Place(survey.StationOf(pick))).Distinct().Count() > 1;
        var fit = isOneGather && !isSplit ? null : LeastSquares.Linear([.. picks.Select((pick, i) => new[] { 1, pick.RangeKm, midpoints[i] - centre })], [.. picks.Select(pick => pick.TimeS)]);
        if (fit is null || !(fit.Parameters[1] > Math.Abs(fit.Parameters[2]) / 2))
        {
            throw new UndeterminedException("unreversed", "These picks cannot part dip from velocity. Use several shots at several stations, each spread along the line, from one refractor.");
        }

        return new(fit[1].Reciprocal(), fit.Derive(p => 1 / (p[1] + p[2] / 2)), fit.Derive(p => 1 / (p[1] - p[2] / 2)), fit[0], fit.Sigma);
    }
}
