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
        var (fit, phases) = (result.Fit, result.ByPhase.OrderBy(phase => CodeOf(phase.Phase)).ToList());
        var switchedOff = project.Survey.AllPicks.Count(pick => pick.Excluded && pick.Extra.ContainsKey(RayinvrSurvey.NoteColumn));
        run.Warn(result.Warnings);
        run.Table("Phase|Code|Picks|Rays|Diffracted|Lost|Rms (ms)|Chi-squared", phases.Append((Phase: "all", Fit: fit)).Select(row => new[]
        {
            row.Phase, $"{CodeOf(row.Phase)}", $"{row.Fit.Picks}", $"{row.Fit.TrueRays}", $"{row.Fit.Diffracted}", $"{row.Fit.Lost}",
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
                code = CodeOf(row.Phase),
                picks = row.Fit.Picks,
                traced = row.Fit.Traced,
                true_rays = row.Fit.TrueRays,
                rms_s = row.Fit.RmsS,
                chi2 = row.Fit.Chi2,
            }),
        });
    }

    /// <summary>Writes times.csv, and tx.out for picks that came from a tx.in. Gives the names.</summary>
    public static List<string> Save(ProfileProject project, TraceResult result, string folder)
    {
        List<(string Name, Action<string> Write)> files = [("times.csv", path => TraceTables.WriteTimes(project, result, path))];
        if (project.Rows is not null)
        {
            files.Add(("tx.out", path => RayinvrWriter.WriteTimes(project, result, path)));
        }

        Threads.For(files.Count, i => files[i].Write(Path.Combine(folder, files[i].Name)));
        return files.ConvertAll(file => file.Name);
    }
}
