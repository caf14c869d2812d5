using Moho.Cli.Hosting;
using Moho.Formats.Models;
using Moho.Formats.Tables;
using Moho.Reflection;

namespace Moho.Cli.Commands.FlatLayers;

/// <summary>The results of the three reflection methods as text, JSON and tables.</summary>
internal sealed class ReflectionOutput(CommandRun run, DisplayUnits units, string? folder, string?[] inputs)
{
    private const int MaxPrintedDepths = 25;

    public static object Json(ReflectorFit fit) => new
    {
        phase = fit.Line.Phase,
        method = "nonlinear",
        picks = fit.Residuals.Count,
        velocity_km_s = fit.VelocityKmS.Value,
        velocity_se_km_s = fit.VelocityKmS.StandardError,
        whole_velocity_km_s = fit.WholeVelocityKmS.Value,
        whole_velocity_se_km_s = fit.WholeVelocityKmS.StandardError,
        mean_depth_km = fit.MeanDepthKm.Value,
        mean_depth_se_km = fit.MeanDepthKm.StandardError,
        rms_s = fit.RmsS,
        phases_used = fit.PhasesUsed,
        depths = Json(fit.Depths),
        overburdens = fit.Trials.Select(trial =>
            new { name = trial.Name, probability = trial.Probability, velocity_km_s = trial.VelocityKmS, mean_depth_km = trial.MeanDepthKm, rms_s = trial.RmsS }),
        outliers = fit.Residuals.Where(one => one.IsOutlier)
            .Select(one => new { shot = one.Pick.Pick.Shot, station = one.Pick.Pick.Station, residual_s = one.ResidualS }),
    };

    public static void WriteDepths(string path, IEnumerable<(string Phase, IReadOnlyList<ReflectorDepth> Depths)> reflectors) =>
        TableWriter.Write(path, "phase,x_km,depth_km,se_km,fold",
        reflectors.SelectMany(reflector =>
            reflector.Depths.Select(depth => new object?[] { reflector.Phase, depth.XKm, depth.DepthKm.Value, depth.DepthKm.StandardError, depth.Fold })));

    public void Nonlinear(ReflectorFit fit, IntervalVelocity? interval)
    {
        run.Warn(fit.Warnings);
        run.Json(Json(fit));
        run.Line($"{fit.Line.Phase}: {Prose.Count(fit.Residuals.Count, "pick")}, "
            + $"rms {units.Time(fit.RmsS)} {units.TimeUnit}{(fit.PhasesUsed.Count > 0 ? $"; overburden from {Prose.List(fit.PhasesUsed)}" : "")}");
        run.Line($"Mean velocity: {Velocity(fit.VelocityKmS)} below the cover, {Velocity(fit.WholeVelocityKmS)} with it");
        run.Line($"Mean depth: {Length(fit.MeanDepthKm)} {units.LengthUnit} below sea level");
        Interval(interval);
        run.Table($"Overburden|Probability|Velocity ({units.VelocityUnit})|Depth ({units.LengthUnit})|Rms ({units.TimeUnit})", fit.Trials.Select(trial => new[]
        {
            trial.Name, $"{trial.Probability:0.00}", units.Velocity(trial.VelocityKmS), units.Length(trial.MeanDepthKm), units.Time(trial.RmsS),
        }));
        run.Line();
        if (folder is not null)
        {
            Model1DFiles.Write(fit.Overburden, File("overburden.csv"));
        }

        Depths(fit.Line.Phase, fit.Depths, fit.Residuals);
    }

    public void Midpoint(LinePicks line, MidpointSolution solution, IReadOnlyList<MidpointWindow> windows, IntervalVelocity? interval)
    {
        run.Warn([.. solution.Warnings, new("hyperbola-bias",
            "Hyperbolas overstate depth under layered rock, by 1 to 2 km in a usual crust, and these errors leave that out. The default method does not.")]);
        run.Json(new
        {
            phase = line.Phase,
            method = "midpoint",
            picks = solution.Residuals.Count,
            velocity_km_s = solution.VelocityKmS.Value,
            velocity_se_km_s = solution.VelocityKmS.StandardError,
            variance_ratio_limits_km_s = solution.VarianceRatioLimits is var (least, most) ? new[] { least, most } : null,
            rms_s = solution.RmsS,
            depths = Json(solution.Depths),
            windows = windows.Select(w =>
                new { x_km = w.XKm, picks = w.Picks, velocity_km_s = w.VelocityKmS.Value, velocity_se_km_s = w.VelocityKmS.StandardError, depth_km = w.DepthKm }),
        });
        run.Line($"{line.Phase}: {Prose.Count(solution.Residuals.Count, "pick")} in {Prose.Count(solution.Depths.Count, "bin")}, "
            + $"rms {units.Time(solution.RmsS)} {units.TimeUnit}");
        var limits = solution.VarianceRatioLimits is var (low, high)
            ? $"; variance-ratio limits {units.Velocity(low)} to {(double.IsFinite(high) ? units.Velocity(high) : "none")}"
            : "";
        run.Line($"Velocity: {Velocity(solution.VelocityKmS)}{limits}");
        Interval(interval);
        Depths(line.Phase, solution.Depths, solution.Residuals);
        if (windows.Count > 0)
        {
            run.Line();
            run.Table($"Window at ({units.LengthUnit})|Picks|Velocity ({units.VelocityUnit})|Depth ({units.LengthUnit})",
                windows.Select(w => new[] { units.Length(w.XKm), $"{w.Picks}", units.Velocity(w.VelocityKmS), units.Length(w.DepthKm) }));
            Write("windows.csv", "x_km,picks,velocity_km_s,se_km_s,depth_km",
                windows.Select(w => new object?[] { w.XKm, w.Picks, w.VelocityKmS.Value, w.VelocityKmS.StandardError, w.DepthKm }));
        }
    }

    public void Gathers(LinePicks line, Hyperbola all, IReadOnlyList<GatherFit> gathers, double datumKm)
    {
        Estimate Depth(Hyperbola fit) => fit.DepthKm with { Value = datumKm + fit.DepthKm.Value };
        Estimate Limits95(Estimate value, Hyperbola fit) => value with { StandardError = value.StandardError * fit.Factor95 };
        object? Part(Hyperbola? fit) => fit is null ? null : new
        {
            picks = fit.Picks,
            velocity_km_s = fit.VelocityKmS.Value,
            velocity_se_km_s = fit.VelocityKmS.StandardError,
            depth_km = Depth(fit).Value,
            se_km = fit.DepthKm.StandardError,
            factor95 = fit.Factor95,
        };
        var parts = gathers.SelectMany(g => new[] { ("all", g.All), ("near", g.Near), ("far", g.Far) }.Select(part =>
            (Gather: g, Offsets: part.Item1, Fit: part.Item2))).Where(part => part.Fit is not null);
        var failed = gathers.Where(gather => gather.All is null).Select(gather => gather.Site).ToList();
        run.Warn([.. line.Warnings, .. failed.Count == 0
            ? []
            : new[] { new Warning("not-a-reflection", $"T² against X² has no positive slope and intercept for {Prose.List(failed)}.") }]);
        run.Json(new
        {
            phase = line.Phase,
            method = "gathers",
            velocity_km_s = all.VelocityKmS.Value,
            velocity_se_km_s = all.VelocityKmS.StandardError,
            mean_depth_km = Depth(all).Value,
            mean_depth_se_km = all.DepthKm.StandardError,
            depths = Json(gathers.Where(g => g.All is not null).Select(g => new ReflectorDepth(g.MidpointKm, Depth(g.All!), g.Picks)).OrderBy(depth => depth.XKm)),
            gathers = gathers.Select(g => new
            {
                site = g.Site,
                kind = g.Kind,
                forward = g.IsForward,
                x_km = g.MidpointKm,
                all = Part(g.All),
                near = Part(g.Near),
                far = Part(g.Far),
                depth_difference_km = g.DepthDifferenceKm?.Value
            }),
        });
        run.Line($"{line.Phase}, all {Prose.Count(all.Picks, "pick")}: "
            + $"{Velocity(Limits95(all.VelocityKmS, all))} down to {Length(Limits95(Depth(all), all))} {units.LengthUnit}. Limits here are 95 %.\n");
        string Brief(Hyperbola? fit) => fit is null ? "" : $"{units.Velocity(fit.VelocityKmS.Value)}, {units.Length(Depth(fit).Value)}";
        run.Table($"Gather|Picks|Velocity ({units.VelocityUnit})|Depth ({units.LengthUnit})|Near|Far|Far − near", gathers.Select(g => new[]
        {
            $"{$"{g.Kind}".ToLowerInvariant()} {g.Site}{(line.Profile is null ? "" : g.IsForward ? " forward" : " back")}", $"{g.Picks}",
            g.All is null ? "" : units.Velocity(Limits95(g.All.VelocityKmS, g.All)), g.All is null ? "" : units.Length(Limits95(Depth(g.All), g.All)),
            Brief(g.Near), Brief(g.Far), g.DepthDifferenceKm is { } difference ? units.Length(difference.Value) : "",
        }));
        Write("gathers.csv", "site,kind,forward,x_km,offsets,picks,velocity_km_s,velocity_se_km_s,depth_km,depth_se_km", parts.Select(p => new object?[]
        {
            p.Gather.Site, $"{p.Gather.Kind}".ToLowerInvariant(), p.Gather.IsForward, p.Gather.MidpointKm, p.Offsets, p.Fit!.Picks,
                p.Fit.VelocityKmS.Value, p.Fit.VelocityKmS.StandardError, Depth(p.Fit).Value, p.Fit.DepthKm.StandardError,
        }));
    }

    private static IEnumerable<object> Json(IEnumerable<ReflectorDepth> depths) =>
        depths.Select(depth => new { x_km = depth.XKm, depth_km = depth.DepthKm.Value, se_km = depth.DepthKm.StandardError, fold = depth.Fold });

    private string Velocity(Estimate kmS) => $"{kmS.Scaled(units.Factor)} {units.VelocityUnit}";

    private string Length(Estimate km) => $"{km.Scaled(units.Factor)}";

    private void Interval(IntervalVelocity? interval)
    {
        run.Line(interval is null ? "" : $"Interval velocity: {Velocity(interval.ByDepthKmS)} (Dix: {Velocity(interval.DixKmS)})\n");
        run.Json(new
        {
            interval_velocity_km_s = interval?.ByDepthKmS.Value,
            interval_velocity_se_km_s = interval?.ByDepthKmS.StandardError,
            dix_velocity_km_s = interval?.DixKmS.Value
        });
    }

    private void Depths(string phase, IReadOnlyList<ReflectorDepth> depths, IReadOnlyList<ReflectionResidual> residuals)
    {
        var stride = (depths.Count + MaxPrintedDepths - 1) / MaxPrintedDepths;
        run.Table($"Position ({units.LengthUnit})|Depth ({units.LengthUnit})|Fold", depths.Where((_, i) => i % stride == 0).Select(depth => new[]
        {
            double.IsNaN(depth.XKm) ? "unknown" : units.Length(depth.XKm), depth.DepthKm.Scaled(units.Factor).ToString(2), $"{depth.Fold}",
        }));
        if (stride > 1)
        {
            run.Line($"That is one bin in {stride}; --out or --json gives them all.");
        }

        if (folder is not null)
        {
            WriteDepths(File("depths.csv"), [(phase, depths)]);
        }

        Write("residuals.csv", "shot,station,range_km,time_s,reflects_at_km,residual_s,outlier",
            residuals.Select(r => new object?[] { r.Pick.Pick.Shot, r.Pick.Pick.Station,
                r.Pick.Pick.RangeKm, r.Pick.Pick.TimeS, r.ReflectsAtKm, r.ResidualS, r.IsOutlier }));
    }

    private string File(string name) => OutputGuard.Safe(Path.Combine(folder!, name), inputs);

    private void Write(string name, string header, IEnumerable<object?[]> rows)
    {
        if (folder is not null)
        {
            TableWriter.Write(File(name), header, rows);
        }
    }
}
