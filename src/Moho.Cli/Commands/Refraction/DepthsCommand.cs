using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

internal sealed class DepthsCommand() : MohoCommand(
    CommandGroup.Refraction, "Turn one site's time terms into depths.", "--velocities 5.0,6.1,6.48,7.99 --terms 0.49,0.66,2.74 --term-errors 0.05,0.05,0.1")
{
    private readonly Option<double[]?> velocities = Required(Numbers("--velocities", "V,...", "The cover, then each refractor downward, km/s.", min: double.Epsilon, max: 20));
    private readonly Option<double[]?> terms = Required(Numbers("--terms", "S,...", "The site's term for each refractor, s."));
    private readonly Option<double[]?> velocityErrors = Numbers("--velocity-errors", "V,...", "A standard error for each velocity, km/s.", min: 0);
    private readonly Option<double[]?> termErrors = Numbers("--term-errors", "S,...", "A standard error for each term, s.", min: 0);
    private readonly Option<string[]> known = Repeated("--known", "KM@V", "A layer of known thickness and velocity above the cover, such as 0.1@1.5 for water. May be repeated.");
    private readonly Option<double?> gradient = Positive("--gradient", "K", "For one refractor: the cover's velocity rises by this many km/s for each km.");

    protected override void Run(CommandRun run)
    {
        Estimate[] speeds = RefractionOutput.WithErrors(run.Get(velocities)!, run.Get(velocityErrors)), delays = RefractionOutput.WithErrors(run.Get(terms)!, run.Get(termErrors));
        var layers = (run.Get(known) ?? []).Select(ParseLayer).ToList();
        var depths = TermDepths.Solve(speeds, delays, layers);
        if (run.Get(gradient) is { } perS)
        {
            depths = delays.Length == 1 && layers.Count == 0
                ? [new(TermDepths.ThroughGradient(delays[0], speeds[0].Value, perS, speeds[1]), double.NaN, false)]
                : throw new InputException("--gradient takes one term and no known layers.");
        }

        var corrected = delays.Select((term, n) => n == 0 || layers.Count > 0 ? (Estimate?)null : TermDepths.CoverCorrected(term, delays[0], speeds[0].Value, speeds[1].Value, speeds[n + 1].Value)).ToList();
        run.Table("Refractor (km/s)|Depth (km)|Ray meets it (km away)|Cover-corrected term (s)", depths.Select((depth, n) => new[]
        {
            $"{speeds[n + 1].Value}", $"{depth.DepthKm}", double.IsNaN(depth.OffsetKm) ? "" : $"{depth.OffsetKm:0.###}", $"{corrected[n]}",
        }));
        run.Warn(depths.Index().Where(depth => depth.Item.IsInconsistent).Select(depth => new Warning(
            "inconsistent-terms", $"The term of the {speeds[depth.Index + 1].Value} km/s refractor is too small for the layers above it, so they were thinned to fit. Check the terms and velocities.")));
        run.Json(new
        {
            depths = depths.Select((depth, n) => new
            {
                velocity_km_s = speeds[n + 1].Value,
                depth_km = depth.DepthKm.Value,
                se_km = depth.DepthKm.StandardError,
                offset_km = depth.OffsetKm,
                cover_corrected_term_s = corrected[n]?.Value,
            }),
        });
    }
}
