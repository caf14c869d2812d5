using Moho.Models;
using Moho.PotentialFields;
using Moho.Rays.Layered;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>The layered model: its edits, and the rays, times and gravity that follow them.</summary>
internal static class ModelRoutes
{
    private const int MostRays = 120;

    public static void Map(Router router, Session session)
    {
        router.Post<ModelQuery>("scene", (query, cancellation) => Scene(session, query, cancellation));
        router.Post<ModelQuery>("misfit", (query, cancellation) => Misfit(session, query, cancellation));
        router.Edit<Changing>(session, "model", Change);
        router.Edit<Starting>(session, "start", Start);
    }

    /// <summary>The model to show: a job's proposal, or the project's with any unfinished drag applied.</summary>
    public static LayeredModel2D? Shown(Session session, Snapshot snapshot, ModelQuery query)
    {
        var model = snapshot.ModelOn(snapshot.LineAt(query.Line));
        return session.Job is { Result.Model: { } proposed } job && job.Line == query.Line ? proposed
            : model is not null && query.Change is { } change && query.Revision == snapshot.Revision ? change.ApplyTo(model, snapshot.Project.Phases).Model
            : model;
    }

    /// <summary>The gravity readings over a model, in order; null if there are too few to fit.</summary>
    public static GravityProfile? GravityOn(Snapshot snapshot, ModelLine line, LayeredModel2D model)
    {
        var near = line.Profile is null ? snapshot.Observations.Gravity : snapshot.Observations.Gravity?.Along(line.Profile);
        var readings = near?.Readings.Where(reading => reading.Point.XKm >= model.XMinKm && reading.Point.XKm <= model.XMaxKm)
            .OrderBy(reading => reading.Point.XKm).ToList();
        return readings is { Count: > 3 } ? near! with { Readings = readings } : null;
    }

    private static Edit Change(Snapshot snapshot, Changing request)
    {
        var line = snapshot.LineAt(request.Line);
        var (model, phases) = request.Change.ApplyTo(snapshot.ModelOn(line) ?? throw new InputException("This profile has no model yet."), snapshot.Project.Phases);
        var recounts = phases != snapshot.Project.Phases && phases.Any(phase => phase.Groups.Any(group => group.Conversions.Any(meeting => meeting > 0)));
        return new(request.Change.Label, snapshot.Project.WithModel(line.ModelName, model) with { Phases = phases },
            recounts ? "Converted phases count the boundaries that they meet: check their conversions in phases.csv." : null);
    }

    private static Edit Start(Snapshot snapshot, Starting request)
    {
        var line = snapshot.LineAt(request.Line);
        var model = request.IsSketch ? StartingModels.Sketch(snapshot, line) : StartingModels.FromTimeTerms(snapshot, line, CancellationToken.None);
        return new("starting a model", snapshot.Project.WithModel(line.ModelName, model), request.IsSketch
            ? "This is a sketch, which owes nothing to the picks."
            : null);
    }

    private static object Scene(Session session, ModelQuery query, CancellationToken cancellation)
    {
        var snapshot = session.Current;
        var (line, model) = (snapshot.LineAt(query.Line), Shown(session, snapshot, query));
        var fit = model is null ? null : ModelFit.Of(snapshot, line, model, query.Site, MostRays, cancellation);
        var paths = fit?.Result.Picks.Where(pick => pick.Arrival.Path is not null).ToList() ?? [];
        var (kept, proposal) = (snapshot.ModelOn(line), session.Job?.Result is { } result && ReferenceEquals(result.Model, model) ? result : null);
        return new
        {
            model = model is null ? null : ModelPicture.Of(model, snapshot.IsNearSurface),
            before = kept is not null && proposal is not null ? ModelPicture.Boundaries(kept) : [],
            errors = proposal?.Nodes.Where(node => node.Kind is NodeKind.Depth or NodeKind.Reflector)
                .Select(node => new[] { node.XKm, node.Value.Value, node.Value.StandardError }) ?? [],
            rays = paths.Select(pick => new { phase = snapshot.Index.PhaseOf(pick.Pick.Phase), points = ModelPicture.Ray(pick.Arrival.Path!) }),
            fit = fit?.Describe(snapshot),
            gravity = model is null ? null : GravityOf(snapshot, line, model, cancellation),
            hasTomogram = snapshot.Project.Tomograms.ContainsKey(line.TomogramName),
        };
    }

    private static object Misfit(Session session, ModelQuery query, CancellationToken cancellation)
    {
        var snapshot = session.Current;
        var model = Shown(session, snapshot, query) ?? throw new InputException("This profile has no model yet.");
        return ModelFit.Of(snapshot, snapshot.LineAt(query.Line), model, site: -1, mostPaths: 0, cancellation).Describe(snapshot);
    }

    private static object? GravityOf(Snapshot snapshot, ModelLine line, LayeredModel2D model, CancellationToken cancellation)
    {
        if (GravityOn(snapshot, line, model) is not { Readings: var readings } observed)
        {
            return null;
        }

        var fit = Gravity.Fit(model, observed, cancellation);
        return new { x = readings.Select(reading => reading.Point.XKm), observed = readings.Select(reading => reading.AnomalyMgal), calculated = fit.CalculatedMgal, rms = fit.RmsMgal };
    }

    private sealed record Changing(int Line, ModelChange Change);

    private sealed record Starting(int Line, bool IsSketch = false);
}

/// <param name="Site">The gather to trace; -1 for all.</param>
/// <param name="Revision">The one that <paramref name="Change"/> applies to. Once that has passed, the change has been made.</param>
internal sealed record ModelQuery(int Line, int Site = -1, int Revision = 0, ModelChange? Change = null);
