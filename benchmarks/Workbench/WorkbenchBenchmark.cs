using Microsoft.Playwright;
using Moho.Formats;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Tests.Workbench;

namespace Moho.Benchmarks.Workbench;

/// <summary>Drives the real page in Chromium. The drag is abandoned, so the survey is left as it was.</summary>
internal sealed class WorkbenchBenchmark : IBenchmark
{
    private const int Moves = 40;

    // From the pointer's event to the frame after the one that drew the server's answer.
    private const string WatchDrag = """
        async () => {
          const { scene } = await import(new URL('model/model-state.js', document.scripts[0].src));
          const frame = () => new Promise(requestAnimationFrame);
          addEventListener('pointermove', ({ timeStamp }) => {
            const before = scene.value;
            window.redrawn = (async () => {
              while (scene.value === before || scene.isStale) {
                await frame();
              }
              await frame();
              return performance.now() - timeStamp;
            })();
          }, true);
        }
        """;

    private const string Pan = """
        async ({ x, y }) => {
          const plot = (await import(new URL('plot/plot.js', document.scripts[0].src))).Plot.named.get('Record section');
          const { draw } = plot.options;
          let frames = 0;
          plot.options.draw = (each) => { frames++; draw(each); };
          const start = performance.now();
          for (let i = 1; i <= 120; i++) {
            plot.canvas.dispatchEvent(new PointerEvent('pointermove', { clientX: x + 60 * Math.sin(i / 10), clientY: y + 30 * Math.sin(i / 7) }));
            await new Promise(requestAnimationFrame);
          }
          plot.options.draw = draw;
          return (1000 * frames) / (performance.now() - start);
        }
        """;

    public string Usage => "[--profile DIR] [--gather FILE]: in Chromium, the redraw after dragging the Moho, and the frame rate of panning records";

    public void Run(Bench bench) => RunAsync(bench).GetAwaiter().GetResult();

    private static async Task RunAsync(Bench bench)
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await Chromium.LaunchAsync(playwright);
        foreach (var (width, height) in new[] { (1366, 768), (1920, 1080) })
        {
            async Task Measure(string? survey, Func<IPage, Task<string>> measure)
            {
                if (survey is not null)
                {
                    using var server = new OpenProcess(survey, bench.Moho);
                    var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = height } });
                    page.SetDefaultTimeout(300_000);
                    await page.GotoAsync(server.Address);
                    Console.WriteLine($"{width} x {height}: {await measure(page)}");
                    await page.CloseAsync();
                }
            }

            var profile = bench.PathOption("--profile") ?? Path.GetFullPath("examples/rayinvr-basin");
            await Measure(profile, page => DragAsync(page, profile));
            await Measure(bench.PathOption("--gather"), PanAsync);
        }
    }

    private static async Task<string> DragAsync(IPage page, string profile)
    {
        var model = ProfileFiles.Read(profile).Model!;
        var nodes = model.Boundary(LayeredPhases.MantleOf(model) ?? model.Layers.Count - 1).Nodes;
        await page.GetByRole(AriaRole.Tab, new() { Name = "Model" }).ClickAsync();
        await page.GetByLabel("Misfit of the profile").Filter(new() { HasNotText = "–" }).WaitForAsync();
        var gather = await page.Locator(".score").First.InnerTextAsync();
        var (x, y) = await page.PlaceAsync("Model", nodes[nodes.Count / 2].XKm, nodes[nodes.Count / 2].Value);
        await page.Mouse.MoveAsync(x, y);
        await page.Mouse.DownAsync();
        await page.EvaluateAsync(WatchDrag);
        var times = new List<double>();
        for (var move = 0; move < Moves; move++)
        {
            await page.Mouse.MoveAsync(x, y + 5 + 2 * (move % 5));
            times.Add(await page.EvaluateAsync<double>("window.redrawn"));
        }

        var lines = gather.Split('\n');
        return $"drag redrawn in {Statistics.Median(times):F0} ms (median of {Moves}; nine in ten within {Statistics.Quantile(times, 0.9):F0} ms) for {lines[0]}, {lines[^1]}";
    }

    private static async Task<string> PanAsync(IPage page)
    {
        var section = page.Locator("canvas[aria-label='Record section'][aria-busy=false]");
        await section.WaitForAsync();
        var box = (await section.BoundingBoxAsync())!;
        var (x, y) = (box.X + box.Width / 2, box.Y + box.Height / 2);
        var rates = new List<string>();
        foreach (var style in new[] { "image", "wiggles" })
        {
            await page.GetByLabel("Traces", new() { Exact = true }).SelectOptionAsync(style);
            await page.Mouse.MoveAsync(x, y);
            await page.Mouse.DownAsync(new() { Button = MouseButton.Right });
            rates.Add($"{await page.EvaluateAsync<double>(Pan, new { x = (double)x, y = (double)y }):F0} frames a second as {style}");
            await page.Mouse.UpAsync(new() { Button = MouseButton.Right });
        }

        return $"pans at {string.Join(", ", rates)}";
    }
}
