using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats.Tables;
using Moho.Rays.Flat;

namespace Moho.Cli.Commands.FlatLayers;

/// <summary>The options and output that the commands for flat-layered models share.</summary>
internal sealed class FlatOptions : IOptionSet
{
    private const int MaxPrintedStations = 12;
    private readonly Option<double?> source = MohoCommand.Number("--source-depth", "KM",
        "Depth of the source below the top of the model (default: from the sites, or 0).", 0, 700);
    private readonly Option<double?> receiver = MohoCommand.Number("--receiver-depth", "KM", "Depth of the receivers, likewise.", 0, 700);
    private readonly Option<bool> spherical = Spherical();
    private readonly Option<string[]> names = MohoCommand.Repeated("--as", "PHASE=RAY", "Say which ray the picks of a phase follow, as in Pg2=P3. May be repeated.");
    private readonly Option<bool> lags = MohoCommand.Flag("--lags", "Use each reflection's lag behind the first arrival on its trace.");
    private readonly Option<double?> cover = MohoCommand.Positive("--cover-velocity", "V",
        "Correct lags for a cover of this velocity, km/s, through the Pg time terms.", 20);

    public static Option<bool> Spherical() => MohoCommand.Flag("--spherical", "Allow for the Earth's curvature, by Earth flattening.");

    public static string[] List(string text) => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static void Report(CommandRun run, FlatComparison comparison, DisplayUnits units)
    {
        var byStation = comparison.Misfits(byStation: true);
        var rows = byStation.DistinctBy(misfit => misfit.Station).Count() is > 1 and <= MaxPrintedStations
            ? comparison.Misfits().Concat(byStation)
            : comparison.Misfits();
        run.Table($"Phase|Station|Picks|Traced|Mean residual ({units.TimeUnit})|Rms ({units.TimeUnit})", rows.Select(misfit => new[]
        {
            misfit.Phase, misfit.Station ?? "all", $"{misfit.Picks}", $"{misfit.Reached}", units.Time(misfit.MeanS), units.Time(misfit.RmsS),
        }));
        run.Line($"Rms misfit: {(double.IsNaN(comparison.RmsS) ? "unknown" : $"{units.Time(comparison.RmsS)} {units.TimeUnit}")}{(comparison.Chi2 is { } chi2 and >= 0 ? $", chi-squared {chi2:0.00}" : "")}");
        if (comparison.TopKm != 0)
        {
            run.Line($"The top of the model is the mean ground level, {-1000 * comparison.TopKm:0.#} m above sea level.");
        }

        run.Json(new
        {
            picks = comparison.Residuals.Count,
            traced = comparison.Residuals.Count(residual => residual.IsReached),
            rms_s = comparison.RmsS,
            chi2 = comparison.Chi2,
            top_depth_km = comparison.TopKm,
            misfits = comparison.Misfits().Concat(byStation)
                .Select(m => new { phase = m.Phase, station = m.Station, picks = m.Picks, traced = m.Reached, mean_s = m.MeanS, rms_s = m.RmsS }),
        });
    }

    public static void WriteResiduals(string path, FlatComparison comparison) =>
        TableWriter.Write(path, "shot,station,phase,range_km,time_s,calculated_s,residual_s,traced",
        comparison.Residuals.Select(r =>
            new object?[] { r.Pick.Shot, r.Pick.Station, r.Pick.Phase, r.Pick.RangeKm, r.Pick.TimeS, r.CalculatedS, r.ResidualS, r.IsReached }));

    public FlatPickOptions Read(CommandRun run) => new()
    {
        SourceDepthKm = run.Get(source),
        ReceiverDepthKm = run.Get(receiver),
        IsSpherical = run.Get(spherical),
        UsesLags = run.Get(lags),
        CoverVelocityKmS = run.Get(cover),
        PhaseNames = [.. (run.Get(names) ?? []).Select(text => text.Split('=', StringSplitOptions.TrimEntries) is [var picked, var meant]
            ? (picked, meant)
            : throw new InputException($"'{text}' is not of the form PHASE=RAY."))],
    };
}
