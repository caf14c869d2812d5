using Moho.Geodesy;
using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>A site, or one side of a split site, and the term that it shares with any sites tied to it.</summary>
internal sealed class TermSite(SiteKey key, double? towardsAzimuthDeg)
{
    public SiteKey Key => key;

    public double? TowardsAzimuthDeg => towardsAzimuthDeg;

    public int Term { get; set; }

    public int Picks { get; set; }

    /// <summary>Its term's entry in <see cref="TermNetwork.Sides"/>.</summary>
    public int Side { get; set; }
}

/// <summary>Sites joined by picks and ties.</summary>
/// <param name="IsFloating">A constant could move from one side of it to the other without changing any time.</param>
internal sealed record Subnetwork(IReadOnlyList<TermSite> Sites, bool IsFloating);

/// <summary>Which term stands at each end of each pick, and whether the picks and constraints pin the terms down.</summary>
internal sealed class TermNetwork
{
    private readonly List<TermSite> sites = [];
    private readonly Dictionary<(SiteKey, double?), int> siteIndex = [];
    private readonly TimeTermOptions options;

    public TermNetwork(IReadOnlyList<Pick> picks, TimeTermOptions options, List<Warning> warnings)
    {
        this.options = options;
        var shared = SharedIds(picks, options.Survey, warnings);
        var joined = Join(picks, shared, warnings, out var resolve);
        var unsplit = options.Unsplit.SelectMany(name => resolve(name, null)).Select(joined).ToHashSet();
        int SiteAt(SiteKey key, double? azimuthDeg)
        {
            var side = options.SplitAzimuthDeg is null || unsplit.Contains(joined(key)) ? (double?)null : SideOf(azimuthDeg, key);
            if (!siteIndex.TryGetValue((key, side), out var index))
            {
                siteIndex[(key, side)] = index = sites.Count;
                sites.Add(new(key, side));
            }

            sites[index].Picks++;
            return index;
        }

        Ends = [.. picks.Select(pick => (SiteAt(new(pick.Shot, SiteKind.Shot), pick.AzimuthDeg), SiteAt(new(pick.Station, SiteKind.Station), pick.AzimuthDeg + 180)))];
        var terms = new Dictionary<(SiteKey, double?), int>();
        foreach (var site in sites)
        {
            var identity = (joined(site.Key), site.TowardsAzimuthDeg);
            site.Term = terms.TryGetValue(identity, out var term) ? term : terms[identity] = terms.Count;
        }

        TermEnds = [.. Ends.Select(end => (sites[end.Shot].Term, sites[end.Station].Term))];
        FixedS = new double?[terms.Count];
        foreach (var (name, value) in options.FixedTerms)
        {
            Fix(name, resolve(name, null).Select(joined).ToList(), value, terms);
        }

        (Subnetworks, Sides) = Partition();
        sites.ForEach(site => site.Side = Sides[site.Term]);
    }

    public IReadOnlyList<TermSite> Sites => sites;

    /// <summary>For each pick, its two indices into <see cref="Sites"/>.</summary>
    public (int Shot, int Station)[] Ends { get; }

    /// <summary>For each pick, its two terms.</summary>
    public (int A, int B)[] TermEnds { get; }

    public double?[] FixedS { get; }

    public int TermCount => FixedS.Length;

    /// <summary>Largest first.</summary>
    public IReadOnlyList<Subnetwork> Subnetworks { get; }

    /// <summary>+1 or -1 for each term. In a floating network every pick joins opposite signs.</summary>
    public int[] Sides { get; }

    /// <summary>The terms that are not solved for: fixed ones, and one in each floating network to stand on.</summary>
    public bool[] Held()
    {
        var held = FixedS.Select(value => value is not null).ToArray();
        foreach (var part in Subnetworks.Where(part => part.IsFloating))
        {
            held[part.Sites.MaxBy(site => site.Picks)!.Term] = true;
        }

        return held;
    }

    // An id on both sides is one site that was both shot and station, unless positions or ranges show that it cannot be.
    private static List<string> SharedIds(IReadOnlyList<Pick> picks, Survey? survey, List<Warning> warnings)
    {
        var shared = picks.Select(pick => pick.Shot).Distinct().Intersect(picks.Select(pick => pick.Station)).ToList();
        if (shared.Count == 0)
        {
            return shared;
        }

        var nearKm = 0.02 * Statistics.Median(picks.Select(pick => pick.RangeKm));
        var both = shared.ToHashSet();
        var ranges = new Dictionary<(string, string), double>();
        var areDistinct = false;
        foreach (var pick in picks.Where(pick => both.Contains(pick.Shot) && both.Contains(pick.Station)))
        {
            ranges[(pick.Shot, pick.Station)] = pick.RangeKm;
            var reverseKm = pick.Shot == pick.Station ? 0 : ranges.GetValueOrDefault((pick.Station, pick.Shot), pick.RangeKm);
            areDistinct |= Math.Abs(pick.RangeKm - reverseKm) > nearKm + 0.05 * pick.RangeKm;
        }

        bool IsOneSite(string id) => survey?.FindSite(id, SiteKind.Shot) is { } shot && survey.FindSite(id) is { } station && survey.Between(shot, station) is { } path
            ? path.RangeKm <= nearKm
            : !areDistinct;
        var same = shared.FindAll(IsOneSite);
        if (same.Exists(id => survey?.FindSite(id)?.HasPosition != true))
        {
            warnings.Add(new("shared-ids", $"{Prose.List(same)} appear as both shot and station, and each is taken to be one site with one term. If they only share a number, rename the shots."));
        }

        return same;
    }

    private Func<SiteKey, SiteKey> Join(IReadOnlyList<Pick> picks, List<string> shared, List<Warning> warnings, out Func<string, SiteKind?, SiteKey[]> resolve)
    {
        var present = picks.Select(pick => pick.Shot).Distinct().Select(id => new SiteKey(id, SiteKind.Shot))
            .Concat(picks.Select(pick => pick.Station).Distinct().Select(id => new SiteKey(id, SiteKind.Station))).ToHashSet();
        var known = present.Union(options.Survey?.Sites.Select(site => new SiteKey(site.Id, site.Kind)) ?? []).ToLookup(key => key.Id, StringComparer.OrdinalIgnoreCase);
        var parents = new Dictionary<SiteKey, SiteKey>();
        SiteKey Root(SiteKey key)
        {
            while (parents.TryGetValue(key, out var parent))
            {
                key = parent;
            }

            return key;
        }

        void Unite(SiteKey a, SiteKey b)
        {
            if (Root(a) != Root(b))
            {
                parents[Root(a)] = Root(b);
            }
        }

        SiteKey[] Resolve(string name, SiteKind? preferred)
        {
            var (id, kind) = known.Contains(name) ? (name, preferred) : name.Split(':', 2) switch
            {
                ["shot", var rest] => (rest, SiteKind.Shot),
                ["station", var rest] => (rest, SiteKind.Station),
                _ => (name, preferred),
            };
            var found = known[id].Any(key => key.Id == id) ? known[id].Where(key => key.Id == id).ToArray() : [.. known[id]];
            found = found.Any(present.Contains) ? [.. found.Where(present.Contains)] : found;
            return found.Length == 0 ? throw new InputException($"No site is called '{name}'. Check the name against the picks table.")
                : found.Any(key => key.Kind == kind) ? [.. found.Where(key => key.Kind == kind)]
                : found;
        }

        shared.ForEach(id => Unite(new(id, SiteKind.Shot), new(id, SiteKind.Station)));

        // With no sites table, a name that the picks lack may only have been cut from them; it is an error if no tie is left.
        bool IsKnown((string A, string B) tie) => new[] { tie.A, tie.B }.All(name => known.Contains(name) || known.Contains(name.Split(':', 2)[^1]));
        var isLenient = options.Ties.Any(IsKnown) && options.Survey?.Sites.Any(site => site.HasPosition) != true;
        warnings.AddRange(options.Ties.Where(tie => isLenient && !IsKnown(tie)).Select(tie => new Warning("tie-unused", $"The tie {tie.A}={tie.B} has no effect, since the picks do not name both sites.")));
        var ties = options.Ties.Where(tie => !isLenient || IsKnown(tie)).Select(tie => (A: Resolve(tie.A, SiteKind.Shot)[0], B: Resolve(tie.B, SiteKind.Station)[0])).Concat(options.SiteTies).ToList();
        ties.ForEach(tie => Unite(tie.A, tie.B));
        var groupSizes = present.CountBy(Root).ToDictionary();
        foreach (var (a, b) in ties.Where(tie => groupSizes.GetValueOrDefault(Root(tie.A)) < 2))
        {
            warnings.Add(new("tie-unused", $"The tie {a.Id}={b.Id} has no effect, since {(present.Contains(a) ? b.Id : a.Id)} has none of these picks."));
        }

        resolve = Resolve;
        return Root;
    }

    private double SideOf(double? azimuthDeg, SiteKey key)
    {
        var axis = options.SplitAzimuthDeg!.Value;
        var leaving = azimuthDeg ?? throw new InputException($"Directional terms need azimuths, and a pick at {key.Id} has none. Give both its sites positions in sites.csv.");
        return ((Math.Abs(Angles.Difference(leaving, axis)) <= 90 ? axis : axis + 180) % 360 + 360) % 360;
    }

    private void Fix(string name, List<SiteKey> roots, double valueS, Dictionary<(SiteKey Root, double?), int> terms)
    {
        var matches = terms.Where(term => roots.Contains(term.Key.Root)).Select(term => term.Value).ToList();
        if (matches.Count == 0 || roots.Distinct().Count() > 1)
        {
            throw new InputException(matches.Count == 0
                ? $"The term of {name} cannot be fixed, since the site has none of these picks."
                : $"Both a shot and a station are called {name}. Write shot:{name} or station:{name}.");
        }

        foreach (var term in matches)
        {
            FixedS[term] = FixedS[term] is { } earlier && earlier != valueS
                ? throw new InputException($"The term of {name} is fixed at both {earlier} and {valueS} s, directly or through a tie. Remove one.")
                : valueS;
        }
    }

    // Union-find that tracks each term's side: a pick within one side closes an odd loop, which pins the constant.
    private (List<Subnetwork>, int[]) Partition()
    {
        var parent = Enumerable.Range(0, TermCount).ToArray();
        var size = Enumerable.Repeat(1, TermCount).ToArray();
        var sideOfParent = Enumerable.Repeat(1, TermCount).ToArray();
        var isPinned = FixedS.Select(value => value is not null).ToArray();
        (int Root, int Side) Find(int term)
        {
            var side = 1;
            for (; parent[term] != term; term = parent[term])
            {
                side *= sideOfParent[term];
            }

            return (term, side);
        }

        foreach (var (a, b) in TermEnds)
        {
            var (first, second) = (Find(a), Find(b));
            var (small, large) = size[first.Root] < size[second.Root] ? (first.Root, second.Root) : (second.Root, first.Root);
            isPinned[large] |= small == large ? first.Side == second.Side : isPinned[small];
            if (small != large)
            {
                (parent[small], sideOfParent[small], size[large]) = (large, -first.Side * second.Side, size[large] + size[small]);
            }
        }

        return (
            [.. sites.GroupBy(site => Find(site.Term).Root).Select(part => new Subnetwork([.. part], !isPinned[part.Key])).OrderByDescending(part => part.Sites.Count)],
            [.. Enumerable.Range(0, TermCount).Select(term => Find(term).Side)]);
    }
}
