using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures;
using Moho.Figures.SurfaceWaves;
using Moho.Formats.Models;
using Moho.Formats.SurfaceWaves;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.SurfaceWaves;

namespace Moho.Cli.Commands.SurfaceWaves;

internal sealed class ShearCommand() : MohoCommand(
    CommandGroup.ArraysAndSurfaceWaves, "Invert dispersion curves for shear velocity, or map crustal thickness.",
        "examples/surface-waves/curves.csv --out result/shear")
{
    private readonly Argument<string[]> curves =
        Inputs("CURVE", "Tables of period_s or frequency_hz, and phase_km_s or group_km_s; optionally wave, mode and errors.");
    private readonly Option<string?> start = Text("--start", "MODEL", "The layers to adjust (default: a dozen smooth ones made from the curves).");
    private readonly Option<bool> freeThickness = Flag("--free-thickness", "Adjust the start's thicknesses too.");
    private readonly Option<bool> keepVp = Flag("--keep-vp", "Hold the start's P velocities, rather than its Vp/Vs.");
    private readonly Option<double?> vpOverVs = Number("--vp-vs", "RATIO", "Vp/Vs of the default layers (default 1.75).", 1.2, 15);
    private readonly Option<double?> vpError = Number("--vp-error", "PERCENT", "How uncertain the assumed P velocities are (default 3).", 0, 100);
    private readonly Option<double?> spread = Number("--prior", "PERCENT", "How far Vs may plausibly lie from the start (default 25).", 0.1, 100);
    private readonly Option<double?> error = Number("--relative-error", "PERCENT", "The error of points that have none (default 1).", 0.001, 50);
    private readonly Option<SurfaceWave?> wave = Choice<SurfaceWave>("--wave", "The wave of rows that name none (default rayleigh).");
    private readonly Option<bool> map = Flag("--crust-map", "Map the misfit over crustal thickness and mantle Vs, and fit only those two.");
    private readonly Option<double[]?> thicknesses = Numbers("--map-thickness", "FROM:TO:STEP", "The map's thicknesses, km (default 5:75:1).", min: 1e-4, max: 1000);
    private readonly Option<double[]?> mantle = Numbers("--map-mantle", "FROM:TO:STEP", "The map's mantle Vs, km/s (default 3.9:5.1:0.025).", min: 0.01, max: 8);
    private readonly Option<string?> folder = CommonOptions.OutFolder("the model, the fit and the figure");

    protected override void Run(CommandRun run)
    {
        string[] names = ["model.csv", "fit.csv", "layers.csv", "misfit.csv"];
        OutputGuard.Check([.. names.Select(name => run.Get(folder) is { } path ? Path.Combine(path, name) : null)], [.. run.Get(curves), run.Get(start)]);
        List<CurvePoint> points = [.. run.Get(curves).SelectMany(path => CurveFiles.Read(path, run.Get(wave) ?? default))];
        var model = run.Get(start) is { } startPath ? Model1DFiles.Read(startPath) : null;
        var relativeError = (run.Get(error) ?? 1) / 100;
        if (!run.Get(map) && run.Get(thicknesses) is null && run.Get(mantle) is null)
        {
            ShearOptions usual = new() { Start = model, FreesThickness = run.Get(freeThickness), KeepsVp = run.Get(keepVp), RelativeError = relativeError };
            Invert(run, points, usual with
            {
                VpOverVs = run.Get(vpOverVs) ?? usual.VpOverVs,
                VpError = run.Get(vpError) / 100 ?? usual.VpError,
                PriorSpread = run.Get(spread) / 100 ?? usual.PriorSpread,
            });
        }
        else if (run.Get(freeThickness) || run.Get(keepVp) || (run.Get(vpOverVs) ?? run.Get(vpError) ?? run.Get(spread)) is not null)
        {
            throw new InputException("The map fits only thickness and mantle velocity, so the options about layers do not apply. Give the crust with --start.");
        }
        else
        {
            CrustSearchOptions usual = new() { RelativeError = relativeError };
            Map(run, points, usual with
            {
                Start = model ?? usual.Start,
                ThicknessesKm = run.Get(thicknesses) ?? usual.ThicknessesKm,
                MantleVsKmS = run.Get(mantle) ?? usual.MantleVsKmS,
            });
        }
    }

    private void Invert(CommandRun run, List<CurvePoint> points, ShearOptions options)
    {
        var result = ShearInversion.Invert(points, options, run.Progress, run.Cancellation);
        var units = new DisplayUnits(result.Model.TopDepthsKm[^1] is > 0 and < 1.6);
        run.Table($"Layer|Top ({units.LengthUnit})|Vs ({units.VelocityUnit})|Resolution",
            result.Layers.Select((l, i) => new[] { $"{i + 1}", units.Length(l.TopKm), units.Velocity(l.VsKmS), $"{l.Resolution:F2}" }));
        run.Line(result.Vs30KmS is { } vs30 ? $"\nVs30 {vs30.Scaled(1000)} m/s" : "");
        var layers = result.Layers.Select(l => new
        {
            top_km = l.TopKm.Value,
            top_se_km = l.TopKm.StandardError,
            thickness_km = l.ThicknessKm.Value,
            thickness_se_km = l.ThicknessKm.StandardError,
            vs_km_s = l.VsKmS.Value,
            vs_se_km_s = l.VsKmS.StandardError,
            resolution = l.Resolution,
        }).ToList();
        run.Json(new { layers, vs30_km_s = result.Vs30KmS?.Value, vs30_se_km_s = result.Vs30KmS?.StandardError });
        run.Warn(result.Warnings);
        Finish(run, result.Model, result.Misfit, () => SurfaceWaveFigures.Shear(result), path => TableWriter.Write(
            Path.Combine(path, "layers.csv"),
            "top_km,top_se_km,thickness_km,thickness_se_km,vs_km_s,vs_se_km_s,resolution",
            layers.Select(l => new object?[] { l.top_km, l.top_se_km, l.thickness_km, l.thickness_se_km, l.vs_km_s, l.vs_se_km_s, l.resolution })));
    }

    private void Map(CommandRun run, List<CurvePoint> points, CrustSearchOptions options)
    {
        var result = CrustSearch.Search(points, options, run.Progress, run.Cancellation);
        run.Line($"Crust {result.ThicknessKm} km thick, over mantle with Vs {result.MantleVsKmS} km/s (correlation {result.Correlation:F2}).");
        run.Line("The errors take the crust's velocities as exact.");
        run.Json(new
        {
            thickness_km = result.ThicknessKm.Value,
            thickness_se_km = result.ThicknessKm.StandardError,
            mantle_vs_km_s = result.MantleVsKmS.Value,
            mantle_vs_se_km_s = result.MantleVsKmS.StandardError,
            correlation = result.Correlation,
        });
        run.Warn(result.Warnings);
        Finish(run, result.Model, result.Misfit, () => SurfaceWaveFigures.MisfitMap(result), path => TableWriter.Write(
            Path.Combine(path, "misfit.csv"),
            "thickness_km,mantle_vs_km_s,excess_chi2",
            result.VelocitiesKmS.SelectMany((vs, row) =>
                result.ThicknessesKm.Select((thickness, column) => new object?[] { thickness, vs, result.ExcessMisfit[row][column] }))));
    }

    private void Finish(CommandRun run, LayeredModel1D model, CurveMisfit misfit, Func<Figure> draw, Action<string> writeOwnTable)
    {
        run.Line($"{Prose.Count(misfit.Points.Count, "point")} fitted to {misfit.RmsKmS:G2} km/s rms; chi-squared per point {misfit.Chi2:F2}.");
        run.Json(new { points = misfit.Points.Count, rms_km_s = misfit.RmsKmS, chi2 = misfit.Chi2 });
        if (run.Get(folder) is { } path)
        {
            Model1DFiles.Write(model, Path.Combine(path, "model.csv"));
            var rows = misfit.Points.Select((p, i) => new object?[]
            {
                CurveFiles.Name(p.Wave), p.Mode, p.Kind == VelocityKind.Phase ? "phase" : "group",
                p.PeriodS, p.VelocityKmS.Value, p.VelocityKmS.StandardError, misfit.CalculatedKmS[i],
            });
            TableWriter.Write(Path.Combine(path, "fit.csv"), "wave,mode,kind,period_s,observed_km_s,se_km_s,calculated_km_s", rows);
            writeOwnTable(path);
            run.SaveFigures(path, [draw()]);
            run.Note($"Wrote the model, the fit and the figure to {path}");
        }
    }
}
