using Moho.Figures;
using Moho.Figures.Layered;
using Moho.Figures.Reports;
using Moho.Interpretation;
using Moho.Workbench.Editing;
using Moho.Workbench.Exports;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Figures and the report. They go to the browser, and nothing is written in the survey's folder.</summary>
internal static class ExportRoutes
{
    public static void Map(Router router, Session session)
    {
        router.Post<FigureQuery>("figure", (query, cancellation) => new Reply(Reply.TypeOf(query.Format), Draw(session, query, cancellation).Render(query.Format)));
        router.Get("report", cancellation => ReportOf(session, cancellation));
    }

    private static Figure Draw(Session session, FigureQuery query, CancellationToken cancellation) => query.View switch
    {
        ViewName.Survey => ViewFigures.Survey(session.Current, query),
        ViewName.Times => ViewFigures.Times(session.Current, query, cancellation),
        ViewName.Records => ViewFigures.Records(session.Current, query, cancellation),
        _ when query.ShowsTomogram => TomographyFigures.Section(JobRoutes.TomogramOn(session, query.Line, cancellation)),
        _ => Model(session, query, cancellation),
    };

    private static Figure Model(Session session, FigureQuery query, CancellationToken cancellation)
    {
        var snapshot = session.Current;
        var model = ModelRoutes.Shown(session, snapshot, new(query.Line)) ?? throw new InputException("There is no model to draw yet.");
        return RayFigures.Rays(model, ModelFit.Of(snapshot, snapshot.LineAt(query.Line), model, query.Site, mostPaths: int.MaxValue, cancellation).Result,
            query.ReductionKmS);
    }

    private static Reply ReportOf(Session session, CancellationToken cancellation)
    {
        var snapshot = session.Current;
        if (snapshot.Survey.Picks.Count == 0)
        {
            throw new InputException("A report needs picks, and there are none in use yet.");
        }

        var findings = Interpreter.Run(snapshot.Survey, new() { Gravity = snapshot.Observations.Gravity }, null, cancellation);
        return Reply.Text(new Report(findings, session.Source.Title).ToHtml(), "text/html")
            with
        { Policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:" };
    }
}
