using Moho.Surveys;

namespace Moho.Refraction;

/// <summary>A survey's gathers as possible ends of a reversed line, and the geometry between them.</summary>
internal sealed class EndGathers
{
    private const int MostGathers = 300;

    // Sites closer than this fraction of the line's length are one place.
    private const double SamePlace = 0.002;

    private readonly Survey survey;
    private readonly SiteKind kind;
    private readonly ILookup<string, Pick> gathers;

    public EndGathers(Survey survey, (string A, string B)? ends)
    {
        this.survey = survey;
        if (survey.Picks.PhaseNames() is { Count: > 1 } phases)
        {
            throw new InputException($"The method takes one refractor, and the picks have phases {Prose.List(phases)}. Choose one with --phase, or take them as one with --any-phase.");
        }

        int Count(Func<Pick, string> site) => survey.Picks.Count(pick => Same(site(pick), ends!.Value.A) || Same(site(pick), ends.Value.B));
        kind = ends is null ? PickGathers.Centre(survey.Picks) : Count(pick => pick.Shot) >= Count(pick => pick.Station) ? SiteKind.Shot : SiteKind.Station;
        gathers = survey.Picks.ToLookup(pick => kind == SiteKind.Shot ? pick.Shot : pick.Station);
    }

    /// <summary>Where a point falls along a line, from its distances to the two ends.</summary>
    public static double Along(double fromAKm, double fromBKm, double lengthKm) => (fromAKm * fromAKm - fromBKm * fromBKm + lengthKm * lengthKm) / (2 * lengthKm);

    public string OtherEnd(Pick pick) => kind == SiteKind.Shot ? pick.Station : pick.Shot;

    public Site Named(string id) => (gathers.Contains(id) ? id : gathers.FirstOrDefault(gather => Same(gather.Key, id))?.Key) is { } found
        ? survey.FindSite(found, kind)!
        : throw new InputException($"'{id}' has none of the selected picks. The ends must be two shots or two stations, such as {Prose.List(gathers.Select(gather => gather.Key))}.");

    public IEnumerable<(Site A, Site B)> Pairs()
    {
        var sites = gathers.Where(gather => gather.Count() > 1).Select(gather => Named(gather.Key)).ToList();
        return sites.Count > MostGathers ? throw new InputException($"There are {sites.Count:N0} gathers, too many to try in pairs (the limit is {MostGathers}). Name two with --ends.")
            : sites.Count < 2 ? throw new UndeterminedException("unreversed", "The picks come from one end only. A reversed line needs the same refractor observed from two shots, or at two stations.")
            : sites.SelectMany((a, i) => sites.Skip(i + 1).Select(b => (a, b))).Where(pair => survey.Between(pair.a, pair.b) is not { RangeKm: 0 });
    }

    public (Site A, Site B) Farthest()
    {
        var pairs = Pairs().Select(pair => (Ends: pair, survey.Between(pair.A, pair.B)?.RangeKm)).ToList();
        return pairs.Count == 1 || pairs.Exists(pair => pair.RangeKm is not null)
            ? pairs.MaxBy(pair => pair.RangeKm).Ends
            : throw new InputException($"It is not clear which two of {Prose.List(gathers.Select(gather => gather.Key))} are the ends. Name them with --ends.");
    }

    public double? SeparationKm(Site a, Site b) =>
        (survey.Between(a, b)?.RangeKm ?? gathers[a.Id].FirstOrDefault(pick => IsAt(pick, b, 0))?.RangeKm ?? gathers[b.Id].FirstOrDefault(pick => IsAt(pick, a, 0))?.RangeKm) is var found && found == 0
            ? throw new InputException($"{a.Id} and {b.Id} are at the same place, so they cannot be the two ends of a line.")
            : found;

    /// <summary>The picks of one end, without those known to lie behind it.</summary>
    public List<Pick> Facing(Site end, Site other, bool keepsAll)
    {
        var length = keepsAll ? null : survey.Between(end, other)?.RangeKm;
        return [.. gathers[end.Id].Where(pick => length is null || survey.Between(OtherSite(pick), other) is not { } path || Along(pick.RangeKm, path.RangeKm, length.Value) >= -1e-9)];
    }

    /// <summary>The time that was observed at the far end itself, if any.</summary>
    public double? TimeTo(Site end, List<Pick> picks) => picks.Find(pick => IsAt(pick, end, SamePlace * pick.RangeKm))?.TimeS;

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private Site OtherSite(Pick pick) => kind == SiteKind.Shot ? survey.StationOf(pick) : survey.ShotOf(pick);

    // Shot 2 and station 2 are seldom one place, so without positions only a name that is not a bare number counts.
    private bool IsAt(Pick pick, Site end, double toleranceKm) => survey.Between(OtherSite(pick), end) is { } path
        ? path.RangeKm <= toleranceKm
        : OtherEnd(pick) == end.Id && !end.Id.All(char.IsDigit);
}
