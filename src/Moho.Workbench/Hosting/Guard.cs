using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Moho.Workbench.Hosting;

/// <summary>
/// Keeps other sites and other users of the machine out. The token comes in the query of the printed address, and as the
/// first part of every other path. It is not a cookie, because cookies are sent to every port of a host.
/// </summary>
internal sealed class Guard
{
    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>The path that was asked for, without the token.</summary>
    /// <exception cref="Refusal">The request is not from the workbench's own page.</exception>
    public string Admit(HttpContext context)
    {
        var request = context.Request;
        if (request.Host.Host is not ("127.0.0.1" or "localhost") || (request.Host.Port ?? 80) != context.Connection.LocalPort)
        {
            throw new Refusal(StatusCodes.Status403Forbidden, "The workbench answers only to 127.0.0.1 or localhost, on its own port.");
        }

        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
        {
            throw new Refusal(StatusCodes.Status403Forbidden, "The workbench answers only to its own page.");
        }

        var path = (request.Path.Value ?? "").TrimStart('/');
        return path.Split('/', 2) is [var first, var rest] && IsToken(first) ? rest
            : IsToken($"{request.Query["token"]}") ? path
            : throw new Refusal(StatusCodes.Status401Unauthorized, "This address lacks the token of this run. Use the whole address that moho open printed.");
    }

    private bool IsToken(string text) => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(text), Encoding.UTF8.GetBytes(Token));
}

/// <summary>A request that is turned away, with its HTTP status.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status => status;
}
