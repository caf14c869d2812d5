using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Checking;

/// <summary>The checks of picks against each other and against the sites.</summary>
internal sealed class PickChecks(Survey survey, CheckOptions options)
{
    // Out to the distance where rays dive deep into the mantle, range over time stays under the speed of its top.
    private const double FastestKmS = 8.6, RegionalKm = 1500, FastestAnywhereKmS = 15;
    private const double OffTrendSigmas = 6;

    private readonly double longRangeKm = Statistics.Quantile(survey.Picks.Where((_, i) => i % (1 + survey.Picks.Count / 5000) == 0).Select(pick => pick.RangeKm), 0.95);
    private readonly double pickErrorS = options.PickErrorS ?? (survey.IsNearSurface ? 0.001 : 0.05);

    public IEnumerable<CheckFinding> Duplicates()
    {
        var first = new Dictionary<(string, string, string?), Pick>(survey.Picks.Count);
        foreach (var pick in survey.Picks.Where(pick => !first.TryAdd((pick.Shot, pick.Station, pick.Phase), pick)))
        {
            // Repeated firings at one site are sound, and differ in range or by a picking error.
            var earlier = first[(pick.Shot, pick.Station, pick.Phase)];
            var where = earlier.SourceLine > 0 ? $" on line {earlier.SourceLine}" : "";
            if (!Agree(pick, earlier))
            {
                yield return new(Severity.Error, "duplicate-pick", $"{Name(pick)} is {pick.TimeS:G6} s here and {earlier.TimeS:G6} s{where}.", "Remove one, or give it its own phase or shot.", pick);
            }
            else if (pick.TimeS == earlier.TimeS && pick.RangeKm == earlier.RangeKm)
            {
                yield return new(Severity.Warning, "duplicate-pick", $"{Name(pick)} repeats the pick{where}, which gives it double weight.", "Remove one.", pick);
            }
        }
    }

    public IEnumerable<CheckFinding> Ranges()
    {
        var compared = survey.Picks.Where(pick => !pick.RangeIsComputed).Select(pick => (Pick: pick, MapKm: survey.Between(survey.ShotOf(pick), survey.StationOf(pick))?.RangeKm ?? double.NaN))
            .Where(p => !double.IsNaN(p.MapKm)).ToList();
        var wrong = compared.Where(p => Math.Abs(p.Pick.RangeKm - p.MapKm) > Tolerance(p.Pick.RangeKm)).ToDictionary(p => p.Pick, p => p.MapKm, (IEqualityComparer<Pick>)ReferenceEqualityComparer.Instance);
        string Detail(Pick pick) => $"the range is {pick.RangeKm:G5} km and the coordinates give {wrong[pick]:G5}";
        return Blame(
            [.. compared.Select(p => p.Pick)],
            [.. wrong.Keys],
            (site, picks) => new(Severity.Warning, "site-position", $"{picks.Count} of the ranges of {site.Id} disagree with its coordinates; for {Name(picks[0])} {Detail(picks[0])}.", "Its position is wrong, or it drifted; 'moho ranges --locate' finds where the ranges put it.", Site: site),
            pick => new(Math.Abs(pick.RangeKm - wrong[pick]) > 10 * Tolerance(pick.RangeKm) ? Severity.Error : Severity.Warning, "range-mismatch", $"For {Name(pick)} {Detail(pick)}.", "The stated range is the one used.", pick));
    }

    public IEnumerable<CheckFinding> Times()
    {
        var refracted = survey.Picks.Select(pick => pick.Phase ?? "").Distinct().Where(phase => phase.Length == 0 || Phases.IsRefractedP(phase)).ToHashSet();
        var impossible = survey.Picks.Where(pick => IsImpossible(pick, refracted.Contains(pick.Phase ?? ""))).ToList();
        static string Detail(Pick pick) => $"{Name(pick)} covers {pick.RangeKm:G5} km in {pick.TimeS:G5} s{(pick.TimeS > 0 ? $", at {pick.RangeKm / pick.TimeS:G3} km/s" : "")}";
        var findings = Blame(
            survey.Picks,
            impossible,
            (site, picks) => new(Severity.Error, "impossible-velocity", $"{picks.Count} of the picks of {site.Id} are impossible; {Detail(picks[0])}.", "Check its position, signs included, and its clock.", Site: site),
            pick => new(Severity.Error, "impossible-velocity", $"{Detail(pick)}, which no such wave does.", "Check the time and the range.", pick));
        var possible = impossible.Count == 0 ? survey.Picks : survey.Picks.Except<Pick>(impossible, ReferenceEqualityComparer.Instance);
        return findings.Concat(possible.GroupBy(pick => pick.Phase ?? "").Where(phase => refracted.Contains(phase.Key)).SelectMany(phase => OffTrend([.. phase])));
    }

    public IEnumerable<CheckFinding> Reciprocals()
    {
        var stationsAt = SharedPlaces.StationsAtShots(survey, 0.002 * longRangeKm);
        var shotsAt = stationsAt.ToLookup(pair => pair.Value, pair => pair.Key);
        var candidates = survey.Picks.Where(pick => stationsAt.ContainsKey(pick.Shot) && shotsAt.Contains(pick.Station)).ToList();
        var byPath = new Dictionary<(string From, string To, string? Phase), Pick>();
        foreach (var pick in candidates)
        {
            var from = stationsAt[pick.Shot];
            if (from != pick.Station && byPath.TryGetValue((pick.Station, from, pick.Phase), out var reverse) && Math.Abs(pick.RangeKm - reverse.RangeKm) < 0.1 * pick.RangeKm && !Agree(pick, reverse))
            {
                yield return new(Severity.Warning, "reciprocal-times", $"{Name(pick)} takes {pick.TimeS:G6} s, but {Name(reverse)}, the same path reversed, takes {reverse.TimeS:G6} s.", "Check the picks and shot instants.", pick);
            }

            byPath.TryAdd((from, pick.Station, pick.Phase), pick);
        }
    }

    private static string Name(Pick pick) => $"{pick.Shot} at {pick.Station}{(pick.Phase is null ? "" : $" ({pick.Phase})")}";

    private IEnumerable<CheckFinding> OffTrend(List<Pick> picks)
    {
        BranchSplit split;
        try
        {
            split = Branches.Split(picks);
        }
        catch (UndeterminedException)
        {
            return [];
        }

        var misfits = picks.ConvertAll(pick => pick.TimeS - split.TimeAt(pick.RangeKm));
        double Limit(int i) => OffTrendSigmas * Math.Max(split.Branches[split.Labels[i]].Line.SigmaS ?? double.PositiveInfinity, picks[i].UncertaintyS ?? pickErrorS);
        return split.Outliers.Where(i => Math.Abs(misfits[i]) > Limit(i)).Select(i => new CheckFinding(
            Severity.Warning, "off-trend", $"{Name(picks[i])} is {Math.Abs(misfits[i]):G2} s {(misfits[i] > 0 ? "later" : "earlier")} than the trend of its phase.", "Check for a misread digit or a wrong label.", picks[i]));
    }

    private double Tolerance(double rangeKm) => options.RangeToleranceKm ?? Math.Max(0.005 * rangeKm, 0.001 * longRangeKm);

    private bool Agree(Pick a, Pick b) => Math.Abs(a.TimeS - b.TimeS)
        <= 3 * double.Hypot(a.UncertaintyS ?? pickErrorS, b.UncertaintyS ?? pickErrorS) + (a.RangeKm > 0 ? Math.Abs(a.RangeKm - b.RangeKm) * Math.Abs(a.TimeS) / a.RangeKm : 0);

    private bool IsImpossible(Pick pick, bool isRefracted)
    {
        var slackS = 2 * (pick.UncertaintyS ?? pickErrorS);
        if (pick.TimeS + slackS < pick.RangeKm / (pick.RangeKm < RegionalKm ? FastestKmS : FastestAnywhereKmS) || (pick.TimeS <= 0 && pick.RangeKm > 0.02 * longRangeKm))
        {
            return true;
        }

        // Dry soil is slower than sound in air; over kilometres, nothing is much slower than water.
        var slowestKmS = pick.RangeKm < 5 ? 0.08 : 1.2;
        return isRefracted && pick.TimeS - slackS > pick.RangeKm / slowestKmS
            && pick.TimeS - slackS > (pick.RangeKm + Math.Abs(survey.ShotOf(pick).DepthKm - survey.StationOf(pick).DepthKm)) / slowestKmS;
    }

    /// <summary>One finding for each site most of whose picks are wrong, and one for each wrong pick that is left.</summary>
    private IEnumerable<CheckFinding> Blame(IReadOnlyList<Pick> tested, List<Pick> wrong, Func<Site, List<Pick>, CheckFinding> ofSite, Func<Pick, CheckFinding> ofPick)
    {
        var findings = new List<CheckFinding>();
        var left = wrong;
        foreach (var end in wrong.Count == 0 ? [] : new Func<Pick, Site>[] { survey.StationOf, survey.ShotOf })
        {
            var totals = tested.CountBy(pick => end(pick).Id).ToDictionary();
            var guilty = left.GroupBy(pick => end(pick).Id).Where(site => site.Count() >= 3 && 2 * site.Count() > totals[site.Key]).ToDictionary(site => site.Key, site => site.ToList());
            findings.AddRange(guilty.Values.Select(picks => ofSite(end(picks[0]), picks)));
            left = left.FindAll(pick => !guilty.ContainsKey(end(pick).Id));
        }

        return findings.Concat(left.Select(ofPick));
    }
}
