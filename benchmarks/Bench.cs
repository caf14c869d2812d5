using System.Diagnostics;
using System.Globalization;
using Moho.Numerics;

namespace Moho.Benchmarks;

internal interface IBenchmark
{
    /// <summary>Its options and what it measures, in one line.</summary>
    string Usage { get; }

    void Run(Bench bench);
}

/// <summary>Medians over the repeats of a whole process. CPU time and memory need GNU time, and are NaN without it.</summary>
internal sealed record ProcessCost(double WallS, double CpuS, double PeakMb, string Output)
{
    public override string ToString() => $"{WallS:F3} s wall, {CpuS:F2} s CPU, {PeakMb:F0} MB";
}

/// <summary>What every benchmark needs: its options, a scratch folder and timers.</summary>
internal sealed class Bench(string[] args) : IDisposable
{
    private const string GnuTime = "/usr/bin/time";

    public string Scratch { get; } = Directory.CreateTempSubdirectory("moho-bench").FullName;

    /// <summary>The command under test: the installed tool given with --moho, or else the one built beside the benchmarks.</summary>
    public string Moho => PathOption("--moho") ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "Moho.Cli.exe" : "Moho.Cli");

    /// <summary>The median seconds that an action takes, after one run to warm up.</summary>
    public static double Time(Action action, int repeats = 7)
    {
        action();
        return Statistics.Median(Enumerable.Range(0, repeats).Select(_ =>
        {
            var start = Stopwatch.GetTimestamp();
            action();
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }));
    }

    public string? Option(string name) => Array.IndexOf(args, name) is >= 0 and var at && at + 1 < args.Length ? args[at + 1] : null;

    public string? PathOption(string name) => Option(name) is { } path ? Path.GetFullPath(path) : null;

    public int Option(string name, int otherwise) => Option(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    public ProcessCost RunProcess(string program, IEnumerable<string> arguments, string? folder = null, int repeats = 3, string input = "")
    {
        var runs = Enumerable.Range(0, repeats).Select(_ => RunOnce(program, [.. arguments], folder ?? Scratch, input)).ToList();
        return new(Statistics.Median(runs.Select(r => r.WallS)), Statistics.Median(runs.Select(r => r.CpuS)), Statistics.Median(runs.Select(r => r.PeakMb)), runs[^1].Output);
    }

    public void Dispose() => Directory.Delete(Scratch, recursive: true);

    private ProcessCost RunOnce(string program, string[] arguments, string folder, string input)
    {
        var usage = Path.Combine(Scratch, "usage.txt");
        var isMeasured = OperatingSystem.IsLinux() && File.Exists(GnuTime);
        var start = isMeasured ? new ProcessStartInfo(GnuTime, ["-o", usage, "-f", "%U %S %M", program, .. arguments]) : new(program, arguments);
        (start.WorkingDirectory, start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (folder, true, true, true);
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        process.WaitForExit();
        var wall = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} exited with {process.ExitCode}: {errors.Result}");
        }

        var used = isMeasured ? File.ReadAllLines(usage)[^1].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray() : [double.NaN, double.NaN, double.NaN];
        return new(wall, used[0] + used[1], used[2] / 1024, output.Result);
    }
}
