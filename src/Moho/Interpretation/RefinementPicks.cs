using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Chooses and weights the picks that a section is refined against.</summary>
internal static class RefinementPicks
{
    // More picks than this add time, but nothing that the smooth model could use.
    private const int MostPicks = 5000;
    private const double BlunderSigmas = 3.5;

    /// <summary>The P picks that run along the line, with sites at the depths that their times refer to, and how many there were before sampling.</summary>
    public static (Survey Survey, int OnLine) Select(CrustalSection section, Findings findings, LayeredModel2D model)
    {
        var (survey, settings) = (section.Survey, findings.Survey.Settings);
        var names = survey.Picks.PhaseNames();
        var hasRelief = survey.Sites.Any(site => site.DepthKm != 0 || site.GroundDepthKm != 0);
        var usable = names.Where(name => name[0] is not ('S' or 's') && !settings.IgnoredPhases.Concat(hasRelief ? settings.PhasesAtSeaLevel : []).Any(other => Phases.Same(other, name))
            && !Phases.Same(name, "Pw") && LayeredPhases.TryFind(model, name, names) is not null).ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool RunsAlong(Pick pick) => Math.Abs(survey.ShotOf(pick).XKm!.Value - survey.StationOf(pick).XKm!.Value) is var along && Math.Abs(pick.RangeKm - along) <= 0.15 * pick.RangeKm;

        // A label that Moho chose is only a guess at which refraction came first.
        var picks = survey.Picks.Where(RunsAlong).Select(pick => IsModelLabelled(pick) ? pick with { Phase = null } : pick)
            .Where(pick => pick.Phase is null || usable.Contains(pick.Phase)).ToList();
        var random = new SeededRandom(1);
        var shares = Shares(picks);
        var level = new GroundLevel(findings.Survey);
        return (new(survey.Sites.Select(site => Referred(site, level)), picks.Where(pick => random.Uniform() < shares[pick.Phase ?? ""])), picks.Count);
    }

    public static bool IsModelLabelled(Pick pick) => pick.Extra.GetValueOrDefault(PhaseLabeller.SourceColumn) == "model-labelled" && Phases.IsRefractedP(pick.Phase);

    /// <summary>The start is too far off for the picks' own uncertainties, which would let the first steps chase details.</summary>
    public static Survey Loosened(Survey survey)
    {
        var least = 0.004 * Statistics.Median(survey.Picks.Select(pick => pick.TimeS));
        return survey.With(picks: survey.Picks.Select(pick => pick with { UncertaintyS = double.Hypot(pick.UncertaintyS ?? 0, survey.IsNearSurface ? 5 * least : least) }));
    }

    /// <summary>Drops blunders, and gives each phase the uncertainty that its residuals show, widened where neighbours err together.</summary>
    public static (Survey Survey, bool[] IsKept) Reweighted(Survey survey, TraceResult trace)
    {
        var usual = Statistics.Median(survey.Picks.Select(pick => pick.UncertaintyS).OfType<double>().DefaultIfEmpty(trace.Picks[0].UncertaintyS));
        double Stated(int i) => survey.Picks[i].UncertaintyS ?? usual;
        double Normalised(int i) => trace.Picks[i].ResidualS / Stated(i);
        var traced = Enumerable.Range(0, survey.Picks.Count).Where(i => trace.Picks[i].Arrival.Status != ArrivalStatus.Lost).ToList();
        var overall = Statistics.RobustScale(traced.Select(Normalised));
        var byStation = survey.Picks.DistinctBy(pick => pick.Station).Count() < survey.Picks.DistinctBy(pick => pick.Shot).Count();
        var weighted = new Pick?[survey.Picks.Count];
        foreach (var phase in traced.GroupBy(i => survey.Picks[i].Phase))
        {
            // A few picks can be fitted more closely than they deserve, so they keep more of their stated uncertainty.
            var least = traced.Count < 300 ? 1 : 0.5;
            var scale = Math.Max(least, phase.Count() < 30 ? overall : Statistics.RobustScale(phase.Select(Normalised)));
            var good = phase.Where(i => Math.Abs(Normalised(i)) < BlunderSigmas * scale).ToList();
            var runs = good.GroupBy(i => byStation ? survey.Picks[i].Station : survey.Picks[i].Shot)
                .Select(gather => gather.OrderBy(i => trace.Picks[i].Shot.XKm + trace.Picks[i].Station.XKm).Select(Normalised).ToArray()).ToList();
            var correlation = Math.Clamp(runs.Sum(run => Vectors.Dot(run.AsSpan(1), run)) / (1e-12 + runs.Sum(run => Vectors.Dot(run, run))), 0, 0.8);
            good.ForEach(i => weighted[i] = survey.Picks[i] with { UncertaintyS = Stated(i) * scale * Math.Sqrt((1 + correlation) / (1 - correlation)) });
        }

        return (survey.With(picks: weighted.OfType<Pick>()), Array.ConvertAll(weighted, pick => pick is not null));
    }

    /// <summary>The fraction of each phase to keep. Scarce phases are kept whole.</summary>
    private static Dictionary<string, double> Shares(List<Pick> picks)
    {
        var (shares, room) = (new Dictionary<string, double>(), (double)MostPicks);
        var phases = picks.CountBy(pick => pick.Phase ?? "").OrderBy(phase => phase.Value).ToList();
        foreach (var (phase, count) in phases)
        {
            var share = Math.Min(1, room / (phases.Count - shares.Count) / count);
            shares[phase] = share;
            room -= share * count;
        }

        return shares;
    }

    private static Site Referred(Site site, GroundLevel level)
    {
        var (ground, height) = (level.DepthKm(site), level.HeightKm(site));
        var isAtSea = site.WaterDepthKm > 0 && ground > 0;
        return site.Kind == SiteKind.Station ? site with { ElevationKm = height - ground, WaterDepthKm = isAtSea ? ground : null }
            : isAtSea ? site with { WaterDepthKm = ground, ShotDepthKm = ground - height }
            : site with { WaterDepthKm = null, ElevationKm = -ground, ShotDepthKm = -height };
    }
}
