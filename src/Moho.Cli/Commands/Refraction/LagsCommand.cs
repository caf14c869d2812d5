using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats.Models;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class LagsCommand() : MohoCommand(CommandGroup.Refraction, "Test whether a later arrival is a multiple or a conversion.", "examples/models/crust.csv --lag 1.4")
{
    private readonly Argument<string?> input = OptionalInput("MODEL", "A 1-D model.");
    private readonly Option<double?> observed = Positive("--lag", "S", "The observed lag behind the head wave, s; the nearest explanations come first.", 1e4);
    private readonly Option<string[]> blocks = Repeated("--block", "KM@V", "Instead of a model: the width and velocity of each block that a path crosses. May be repeated.");

    public override string Details => "A multiple makes one extra bounce in a layer, and a conversion crosses it once as S. A water multiple lags by nearly the same behind every refractor.";

    protected override void Run(CommandRun run)
    {
        var crossed = (run.Get(blocks) ?? []).Select(ParseLayer).ToList();
        if (run.Get(input) is null == (crossed.Count == 0))
        {
            throw new InputException("Give either a MODEL or some --block options.");
        }

        if (crossed.Count > 0)
        {
            var (timeS, velocityKmS, interceptS) = LaterArrivals.ThroughBlocks(crossed);
            run.Line($"The path takes {timeS:G5} s. In the last block it lies on a line of {velocityKmS:G4} km/s with intercept {interceptS:G4} s.");
            run.Json(new { time_s = timeS, velocity_km_s = velocityKmS, intercept_s = interceptS });
            return;
        }

        var model = Model1DFiles.Read(run.Get(input)!);
        var lags = LaterArrivals.Of(model).OrderBy(lag => Math.Abs(lag.LagS - run.Get(observed) ?? 0)).ToList();
        if (lags.Count == 0)
        {
            throw new UndeterminedException("no-head-wave", "No layer of the model is faster than all those above it, so it has no head wave to follow.");
        }

        var units = new DisplayUnits(model.TopDepthsKm[^1] < 0.2);
        run.LongTable($"Refractor ({units.VelocityUnit})|Path|Lag ({units.TimeUnit})|{(run.Get(observed) is null ? "" : "Less the observed")}", lags.Select(lag => new[]
        {
            units.Velocity(lag.RefractorKmS), $"{(lag.Kind == LagKind.Multiple ? "multiple in" : "S through")} layer {lag.Layer + 1}", units.Time(lag.LagS), units.Time(lag.LagS - run.Get(observed)),
        }), lags.Count);
        run.Json(new { lags = lags.Select(lag => new { kind = lag.Kind, layer = lag.Layer + 1, refractor = lag.Refractor + 1, refractor_km_s = lag.RefractorKmS, lag_s = lag.LagS }) });
    }
}
