using System.Text.Json;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Status, history and files; and the form that every edit takes.</summary>
internal static class SessionRoutes
{
    public static void Map(Router router, Session session)
    {
        router.Post<NoRequest>("status", (_, _) => session.Status());
        router.Act<NoRequest>(session, "undo", _ => session.Undo());
        router.Act<NoRequest>(session, "redo", _ => session.Redo());
        router.Act<NoRequest>(session, "reload", _ => session.Reload());
        router.Act<NoRequest>(session, "publish", _ => session.Publish(overwrites: false));
        router.Act<NoRequest>(session, "keep", _ => session.Publish(overwrites: true));
    }

    /// <summary>A route that changes the session and may have something to say. It runs to its end even if the tab has closed.</summary>
    public static void Act<TRequest>(this Router router, Session session, string name, Func<TRequest, string?> action) => router.Post<JsonElement>(name, (body, _) =>
    {
        var request = Router.Parse<TRequest>(body);
        var message = session.Exclusively(Router.Parse<Seen>(body).Revision, () => action(request));
        return new { status = session.Status(), message };
    });

    /// <summary>A route whose change is saved, and can be undone.</summary>
    public static void Edit<TRequest>(this Router router, Session session, string name, Func<Snapshot, TRequest, Edit> edit) =>
        router.Act<TRequest>(session, name, request => session.Apply(edit(session.Current, request)));

    private sealed record Seen(int Revision);
}
