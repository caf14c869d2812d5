using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Surveys;
using Moho.Models;
using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

internal sealed class DesignCommand() : MohoCommand(
    CommandGroup.Surveys, "Say what a planned layout would determine, and how well.", "examples/nasp-shelf/sites.csv --ranges 120,400 --velocity 8 --tie D24=IGS1")
{
    private readonly Argument<string> input = Input("SITES", "A sites table, or a survey folder. Every shot is taken to reach every station within --ranges.");
    private readonly Option<double[]?> ranges = CommonOptions.Ranges();
    private readonly Option<double?> velocity = CommonOptions.Velocity("The refractor's expected velocity, km/s (default 6).");
    private readonly Option<double?> error = CommonOptions.PickError();
    private readonly Option<double?> cover = CommonOptions.CoverVelocity();
    private readonly NetworkOptions network = new();
    private readonly Option<bool> anisotropy = Flag("--anisotropy", "Let the velocity vary with azimuth.");
    private readonly Option<double[]?> crust = Numbers("--crust", "KM,V,VN", "Check the ranges, spacing and charges for a crust of this thickness, velocity and mantle velocity.", 3, 0);

    public override string Details => "The pick error defaults to 0.1 s, or 1 ms for a layout under 2 km long. A cover velocity adds the expected depth errors.";

    protected override void Run(CommandRun run)
    {
        var path = run.Get(input);
        var warnings = new List<Warning>();
        var layout = Directory.Exists(path) ? SurveyFiles.ReadSource(path, needsPicks: false).Assemble() : new Survey(SiteTable.Read(path, warnings).Select(row => row.Site), []);
        layout = layout.With(picks: SurveyDesign.AllPairs(layout));
        var units = new DisplayUnits(layout.IsNearSurface);
        double velocityKmS = run.Get(velocity) ?? 6, errorS = run.Get(error) ?? (layout.IsNearSurface ? 0.001 : 0.1);
        var delayPerKm = run.Get(cover) is { } coverKmS ? VerticalSlowness.Of(coverKmS, velocityKmS) : (double?)null;
        if (delayPerKm is not (null or > 0))
        {
            throw new InputException("The cover must be slower than the refractor.");
        }

        var checklist = run.Get(crust) is [var thicknessKm, var crustKmS, var mantleKmS] ? new DesignChecklist(layout, thicknessKm, crustKmS, mantleKmS) : null;
        run.Warn(checklist?.Warnings() ?? []);

        const string Planned = "planned";
        var forecast = SurveyDesign.Forecast(layout.Picks, velocityKmS, errorS, TimeTermOptions.From(layout, network.Apply(run, layout, Planned), Planned) with
        {
            MinRangeKm = run.Get(ranges)?[0] ?? 0,
            MaxRangeKm = run.Get(ranges)?[1] ?? double.PositiveInfinity,
            IsAnisotropic = run.Get(anisotropy),
        });
        run.Warn([.. warnings, .. forecast.Warnings]);
        run.Line($"The layout determines the velocity and all {forecast.Terms.Count:N0} terms, from {forecast.Picks:N0} picks of ±{units.Time(errorS)} {units.TimeUnit}.");
        if (checklist is not null)
        {
            run.Line($"Expect PmP to be critical at {checklist.CriticalKm:0.#} km, and Pn to arrive first beyond {checklist.CrossoverKm:0.#} km.");
        }

        run.Line($"Expected velocity error: {units.Velocity(forecast.VelocityErrorKmS ?? 0)} {units.VelocityUnit} at {units.Velocity(velocityKmS)}");
        run.Line($"Expected term error: median {units.Time(Statistics.Median(forecast.Terms.Select(term => term.TermS.StandardError ?? 0)))} {units.TimeUnit}. The weakest sites:\n");
        run.Table($"Site|Picks|Term error ({units.TimeUnit}){(delayPerKm is null ? "" : $"|Depth error ({units.LengthUnit})")}", forecast.Terms.OrderByDescending(term => term.TermS.StandardError).Take(10).Select(term =>
            (string[])[term.Site, $"{term.Picks}", units.Time(term.TermS.StandardError), .. term.TermS.StandardError / delayPerKm is { } depthKm ? [units.Length(depthKm)] : Array.Empty<string>()]));
        run.Json(new
        {
            picks = forecast.Picks,
            critical_km = checklist?.CriticalKm,
            crossover_km = checklist?.CrossoverKm,
            degrees_of_freedom = forecast.DegreesOfFreedom,
            velocity_se_km_s = forecast.VelocityErrorKmS,
            terms = forecast.Terms.Select(term => new { site = term.Site, kind = term.Kind, picks = term.Picks, se_s = term.TermS.StandardError, depth_se_km = term.TermS.StandardError / delayPerKm }),
        });
    }
}
