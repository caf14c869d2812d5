using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Figures.SurfaceWaves;
using Moho.Formats.Models;
using Moho.Formats.SurfaceWaves;
using Moho.Formats.Tables;
using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves;

namespace Moho.Cli.Commands.SurfaceWaves;

internal sealed class DispersionCommand() : MohoCommand(
    CommandGroup.ArraysAndSurfaceWaves, "Compute the Rayleigh or Love dispersion of a flat-layered model.",
        "examples/models/crust.csv --wave rayleigh --modes 2 --periods 1,2,5,10,20,50")
{
    // Up to this many roots times layers, the exhaustive search takes too little time to notice.
    private const int SmallJob = 1000;

    private readonly Argument<string> modelFile = Input("MODEL", "A 1-D model with shear velocities.");
    private readonly Option<SurfaceWave?> wave = Choice<SurfaceWave>("--wave", "The kind of wave (default rayleigh).");
    private readonly Option<int?> modes = Integer("--modes", "N", "How many modes, from the fundamental, mode 0 (default 1).", 1, Dispersion.MaxModes);
    private readonly PeriodOptions periods = new();
    private readonly Option<bool> exhaustive = Flag("--exhaustive", "Prove that no backward wave is hidden even in a large job, at about a hundred times the cost.");
    private readonly Option<string?> output = CommonOptions.OutFile("the curves (CSV)");
    private readonly Option<string?> derivatives =
        Text("--derivatives", "FILE", "File for the velocities' derivatives by each layer's Vs, Vp, density and thickness.");
    private readonly Option<string?> figure = CommonOptions.FigureFile("the curves and the model");

    public override string Details =>
        "Modes are counted, not searched for in steps, so close ones are never skipped. Mode 0 is the slowest root: under water, the Scholte wave.";

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(output), run.Get(derivatives)], run.Get(modelFile));
        var model = Model1DFiles.Read(run.Get(modelFile));
        var wanted = periods.Read(run) ?? UsualPeriods(model);
        DispersionOptions options = new() { Wave = run.Get(wave) ?? default, Modes = run.Get(modes) ?? 1, WithDerivatives = run.Get(derivatives) is not null };
        var slices = Moho.SurfaceWaves.Modes.Slice.Of(model).Length;
        var isSmall = (double)wanted.Length * options.Modes * slices <= SmallJob;
        options = options with { IsExhaustive = options.Wave == SurfaceWave.Rayleigh && (run.Get(exhaustive) || isSmall) };
        var result = Dispersion.Compute(model, wanted, options, run.Progress, run.Cancellation);

        run.Table("Mode|Period (s)|Phase (km/s)|Group (km/s)",
            result.Points.Select(p => new[] { $"{p.Mode}", $"{p.PeriodS:G6}", $"{p.PhaseKmS:F6}", $"{p.GroupKmS:F6}" }));
        run.Warn(result.Warnings);
        run.Json(new
        {
            wave = result.Wave,
            exhaustive = options.IsExhaustive || options.Wave == SurfaceWave.Love,
            points = result.Points.Select(p => new { mode = p.Mode, period_s = p.PeriodS, phase_km_s = p.PhaseKmS, group_km_s = p.GroupKmS }),
        });
        Save(run, model, result);
    }

    // Wavelengths from twice the top layer's thickness, or less, to many times the depth of the half-space.
    private static double[] UsualPeriods(LayeredModel1D model)
    {
        var times = model.Layers.SkipLast(1).Select(layer => layer.ThicknessKm / (layer.IsFluid ? layer.VpKmS : layer.VsOrDefault)).DefaultIfEmpty(1).ToList();
        var logs = Interpolation.Spaced(Math.Log(Math.Clamp(times[0], times.Sum() / 30, times.Sum() / 8)), Math.Log(12 * times.Sum()), 50);
        return Array.ConvertAll(logs, log => double.Parse($"{Math.Exp(log):G3}", null));
    }

    private void Save(CommandRun run, LayeredModel1D model, DispersionResult result)
    {
        if (run.Get(output) is { } path)
        {
            CurveFiles.Write(result, path);
            run.Note($"Wrote {path}");
        }

        if (run.Get(derivatives) is { } derivativesPath)
        {
            TableWriter.Write(
                derivativesPath,
                "mode,period_s,layer,top_km,phase_by_vs,phase_by_vp,phase_by_density,phase_by_thickness,group_by_vs,group_by_vp,group_by_density,group_by_thickness",
                result.Points.SelectMany(point => point.PhaseDerivatives!.Zip(point.GroupDerivatives!, (c, u) => (c, u)).Select((d, i) => new object?[]
                {
                    point.Mode, point.PeriodS, i + 1, model.TopDepthsKm[i],
                    d.c.ByVs, d.c.ByVp, d.c.ByDensity, d.c.ByThickness, d.u.ByVs, d.u.ByVp, d.u.ByDensity, d.u.ByThickness,
                })));
            run.Note($"Wrote {derivativesPath}");
        }

        run.SaveFigure(run.Get(figure), () => SurfaceWaveFigures.Curves(model, result));
    }
}
