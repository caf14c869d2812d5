using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>A site with a time to each end of a reversed line.</summary>
/// <param name="XKm">From end A towards end B.</param>
public sealed record CommonSite(string Id, double XKm, Pick ToA, Pick ToB);

/// <summary>
/// One refractor's picks from the two ends of a line. The ends are two shots into a spread, or two stations that
/// recorded a line of shots.
/// </summary>
public sealed record ReversedLine
{
    // Branches that differ by less than this ratio may be relief on one refractor.
    private const double DistinctLayers = 1.4;

    private ReversedLine(string a, string b) => (A, B) = (a, b);

    public string A { get; }

    public string B { get; }

    /// <summary>From positions, or a pick between the ends; otherwise the least sum of a site's two ranges.</summary>
    public double LengthKm { get; private init; }

    /// <summary>The refractor's picks at end A, on the side that faces B.</summary>
    public IReadOnlyList<Pick> FromA { get; private init; } = [];

    public IReadOnlyList<Pick> FromB { get; private init; } = [];

    /// <summary>In order from A to B.</summary>
    public IReadOnlyList<CommonSite> Common { get; private init; } = [];

    /// <summary>The times observed from one end to the other: none, one or both.</summary>
    public IReadOnlyList<double> ReciprocalTimesS { get; private init; } = [];

    /// <summary>The velocity of the direct wave, where unlabelled picks show one layer over the refractor.</summary>
    public Estimate? CoverVelocityKmS { get; private init; }

    public IReadOnlyList<Warning> Warnings { get; private init; } = [];

    /// <summary>
    /// Takes the survey's picks as one refractor's. If none has a phase, those before the last sharp crossover at each end are set aside.
    /// </summary>
    /// <param name="ends">By default the two gathers that lie farthest apart.</param>
    /// <param name="keepsOffEnd">Keeps common sites that do not lie between the ends.</param>
    public static ReversedLine Of(Survey survey, (string A, string B)? ends = null, bool keepsOffEnd = false)
    {
        var gathers = new EndGathers(survey, ends);
        return Of(gathers, ends is var (a, b) ? (gathers.Named(a), gathers.Named(b)) : gathers.Farthest(), keepsOffEnd);
    }

    /// <summary>Every pair of gathers that has two or more sites in common between them.</summary>
    public static IReadOnlyList<ReversedLine> All(Survey survey, bool keepsOffEnd = false)
    {
        var gathers = new EndGathers(survey, null);
        return [.. gathers.Pairs().Select(pair => Of(gathers, pair, keepsOffEnd)).Where(line => line.Common.Count >= 2)];
    }

    /// <summary>The cover velocity given, or else the direct wave's, once it is known to be below the refractor's.</summary>
    internal Estimate? Cover(Estimate? given, double refractorKmS) => (given ?? CoverVelocityKmS) is not { } cover ? null
        : cover.Value > 0 && cover.Value < refractorKmS ? cover
        : throw new InputException($"The cover velocity, {cover.Value:G4} km/s, must lie between zero and the refractor's {refractorKmS:G4} km/s.");

    internal static UndeterminedException NoCover() => new("no-cover-velocity", "The picks show no direct wave through a single cover layer. Give the mean velocity above the refractor with --cover-velocity.");

    private static ReversedLine Of(EndGathers gathers, (Site A, Site B) ends, bool keepsOffEnd)
    {
        var (a, b) = ends;
        if (ReferenceEquals(a, b))
        {
            throw new InputException($"A reversed line needs two different ends, and both are {a.Id}.");
        }

        var measuredKm = gathers.SeparationKm(a, b);
        var (fromA, coverA) = Refracted(gathers.Facing(a, b, keepsOffEnd));
        var (fromB, coverB) = Refracted(gathers.Facing(b, a, keepsOffEnd));
        var atB = fromB.DistinctBy(gathers.OtherEnd).ToDictionary(gathers.OtherEnd);
        var pairs = fromA.DistinctBy(gathers.OtherEnd).Where(pick => atB.ContainsKey(gathers.OtherEnd(pick))).Select(pick => (ToA: pick, ToB: atB[gathers.OtherEnd(pick)])).ToList();
        var length = measuredKm ?? pairs.Select(pair => pair.ToA.RangeKm + pair.ToB.RangeKm).DefaultIfEmpty(double.NaN).Min();
        var common = pairs.Select(pair => new CommonSite(gathers.OtherEnd(pair.ToA), EndGathers.Along(pair.ToA.RangeKm, pair.ToB.RangeKm, length), pair.ToA, pair.ToB))
            .Where(site => keepsOffEnd || measuredKm is null || (site.XKm >= 0 && site.XKm <= length));

        var warnings = new List<Warning>();
        if (measuredKm is null)
        {
            warnings.Add(new("no-positions", "The ends have no positions, so every site is taken to lie between them, and the length of the line comes from the ranges."));
        }

        if (atB.Count < fromB.Count || fromA.DistinctBy(gathers.OtherEnd).Count() < fromA.Count)
        {
            warnings.Add(new("duplicate-pick", "A site has two picks at one end, and the first is paired. 'moho check' lists them."));
        }

        LineFit[] direct = [.. new[] { coverA, coverB }.OfType<LineFit>()];
        return new(a.Id, b.Id)
        {
            LengthKm = length,
            FromA = fromA,
            FromB = fromB,
            Common = [.. common.OrderBy(site => site.XKm)],
            ReciprocalTimesS = [.. new[] { gathers.TimeTo(b, fromA), gathers.TimeTo(a, fromB) }.OfType<double>()],
            CoverVelocityKmS = direct.Length > 0 ? LineComparison.Pool(direct).VelocityKmS : null,
            Warnings = warnings,
        };
    }

    private static (List<Pick> Picks, LineFit? Direct) Refracted(List<Pick> picks)
    {
        if (picks.Exists(pick => pick.Phase is not null) || LineFit.TryOf([.. picks.Select(pick => (pick.RangeKm, pick.TimeS))]) is not { SlownessSKm.Value: > 0, Count: >= 5 })
        {
            return (picks, null);
        }

        var split = Branches.Split(picks, new() { MinPicks = 2, MinContrast = DistinctLayers - 1 });
        var first = split.Branches[0].Line;
        var isDirect = split.Branches.Count == 2 && first.InterceptS.Value < 0.25 * split.Branches[1].Line.InterceptS.Value;
        return ([.. picks.Where((_, i) => split.Labels[i] == split.Branches.Count - 1)], isDirect ? first : null);
    }
}
