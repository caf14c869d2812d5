using Moho.Figures.Drawing;
using Moho.Surveys;

namespace Moho.Workbench.Editing;

/// <summary>The numbers by which the page knows sites, picks and phases.</summary>
internal sealed class SurveyIndex
{
    private readonly Survey survey;
    private readonly Dictionary<Site, int> sites = new(ReferenceEqualityComparer.Instance);
    private readonly ILookup<int, int> picksBySite;

    public SurveyIndex(Survey survey, bool isNearSurface, SurveyIndex? before, string? newPhase)
    {
        (this.survey, Version) = (survey, before?.Version + 1 ?? 0);
        foreach (var (index, site) in survey.Sites.Index())
        {
            sites[site] = index;
        }

        Shots = [.. survey.AllPicks.Select(pick => SiteOf(pick.Shot, SiteKind.Shot))];
        Stations = [.. survey.AllPicks.Select(pick => SiteOf(pick.Station, SiteKind.Station))];
        picksBySite = Shots.Index().Concat(Stations.Index().Where(end => end.Item != Shots[end.Index])).ToLookup(end => end.Item, end => end.Index);

        // A phase keeps its place, and so its key and colour, for the whole run.
        var named = survey.AllPicks.PhaseNames();
        string[] usual = isNearSurface ? ["P1", "P2", "P3"] : ["Pg", "Pn", "PmP"];
        var names = before is null ? named.Union(named.Count < 3 ? usual : [], StringComparer.OrdinalIgnoreCase).Order(StringComparer.Ordinal)
            : before.Phases.OfType<string>();
        Phases = [null, .. names.Union(newPhase is null ? named : [.. named, newPhase], StringComparer.OrdinalIgnoreCase)];
    }

    public int Version { get; }

    /// <summary>The site of each pick's shot.</summary>
    public int[] Shots { get; }

    public int[] Stations { get; }

    /// <summary>The first is null, for unlabelled picks.</summary>
    public string?[] Phases { get; }

    /// <summary>-1 for a site that the survey lacks.</summary>
    public int SiteOf(string? id, SiteKind kind) => survey.FindSite(id ?? "", kind) is { } site ? sites[site] : -1;

    public int PhaseOf(string? name) => Math.Max(0, Array.FindIndex(Phases, phase => Surveys.Phases.Same(phase, name)));

    /// <summary>The picks of a site's gather; all of them for -1.</summary>
    public IEnumerable<int> PicksOf(int site) => site < 0 ? Enumerable.Range(0, Shots.Length) : picksBySite[site];

    public int OtherEnd(int pick, int site) => Shots[pick] == site ? Stations[pick] : Shots[pick];

    /// <summary>The usual phases have their usual colours, and the others share out the rest. Unlabelled picks must show on grey traces.</summary>
    public Colour ColourOf(int phase)
    {
        static bool IsUsual(string? name) => name is null or "Pg" or "P*" or "Pn" or "PmP";
        var spare = Enumerable.Range(0, 8).Select(Palette.Series).Except(Phases.Where(IsUsual).Select(name => Palette.Phase(name))).ToList();
        return phase == 0 ? Colour.Of(0xB8175B)
            : IsUsual(Phases[phase]) ? Palette.Phase(Phases[phase])
            : spare[Phases.Take(phase).Count(name => !IsUsual(name)) % spare.Count];
    }
}
