using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Moho.Workbench;

namespace Moho.Tests.Workbench;

/// <summary>A workbench on a free port, and the calls that its page would make.</summary>
internal sealed class Client(string survey, params string[] granted) : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    public WorkbenchServer Server { get; } = new(survey, grant: new(granted, [survey]));

    public string Token => Server.Address.Query["?token=".Length..];

    public JsonElement Status => Ask("status");

    public static string CopyOf(string example, Scratch scratch)
    {
        foreach (var file in Directory.GetFiles(Repository.Example(example)))
        {
            scratch.Write(Path.Combine("survey", Path.GetFileName(file)), File.ReadAllBytes(file));
        }

        return scratch["survey"];
    }

    /// <summary>Every file under a folder, with its bytes.</summary>
    public static Dictionary<string, string> Contents(string folder) =>
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(file => Path.GetRelativePath(folder, file), file => Convert.ToBase64String(File.ReadAllBytes(file)));

    public (HttpStatusCode Status, string Text) Send(string path, string? body = null, string? host = null, string? origin = null)
    {
        var address = new Uri($"{Server.Address.GetLeftPart(UriPartial.Authority)}/{path}",
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(body is null
            ? HttpMethod.Get
            : HttpMethod.Post, address)
        { Content = body is null ? null : new StringContent(body) };
        request.Headers.Host = host;
        if (origin is not null)
        {
            request.Headers.Add("Origin", origin);
        }

        using var response = http.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        return (response.StatusCode, reader.ReadToEnd());
    }

    /// <summary>Calls a route as a page that has seen the latest edit.</summary>
    public (HttpStatusCode Status, string Text) Try(string route, object? request = null)
    {
        var body = JsonSerializer.SerializeToNode(request ?? new { })!.AsObject();
        body["revision"] ??= JsonValue.Create(Server.Session.Current.Revision);
        return Send($"{Token}/api/{route}", body.ToJsonString());
    }

    public JsonElement Ask(string route, object? request = null)
    {
        var (status, text) = Try(route, request);
        Assert.True(status == HttpStatusCode.OK, $"{route}: {text}");
        return JsonElement.Parse(text);
    }

    public void Dispose()
    {
        http.Dispose();
        Server.Dispose();
    }
}
