using Moho.Models;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Some of a line's picks, traced through a model.</summary>
internal sealed record ModelFit(int[] Picks, TraceResult Result)
{
    public static ModelFit Of(Snapshot snapshot, ModelLine line, LayeredModel2D model, int site, int mostPaths, CancellationToken cancellation)
    {
        // The tracer gives a gather one thread, so its two sides are traced apart.
        var index = snapshot.Index;
        var sides = index.PicksOf(site).GroupBy(pick => site >= 0 && line.Sites[index.OtherEnd(pick, site)]?.XKm < line.Sites[site]?.XKm)
            .Select(side => line.Select(snapshot, side)).ToList();

        // What Pg means depends on the survey's other phases, which one gather may lack.
        var pg = index.PhaseOf("Ps") > 0 ? LayeredPhases.TryFind(model, "Pg", snapshot.Survey.Picks.PhaseNames()) : null;
        var phases = pg is null ? snapshot.Project.Phases : [.. snapshot.Project.Phases, pg];
        var options = new TraceOptions { Paths = mostPaths > 0, PathStride = 1 + sides.Sum(side => side.Survey.Picks.Count) / Math.Max(mostPaths, 1) };
        try
        {
            var (tracer, results) = (new LayeredTracer(model), new TraceResult[sides.Count]);
            Threads.For(sides.Count, i => results[i] = tracer.Trace(sides[i].Survey, phases, options, null, cancellation), cancellation);
            return new([.. sides.SelectMany(side => side.Indices)],
                new([.. results.SelectMany(result => result.Picks)], [.. results.SelectMany(result => result.Warnings)]));
        }
        catch (InputException error)
        {
            // A model that cannot be traced must still be shown, so that it can be mended.
            return new([], new([], [new("not-traced", error.Message)]));
        }
    }

    public object Describe(Snapshot snapshot)
    {
        static object Summary(int phase, TraceFit fit) => new { phase, picks = fit.Picks, traced = fit.Traced, rms = fit.RmsS, chi2 = fit.Chi2 };
        return new
        {
            pick = Picks,
            time = Result.Picks.Select(pick => Math.Round(pick.Arrival.TimeS, 6)),
            total = Summary(-1, Result.Fit),
            phases = Result.Picks.GroupBy(pick => snapshot.Index.PhaseOf(pick.Pick.Phase)).OrderBy(picks => picks.Key)
                .Select(picks => Summary(picks.Key, TraceFit.Of(picks))),
            notes = Result.Warnings.ForPage(),
        };
    }
}
