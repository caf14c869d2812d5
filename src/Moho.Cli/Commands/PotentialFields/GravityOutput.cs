using Moho.Cli.Hosting;
using Moho.Formats.Tables;
using Moho.PotentialFields;

namespace Moho.Cli.Commands.PotentialFields;

/// <summary>A gravity fit as text, JSON and a table.</summary>
internal static class GravityOutput
{
    public static void Print(CommandRun run, GravityFit fit)
    {
        run.Table("No.|Part|Density (g/cm³)|Fitted (g/cm³)", fit.Densities.Index()
            .Select(d => new[] { $"{d.Index + 1}", d.Item.Name, $"{d.Item.StartGCm3:F3}", d.Item.IsFitted ? $"{d.Item.DensityGCm3}" : "" }));
        run.Line(fit.Densities.Any(density => density.IsFitted) ? "\nErrors take the shapes, and the densities that were held, as exact." : "");
        if (fit.BackgroundMgal is { } level)
        {
            run.Line($"Background: {level} mGal{(fit.SlopeMgalPerKm is { } slope ? $" at the middle, changing by {slope} mGal/km" : "")}");
        }

        run.Line($"Misfit: {fit.RmsMgal:G3} mGal rms over {Prose.Count(fit.Observed.Readings.Count, "reading")}; a flat Earth leaves {fit.ObservedRmsMgal:G3}.");
        run.Warn(fit.Warnings);
        run.Json(new
        {
            rms_mgal = fit.RmsMgal,
            observed_rms_mgal = fit.ObservedRmsMgal,
            background_mgal = fit.BackgroundMgal?.Value,
            background_se_mgal = fit.BackgroundMgal?.StandardError,
            slope_mgal_km = fit.SlopeMgalPerKm?.Value,
            slope_se_mgal_km = fit.SlopeMgalPerKm?.StandardError,
            densities = Densities(fit),
            points = fit.Observed.Readings.Select((reading, i) =>
                new { x_km = reading.Point.XKm, gz_mgal = fit.CalculatedMgal[i], observed_mgal = reading.AnomalyMgal }),
        });
    }

    public static IEnumerable<object> Densities(GravityFit fit) => fit.Densities.Select(density => new
    {
        name = density.Name,
        start_g_cm3 = density.StartGCm3,
        density_g_cm3 = density.DensityGCm3.Value,
        se_g_cm3 = density.DensityGCm3.StandardError,
        fitted = density.IsFitted,
    });

    public static void Write(GravityFit fit, string path) => TableWriter.Write(path, "x_km,observed_mgal,calculated_mgal,residual_mgal", fit.Observed.Readings
        .Select((reading, i) => new object?[] { reading.Point.XKm, reading.AnomalyMgal, fit.CalculatedMgal[i], reading.AnomalyMgal - fit.CalculatedMgal[i] }));
}
