using Moho.Models;
using Moho.Surveys;

namespace Moho.Rays.Layered;

/// <summary>Two-point ray tracing through a layered model. It needs no tuning, is cheap to make, and may be shared between threads.</summary>
/// <example><code>var pn = new LayeredTracer(model).Trace(new(10, 0), [new(180, 0)], LayeredPhases.Find(model, "Pn"));</code></example>
public sealed class LayeredTracer
{
    internal const string Outside = "a site lies beyond the ends of the model or under its base";

    /// <exception cref="InputException">Boundaries cross, or a velocity is impossible.</exception>
    public LayeredTracer(LayeredModel2D model) => Mesh = new(model);

    public LayeredModel2D Model => Mesh.Model;

    internal Mesh Mesh { get; }

    /// <summary>The earliest arrival of a phase at each receiver, in their order.</summary>
    public IReadOnlyList<Arrival2D> Trace(
        ProfilePoint source, IReadOnlyList<ProfilePoint> receivers, PhaseDefinition phase, TraceOptions? options = null, CancellationToken cancellation = default) =>
        [.. Search(source, receivers, phase, options, keepsBranches: false, cancellation).Select(branches => branches[0])];

    /// <summary>Every branch of a phase at each receiver, earliest first. In a shadow there is one diffracted or lost arrival.</summary>
    public IReadOnlyList<IReadOnlyList<Arrival2D>> TraceBranches(
        ProfilePoint source, IReadOnlyList<ProfilePoint> receivers, PhaseDefinition phase, TraceOptions? options = null, CancellationToken cancellation = default) =>
        [.. Search(source, receivers, phase, options, keepsBranches: true, cancellation)];

    /// <summary>
    /// Traces every pick in use of a survey whose sites have <see cref="Site.XKm"/>. Times allow for true ranges on a crooked line.
    /// For one station, pass <c>survey.With(picks: ...)</c>.
    /// </summary>
    /// <param name="phases">Meanings for the picks' phase names. Any other name is looked up with <see cref="LayeredPhases"/>.</param>
    public TraceResult Trace(
        Survey survey, IReadOnlyList<PhaseDefinition>? phases = null, TraceOptions? options = null,
        IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var plan = new SurveyPlan(survey, Model, phases);
        var traced = new TracedPick[survey.Picks.Count];
        plan.Trace(Mesh, options ?? new(), () => (index, arrival) => traced[index] = plan.Describe(index, arrival), progress, cancellation);
        return new(traced, [.. plan.Warnings(Mesh), .. TraceResult.LossWarnings(traced)]);
    }

    /// <summary>Traces a toy survey, so that a spare core can compile the tracer while the real one is being read.</summary>
    internal static void WarmUp()
    {
        Layer2D[] layers = [new(NodeLine.Constant(0), NodeLine.Constant(4), NodeLine.Constant(5)), new(NodeLine.Constant(1), NodeLine.Constant(6))];
        Site[] sites = [new("a", SiteKind.Shot) { XKm = 0 }, new("b", SiteKind.Station) { XKm = 9 }, new("c", SiteKind.Station) { XKm = 3 }];
        PhaseDefinition[] phases = [new("P1", [new(PathKind.Turning, 0)])];
        _ = new LayeredTracer(new(0, 10, layers, NodeLine.Constant(2))).Trace(new(sites, [new("a", "b", 1, 9) { Phase = "P1" }, new("a", "c", 1, 3) { Phase = "P1" }]), phases).ByPhase;
    }

    private IEnumerable<IReadOnlyList<Arrival2D>> Search(
        ProfilePoint source, IReadOnlyList<ProfilePoint> receivers, PhaseDefinition phase, TraceOptions? options, bool keepsBranches, CancellationToken cancellation)
    {
        LayeredPhases.Require(Model, phase);
        var trace = Mesh.Place(source) is { } origin ? new SourceTrace(Mesh, origin, options ?? new(), cancellation) : null;
        var queries = receivers.Select(receiver => Mesh.Place(receiver) is { } place ? trace?.Ask(place, phase, keepsBranches) : null).ToList();
        trace?.Search([.. queries.OfType<Query>()]);
        return queries.Select(query => query is null ? [Arrival2D.Lost(Outside)] : trace!.Branches(query));
    }
}
