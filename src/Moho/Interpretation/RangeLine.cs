using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Places sites that have no coordinates along a straight line, from their ranges alone.</summary>
internal static class RangeLine
{
    /// <summary>The sites that could be placed, with only <see cref="Site.XKm"/> for a position; null if the ranges do not fit a line.</summary>
    public static Survey? Place(Survey survey)
    {
        var links = survey.Picks.SelectMany(pick => new[]
        {
            (From: new SiteKey(pick.Shot, SiteKind.Shot), To: new SiteKey(pick.Station, SiteKind.Station), pick.RangeKm),
            (From: new SiteKey(pick.Station, SiteKind.Station), To: new SiteKey(pick.Shot, SiteKind.Shot), pick.RangeKm),
        }).ToLookup(link => link.From, link => (link.To, link.RangeKm));

        // Both ends of the longest path lie at ends of the line, so all that the busier one sees is on one side of it.
        var longest = survey.Picks.MaxBy(pick => pick.RangeKm)!;
        var start = new SiteKey[] { new(longest.Shot, SiteKind.Shot), new(longest.Station, SiteKind.Station) }.MaxBy(key => links[key].Count());
        var positions = links[start].GroupBy(link => link.To).ToDictionary(site => site.Key, site => site.Average(link => link.RangeKm));
        var middleKm = Statistics.Median(positions.Values);
        positions[start] = 0;
        for (var leastLinks = 2; leastLinks > 0;)
        {
            var before = positions.Count;
            foreach (var site in links.Where(site => !positions.ContainsKey(site.Key)))
            {
                var known = site.Where(link => positions.ContainsKey(link.To)).Take(60).Select(link => (XKm: positions[link.To], link.RangeKm)).ToList();
                if (known.DistinctBy(link => link.XKm).Count() >= leastLinks)
                {
                    positions[site.Key] = Best(known, middleKm);
                }
            }

            // A site with one link could be on either side of it, so those wait until no other is left.
            leastLinks = positions.Count > before ? 2 : leastLinks - 1;
        }

        var lengthKm = Statistics.Quantile(positions.Values, 0.9) - Statistics.Quantile(positions.Values, 0.1);
        var fitting = survey.Picks.Count(pick => positions.TryGetValue(new(pick.Shot, SiteKind.Shot), out var shot) && positions.TryGetValue(new(pick.Station, SiteKind.Station), out var station)
            && Math.Abs(Math.Abs(shot - station) - pick.RangeKm) <= 0.03 * lengthKm);
        if (positions.Count < 4 || !(lengthKm > 0) || fitting < 0.75 * survey.Picks.Count)
        {
            return null;
        }

        var originKm = SectionBuilder.Extent([.. positions.Values]).FromKm;
        var sites = survey.Sites.Where(site => positions.ContainsKey(new(site.Id, site.Kind)))
            .Select(site => site with { Latitude = null, Longitude = null, EastingKm = null, NorthingKm = null, XKm = positions[new(site.Id, site.Kind)] - originKm }).ToList();
        var ids = sites.Select(site => site.Id).ToHashSet();
        return survey.With(sites, survey.Picks.Where(pick => ids.Contains(pick.Shot) && ids.Contains(pick.Station)));
    }

    // Each link allows a place on either side; the one that best suits them all wins, and a tie goes to the middle of the spread.
    private static double Best(List<(double XKm, double RangeKm)> known, double middleKm) => known
        .SelectMany(link => new[] { link.XKm - link.RangeKm, link.XKm + link.RangeKm })
        .MinBy(x => known.Sum(link => Math.Abs(Math.Abs(x - link.XKm) - link.RangeKm)) + 1e-6 * Math.Abs(x - middleKm));
}
