using Moho.Models;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Smooths the depths under the sites of one line into a layered model.</summary>
internal static class SectionBuilder
{
    private const int MaxNodes = 41;

    /// <summary>Null when too few sites on the line have depths.</summary>
    public static CrustalSection? Build(SurveyLine line, Findings findings)
    {
        var byKey = findings.Sites.ToDictionary(crust => new SiteKey(crust.Site.Id, crust.Site.Kind));
        var sites = line.Survey.Sites.Select(site => (XKm: site.XKm!.Value, Crust: byKey[new(site.Id, site.Kind)])).ToList();
        var informed = sites.FindAll(site => site.Crust.Boundaries.Any(boundary => !boundary.IsInterpolated));
        if (informed.DistinctBy(site => site.XKm).Count() < 3)
        {
            return null;
        }

        var (fromKm, toKm) = Extent([.. informed.Select(site => site.XKm)]);
        bool IsInside(double xKm) => xKm >= fromKm && xKm <= toKm;
        (sites, informed) = (sites.FindAll(site => IsInside(site.XKm)), informed.FindAll(site => IsInside(site.XKm)));
        var nodes = Interpolation.Spaced(fromKm, toKm, Math.Clamp(informed.DistinctBy(site => site.XKm).Count(), 3, MaxNodes));
        var ground = Ground(sites);
        var refractors = findings.Refractors.Where(refractor => informed.Exists(site => site.Crust.Boundaries.Any(b => b.Phase == refractor.Phase && !b.IsInterpolated))
            || informed.Count(site => site.Crust.Boundaries.Any(b => b.Phase == refractor.Phase)) > informed.Count / 2).ToList();

        // Deep boundaries are the surer, so they are laid first and the others kept above them.
        var boundaries = new List<SectionBoundary>();
        foreach (var refractor in Enumerable.Reverse(refractors))
        {
            var boundary = Smooth(refractor, informed, Leanings(refractor, line, findings.Survey), nodes, boundaries.FirstOrDefault()?.DepthKm, ground);
            boundaries.Insert(0, boundary);
        }

        var survey = line.Survey;
        survey = survey.With(survey.Sites.Where(site => IsInside(site.XKm!.Value)), survey.AllPicks.Where(pick => IsInside(survey.ShotOf(pick).XKm!.Value) && IsInside(survey.StationOf(pick).XKm!.Value)));
        var mantle = refractors.FindIndex(refractor => refractor.IsMantle);
        return new(line.Profile, survey, Model(findings, refractors, boundaries, ground, (fromKm, toKm), informed), boundaries)
        {
            IsFromRanges = line.IsFromRanges,
            Moho = mantle < 0 ? null : boundaries[mantle],
        };
    }

    /// <summary>The stretch that holds the sites, without a few that lie far beyond the rest.</summary>
    public static (double FromKm, double ToKm) Extent(List<double> positionsKm)
    {
        var x = positionsKm.Order().ToList();
        var (low, high) = (x.Count / 10, x.Count - 1 - x.Count / 10);
        var gapKm = 0.5 * (x[high] - x[low]);
        while (low > 0 && (gapKm == 0 || x[low] - x[low - 1] <= gapKm))
        {
            low--;
        }

        while (high + 1 < x.Count && (gapKm == 0 || x[high + 1] - x[high] <= gapKm))
        {
            high++;
        }

        return (x[low], x[high]);
    }

    // Sites with no stated height would drag the ground to sea level between those that have one.
    private static NodeLine Ground(List<(double XKm, SiteCrust Crust)> sites)
    {
        var stated = sites.FindAll(site => site.Crust.Site.WaterDepthKm is not null || site.Crust.Site.ElevationKm is not null || site.Crust.Site.Kind == SiteKind.Station);
        var stepKm = (sites.Max(site => site.XKm) - sites.Min(site => site.XKm)) / 300;
        return stated.TrueForAll(site => site.Crust.GroundDepthKm == 0)
            ? NodeLine.Constant(0, NodeFreedom.Fixed)
            : new(stated.GroupBy(site => Math.Floor(site.XKm / stepKm)).OrderBy(bin => bin.Key)
                .Select(bin => new Node(bin.Average(site => site.XKm), bin.Average(site => site.Crust.GroundDepthKm), NodeFreedom.Fixed)));
    }

    // From -1 to 1: the mean direction along the line in which a site's rays leave it.
    private static Dictionary<SiteKey, double> Leanings(Refractor refractor, SurveyLine line, Survey whole)
    {
        double? Along(Site site) => line.Survey.FindSite(site.Id, site.Kind)?.XKm ?? (line.IsFromRanges ? null : line.Profile.Project(site)?.XKm);
        var places = whole.Sites.ToDictionary(site => site, Along, (IEqualityComparer<Site>)ReferenceEqualityComparer.Instance);
        var sums = new Dictionary<SiteKey, (double Total, int Count)>();
        void Add(SiteKey key, double cosine) => sums[key] = sums.GetValueOrDefault(key) is var sum ? (sum.Total + cosine, sum.Count + 1) : default;
        foreach (var pick in refractor.Solution.Residuals.Select(residual => residual.Pick))
        {
            if ((places.GetValueOrDefault(whole.StationOf(pick)) - places.GetValueOrDefault(whole.ShotOf(pick))) / pick.RangeKm is { } cosine && double.IsFinite(cosine))
            {
                Add(new(pick.Shot, SiteKind.Shot), Math.Clamp(cosine, -1, 1));
                Add(new(pick.Station, SiteKind.Station), -Math.Clamp(cosine, -1, 1));
            }
        }

        return sums.ToDictionary(entry => entry.Key, entry => entry.Value.Total / entry.Value.Count);
    }

    private static SectionBoundary Smooth(Refractor refractor, List<(double XKm, SiteCrust Crust)> sites, Dictionary<SiteKey, double> leanings, double[] nodes, NodeLine? below, NodeLine ground)
    {
        var samples = new List<(double XKm, Estimate DepthKm, double OffsetKm, bool IsOwn)>();
        foreach (var (xKm, crust) in sites)
        {
            if (crust.Boundaries.FirstOrDefault(b => b.Phase == refractor.Phase) is { } found && (!found.IsInterpolated || below is not null))
            {
                samples.Add((xKm + found.OffsetKm * leanings.GetValueOrDefault(new(crust.Site.Id, crust.Site.Kind)), found.DepthKm, found.OffsetKm, !found.IsInterpolated));
            }
            else if (below is not null && crust.Boundaries.Count > 0)
            {
                // The layer was not seen here, and pinches out against the next.
                var next = crust.Boundaries.FirstOrDefault(b => b.DepthKm.Value >= below.At(xKm)) ?? crust.Boundaries[^1];
                samples.Add((xKm, next.DepthKm with { Value = below.At(xKm) }, 0, false));
            }
        }

        samples = samples.Count > 0 ? samples : [.. sites.SelectMany(site => site.Crust.Boundaries.Where(b => b.Phase == refractor.Phase).Select(b => (site.XKm, b.DepthKm, b.OffsetKm, false)))];
        var widthKm = Math.Max(0.6 * (nodes[1] - nodes[0]), 0.3 * Statistics.Median(samples.Select(sample => sample.OffsetKm)));
        var floorKm = Math.Max(0.5 * Statistics.Median(samples.Select(sample => sample.DepthKm.StandardError ?? 0)), 1e-9);
        var spreadKm = samples.Count > 1 ? Statistics.StandardDeviation([.. samples.Select(sample => sample.DepthKm.Value)]) : 0;
        var smoothed = nodes.Select(x =>
        {
            // The kernel widens across gaps. The sites share their velocities and ties, so averaging does not shrink their error.
            var gapKm = samples.Min(sample => Math.Abs(sample.XKm - x));
            var weights = samples.Select(s => Math.Exp(-0.5 * Math.Pow((s.XKm - x) / double.Hypot(widthKm, gapKm), 2)) / Math.Pow(double.Hypot(s.DepthKm.StandardError ?? 0, floorKm), 2)).ToArray();
            double Mean(Func<Estimate, double> part) => samples.Select((sample, i) => weights[i] * part(sample.DepthKm)).Sum() / weights.Sum();
            var depthKm = Math.Max(Math.Min(Mean(depth => depth.Value), below?.At(x) ?? double.PositiveInfinity), ground.At(x));
            return (x, DepthKm: depthKm, ErrorKm: double.Hypot(Mean(depth => depth.StandardError ?? 0), spreadKm * Math.Min(1, gapKm / (4 * widthKm))));
        }).ToList();
        return new(
            refractor.Phase,
            new(smoothed.Select(node => new Node(node.x, node.DepthKm))),
            new(smoothed.Select(node => new Node(node.x, node.ErrorKm))),
            [.. samples.Where(sample => sample.IsOwn).Select(sample => (sample.XKm, sample.DepthKm))]);
    }

    private static LayeredModel2D Model(Findings findings, List<Refractor> refractors, List<SectionBoundary> boundaries, NodeLine ground, (double From, double To) extentKm, List<(double XKm, SiteCrust Crust)> sites)
    {
        var coverKmS = findings.CoverVelocityKmS.Value < refractors[0].VelocityKmS.Value ? findings.CoverVelocityKmS.Value : RefractorStage.AssumedCover(refractors[0].VelocityKmS.Value).Value;
        coverKmS = refractors[0].IsMantle ? findings.Survey.Settings.CrustVelocityKmS ?? DepthStage.UsualCrustKmS.Value : coverKmS;
        var layers = new List<Layer2D>();
        if (sites.Exists(site => site.Crust.Site.WaterDepthKm > 0 && site.Crust.GroundDepthKm > 0))
        {
            layers.Add(new(new(ground.Nodes.Select(node => node with { Value = Math.Min(node.Value, 0) })), NodeLine.Constant(RockProperties.WaterVelocityKmS, NodeFreedom.Fixed)) { Name = "water", PoissonRatio = 0.5 });
        }

        layers.Add(new(ground, NodeLine.Constant(coverKmS)) { Name = "cover" });
        foreach (var (refractor, boundary) in refractors.Zip(boundaries))
        {
            layers.Add(new(KeptBelow(boundary.DepthKm, layers[^1].Top), NodeLine.Constant(refractor.VelocityKmS.Value)) { Name = refractor.Phase });
        }

        if (refractors.Count > 1 && refractors[^1].IsMantle && GradientBaseKmS(refractors[^1], layers, sites) is { } baseKmS)
        {
            layers[^2] = layers[^2] with { BottomVelocity = NodeLine.Constant(baseKmS) };
        }

        double topKm = ground.Nodes.Min(node => node.Value), deepestKm = layers[^1].Top.Nodes.Max(node => node.Value);
        return new(extentKm.From, extentKm.To, layers, NodeLine.Constant(deepestKm + Math.Max(0.4 * (deepestKm - topKm), 0.03 * (extentKm.To - extentKm.From)), NodeFreedom.Fixed));
    }

    // The line above has nodes of its own, at which it may dip below a straight stretch of this one.
    private static NodeLine KeptBelow(NodeLine line, NodeLine above)
    {
        var nodes = line.Nodes.Select(node => node with { Value = Math.Max(node.Value, above.At(node.XKm)) }).ToArray();
        var positions = nodes.Select(node => node.XKm).ToArray();
        foreach (var corner in above.Nodes.Where(node => node.XKm > positions[0] && node.XKm < positions[^1]))
        {
            var i = Interpolation.Interval(positions, corner.XKm);
            var shortKm = Math.Max(0, corner.Value - double.Lerp(nodes[i].Value, nodes[i + 1].Value, (corner.XKm - positions[i]) / (positions[i + 1] - positions[i])));
            (nodes[i], nodes[i + 1]) = (nodes[i] with { Value = nodes[i].Value + shortKm }, nodes[i + 1] with { Value = nodes[i + 1].Value + shortKm });
        }

        return new(nodes);
    }

    // Where reflections put the Moho deeper than the refractors' velocities allow, the lowest crust takes the gradient that restores the Pn delay (Smith, 1974).
    private static double? GradientBaseKmS(Refractor mantle, List<Layer2D> layers, List<(double XKm, SiteCrust Crust)> sites)
    {
        var terms = mantle.Solution.Terms.ToDictionary(term => new SiteKey(term.Site, term.Kind), term => term.TermS.Value);
        var (mantleKmS, topKmS) = (mantle.VelocityKmS.Value, layers[^2].TopVelocity!.At(0));
        var slownesses = sites.Where(site => site.Crust is { Moho.IsInterpolated: false, MohoIsMinimum: false }).Select(site =>
        {
            double ThicknessKm(int layer) => layers[layer + 1].Top.At(site.XKm) - layers[layer].Top.At(site.XKm);
            var aboveS = Enumerable.Range(0, layers.Count - 2).Where(layer => layers[layer].Name != "water").Sum(layer => ThicknessKm(layer) * VerticalSlowness.Of(layers[layer].TopVelocity!.At(0), mantleKmS));
            return (terms[new(site.Crust.Site.Id, site.Crust.Site.Kind)] - aboveS) / ThicknessKm(layers.Count - 2);
        }).Where(slowness => slowness > 0 && double.IsFinite(slowness)).ToList();
        var meanKmS = 1 / double.Hypot(Statistics.Median(slownesses), 1 / mantleKmS);
        return 2 * slownesses.Count >= sites.Count(site => site.Crust.Moho?.IsInterpolated == false) && meanKmS > topKmS && topKmS < 0.94 * mantleKmS ? Math.Min(2 * meanKmS - topKmS, 0.94 * mantleKmS) : null;
    }
}
