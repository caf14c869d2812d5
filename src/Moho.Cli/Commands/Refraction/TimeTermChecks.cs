using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Refraction;

/// <summary>The optional checks on a time-term solution, and their output.</summary>
internal sealed class TimeTermChecks : IOptionSet
{
    private readonly Option<bool> median = MohoCommand.Flag("--median-test", "Reject picks over three standard deviations from their site's median residual, and solve again.");
    private readonly Option<bool> stability = MohoCommand.Flag("--stability", "Add the lines of shots one at a time, and show how the solution moves.");
    private readonly Option<double[]?> trend = MohoCommand.Numbers("--trend", "KM,...", "Give the velocity that the residuals' slope implies between each two of these ranges.", min: 0);

    /// <summary>The solution without the picks that the median test rejects, if it was asked for.</summary>
    public TimeTermSolution Screen(CommandRun run, TimeTermSolution solution, TimeTermOptions options, DisplayUnits units)
    {
        if (!run.Get(median))
        {
            return solution;
        }

        var rejected = TermDiagnostics.MedianTest(solution);
        run.Json(new { rejected = rejected.Select(r => new { shot = r.Pick.Shot, station = r.Pick.Station, line = r.Pick.SourceLine, residual_s = r.ResidualS }) });
        var names = Prose.List(rejected.Select(r => $"{r.Pick.Shot} to {r.Pick.Station} ({units.Time(r.ResidualS)} {units.TimeUnit})"), 12);
        run.Line($"The median test rejected {Prose.Count(rejected.Count, "pick")}{(rejected.Count > 0 ? $": {names}" : "")}.");
        if (solution.Terms.All(term => term.Picks < TermDiagnostics.FewestForMedianTest))
        {
            run.Warn(new Warning("median-test-blind", $"The median test can reject nothing at a site with under {TermDiagnostics.FewestForMedianTest} picks, and none has more. Use --robust."));
        }

        var dropped = rejected.Select(residual => residual.Pick).ToHashSet(ReferenceEqualityComparer.Instance);
        return dropped.Count == 0 ? solution : TimeTerms.Solve(solution.Residuals.Select(r => r.Pick).Where(pick => !dropped.Contains(pick)), options, run.Cancellation);
    }

    public void Print(CommandRun run, TimeTermSolution solution, Survey survey, TimeTermOptions options)
    {
        var units = new DisplayUnits(survey.IsNearSurface);
        if (run.Get(trend) is { } edges)
        {
            PrintTrend(run, units, options.HasOneVelocity
                ? TermDiagnostics.Trend(solution, edges)
                : throw new InputException("--trend needs one velocity, so it cannot go with regions, --rising or --anisotropy."));
        }

        if (run.Get(stability))
        {
            PrintStability(run, units, TermDiagnostics.Stability(solution, survey, options, run.Cancellation));
        }
    }

    private static void PrintTrend(CommandRun run, DisplayUnits units, IReadOnlyList<LocalVelocity> windows)
    {
        run.Line();
        run.LongTable($"Ranges ({units.LengthUnit})|Picks|Local velocity ({units.VelocityUnit})", windows.Select(window => new[]
        {
            $"{units.Length(window.FromKm)} to {units.Length(window.ToKm)}", $"{window.Picks}", Shown(units, window.VelocityKmS),
        }), windows.Count);
        run.Json(new
        {
            trend = windows.Select(window => new
            {
                min_range_km = window.FromKm,
                max_range_km = window.ToKm,
                picks = window.Picks,
                velocity_km_s = window.VelocityKmS?.Value,
                velocity_se_km_s = window.VelocityKmS?.StandardError,
            }),
        });
    }

    private static void PrintStability(CommandRun run, DisplayUnits units, IReadOnlyList<StabilityStep> steps)
    {
        run.Line();
        run.Table($"Adding line|Picks so far|Velocity ({units.VelocityUnit})|Terms less final, rms ({units.TimeUnit})", steps.Select(step => new[]
        {
            step.Line, $"{step.Picks}", Shown(units, step.VelocityKmS), units.Time(step.TermShiftS),
        }));
        run.Json(new
        {
            stability = steps.Select(step => new
            {
                line = step.Line,
                picks = step.Picks,
                velocity_km_s = step.VelocityKmS?.Value,
                velocity_se_km_s = step.VelocityKmS?.StandardError,
                term_shift_s = step.TermShiftS,
            }),
        });
    }

    private static string Shown(DisplayUnits units, Estimate? velocityKmS) => velocityKmS is { } velocity ? units.Velocity(velocity) : "– undetermined";
}
