using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Moho.Formats;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;
using Moho.Workbench.Routes;
using Moho.Workbench.Storage;

namespace Moho.Workbench;

/// <summary>The workbench for one survey, served on the loopback interface.</summary>
internal sealed class WorkbenchServer : IDisposable
{
    private readonly WebApplication host;
    private readonly Guard guard = new();

    /// <param name="port">0 for any free one.</param>
    /// <exception cref="InputException">The survey cannot be read, or the port is taken.</exception>
    public WorkbenchServer(string path, int port = 0, WaveformOptions? headers = null, Grant? grant = null)
    {
        Session = new(path, headers, grant);

        // The empty builder reads no settings from the environment, so nothing can add another address.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.Configure<Microsoft.Extensions.Hosting.ConsoleLifetimeOptions>(options => options.SuppressStatusMessages = true);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(IPAddress.Loopback, port);
        });
        host = builder.Build();
        host.Run(Routes().HandleAsync);
        try
        {
            host.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            ((IDisposable)host).Dispose();
            throw new InputException($"port {port} is in use, or not allowed. Choose another with --port, or leave it out for a free one.");
        }

        Address = new($"{host.Urls.Single()}/?token={guard.Token}");
    }

    /// <summary>Of the page, with the token.</summary>
    public Uri Address { get; }

    public Session Session { get; }

    /// <summary>Waits for cancellation, or for a signal to end the process.</summary>
    public void Wait(CancellationToken cancellation) => WaitHandle.WaitAny([cancellation.WaitHandle, host.Lifetime.ApplicationStopping.WaitHandle]);

    public void Dispose()
    {
        host.StopAsync().GetAwaiter().GetResult();
        Session.DropJob();
        ((IDisposable)host).Dispose();
    }

    private Router Routes()
    {
        var router = new Router(guard, host.Lifetime.ApplicationStopping);
        SessionRoutes.Map(router, Session);
        SurveyRoutes.Map(router, Session);
        TimesRoutes.Map(router, Session);
        RecordRoutes.Map(router, Session);
        PickingRoutes.Map(router, Session);
        ModelRoutes.Map(router, Session);
        JobRoutes.Map(router, Session);
        ExportRoutes.Map(router, Session);
        return router;
    }
}
