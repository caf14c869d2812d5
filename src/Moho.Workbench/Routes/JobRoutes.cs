using Moho.Inversion;
using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Tomography;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Inversion and tomography, which run in the background and are then accepted or discarded.</summary>
internal static class JobRoutes
{
    /// <summary>Which nodes an inversion may move.</summary>
    private enum Freeing
    {
        Marked,
        Depths,
        Velocities,
        Both,
    }

    public static void Map(Router router, Session session)
    {
        router.Act<Running>(session, "run", request => Start(session, request));
        router.Act<NoRequest>(session, "accept", _ => Accept(session));
        router.Act<NoRequest>(session, "discard", _ => session.DropJob());
        router.Post<ModelQuery>("tomogram", (query, cancellation) => ModelPicture.Of(TomogramOn(session, query.Line, cancellation), session.Current.Survey));
    }

    /// <summary>The one proposed for a line, or else the one accepted, with the coverage and fit of the picks as they now are.</summary>
    public static Tomogram TomogramOn(Session session, int lineIndex, CancellationToken cancellation)
    {
        if (session.Job is { Result.Tomogram: { } proposed } job && job.Line == lineIndex)
        {
            return proposed;
        }

        var snapshot = session.Current;
        var line = snapshot.LineAt(lineIndex);
        var grid = snapshot.Project.Tomograms.GetValueOrDefault(line.TomogramName) ?? throw new InputException("This profile has no tomogram.");
        return TravelTimeTomography.Invert(Refractions(snapshot, line), new() { Start = grid, MaxIterations = 0 }, null, cancellation);
    }

    private static string? Start(Session session, Running request)
    {
        var snapshot = session.Current;
        var line = snapshot.LineAt(request.Line);
        var model = request.Kind == JobKind.Tomography ? null : snapshot.ModelOn(line) ?? throw new InputException("An inversion needs a model to start from.");
        session.DropJob();
        session.Job = new(request.Kind, request.Line, (progress, cancellation) =>
            model is null ? Image(snapshot, line, progress, cancellation) : Invert(snapshot, line, model, request, progress, cancellation));
        return null;
    }

    private static string? Accept(Session session)
    {
        if (session.Job is not { Result: { } proposal } job)
        {
            throw new InputException("There is no result to accept.");
        }

        var (project, line) = (session.Current.Project, session.Current.LineAt(job.Line));
        session.Apply(proposal.Tomogram is { } tomogram
            ? new("the tomography", project with { Tomograms = project.Tomograms.SetItem(line.TomogramName, tomogram.Model) })
            : new("the inversion", project.WithModel(line.ModelName, proposal.Model)));
        return session.DropJob();
    }

    private static Survey Refractions(Snapshot snapshot, ModelLine line) =>
        line.Select(snapshot, snapshot.Index.PicksOf(-1).Where(pick => Phases.IsRefractedP(snapshot.PickAt(pick).Phase))).Survey;

    private static Proposal Image(Snapshot snapshot, ModelLine line, IProgress<WorkProgress> progress, CancellationToken cancellation)
    {
        var tomogram = TravelTimeTomography.Invert(Refractions(snapshot, line), null, progress, cancellation);
        return new(null, tomogram, Facts(snapshot, tomogram.Iterations, tomogram.Stop), tomogram.Warnings);
    }

    private static Proposal Invert(Snapshot snapshot, ModelLine line, LayeredModel2D model, Running request,
        IProgress<WorkProgress> progress, CancellationToken cancellation)
    {
        var start = request.Frees == Freeing.Marked
            ? model
            : model.WithFree(request.Frees != Freeing.Velocities, request.Frees != Freeing.Depths, request.Frees != Freeing.Velocities);
        var gravity = request.FitsGravity ? ModelRoutes.GravityOn(snapshot, line, model) : null;
        var options = new LayeredInversionOptions { Phases = snapshot.Project.Phases, OtherData = gravity is null ? [] : [new GravityData(gravity)] };
        var result = LayeredInversion.Run(line.Select(snapshot, snapshot.Index.PicksOf(-1)).Survey, start, options, progress, cancellation);
        return new(result.Model, null, Facts(snapshot, result.Iterations, result.Stop), result.Warnings) { Nodes = result.Nodes };
    }

    private static string[][] Facts(Snapshot snapshot, IReadOnlyList<InversionStep> steps, StopReason stop)
    {
        var (first, last, units) = (steps[0], steps[^1], new DisplayUnits(snapshot.IsNearSurface));
        return
        [
            ["χ²", $"{first.Chi2:0.00} → {last.Chi2:0.00}"],
            ["Rms", $"{units.Time(first.RmsS)} → {units.Time(last.RmsS)} {units.TimeUnit}"],
            ["Traced", $"{first.Traced:N0} → {last.Traced:N0}"],
            [Prose.Count(steps.Count - 1, "step"),
                stop switch { StopReason.Fitted => "fitted within errors", StopReason.Converged => "no more to gain", _ => "still improving" }],
        ];
    }

    private sealed record Running(int Line, JobKind Kind, Freeing Frees = Freeing.Marked, bool FitsGravity = false);
}
