using System.Text.Json;
using Moho.Cli.Hosting;

namespace Moho.Tests.Support;

/// <summary>The outcome of running the moho command in this process.</summary>
internal sealed record MohoRun(int ExitCode, string Output, string Errors)
{
    public static MohoRun Of(params string[] args)
    {
        using StringWriter output = new(), errors = new();
        return new(App.Run(args, output, errors), output.ToString(), errors.ToString());
    }

    /// <summary>Runs with --json, demands success and returns the object.</summary>
    public static JsonElement Json(params string[] args)
    {
        var run = Of([.. args, "--json"]);
        Assert.True(run.ExitCode == 0, run.Errors);
        return JsonElement.Parse(run.Output);
    }
}

internal static class JsonReading
{
    public static double Number(this JsonElement element, string key) => element.GetProperty(key).GetDouble();

    public static double? NumberOrNull(this JsonElement element, string key) => element.GetProperty(key).ValueKind == JsonValueKind.Null ? null : element.Number(key);

    public static string? Text(this JsonElement element, string key) => element.GetProperty(key).GetString();

    public static List<JsonElement> Items(this JsonElement element, string key) => [.. element.GetProperty(key).EnumerateArray()];

    public static List<string?> WarningCodes(this JsonElement element) => [.. element.Items("warnings").Select(warning => warning.Text("code"))];
}
