using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;

namespace Moho.Workbench.Hosting;

/// <summary>A request with nothing to say.</summary>
internal sealed record NoRequest;

/// <summary>Hands a request to its route, and turns every failure into a status and a sentence.</summary>
internal sealed class Router(Guard guard, CancellationToken stopping)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    private readonly Dictionary<(string Method, string Path), Func<JsonElement, CancellationToken, object>> routes = [];

    public static T Parse<T>(JsonElement body) => body.Deserialize<T>(Json) ?? throw new JsonException();

    /// <summary>What to tell the user about a failure.</summary>
    public static (int Status, string Message) Explain(Exception error) => error switch
    {
        Refusal refusal => (refusal.Status, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, error.Message),
        JsonException => (StatusCodes.Status400BadRequest, "The request is not of the form that this route takes."),
        InputException or UndeterminedException or IOException or UnauthorizedAccessException =>
            (StatusCodes.Status422UnprocessableEntity, char.ToUpperInvariant(error.Message[0]) + error.Message[1..]),
        OperationCanceledException => (StatusCodes.Status503ServiceUnavailable, "Stopped before the end."),
        _ => (StatusCodes.Status500InternalServerError,
            $"Moho has a defect here; please report it with the input. {(Environment.GetEnvironmentVariable("MOHO_DEBUG") is null ? $"{error.GetType().Name}: {error.Message}" : error)}"),
    };

    /// <summary>The answer is a <see cref="Reply"/>, or an object to send as JSON.</summary>
    public void Post<TRequest>(string name, Func<TRequest, CancellationToken, object> answer) =>
        routes.Add((HttpMethods.Post, $"api/{name}"), (body, cancellation) => answer(Parse<TRequest>(body), cancellation));

    public void Get(string name, Func<CancellationToken, Reply> answer) => routes.Add((HttpMethods.Get, $"api/{name}"), (_, cancellation) => answer(cancellation));

    public async Task HandleAsync(HttpContext context)
    {
        Reply reply;
        var response = context.Response;
        try
        {
            reply = await AnswerAsync(context);
        }
        catch (Exception error)
        {
            (response.StatusCode, var message) = Explain(error);
            reply = Reply.Text(message);
        }

        (response.ContentType, response.ContentLength) = (reply.ContentType, reply.Body.Length);
        response.Headers.ContentSecurityPolicy = $"{reply.Policy}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "same-origin";
        await response.Body.WriteAsync(reply.Body, CancellationToken.None);
    }

    private async Task<Reply> AnswerAsync(HttpContext context)
    {
        var (path, method) = (guard.Admit(context), context.Request.Method);
        if (!routes.TryGetValue((method, path), out var route))
        {
            return (method == HttpMethods.Get ? PageFiles.Find(path, guard.Token) : null)
                ?? throw new Refusal(StatusCodes.Status404NotFound, "There is no such page.");
        }

        using var body = method == HttpMethods.Post ? await JsonDocument.ParseAsync(context.Request.Body, default, context.RequestAborted) : null;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);

        // Work that takes seconds must not hold one of the pool's few threads, which the next drag needs.
        var answer = await Task.Factory.StartNew(() => route(body?.RootElement ?? default, either.Token),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return answer as Reply ?? Reply.Json(answer);
    }
}
