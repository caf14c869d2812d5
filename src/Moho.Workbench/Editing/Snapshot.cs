using Moho.Models;
using Moho.Surveys;
using Moho.Workbench.Storage;

namespace Moho.Workbench.Editing;

/// <summary>One revision of the project, with what is worked out from it. A request reads one throughout.</summary>
internal sealed class Snapshot
{
    private readonly Lazy<IReadOnlyList<ModelLine>> lines;

    /// <param name="newPhase">A phase to offer although no pick has it yet.</param>
    public Snapshot(Project project, Observations observations, Snapshot? before, string? newPhase = null)
    {
        (Project, Observations, Revision) = (project, observations, before?.Revision + 1 ?? 0);
        Index = before?.Survey == Survey && newPhase is null ? before.Index : new(Survey, IsNearSurface, before?.Index, newPhase);
        ModelVersion = before?.Project.Models == project.Models ? before.ModelVersion : Revision;
        TomogramVersion = before?.Project.Tomograms == project.Tomograms ? before.TomogramVersion : Revision;

        // Profiles stay where they are while picks are edited, or the models would slide under their sites.
        var keepsLines = before is not null && before.Survey.Settings == Survey.Settings && before.Survey.Sites.SequenceEqual(Survey.Sites);
        var survey = Survey;
        lines = keepsLines ? before!.lines : new(() => ModelLine.Find(survey));
    }

    public Project Project { get; }

    public Observations Observations { get; }

    public int Revision { get; }

    /// <summary>The revision at which a model last changed.</summary>
    public int ModelVersion { get; }

    public int TomogramVersion { get; }

    public SurveyIndex Index { get; }

    public Survey Survey => Project.Survey;

    public IReadOnlyList<ModelLine> Lines => lines.Value;

    public bool IsNearSurface => Survey.Picks.Count > 0 ? Survey.IsNearSurface
        : Observations.Recordings is { } recordings ? recordings.Gathers.All(gather => gather.IsNearSurface)
        : Project.Models.Values.Any(model => model.XMaxKm - model.XMinKm < 2);

    /// <summary>An item that a request names by its index.</summary>
    public static T Item<T>(IReadOnlyList<T> items, int index, string noun) =>
        index >= 0 && index < items.Count ? items[index] : throw new InputException($"There is no such {noun}.");

    public Site SiteAt(int index) => Item(Survey.Sites, index, "site");

    public Pick PickAt(int index) => Item(Survey.AllPicks, index, "pick");

    public ModelLine LineAt(int index) => Item(Lines, index, "profile");

    public LayeredModel2D? ModelOn(ModelLine line) => Project.Models.GetValueOrDefault(line.ModelName);
}
