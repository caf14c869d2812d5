using System.CommandLine;
using Moho.Cli.Commands.Refraction;
using Moho.Cli.Hosting;
using Moho.Figures.Rays.Flat;
using Moho.Formats.Models;
using Moho.Rays.Flat;

namespace Moho.Cli.Commands.FlatLayers;

internal sealed class WiechertCommand()
    : MohoCommand(CommandGroup.FlatLayers, "Turn first arrivals into velocity against depth, with an envelope.", "examples/models/rookhope-velocities.csv")
{
    private const int PrintedRows = 16;
    private readonly Argument<string> input = Input("PICKS", "Picks, a survey folder, or a table of range_km and velocity_km_s.");
    private readonly PickSelection selection = new();
    private readonly Option<string[]> pairs = Repeated("--shot-pair", "A,B",
        "Use the velocities between neighbouring stations that recorded these two shots from opposite sides. Repeat for other distances.");
    private readonly Option<double[]?> surface = Numbers("--surface-velocity", "V,...",
        "Velocities to assume at zero range, km/s; the envelope takes in all of them.", min: 1e-3, max: 20);
    private readonly Option<bool> allowsFalling = Flag("--allow-falling", "Where velocity falls with range, fit the nearest rising curve instead of refusing.");
    private readonly Option<bool> spherical = FlatOptions.Spherical();
    private readonly Option<int?> trials = Integer("--trials", "N", "Curves drawn for the envelope (default 200).", 0, 20_000);
    private readonly Option<int?> seed = CommonOptions.Seed();
    private readonly Option<string?> model = CommonOptions.OutFile("the model (CSV)");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the curve and the profile");

    protected override void Run(CommandRun run)
    {
        var options = new WiechertOptions
        {
            SurfaceVelocitiesKmS = run.Get(surface) ?? [],
            AllowsFalling = run.Get(allowsFalling) || run.Get(pairs) is [_, ..],
            IsSpherical = run.Get(spherical),
            Trials = run.Get(trials) ?? 200,
            Seed = run.Get(seed) ?? 1,
        };
        var picks = ApparentVelocityFiles.IsOne(run.Get(input)) ? null : selection.Read(run, run.Get(input)).Picks;
        var velocities = picks is null ? ApparentVelocityFiles.Read(run.Get(input))
            : run.Get(pairs) is not [_, ..] ? null
            : [.. run.Get(pairs)!.SelectMany(pair => FlatOptions.List(pair) is [var a, var b]
                ? Wiechert.FromShotPair(picks, a, b)
                : throw new InputException("--shot-pair takes two shots, such as A1,A9."))];
        var result = velocities is null ? Wiechert.Invert(picks!, options, run.Cancellation) : Wiechert.Invert(velocities, options, run.Cancellation);
        run.Warn(result.Warnings);
        Print(run, result);
        if (run.Get(model) is { } target)
        {
            Model1DFiles.Write(result.Model, OutputGuard.Safe(target, run.Get(input)));
            run.Note($"Wrote {target}");
        }

        run.SaveFigure(run.Get(figure), () => FlatFigures.Wiechert(result, velocities));
    }

    private static void Print(CommandRun run, WiechertResult result)
    {
        var units = new DisplayUnits(result.Curve[^1].RangeKm < 2);
        var stride = (result.Nodes.Count + PrintedRows - 1) / PrintedRows;
        run.Table($"Depth ({units.LengthUnit})|Velocity ({units.VelocityUnit})|95 % envelope",
            result.Nodes.Where((_, i) => i % stride == 0 || i + 1 == result.Nodes.Count).Select(node => new[]
        {
            $"{node.DepthKm * units.Factor:0.00}", units.Velocity(node.VelocityKmS), node is { LowKmS: { } low, HighKmS: { } high }
                ? $"{units.Velocity(low)} to {units.Velocity(high)}"
                : "",
        }));
        if (result.RmsS is not null)
        {
            run.Line($"The picks scatter by {units.Time(result.RmsS)} {units.TimeUnit} about the allowsFalling curve.");
        }

        run.Json(new
        {
            nodes = result.Nodes.Select(node => new { depth_km = node.DepthKm, velocity_km_s = node.VelocityKmS, low_km_s = node.LowKmS, high_km_s = node.HighKmS }),
            curve = result.Curve.Select(point => new { range_km = point.RangeKm, velocity_km_s = point.VelocityKmS }),
            rms_s = result.RmsS,
        });
    }
}
