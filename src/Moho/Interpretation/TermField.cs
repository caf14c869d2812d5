using Moho.Geodesy;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <param name="ErrorS">At a known velocity, so that it is independent of the velocity's own error.</param>
/// <param name="LeverKm">How the term falls as the refractor's slowness rises.</param>
/// <param name="IsNear">The site or a near neighbour saw the refractor.</param>
internal readonly record struct LocalTerm(double TermS, double ErrorS, double LeverKm, bool IsOwn, bool IsNear);

/// <summary>One refractor's term anywhere: a site's own, or else its neighbours', with an error that grows with distance.</summary>
internal sealed class TermField
{
    private const int Neighbours = 6, MaxAnchors = 1500;

    private readonly Dictionary<SiteKey, LocalTerm> own;
    private readonly List<(MapPoint Point, LocalTerm Term)> anchors;
    private readonly Func<Site, MapPoint?> locate;
    private readonly LocalTerm typical;
    private readonly double spreadS, reachKm;

    public TermField(Refractor refractor, Survey survey, Func<Site, MapPoint?> locate)
    {
        (Refractor, this.locate) = (refractor, locate);
        var solution = refractor.Solution;

        // With no redundancy the scatter is unknown; a line through the same picks gives an upper bound.
        var unknownS = solution.SigmaS is null ? LineFit.TryOf([.. solution.Residuals.Select(r => (r.Pick.RangeKm, r.Pick.TimeS))])?.SigmaS ?? 0 : 0;
        own = solution.Terms.ToDictionary(term => new SiteKey(term.Site, term.Kind), term => new LocalTerm(
            term.TermS.Value, double.Hypot(term.ErrorAtKnownVelocityS ?? unknownS, refractor.TieErrorsS.GetValueOrDefault(new(term.Site, term.Kind))), term.RangeLeverKm, true, true));
        anchors = [.. own.Where((_, i) => i % (1 + own.Count / MaxAnchors) == 0)
            .Select(entry => (Point: survey.FindSite(entry.Key.Id, entry.Key.Kind) is { } site ? locate(site) : null, entry.Value))
            .Where(anchor => anchor.Point is not null).Select(anchor => (anchor.Point!.Value, anchor.Value))];
        spreadS = Statistics.StandardDeviation([.. own.Values.Select(term => term.TermS)]);
        reachKm = 0.5 * Statistics.Median(solution.Residuals.Select(residual => residual.Pick.RangeKm));
        double Median(Func<LocalTerm, double> part) => Statistics.Median(own.Values.Select(part));
        typical = new(Median(term => term.TermS), double.Hypot(spreadS, Median(term => term.ErrorS)), Median(term => term.LeverKm), false, false);
    }

    public Refractor Refractor { get; }

    public double VelocityKmS => Refractor.VelocityKmS.Value;

    public LocalTerm At(Site site)
    {
        if (own.TryGetValue(new(site.Id, site.Kind), out var term))
        {
            return term;
        }

        if (anchors.Count == 0 || locate(site) is not { } point)
        {
            return typical;
        }

        // Each neighbour estimates this site with its own variance plus a part that grows with distance; far away, the typical term wins.
        var nearest = anchors.Select(anchor => (anchor.Term, Distance: anchor.Point.DistanceKm(point))).Where(anchor => anchor.Distance <= reachKm)
            .OrderBy(anchor => anchor.Distance).Take(Neighbours)
            .Select(anchor => (anchor.Term, Variance: 1e-12 + anchor.Term.ErrorS * anchor.Term.ErrorS + 2 * spreadS * spreadS * anchor.Distance / reachKm))
            .Append((Term: typical, Variance: 1e-12 + typical.ErrorS * typical.ErrorS)).ToList();
        double Mean(Func<LocalTerm, double> part) => nearest.Sum(n => part(n.Term) / n.Variance) / nearest.Sum(n => 1 / n.Variance);
        return new(Mean(t => t.TermS), Math.Sqrt(nearest.Min(n => n.Variance)), Mean(t => t.LeverKm), false, nearest.Count > 1);
    }
}
