using Moho.Formats.Tables;
using Moho.Models;
using Moho.Tomography;

namespace Moho.Formats.Tomography;

/// <summary>The files of a result folder, each as its name and the way to write it.</summary>
internal static class TomogramFiles
{
    public static IEnumerable<(string Name, Action<string> Write)> Of(Tomogram tomogram) =>
    [
        .. Model(tomogram.Model, "model"),
        ("velocity.nc", path => GridFiles.WriteNetCdf(tomogram.Model, tomogram.Model.VelocitiesKmS, "P velocity", "km/s", path)),
        ("coverage.nc", path => GridFiles.WriteNetCdf(tomogram.Model, tomogram.Coverage.Nodes, "coverage", "rays", path)),
        ("model.xyz", path => GridFiles.WriteXyz(tomogram.Model, path, ("vp_km_s", tomogram.Model.VelocitiesKmS), ("rays", tomogram.Coverage.Nodes))),
        ("residuals.csv", path => TableWriter.Write(path, "shot,station,phase,shot_x_km,station_x_km,range_km,time_s,uncertainty_s,computed_s,residual_s,outlier", tomogram.Picks.Select(Row))),
        ("times.dat", path => Tomo2dPicks.Write(Computed(tomogram), path)),
    ];

    public static IEnumerable<(string Name, Action<string> Write)> Of(EnsembleSummary summary) =>
    [
        .. Model(summary.Mean, "mean"),
        ("mean.nc", path => GridFiles.WriteNetCdf(summary.Mean, summary.Mean.VelocitiesKmS, "mean P velocity", "km/s", path)),
        ("spread.nc", path => GridFiles.WriteNetCdf(summary.Mean, summary.SpreadKmS, "standard deviation of P velocity", "km/s", path)),
        ("coverage.nc", path => GridFiles.WriteNetCdf(summary.Mean, summary.Coverage.Nodes, "coverage", "rays", path)),
        ("ensemble.xyz", path => GridFiles.WriteXyz(summary.Mean, path, ("vp_km_s", summary.Mean.VelocitiesKmS), ("se_km_s", summary.SpreadKmS), ("rays", summary.Coverage.Nodes))),
        ("boundaries.csv", path => TableWriter.Write(path, "boundary,x_km,depth_km,se_km,low_km,high_km,covered", summary.Boundaries.SelectMany(band => summary.Mean.X.Select((x, i) =>
        {
            var (low, high) = summary.Limits(band, i);
            return new object?[] { band.Name, Math.Round(x, 9), (float)band.DepthKm[i], (float)band.SpreadKm[i], (float)low, (float)high, band.Covers(i) };
        })))),
    ];

    private static IEnumerable<(string Name, Action<string> Write)> Model(GridModel model, string name) =>
    [
        ($"{name}.smesh", path => GridFiles.WriteMesh(model, path)),
        .. model.Reflectors.Select(reflector => ($"{name}.{SafeName(reflector.Phase)}.refl", (Action<string>)(path => GridFiles.WriteReflector(reflector.Depth, path)))),
    ];

    private static string SafeName(string phase) => string.Concat(phase.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));

    private static Moho.Surveys.Survey Computed(Tomogram tomogram) =>
        tomogram.Survey.With(picks: tomogram.Picks.Where(fit => !double.IsNaN(fit.ComputedS)).Select(fit => fit.Pick with { TimeS = Math.Round(fit.ComputedS, 7), UncertaintyS = fit.UncertaintyS }));

    private static object?[] Row(FittedPick fit) =>
    [
        fit.Pick.Shot, fit.Pick.Station, fit.Pick.Phase, Math.Round(fit.ShotXKm, 9), Math.Round(fit.StationXKm, 9), Math.Round(fit.Pick.RangeKm, 9),
        fit.Pick.TimeS, fit.UncertaintyS, Math.Round(fit.ComputedS, 7), Math.Round(fit.ResidualS, 7), fit.IsOutlier,
    ];
}
