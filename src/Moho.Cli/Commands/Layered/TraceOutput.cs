using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Rayinvr;
using Moho.Rays.Layered;

namespace Moho.Cli.Commands.Layered;

/// <summary>The fit of a model to its picks, as trace and invert print and save it.</summary>
internal static class TraceOutput
{
    public static void Print(CommandRun run, ProfileProject project, TraceResult result)
    {
        int? CodeOf(string name) => project.Phases.FirstOrDefault(phase => phase.Name == name)?.Code;
        var (fit, phases) = (result.Fit, result.ByPhase.Select(row => new Row(row.Phase, CodeOf(row.Phase), row.Fit)).OrderBy(row => row.Code ?? int.MinValue).ToList());
        var switchedOff = project.Survey.AllPicks.Count(pick => pick.Excluded && pick.Extra.ContainsKey(RayinvrSurvey.NoteColumn));
        run.Warn(result.Warnings);
        run.Table("Phase|Code|Picks|Rays|Diffracted|Lost|Rms (ms)|Chi-squared", phases.Append(new("all", null, fit)).Select(row => new[]
        {
            row.Phase, $"{row.Code}", $"{row.Fit.Picks}", $"{row.Fit.TrueRays}", $"{row.Fit.Diffracted}", $"{row.Fit.Lost}",
            row.Fit.Traced > 0 ? $"{1000 * row.Fit.RmsS:F1}" : "", row.Fit.Traced > 0 ? $"{row.Fit.Chi2:F3}" : "",
        }));
        run.Json(new
        {
            picks = fit.Picks + switchedOff,
            traced = fit.Traced,
            true_rays = fit.TrueRays,
            corner_rays = result.Picks.Count(pick => pick.Arrival.ViaCorner),
            diffracted = fit.Diffracted,
            lost = fit.Lost,
            switched_off = switchedOff,
            rms_s = fit.RmsS,
            chi2 = fit.Chi2,
            phases = phases.Select(row => new
            {
                phase = row.Phase,
                code = row.Code,
                picks = row.Fit.Picks,
                traced = row.Fit.Traced,
                true_rays = row.Fit.TrueRays,
                rms_s = row.Fit.RmsS,
                chi2 = row.Fit.Chi2,
            }),
        });
    }

    /// <summary>Writes times.csv, and tx.out for picks that came from a tx.in. Gives the names.</summary>
    /// <param name="meanwhile">Work for the thread that is done first.</param>
    public static List<string> Save(ProfileProject project, TraceResult result, string folder, Action? meanwhile = null)
    {
        Threads.Together(
            () => TraceTables.WriteTimes(project, result, Path.Combine(folder, "times.csv")),
            project.Rows is null ? null : () => RayinvrWriter.WriteTimes(project, result, Path.Combine(folder, "tx.out")),
            meanwhile);
        return project.Rows is null ? ["times.csv"] : ["times.csv", "tx.out"];
    }

    private sealed record Row(string Phase, int? Code, TraceFit Fit);
}
