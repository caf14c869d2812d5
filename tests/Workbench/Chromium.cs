using Microsoft.Playwright;

namespace Moho.Tests.Workbench;

/// <summary>The system's Chromium, for the tests and the benchmark of the workbench.</summary>
internal static class Chromium
{
    public const string Missing = "Needs Chromium or Chrome on the PATH, or its path in MOHO_CHROMIUM.";

    public static string? Path { get; } = Environment.GetEnvironmentVariable("MOHO_CHROMIUM") is { Length: > 0 } given ? given
        : new[] { "chromium", "chromium-browser", "google-chrome", "chrome.exe" }
            .SelectMany(name => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(System.IO.Path.PathSeparator)
                .Select(folder => System.IO.Path.Combine(folder, name))).FirstOrDefault(File.Exists);

    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) =>
        playwright.Chromium.LaunchAsync(new() { ExecutablePath = Path ?? throw new InvalidOperationException(Missing) });

    /// <summary>Where a point of a plot lies on the screen, once the page has drawn what it has.</summary>
    public static async Task<(float X, float Y)> PlaceAsync(this IPage page, string plot, double x, double y)
    {
        var place = await page.EvaluateAsync<float[]>(
            """
            async ({ name, x, y }) => {
              await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
              const plot = (await import(new URL('plot/plot.js', document.scripts[0].src))).Plot.named.get(name);
              const box = plot.canvas.getBoundingClientRect();
              return [box.left + plot.px(x), box.top + plot.py(y)];
            }
            """,
            new { name = plot, x, y });
        return (place[0], place[1]);
    }
}
