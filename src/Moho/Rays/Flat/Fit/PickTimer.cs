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
    private readonly double coverKmS, coverDelayPerKm = 1;

    public PickTimer(LayeredModel1D model, Survey survey, FlatPickOptions options)
    {
        naming = FlatRays.NamingOf(model);
        var picks = Known(new(model), options.UsesLags ? Lags(survey.Picks) : survey.Picks, options);
        var ends = picks.Select(pick => (Shot: RayEnd.Of(survey, survey.ShotOf(pick), pick.Phase), Station: RayEnd.Of(survey, survey.StationOf(pick), pick.Phase))).ToList();
        var seaBedKm = model.TopDepthsKm[Math.Min(naming.WaterLayers, model.Layers.Count - 1)];
        var sites = picks.SelectMany(pick => new[] { survey.ShotOf(pick), survey.StationOf(pick) }).Distinct().ToList();
        var isAtSea = naming.WaterLayers > 0 || sites.Exists(site => site.WaterDepthKm > 0);
        TopKm = isAtSea || survey.Settings.Corrections.HasFlag(TimeCorrections.Datum) ? 0 : sites.Average(site => site.GroundDepthKm);

        // Sites with no positions in depth sit on the model's top, even if that is water.
        var hasDepths = ends.Exists(end => end.Shot != default || end.Station != default);
        RayEnd Usual(List<RayEnd> all, IEnumerable<Site> those) => naming.WaterLayers == 0 ? new(0, TopKm + Math.Max(0, Statistics.Median(those.Select(site => site.DepthKm - site.GroundDepthKm))))
            : hasDepths && Statistics.Median(all.Select(end => end.WaterKm)) == 0 ? new(0, seaBedKm)
            : new(Math.Max(0, seaBedKm - Statistics.Median(all.Select(end => end.DepthKm))), seaBedKm);
        var (shot, station) = (Usual([.. ends.Select(end => end.Shot)], picks.Select(survey.ShotOf)), Usual([.. ends.Select(end => end.Station)], picks.Select(survey.StationOf)));
        Geometry = new() { SourceDepthKm = options.SourceDepthKm ?? Math.Max(0, shot.DepthKm - TopKm), ReceiverDepthKm = options.ReceiverDepthKm ?? Math.Max(0, station.DepthKm - TopKm), IsSpherical = options.IsSpherical };
        RayEnd Departure(RayEnd end, RayEnd usual, double? stated) => stated is null && hasDepths ? new(end.WaterKm - usual.WaterKm, end.RockTopKm - usual.RockTopKm) : default;

        var terms = options.CoverVelocityKmS is null ? null : BasementTerms(survey);
        if (terms is not null)
        {
            (coverKmS, coverDelayPerKm) = (options.CoverVelocityKmS!.Value, VerticalSlowness.Of(options.CoverVelocityKmS.Value, terms.Velocity.Value));
            coverDelayPerKm = coverDelayPerKm > 0 ? coverDelayPerKm : throw new InputException($"The cover velocity must be below that of Pg, {terms.Velocity} km/s.");
        }

        var termOf = terms?.Terms.DistinctBy(term => (term.Site, term.Kind)).ToDictionary(term => (term.Site, term.Kind), term => term.TermS.Value) ?? [];
        entries = [.. picks.Select((pick, i) =>
        {
            var names = Meant(pick.Phase, options);
            var (atShot, atStation) = (Departure(ends[i].Shot, shot, options.SourceDepthKm), Departure(ends[i].Station, station, options.ReceiverDepthKm));
            var termsS = termOf.GetValueOrDefault((pick.Shot, SiteKind.Shot)) + termOf.GetValueOrDefault((pick.Station, SiteKind.Station));
            return new Entry(pick, IndexOf(names[0]), names.Length > 1 ? IndexOf(names[1]) : -1, new(atShot.WaterKm + atStation.WaterKm, atShot.RockTopKm + atStation.RockTopKm), termsS);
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
                var coverS = entry.Behind >= 0 && coverKmS > 0 ? entry.TermsS / coverDelayPerKm * (Slab.Cosine(p, coverKmS) / coverKmS - Slab.Cosine(p, rockKmS) / rockKmS) : 0;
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
        var missed = residuals.Where(residual => !residual.IsReached).GroupBy(residual => residual.Pick.Phase ?? "first arrival").Select(group => new Warning("unreachable",
            $"The model cannot reach {Prose.Count(group.Count(), $"{group.Key} pick")}, at {Span(group.Select(one => one.Pick.RangeKm))} km: "
            + (group.All(one => double.IsNaN(one.CalculatedS)) ? "it has no such ray, since a faster layer lies above." : $"the branch ends up to {group.Max(one => one.MissKm):G3} km short. Check the labels, or the gradients.")));
        return new(residuals, Geometry, TopKm, [.. warnings, .. missed]);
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

    private static TimeTermSolution BasementTerms(Survey survey) => survey.Picks.OfPhase("Pg") is { Count: > 0 } picks
        ? TimeTerms.Solve(picks, TimeTermOptions.From(survey, survey.Settings, "Pg") with { BalancesUntied = true, IsRobust = true })
        : throw new InputException("The cover's delay is taken from Pg time terms, and there are no Pg picks. Leave out the cover velocity.");

    private List<Pick> Lags(IReadOnlyList<Pick> picks)
    {
        var first = picks.Where(pick => Phases.IsRefractedP(pick.Phase) && pick.Phase?.Contains('-') != true).GroupBy(pick => (pick.Shot, pick.Station)).ToDictionary(trace => trace.Key, trace => trace.MinBy(pick => pick.TimeS)!);
        var reflections = picks.Where(pick => Phases.IsReflection(pick.Phase)).ToList();
        var lags = reflections.Where(pick => first.ContainsKey((pick.Shot, pick.Station))).Select(pick => first[(pick.Shot, pick.Station)] is var ahead
            ? pick with { Phase = $"{pick.Phase}-{ahead.Phase ?? "P"}", TimeS = pick.TimeS - ahead.TimeS, UncertaintyS = pick.UncertaintyS is { } a && ahead.UncertaintyS is { } b ? double.Hypot(a, b) : null }
            : pick).ToList();
        if (lags.Count < reflections.Count)
        {
            warnings.Add(new("no-first-arrival", $"Left out {Prose.Count(reflections.Count - lags.Count, "reflection")} with no first arrival on the same trace."));
        }

        lags.AddRange(picks.Where(pick => pick.Phase?.Contains('-') == true));
        return lags.Count > 0 ? lags : throw new UndeterminedException("no-lags", "No trace has both a reflection and a first arrival, so there are no lags. Pick both, or fit the times themselves.");
    }

    private List<Pick> Known(FlatRays rays, IReadOnlyList<Pick> picks, FlatPickOptions options)
    {
        var unknown = picks.PhaseNames().Where(phase => Meant(phase, options).Any(name => rays.Find(name) is null)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var kept = picks.Where(pick => pick.Phase is null || !unknown.Contains(pick.Phase)).ToList();
        if (unknown.Count > 0)
        {
            var problem = $"{rays.UnknownPhase(Prose.List(unknown, 6, "or")).Message} Say which is meant with --as {unknown.First()}=P2.";
            warnings.Add(new("unknown-phase", kept.Count > 0 ? $"Left out {Prose.Count(picks.Count - kept.Count, "pick")}. {problem}" : throw new InputException(problem)));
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
    private sealed record Entry(Pick Pick, int Phase, int Behind, RayEnd Departure, double TermsS);
}
