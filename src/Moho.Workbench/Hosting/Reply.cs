using System.Runtime.InteropServices;
using System.Text;
using Moho.Formats.Files;

namespace Moho.Workbench.Hosting;

/// <summary>The body of a response.</summary>
internal sealed record Reply(string ContentType, byte[] Body)
{
    /// <summary>What the browser may load and run for this body.</summary>
    public string Policy { get; init; } = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'";

    public static Reply Text(string text, string type = "text/plain") => new($"{type}; charset=utf-8", Encoding.UTF8.GetBytes(text));

    public static Reply Json(object value) => Text(JsonText.Of(indented: false, value), "application/json");

    /// <summary>The length of some JSON, the JSON padded to an even length, and then the samples.</summary>
    public static Reply Samples(object header, short[] samples)
    {
        var json = Json(header).Body;
        json = json.Length % 2 == 0 ? json : [.. json, (byte)' '];
        return new("application/octet-stream", [.. BitConverter.GetBytes(json.Length), .. json, .. MemoryMarshal.AsBytes(samples.AsSpan())]);
    }

    public static string TypeOf(string extension) => extension.TrimStart('.') switch
    {
        "html" => "text/html",
        "css" => "text/css",
        "js" => "text/javascript",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        _ => "application/pdf",
    };
}
