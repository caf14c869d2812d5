using System.Diagnostics;

namespace Moho.Tests.Workbench;

/// <summary><c>moho open</c> in a process of its own, which is killed with no chance to save anything.</summary>
internal sealed class OpenProcess : IDisposable
{
    private readonly Process process;

    /// <param name="moho">The command; by default the one built beside this assembly.</param>
    public OpenProcess(string survey, string? moho = null)
    {
        string[] arguments = ["open", survey, "--port", "0", "--no-browser"];
        var start = moho is null ? new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Moho.Cli.dll"), .. arguments]) : new(moho, arguments);
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        process = Process.Start(start)!;
        Address = process.StandardOutput.ReadLine() ?? throw new InvalidOperationException(process.StandardError.ReadToEnd());
    }

    public string Address { get; }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
