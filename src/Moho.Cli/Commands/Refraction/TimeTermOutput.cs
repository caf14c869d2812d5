using Moho.Cli.Hosting;
using Moho.Formats.Tables;
using Moho.Refraction;

namespace Moho.Cli.Commands.Refraction;

/// <summary>A time-term solution as text, JSON and tables.</summary>
internal static class TimeTermOutput
{
    private const int MaxPrintedRows = 200;

    public static void Print(CommandRun run, string phase, TimeTermSolution solution, bool isNearSurface, IReadOnlyList<Estimate>? depthsKm)
    {
        run.Json(Json(phase, solution, depthsKm));
        var units = new DisplayUnits(isNearSurface);
        run.Line($"{phase}: {solution.Residuals.Count:N0} picks, {solution.Terms.Count:N0} sites, {solution.DegreesOfFreedom:N0} degrees of freedom");
        PrintVelocity(run, solution, units);
        run.Line($"Scatter (sigma): {(solution.SigmaS is null ? "unknown" : $"{units.Time(solution.SigmaS)} {units.TimeUnit}")}\n");
        var hasReading = solution.Terms[0].ReadingError is not null;
        var optional = (hasReading ? "|Reading error|At worst" : "") + (depthsKm is null ? "" : $"|Depth ({units.LengthUnit})");
        run.Table($"Site|Picks|Term ({units.TimeUnit})|Covariance error|Berry-West error{optional}", solution.Terms.Take(MaxPrintedRows).Select((term, i) => (string[])
        [
            term.TowardsAzimuthDeg is { } towards ? $"{term.Site} towards {towards:0}°" : term.Site, $"{term.Picks}", units.Time(term.TermS.Value),
            term.IsFixed ? "– fixed" : units.Time(term.TermS.StandardError), units.Time(term.BerryWestErrorS),
            .. term.ReadingError is var (gaussian, worst) ? [units.Time(gaussian), units.Time(worst)] : Array.Empty<string>(),
            .. depthsKm is null ? Array.Empty<string>() : [units.Depth(depthsKm[i])],
        ]));
        if (solution.Terms.Count > MaxPrintedRows)
        {
            run.Line($"… and {solution.Terms.Count - MaxPrintedRows:N0} more; --out or --json gives them all.");
        }

        if (solution.Outliers.Count > 0)
        {
            run.Line();
            run.Table($"Outlier|Line|Residual ({units.TimeUnit})|", solution.Outliers.Take(MaxPrintedRows).Select(outlier => new[]
            {
                $"{outlier.Pick.Shot} to {outlier.Pick.Station}", $"{outlier.Pick.SourceLine}", units.Time(outlier.ResidualS), outlier.IsAmbiguous ? "or its partner" : "",
            }));
        }
    }

    public static void WriteTables(string folder, IReadOnlyList<(string Phase, TimeTermSolution Solution)> refractors)
    {
        TableWriter.Write(Path.Combine(folder, "time-terms.csv"), "phase,site,kind,towards_azimuth_deg,picks,term_s,se_s,berry_west_se_s", refractors.SelectMany(refractor =>
            refractor.Solution.Terms.Select(t => new object?[] { refractor.Phase, t.Site, $"{t.Kind}".ToLowerInvariant(), t.TowardsAzimuthDeg, t.Picks, t.TermS.Value, t.TermS.StandardError, t.BerryWestErrorS })));
        TableWriter.Write(Path.Combine(folder, "residuals.csv"), "phase,shot,station,range_km,residual_s,leverage,outlier,azimuth_deg", refractors.SelectMany(refractor =>
        {
            var flagged = refractor.Solution.Outliers.Select(outlier => outlier.Pick).ToHashSet(ReferenceEqualityComparer.Instance);
            return refractor.Solution.Residuals.Select(r => new object?[] { refractor.Phase, r.Pick.Shot, r.Pick.Station, r.Pick.RangeKm, r.ResidualS, r.Leverage, flagged.Contains(r.Pick), r.Pick.AzimuthDeg });
        }));
    }

    public static void WriteDepths(string folder, TimeTermSolution solution, IReadOnlyList<Estimate>? depthsKm)
    {
        if (depthsKm is not null)
        {
            TableWriter.Write(Path.Combine(folder, "depths.csv"), "site,kind,towards_azimuth_deg,depth_km,se_km", solution.Terms.Zip(depthsKm, (term, depth) =>
                new object?[] { term.Site, $"{term.Kind}".ToLowerInvariant(), term.TowardsAzimuthDeg, depth.Value, depth.StandardError }));
        }
    }

    private static void PrintVelocity(CommandRun run, TimeTermSolution solution, DisplayUnits units)
    {
        var velocity = solution.Velocity;
        run.Line($"Velocity: {units.Velocity(velocity)} {units.VelocityUnit}{(solution.VelocityRisePerS is null ? "" : " at zero range")}{(velocity.StandardError is null ? "" : " (covariance error)")}");
        if (solution.Factor95 * velocity.StandardError is { } half && solution.VarianceRatioLimits is var (low, high))
        {
            run.Line($"  95 % limits: {units.Velocity(velocity.Value - half)} to {units.Velocity(velocity.Value + half)}");
            run.Line($"  variance-ratio limits, which bound all terms at once: {units.Velocity(low)} to {(double.IsFinite(high) ? units.Velocity(high) : "no limit")}");
        }

        foreach (var (name, inRegion) in solution.RegionVelocities)
        {
            run.Line($"  region {name}: {units.Velocity(inRegion)} {units.VelocityUnit}");
        }

        string?[] extras =
        [
            solution.VelocityRisePerS is { } rise ? $"  rise with range: {rise} /s" : null,
            solution.Anisotropy is { } anisotropy ? $"  anisotropy: {anisotropy.Percent} %, fastest along {anisotropy.FastAzimuthDeg}°" : null,
            solution.DipPasses is { } passes ? $"  the dip iteration settled in {passes} passes" : null,
        ];
        extras.OfType<string>().ToList().ForEach(run.Line);
    }

    private static object Json(string phase, TimeTermSolution solution, IReadOnlyList<Estimate>? depthsKm) => new
    {
        phase,
        picks = solution.Residuals.Count,
        degrees_of_freedom = solution.DegreesOfFreedom,
        velocity_km_s = solution.Velocity.Value,
        velocity_se_km_s = solution.Velocity.StandardError,
        factor_95 = solution.Factor95,
        variance_ratio_limits_km_s = solution.VarianceRatioLimits is var (low, high) ? new[] { low, high } : null,
        sigma_s = solution.SigmaS,
        rms_s = solution.RmsS,
        regions = solution.RegionVelocities.Select(region => new { name = region.Name, velocity_km_s = region.VelocityKmS.Value, velocity_se_km_s = region.VelocityKmS.StandardError }),
        velocity_rise_per_s = solution.VelocityRisePerS?.Value,
        velocity_rise_se_per_s = solution.VelocityRisePerS?.StandardError,
        anisotropy = solution.Anisotropy is var (percent, fast)
            ? new { percent = percent.Value, percent_se = percent.StandardError, fast_azimuth_deg = fast.Value, fast_azimuth_se_deg = fast.StandardError }
            : null,
        dip_passes = solution.DipPasses,
        terms = solution.Terms.Select((term, i) => new
        {
            site = term.Site,
            kind = term.Kind,
            towards_azimuth_deg = term.TowardsAzimuthDeg,
            picks = term.Picks,
            term_s = term.TermS.Value,
            se_s = term.TermS.StandardError,
            berry_west_se_s = term.BerryWestErrorS,
            reading_se_s = term.ReadingError?.GaussianS,
            reading_worst_s = term.ReadingError?.WorstCaseS,
            e_s = term.TermS.Value + term.RangeLeverKm / solution.Velocity.Value,
            f_km = term.RangeLeverKm,
            depth_km = depthsKm?[i].Value,
            depth_se_km = depthsKm?[i].StandardError,
            is_fixed = term.IsFixed,
        }),
        outliers = solution.Outliers.Select(o => new { shot = o.Pick.Shot, station = o.Pick.Station, line = o.Pick.SourceLine, residual_s = o.ResidualS, is_ambiguous = o.IsAmbiguous }),
    };
}
