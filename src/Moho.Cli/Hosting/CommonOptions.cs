using System.CommandLine;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Hosting;

/// <summary>Options that mean the same in every command that has them.</summary>
internal static class CommonOptions
{
    public static Option<string?> OutFolder(string contents) => Text("--out", "DIR", $"Folder for {contents}.");

    public static Option<string?> OutFile(string contents) => Text("--out", "FILE", $"File for {contents}.");

    public static Option<string?> FigureFile(string subject) => Parsed<string?>("--figure", "FILE", $"Draw {subject} (.png, .svg or .pdf).", path =>
        Path.GetExtension(path).ToLowerInvariant() is ".png" or ".svg" or ".pdf" ? path : throw new InputException("the name must end in .png, .svg or .pdf."));

    public static Option<string?> Phase() => Text("--phase", "P", "Use only the picks of this phase.");

    public static Option<double?> Velocity(string description) => Positive("--velocity", "V", description, 20);

    public static Option<double?> CoverVelocity() => Positive("--cover-velocity", "V", "Velocity above the shallowest refractor, km/s.", 20);

    public static Option<double?> Reduce() => Number("--reduce", "V", "Reduction velocity, km/s; 0 for none.", 0, 100);

    public static Option<double[]?> Ranges() => Numbers("--ranges", "MIN,MAX", "Use only the picks between these ranges, km.", count: 2, min: 0);

    public static Option<double?> PickError() => Positive("--error", "S", "Uncertainty of a pick, s.", 100);

    public static Option<int?> Seed() => Integer("--seed", "N", "Seed for random numbers (default 1).");
}
