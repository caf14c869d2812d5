using Moho.Geodesy;
using Moho.Numerics;

namespace Moho.Surveys;

/// <summary>A position found from ranges to known sites.</summary>
/// <param name="Site">The site, with the kind of position that the known ones have.</param>
/// <param name="ErrorKm">The rms error of position; null for two ranges of unstated accuracy.</param>
/// <param name="RmsKm">The misfit of the ranges.</param>
public sealed record RangeFix(Site Site, double? ErrorKm, double RmsKm)
{
    /// <summary>
    /// The positions that fit, best first. Two ranges, or ranges from sites in a line, fit two mirror images and both are returned.
    /// </summary>
    /// <param name="rangeErrorKm">By default it comes from the misfit, which needs three ranges.</param>
    public static IReadOnlyList<RangeFix> Locate(Survey survey, Site site, IReadOnlyList<(Site From, double RangeKm)> ranges, double? rangeErrorKm = null)
    {
        var origin = ranges.Select(range => range.From).FirstOrDefault(from => from.Latitude is not null || from.EastingKm is not null);
        var known = ranges.Where(range => origin is not null && (origin.Latitude is null ? range.From.EastingKm : range.From.Latitude) is not null)
            .Select(range => (range.From, range.RangeKm, Path: survey.Between(origin!, range.From))).ToList();
        if (origin is null || known.MaxBy(range => range.Path!.Value.RangeKm) is not { Path: { RangeKm: > 0 } baseline } farthest)
        {
            throw new UndeterminedException("too-few-ranges", $"A fix of {site.Id} needs ranges from two or more different places that have map coordinates.");
        }

        // The unknowns are distances along and across the baseline, on an azimuthal map about its first end.
        Site At(double[] p) => Place(site, origin, survey.Settings.Ellipsoid, baseline.AzimuthDeg + double.RadiansToDegrees(Math.Atan2(p[1], p[0])), double.Hypot(p[0], p[1]));
        double[] Misfit(Site trial) => [.. known.Select(range => range.RangeKm - survey.Between(range.From, trial)!.Value.RangeKm)];
        var nearKm = known.First(range => range.From == origin).RangeKm;
        var along = (nearKm * nearKm - farthest.RangeKm * farthest.RangeKm + baseline.RangeKm * baseline.RangeKm) / (2 * baseline.RangeKm);
        var across = Math.Sqrt(Math.Max(nearKm * nearKm - along * along, 1e-4 * nearKm * nearKm));
        var fits = new[] { -across, across }.Select(side => LeastSquares.Nonlinear(p => Misfit(At(p)), [along, side])).OfType<LeastSquaresFit>()
            .Where(fit => fit.DegreesOfFreedom > 0 || Statistics.Rms(fit.Residuals) < 1e-6 * baseline.RangeKm).OrderBy(fit => fit.SumOfSquares).ToList();
        if (fits.Count == 0)
        {
            throw new UndeterminedException("no-fix", $"The circles about the known sites do not cross at an angle, so they do not fix {site.Id}. Check the ranges, or add one from another direction.");
        }

        var sigma = rangeErrorKm ?? fits[0].Sigma;
        var margin = 9 * Math.Pow(Math.Max(sigma ?? 0, 1e-6 * baseline.RangeKm), 2);
        bool IsRival(LeastSquaresFit fit) => fit.SumOfSquares < fits[0].SumOfSquares + margin && Math.Abs(fit.Parameters[1] - fits[0].Parameters[1]) > 1e-4 * baseline.RangeKm;
        return [.. fits.Where(fit => fit == fits[0] || IsRival(fit))
            .Select(fit => new RangeFix(At(fit.Parameters), sigma * Math.Sqrt(fit.UnitCovariance[0][0] + fit.UnitCovariance[1][1]), Statistics.Rms(fit.Residuals)))];
    }

    /// <summary>The ranges that a survey's picks state between a site and others, one for each.</summary>
    internal static IReadOnlyList<(Site From, double RangeKm)> StatedRanges(Survey survey, Site site) =>
    [
        .. survey.Picks.Where(pick => !pick.RangeIsComputed && (ReferenceEquals(survey.ShotOf(pick), site) || ReferenceEquals(survey.StationOf(pick), site)))
            .Select(pick => (From: ReferenceEquals(survey.ShotOf(pick), site) ? survey.StationOf(pick) : survey.ShotOf(pick), pick.RangeKm)).DistinctBy(range => (range.From.Id, range.From.Kind)),
    ];

    private static Site Place(Site site, Site origin, Ellipsoid ellipsoid, double azimuthDeg, double rangeKm)
    {
        if (origin is { Latitude: { } latitude, Longitude: { } longitude })
        {
            var reached = ellipsoid.Destination(latitude, longitude, azimuthDeg, rangeKm);
            return site with { Latitude = reached.Latitude, Longitude = reached.Longitude, EastingKm = null, NorthingKm = null, XKm = null };
        }

        var (sin, cos) = Math.SinCos(double.DegreesToRadians(azimuthDeg));
        return site with { Latitude = null, Longitude = null, EastingKm = origin.EastingKm + rangeKm * sin, NorthingKm = origin.NorthingKm + rangeKm * cos, XKm = null };
    }
}
