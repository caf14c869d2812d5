using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Reflection;

/// <summary>A reflection or basement pick, ready to fit.</summary>
/// <param name="ShotDelay">The index of the delay at that end.</param>
/// <param name="Error">Its uncertainty as a multiple of the usual one.</param>
internal sealed record Observation(PlacedPick Placed, bool IsReflection, RayEnd Shot, int ShotDelay, RayEnd Station, int StationDelay, double Error);

/// <summary>The top of the lower crust, mapped from its own reflection.</summary>
internal sealed record MidCrust(Expectation Expected, double[] XKm, double[] DepthsKm)
{
    public double ReliefKm(double xKm) => XKm.Length > 1 ? Interpolation.Linear(XKm, DepthsKm, xKm) - Expected.Mean : 0;
}

/// <summary>Everything that the nonlinear fit holds fixed: the picks, the sites whose delays it finds, the depth nodes and rough scales.</summary>
internal sealed class ReflectionData
{
    // The normal equations are dense, so beyond these numbers neighbouring sites share a delay and bins are refused.
    private const int MaxDelays = 300, MaxNodes = 600;
    private readonly double usualSine, reflectionShare;

    public ReflectionData(Survey survey, LinePicks line, IReadOnlyList<Pick> basementPicks, double? binKm, bool holdsOwnWater)
    {
        RayEnd End(Site site, Pick pick) => RayEnd.Of(survey, site, pick.Phase) is var end && holdsOwnWater ? new(0, end.DepthKm) : end;
        var ends = line.Picks.Select(placed =>
            (placed.Pick, Shot: End(survey.ShotOf(placed.Pick), placed.Pick), Station: End(survey.StationOf(placed.Pick), placed.Pick))).ToList();
        LevelKm = ends.Average(pick => pick.Shot.RockTopKm + pick.Station.RockTopKm) / 2;
        BasementKmS = basementPicks.Count >= 4 ? RobustVelocity(basementPicks) : null;
        (RoughKmS, RoughDepthKm, RoughScatterS) = Rough(line.Phase,
            [.. ends.Select(end => end.Pick with { TimeS = end.Pick.TimeS - end.Shot.WaterDelayS(0.12) - end.Station.WaterDelayS(0.12) })]);
        RoughDepthKm = Math.Max(RoughDepthKm + LevelKm, ends.Max(pick => Math.Max(pick.Shot.RockTopKm, pick.Station.RockTopKm)) + 0.2 * RoughDepthKm);

        // Pg says nothing about the rock above a reflector that lies within the cover.
        BasementKmS = RoughKmS > 0.8 * BasementKmS ? BasementKmS : null;
        double Position(Site site) => line.Profile?.Project(site)?.XKm ?? double.NaN;
        SpanKm = (line.Picks.Min(placed => Math.Min(placed.ShotKm, placed.StationKm)), line.Picks.Max(placed => Math.Max(placed.ShotKm, placed.StationKm)));
        List<PlacedPick> all = [.. line.Picks, .. HasBasementPicks
            ? basementPicks.Select(pick => new PlacedPick(pick, Position(survey.ShotOf(pick)), Position(survey.StationOf(pick))))
            : []];
        var delayOf = NumberDelays(survey, line, all);
        double Usual(IEnumerable<Pick> picks) => Statistics.Median(picks.Select(pick => pick.UncertaintyS ?? 0).Where(error => error > 0));
        StatedErrorsS = [Usual(line.Picks.Select(placed => placed.Pick)), Usual(basementPicks)];
        Observations = [.. all.Select((placed, i) =>
        {
            var (pick, isReflection) = (placed.Pick, i < line.Picks.Count);
            Site shot = survey.ShotOf(pick), station = survey.StationOf(pick);
            var error = pick.UncertaintyS > 0 ? pick.UncertaintyS.Value / StatedErrorsS[isReflection ? 0 : 1] : 1;
            return new Observation(placed, isReflection, End(shot, pick), delayOf[shot], End(station, pick), delayOf[station], error);
        })];
        usualSine = Statistics.Median(line.Picks.Select(placed => placed.Pick.RangeKm / double.Hypot(placed.Pick.RangeKm, 2 * (RoughDepthKm - LevelKm))));
        reflectionShare = ReflectionShare();
        BinKm = binKm ?? line.UsualBinKm();
        NodesKm = line.Profile is null ? [double.NaN] : LayNodes(line);
    }

    public Observation[] Observations { get; }

    /// <summary>The sites that share each delay, in order along the line.</summary>
    public List<Site[]> DelaySites { get; private set; } = [];

    /// <summary>The distance from each delay's sites to those of the one before; infinite if unknown.</summary>
    public double[] DelayGapsKm { get; private set; } = [];

    public double[] NodesKm { get; }

    public double BinKm { get; }

    /// <summary>The stretch of line that the reflections cross.</summary>
    public (double From, double To) SpanKm { get; }

    /// <summary>The mean depth at which rays enter rock.</summary>
    public double LevelKm { get; }

    public double RoughKmS { get; }

    public double RoughDepthKm { get; }

    public double RoughScatterS { get; }

    public double VerticalTimeS => 2 * (RoughDepthKm - LevelKm) / RoughKmS;

    /// <summary>The median uncertainty of the reflections and of the basement picks; NaN where none is stated.</summary>
    public double[] StatedErrorsS { get; }

    public double? BasementKmS { get; }

    public bool HasBasementPicks => BasementKmS is not null;

    public double? CoverKmS { get; init; }

    public MidCrust? MidCrust { get; init; }

    public Expectation? LowerCrustKmS { get; init; }

    /// <summary>
    /// The delay that a km of cover counts for. Pg and the reflection feel it differently, so this lies between the two, nearer the one
    /// that measures the sites. Otherwise the fit would favour whichever cover velocity made the unknown delays smallest.
    /// </summary>
    public double CoverDelayPerKm(double coverKmS, double topKmS)
    {
        var apparentKmS = 1.04 * topKmS / Math.Max(usualSine, 1e-6);
        var ofReflection = VerticalSlowness.Of(coverKmS, apparentKmS) - VerticalSlowness.Of(topKmS, apparentKmS);
        return Math.Pow(ofReflection, reflectionShare) * Math.Pow(VerticalSlowness.Of(coverKmS, topKmS), 1 - reflectionShare);
    }

    // A reflection feels the cover about 0.6 as much as Pg does, and so tells 0.36 as much about it.
    private double ReflectionShare() => Observations
        .SelectMany(pick => new[] { (Site: pick.ShotDelay, pick.IsReflection), (Site: pick.StationDelay, pick.IsReflection) })
        .GroupBy(end => end.Site, end => end.IsReflection)
        .Average(ends => 0.36 * ends.Count(isReflection => isReflection) / ends.Sum(isReflection => isReflection ? 0.36 : 1));

    private static double? RobustVelocity(IReadOnlyList<Pick> picks) =>
        LineFit.TryOf([.. Trimmed(picks, kept => LineFit.TryOf([.. kept.Select(pick => (pick.RangeKm, pick.TimeS))]) is { } line ? x =>
            line.TimeAt(x).Value : null).Select(pick => (pick.RangeKm, pick.TimeS))])
            is { VelocityKmS.Value: > 0.05 and < 9 and var velocity } ? velocity : null;

    // The picks that remain when those far from a curve are dropped, a few times over.
    private static List<Pick> Trimmed(IReadOnlyList<Pick> picks, Func<List<Pick>, Func<double, double>?> fit)
    {
        var kept = picks.ToList();
        for (var pass = 0; pass < 4 && kept.Count > 6 && fit(kept) is { } curve; pass++)
        {
            var limit = 3 * Statistics.RobustScale(picks.Select(pick => pick.TimeS - curve(pick.RangeKm))) + 1e-9;
            kept = [.. picks.Where(pick => Math.Abs(pick.TimeS - curve(pick.RangeKm)) <= limit)];
        }

        return kept;
    }

    private (double VelocityKmS, double DepthKm, double ScatterS) Rough(string phase, List<Pick> picks)
    {
        var curve = Hyperbola.Fit(Trimmed(picks, kept => Hyperbola.Fit(kept, isWeighted: true) is { } trial ? trial.TimeAt : null), isWeighted: true);
        var isMeasured = curve is { VelocityKmS: { Value: < 12 } found } && !(found.StandardError > 0.1 * found.Value) && !(found.Value > 1.3 * BasementKmS);
        var velocity = isMeasured
            ? curve!.VelocityKmS.Value
            : 1.05 * BasementKmS ?? throw (curve is null && picks.DistinctBy(pick => pick.RangeKm).Count() > 1 ? Hyperbola.NotAReflection(phase) : NoMoveout(phase));
        var squaredS = Statistics.Median(picks.Select(pick => pick.TimeS * pick.TimeS - Math.Pow(pick.RangeKm / velocity, 2)));
        return squaredS > 1e-4 * picks.Min(pick => pick.TimeS * pick.TimeS)
            ? (velocity, velocity * Math.Sqrt(squaredS) / 2,
                Statistics.RobustScale(picks.Select(pick => pick.TimeS - Math.Sqrt(squaredS + Math.Pow(pick.RangeKm / velocity, 2)))))
            : throw Hyperbola.NotAReflection(phase);
    }

    internal static UndeterminedException NoMoveout(string phase) => new("no-moveout",
        $"The {phase} picks span too few offsets to tell velocity from depth. Pick it over a wider range, add Pg picks, or give the overburden.");

    private Dictionary<Site, int> NumberDelays(Survey survey, LinePicks line, List<PlacedPick> picks)
    {
        var sites = picks.SelectMany(placed => new[] { survey.ShotOf(placed.Pick), survey.StationOf(placed.Pick) }).Distinct<Site>(ReferenceEqualityComparer.Instance)
            .OrderBy(site => line.Profile?.Project(site)?.XKm ?? double.MaxValue).ToList();
        DelaySites = [.. sites.Chunk((sites.Count + MaxDelays - 1) / MaxDelays)];
        var places = DelaySites.Select(group => survey.Map.Locate(group[0])).ToList();
        DelayGapsKm = [.. places.Select((place, i) => i > 0 && place is { } here && places[i - 1] is { } before ? here.DistanceKm(before) : double.PositiveInfinity)];
        return DelaySites.SelectMany((group, i) => group.Select(site => (site, i))).ToDictionary<(Site Site, int Index),
            Site, int>(entry => entry.Site, entry => entry.Index, ReferenceEqualityComparer.Instance);
    }

    private double[] LayNodes(LinePicks line)
    {
        var first = Math.Floor(line.Picks.Min(placed => placed.MidpointKm) / BinKm + 0.5);
        var count = Math.Floor(line.Picks.Max(placed => placed.MidpointKm) / BinKm + 0.5) - first + 1;
        return count <= MaxNodes
            ? [.. Enumerable.Range(0, (int)count).Select(i => Math.Round((first + i) * BinKm, 9))]
            : throw new InputException($"Bins of {BinKm} km would make {count:N0} depths, and the fit takes at most {MaxNodes}. Use wider bins.");
    }
}
