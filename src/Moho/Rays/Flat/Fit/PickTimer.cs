using Moho.Models;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Rays.Flat;

/// <summary>Times a survey's picks in any model with the same layers as a first one, whose phase names it keeps.</summary>
internal sealed class PickTimer
{
    private readonly PhaseNaming naming;
    private readonly List<string?> phases = [];
    private readonly Entry[] entries;
    private readonly List<Warning> warnings = [];
    private readonly double coverKmS;

    public PickTimer(LayeredModel1D model, Survey survey, FlatPickOptions options)
    {
        naming = FlatRays.NamingOf(model);
        var picks = Known(new(model), options.UsesLags ? Lags(survey.Picks) : survey.Picks, options);
        var sites = picks.SelectMany(pick => new[] { survey.ShotOf(pick), survey.StationOf(pick) }).Distinct().ToList();
        var isAtSea = naming.WaterLayers > 0 || sites.Exists(site => site.WaterDepthKm > 0);
        TopKm = isAtSea ? 0 : sites.Average(site => survey.Settings.IsAtDatum(site) ? survey.Settings.DatumDepthKm(site) : site.GroundDepthKm);

        // If no site has a depth, all sit on the model's top, even if that is water.
        var hasDepths = sites.Exists(site => site.GroundDepthKm != 0 || site.DepthKm != 0);
        var seaBedKm = model.TopDepthsKm[Math.Min(naming.WaterLayers, model.Layers.Count - 1)];
        (double DepthKm, RayEnd[] Departures) Place(Func<Pick, Site> siteOf, double? statedKm) => statedKm is null && hasDepths
            ? UsualDepth([.. picks.Select(pick => (siteOf(pick), RayEnd.Of(survey, siteOf(pick), pick.Phase)))], seaBedKm)
            : (statedKm ?? 0, new RayEnd[picks.Count]);
        var shots = Place(survey.ShotOf, options.SourceDepthKm);
        var stations = Place(survey.StationOf, options.ReceiverDepthKm);
        Geometry = new() { SourceDepthKm = shots.DepthKm, ReceiverDepthKm = stations.DepthKm, IsSpherical = options.IsSpherical };

        coverKmS = options.CoverVelocityKmS ?? 0;
        var coverKm = coverKmS > 0 ? CoverKm(survey, coverKmS) : [];
        entries = [.. picks.Select((pick, i) =>
        {
            var names = Meant(pick.Phase, options);
            var (atShot, atStation) = (shots.Departures[i], stations.Departures[i]);
            var departure = new RayEnd(atShot.WaterKm + atStation.WaterKm, atShot.RockTopKm + atStation.RockTopKm);
            var bothKm = coverKm.GetValueOrDefault((pick.Shot, SiteKind.Shot)) + coverKm.GetValueOrDefault((pick.Station, SiteKind.Station));
            return names.Length > 1 ? new Entry(pick, IndexOf(names[0]), IndexOf(names[1]), departure, bothKm) : new(pick, IndexOf(names[0]), -1, departure, 0);
        })];
    }

    public FlatRayOptions Geometry { get; }

    public double TopKm { get; }

    public IEnumerable<Pick> Picks => entries.Select(entry => entry.Pick);

    public FlatResidual[] Time(LayeredModel1D model)
    {
        var rays = new FlatRays(model, Geometry, naming);
        var branches = phases.Select(phase => rays.Find(phase)!.ToArray()).ToArray();
        var rockKmS = model.Layers[Math.Min(naming.WaterLayers, model.Layers.Count - 1)].VpKmS;
        return Array.ConvertAll(entries, entry =>
        {
            // To first order a site's own water and rock, and cover in place of the model's top rock, change only the intercept.
            (double TimeS, double MissKm) Arrive(int phase)
            {
                var (p, timeS, missKm) = Earliest(branches[phase], entry.Pick.RangeKm);
                var coverS = entry.CoverKm == 0 ? 0 : entry.CoverKm * (Slab.Cosine(p, coverKmS) / coverKmS - Slab.Cosine(p, rockKmS) / rockKmS);
                var isInWater = phases[phase]?.StartsWith("Pw", StringComparison.OrdinalIgnoreCase) == true;
                return (timeS + coverS + (isInWater ? 0 : entry.Departure.WaterDelayS(p) - entry.Departure.RockTopKm * Slab.Cosine(p, rockKmS) / rockKmS), missKm);
            }

            var (later, first) = (Arrive(entry.Phase), entry.Behind < 0 ? default : Arrive(entry.Behind));
            return new FlatResidual(entry.Pick, later.TimeS - first.TimeS, Math.Max(later.MissKm, first.MissKm));
        });
    }

    public FlatComparison Compare(LayeredModel1D model)
    {
        var residuals = Time(model);
        var missed = residuals.Where(residual => !residual.IsReached).GroupBy(residual => residual.Pick.Phase ?? "first arrival");
        return new(residuals, Geometry, TopKm, [.. warnings, .. missed.Select(Unreachable)]);
    }

    private static Warning Unreachable(IGrouping<string, FlatResidual> missed)
    {
        var cause = missed.All(one => double.IsNaN(one.CalculatedS))
            ? "it has no such ray, since a faster layer lies above."
            : $"the branch ends up to {missed.Max(one => one.MissKm):G3} km short. Check the labels, or the gradients.";
        return new("unreachable", $"The model cannot reach {Prose.Count(missed.Count(), $"{missed.Key} pick")}, at {Span(missed.Select(one => one.Pick.RangeKm))} km: {cause}");
    }

    private static (double P, double TimeS, double MissKm) Earliest(FlatBranch[] branches, double rangeKm)
    {
        (double P, double TimeS, double MissKm) best = (0, double.NaN, double.PositiveInfinity);
        foreach (var branch in branches)
        {
            best = branch.Earliest(rangeKm) is { } ray && !(best.TimeS <= ray.TimeS) ? (ray.P, ray.TimeS, 0) : best;
        }

        return best.MissKm == 0 || branches.Length == 0 ? best : branches.Select(branch => branch.Extended(rangeKm)).MinBy(end => end.GapKm);
    }

    private static string Span(IEnumerable<double> values) => values.Min() == values.Max() ? $"{values.Min():G4}" : $"{values.Min():G4} to {values.Max():G4}";

    private static string?[] Meant(string? phase, FlatPickOptions options)
    {
        string? Renamed(string? name) => options.PhaseNames.FirstOrDefault(pair => Phases.Same(pair.Picked, name)).Meant ?? name;
        return [.. Renamed(phase) is { } name ? name.Split('-', 2).Select(Renamed) : [null]];
    }

    private static Dictionary<(string, SiteKind), double> CoverKm(Survey survey, double coverKmS)
    {
        var terms = survey.Picks.OfPhase("Pg") is { Count: > 0 } picks
            ? TimeTerms.Solve(picks, TimeTermOptions.From(survey, survey.Settings, "Pg") with { BalancesUntied = true, IsRobust = true })
            : throw new InputException("The cover's delay is taken from Pg time terms, and there are no Pg picks. Leave out the cover velocity.");
        var delayPerKm = VerticalSlowness.Of(coverKmS, terms.Velocity.Value);
        double Thickness(TimeTerm term) => (term.TermS.Value - RayEnd.Of(survey, survey.FindSite(term.Site, term.Kind)!, "Pg").WaterDelayS(1 / terms.Velocity.Value)) / delayPerKm;
        return delayPerKm > 0
            ? terms.Terms.DistinctBy(term => (term.Site, term.Kind)).ToDictionary(term => (term.Site, term.Kind), Thickness)
            : throw new InputException($"The cover velocity must be below that of Pg, {terms.Velocity} km/s.");
    }

    private static Pick Lag(Pick later, Pick first) => later with
    {
        Phase = $"{later.Phase}-{first.Phase ?? "P"}",
        TimeS = later.TimeS - first.TimeS,
        UncertaintyS = later.UncertaintyS is { } a && first.UncertaintyS is { } b ? double.Hypot(a, b) : null,
    };

    // The depth in the model that suits most of one kind of site, and how each one differs from it.
    private (double DepthKm, RayEnd[] Departures) UsualDepth(List<(Site Site, RayEnd End)> ends, double seaBedKm)
    {
        var usual = new RayEnd(0, seaBedKm);
        if (naming.WaterLayers == 0)
        {
            usual = new(0, TopKm + Math.Max(0, Statistics.Median(ends.Select(end => end.Site.DepthKm - end.Site.GroundDepthKm))));
        }
        else if (Statistics.Median(ends.Select(end => end.End.WaterKm)) > 0)
        {
            usual = new(Math.Max(0, seaBedKm - Statistics.Median(ends.Select(end => end.End.DepthKm))), seaBedKm);
        }

        return (Math.Max(0, usual.DepthKm - TopKm), [.. ends.Select(end => new RayEnd(end.End.WaterKm - usual.WaterKm, end.End.RockTopKm - usual.RockTopKm))]);
    }

    private List<Pick> Lags(IReadOnlyList<Pick> picks)
    {
        var first = picks.Where(pick => Phases.IsRefractedP(pick.Phase) && pick.Phase?.Contains('-') != true)
            .GroupBy(pick => (pick.Shot, pick.Station)).ToDictionary(trace => trace.Key, trace => trace.MinBy(pick => pick.TimeS)!);
        var reflections = picks.Where(pick => Phases.IsReflection(pick.Phase)).ToList();
        var lags = reflections.Where(pick => first.ContainsKey((pick.Shot, pick.Station))).Select(pick => Lag(pick, first[(pick.Shot, pick.Station)])).ToList();
        if (lags.Count < reflections.Count)
        {
            warnings.Add(new("no-first-arrival", $"Left out {Prose.Count(reflections.Count - lags.Count, "reflection")} with no first arrival on the same trace."));
        }

        lags.AddRange(picks.Where(pick => pick.Phase?.Contains('-') == true));
        return lags.Count > 0 ? lags : throw new UndeterminedException("no-lags",
            "No trace has both a reflection and a first arrival, so there are no lags. Pick both, or fit the times themselves.");
    }

    private List<Pick> Known(FlatRays rays, IReadOnlyList<Pick> picks, FlatPickOptions options)
    {
        var unknown = picks.PhaseNames().Where(phase => Meant(phase, options).Any(name => rays.Find(name) is null)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var kept = picks.Where(pick => pick.Phase is null || !unknown.Contains(pick.Phase)).ToList();
        if (unknown.Count > 0)
        {
            var problem = $"{rays.UnknownPhase(Prose.List(unknown, 6, "or")).Message} Say which is meant with --as {unknown.First()}=P2.";
            warnings.Add(new("unknown-phase", kept.Count > 0
                ? $"Left out {Prose.Count(picks.Count - kept.Count, "pick")}. {problem}"
                : throw new InputException(problem)));
        }

        return kept.Count > 0 ? kept : throw new InputException("There are no picks to compare with the model.");
    }

    private int IndexOf(string? phase)
    {
        if (!phases.Contains(phase))
        {
            phases.Add(phase);
        }

        return phases.IndexOf(phase);
    }

    /// <param name="Behind">For a lag, the phase that it is measured from; otherwise -1.</param>
    /// <param name="Departure">The extra water and depth of both ends together.</param>
    /// <param name="CoverKm">For a lag, the cover under both ends together.</param>
    private sealed record Entry(Pick Pick, int Phase, int Behind, RayEnd Departure, double CoverKm);
}
