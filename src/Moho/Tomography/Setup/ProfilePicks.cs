using Moho.Models;
using Moho.Numerics;
using Moho.Surveys;
using Moho.Tomography.Forward;

namespace Moho.Tomography.Setup;

/// <summary>The picks of a survey that tomography can use, laid along one line.</summary>
internal sealed class ProfilePicks
{
    private const int MostReflectors = 12;

    // A pick is too far out of the plane of the section when its ends are this much closer on the line than on the ground.
    private const double LeastProjection = 0.85;

    public ProfilePicks(Survey survey, double? errorS)
    {
        Survey = OnLine(survey);
        Picks = InPlane(Usable(Survey));
        ReflectionPhases = [.. Picks.PhaseNames().Where(Phases.IsReflection)];
        if (ReflectionPhases.Count > MostReflectors)
        {
            throw new InputException($"The picks name {ReflectionPhases.Count} reflections, and the limit is {MostReflectors}. List some under ignored phases in survey.toml.");
        }

        var shots = Picks.Select(Survey.ShotOf).DistinctBy(site => site.Id).ToList();
        var stations = Picks.Select(Survey.StationOf).DistinctBy(site => site.Id).ToList();
        Sites = [.. shots, .. stations];
        RadiatesFromStations = stations.Count < shots.Count;
        HasWater = !Survey.Settings.Corrections.HasFlag(TimeCorrections.Water) && Sites.Any(site => site.WaterDepthKm > 0);
        var surveyed = KnowsHeights ? Sites.Where(KnowsGround) : Sites;
        Ground = new(surveyed.GroupBy(site => site.XKm!.Value).OrderBy(group => group.Key).Select(group => new Node(group.Key, group.Min(GroundOf))));
        UncertaintiesS = Uncertainties(errorS);
    }

    /// <summary>The survey, with every site's position along the line.</summary>
    public Survey Survey { get; }

    public IReadOnlyList<Pick> Picks { get; }

    public IReadOnlyList<Site> Sites { get; }

    public IReadOnlyList<string> ReflectionPhases { get; }

    public double[] UncertaintiesS { get; }

    /// <summary>The uncertainty given to picks that had none.</summary>
    public double? AssumedErrorS { get; private set; }

    /// <summary>Times are the same both ways, so waves are sent from whichever kind of site is fewer.</summary>
    public bool RadiatesFromStations { get; }

    /// <summary>The depth of the ground or sea bed, joined up from site to site.</summary>
    public NodeLine Ground { get; }

    public bool HasWater { get; }

    /// <summary>False when no site has an elevation or water depth, so that all are taken to stand on the surface.</summary>
    public bool KnowsHeights => Sites.Any(KnowsGround);

    public List<Warning> Warnings { get; } = [];

    /// <summary>The rays to trace, with each site at its own depth or, given a grid made from the sites, at its own depth under that grid's surface.</summary>
    public RayRequest[] Requests(GridModel? drapedOn = null)
    {
        Place PlaceOf(Site site, double x, bool isReduced)
        {
            // A phase that is already reduced to sea level has no water in its times, so it starts and ends on the rock.
            var ground = Ground.At(site.XKm!.Value);
            var depth = isReduced ? ground : DepthOf(site);
            var isAfloat = HasWater && depth >= 0 && depth < ground;
            return new(x, isAfloat ? depth : Math.Max(0, depth - ground) + (drapedOn?.SurfaceAt(x) ?? Math.Min(depth, ground)));
        }

        var reflectors = ReflectionPhases.Index().ToDictionary(entry => entry.Item, entry => entry.Index, StringComparer.OrdinalIgnoreCase);
        return [.. Picks.Select(pick =>
        {
            // Moving the far end to the true range keeps a crooked line's velocities right.
            var (source, receiver) = Ends(pick);
            double from = source.XKm!.Value, to = receiver.XKm!.Value;
            to = Math.Abs(pick.RangeKm - Math.Abs(to - from)) < 1e-9 ? to : from + Math.CopySign(pick.RangeKm, to - from);
            var isReduced = Survey.Settings.PhasesAtSeaLevel.Contains(pick.Phase, StringComparer.OrdinalIgnoreCase);
            return new RayRequest(PlaceOf(source, from, isReduced), PlaceOf(receiver, to, isReduced), reflectors.GetValueOrDefault(pick.Phase ?? "", -1));
        })];
    }

    public (Site Source, Site Receiver) Ends(Pick pick) =>
        RadiatesFromStations ? (Survey.StationOf(pick), Survey.ShotOf(pick)) : (Survey.ShotOf(pick), Survey.StationOf(pick));

    /// <summary>The survey itself if its sites have positions along a line, and otherwise its first profile or best straight line.</summary>
    public static Survey OnLine(Survey survey)
    {
        if (survey.Picks.Count > 0 && survey.Picks.All(pick => survey.ShotOf(pick).XKm is not null && survey.StationOf(pick).XKm is not null))
        {
            return survey;
        }

        return survey.Settings.Profiles is [var chosen, ..]
            ? Profile.Through(survey, chosen.Through, chosen.Name).Flatten(survey, chosen.HalfWidthKm ?? double.PositiveInfinity)
            : Profile.Fit(survey).Flatten(survey);
    }

    private static bool KnowsGround(Site site) => site.ElevationKm is not null || site.WaterDepthKm is not null;

    private double GroundOf(Site site) => Survey.Settings.IsAtDatum(site) ? Survey.Settings.DatumDepthKm(site) : site.GroundDepthKm;

    private double DepthOf(Site site)
    {
        var isOnGround = Survey.Settings.IsShotOnGround(site);
        var ground = Ground.At(site.XKm!.Value);
        return Survey.Settings.IsAtDatum(site) ? Survey.Settings.DatumDepthKm(site)
            : isOnGround ? ground
            : KnowsGround(site) ? site.DepthKm
            : site.Kind == SiteKind.Shot && HasWater && ground > 0 ? site.ShotDepthKm ?? 0
            : ground + (site.ShotDepthKm ?? 0);
    }

    private List<Pick> Usable(Survey survey)
    {
        var wanted = survey.Picks.PhaseNames().Except(survey.Settings.IgnoredPhases, StringComparer.OrdinalIgnoreCase).ToList();
        var reflections = wanted.Where(phase => Phases.IsReflection(phase) && !phase.Contains('S', StringComparison.Ordinal)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var refractions = wanted.Where(Phases.IsRefractedP).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (wanted.Where(phase => !reflections.Contains(phase) && !refractions.Contains(phase)).ToList() is [_, ..] others)
        {
            Warnings.Add(new("phase-not-used", $"Tomography uses first arrivals and P reflections, so the picks of {Prose.List(others)} are left out."));
        }

        bool IsRefracted(Pick pick) => pick.Phase is null || refractions.Contains(pick.Phase);
        var first = survey.Picks.Where(IsRefracted).GroupBy(pick => (pick.Shot, pick.Station)).ToDictionary(pair => pair.Key, pair => pair.MinBy(pick => pick.TimeS)!.Phase);
        bool IsLate(Pick pick) => IsRefracted(pick) && !Phases.Same(pick.Phase, first[(pick.Shot, pick.Station)]);
        if (survey.Picks.Count(IsLate) is > 0 and var late)
        {
            Warnings.Add(new("not-first-arrival", $"{Prose.Count(late, "refraction")} left out for arriving after another on the same trace."));
        }

        return [.. survey.Picks.Where(pick => IsRefracted(pick) ? !IsLate(pick) : reflections.Contains(pick.Phase!))];
    }

    private List<Pick> InPlane(List<Pick> picks)
    {
        var slack = 0.01 * picks.Select(pick => pick.RangeKm).DefaultIfEmpty().Max();
        var kept = picks.FindAll(pick => Math.Abs(Survey.ShotOf(pick).XKm!.Value - Survey.StationOf(pick).XKm!.Value) >= LeastProjection * pick.RangeKm - slack);
        if (kept.Count < picks.Count)
        {
            Warnings.Add(new("off-line", $"{Prose.Count(picks.Count - kept.Count, "pick")} left out for running across the line and not along it. Name a profile in survey.toml to choose the line."));
        }

        return kept.Count > 0 ? kept : throw new UndeterminedException("too-few-picks", "There are no first arrivals or P reflections between sites along one line, which tomography needs.");
    }

    private double[] Uncertainties(double? errorS)
    {
        var missing = errorS is null ? Picks.Count(pick => !(pick.UncertaintyS > 0)) : 0;
        if (missing > 0)
        {
            var given = Picks.Where(pick => pick.UncertaintyS > 0).Select(pick => pick.UncertaintyS!.Value).ToList();
            AssumedErrorS = given.Count > missing ? Statistics.Median(given) : Scatter();
        }

        return [.. Picks.Select(pick => errorS ?? (pick.UncertaintyS > 0 ? pick.UncertaintyS.Value : AssumedErrorS!.Value))];
    }

    /// <summary>How far picks stray from the line between their neighbours. Picks are often drawn smoother than they are true, hence the floor.</summary>
    private double Scatter()
    {
        var strays = new List<double>();
        foreach (var branch in Picks.GroupBy(pick => (Ends(pick).Source.Id, pick.Phase, Ends(pick).Receiver.XKm > Ends(pick).Source.XKm)))
        {
            var run = branch.DistinctBy(pick => pick.RangeKm).OrderBy(pick => pick.RangeKm).ToList();
            for (var i = 1; i + 1 < run.Count; i++)
            {
                var share = (run[i].RangeKm - run[i - 1].RangeKm) / (run[i + 1].RangeKm - run[i - 1].RangeKm);
                strays.Add((run[i].TimeS - double.Lerp(run[i - 1].TimeS, run[i + 1].TimeS, share)) / Math.Sqrt(1 + share * share + (1 - share) * (1 - share)));
            }
        }

        var floor = (Survey.IsNearSurface ? 0.015 : 0.002) * Statistics.Median(Picks.Select(pick => Math.Abs(pick.TimeS)));
        return Math.Max(Math.Max(floor, 1e-6), strays.Count >= 5 ? Statistics.RobustScale(strays) : 3 * floor);
    }
}
