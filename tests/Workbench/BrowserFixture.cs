using Microsoft.Playwright;

namespace Moho.Tests.Workbench;

/// <summary>One browser for all the tests of the page.</summary>
public sealed class BrowserFixture : IAsyncLifetime
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>Errors in scripts, and requests to anywhere but the workbench.</summary>
    public List<string> Faults { get; } = [];

    public async ValueTask InitializeAsync()
    {
        if (Chromium.Path is not null)
        {
            playwright = await Playwright.CreateAsync();
            browser = await Chromium.LaunchAsync(playwright);
            Assertions.SetDefaultExpectTimeout(60_000);
        }
    }

    public async Task<IPage> OpenAsync(string address)
    {
        Assert.SkipWhen(browser is null, Chromium.Missing);
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1366, Height = 768 } });
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => Faults.Add(error);
        page.Request += (_, request) => Faults.AddRange(request.Url.Contains(new Uri(address).Authority, StringComparison.Ordinal) ? [] : [request.Url]);
        await page.GotoAsync(address);
        await page.Locator(".view").WaitForAsync();
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }
}
