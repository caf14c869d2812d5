using System.Collections.Immutable;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Workbench.Storage;

/// <summary>Everything that the workbench edits. It is immutable, so a step of undo is one of these.</summary>
/// <param name="Phases">The rays that phase names stand for, where r.in or phases.csv says.</param>
internal sealed record Project(Survey Survey, IReadOnlyList<PhaseDefinition> Phases)
{
    /// <summary>By file name.</summary>
    public ImmutableDictionary<string, LayeredModel2D> Models { get; init; } = ImmutableDictionary<string, LayeredModel2D>.Empty;

    /// <summary>By file name.</summary>
    public ImmutableDictionary<string, GridModel> Tomograms { get; init; } = ImmutableDictionary<string, GridModel>.Empty;

    public Project WithPicks(IEnumerable<Pick> picks) => this with { Survey = Survey.With(picks: picks) };

    public Project WithModel(string name, LayeredModel2D? model) => model is null ? this : this with { Models = Models.SetItem(name, model) };
}
