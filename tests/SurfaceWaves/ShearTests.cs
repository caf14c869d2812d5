using Moho.Formats.Models;
using Moho.Formats.SurfaceWaves;
using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves;
using static Moho.Tests.SurfaceWaves.DispersionTests;

namespace Moho.Tests.SurfaceWaves;

public class ShearTests
{
    private static readonly double[] Periods = [4, 5, 6, 8, 10, 12, 14, 17, 20, 24, 28, 33, 40, 50, 60];

    [Theory]
    [InlineData("low_velocity_zone")]
    [InlineData("water_layer")]
    [InlineData("soft_sediment")]
    public void Reference_curves_of_both_waves_and_three_modes_give_back_their_model(string name)
    {
        var truth = Reference(name);
        var points = CurveFiles.Read(Repository.Data($"dispersion/{name}.csv")).Where(point => point.Kind == VelocityKind.Phase);
        var start = truth.Layers.Select((layer, i) =>
            layer.IsFluid ? layer : layer with { VsKmS = layer.VsKmS * (i % 2 == 0 ? 0.94 : 1.05), ThicknessKm = layer.ThicknessKm * 1.1 });

        var result = ShearInversion.Invert([.. points], new() { Start = new(start), FreesThickness = true, KeepsVp = true, RelativeError = 0.001 });

        Assert.Equal(truth.Layers, result.Model.Layers, (a, b) =>
            Math.Abs(a.VsOrDefault - b.VsOrDefault) <= 0.001 * a.VsOrDefault && Math.Abs(a.ThicknessKm - b.ThicknessKm) <= 0.005 * a.ThicknessKm);
    }

    [Fact]
    public void Errors_of_a_layered_fit_match_the_scatter_that_noise_causes()
    {
        var truth = Reference("crust30");

        var fits = Enumerable.Range(0, 40).Select(seed =>
            ShearInversion.Invert(Noisy(truth, Periods, 0.002, seed), new() { Start = truth, FreesThickness = true, VpError = 0 }).Layers[2]).ToList();

        Assert.InRange(Statistics.Rms(fits.Select(mantle => (mantle.TopKm.Value - 30) / mantle.TopKm.StandardError!.Value)), 0.6, 1.4);
        Assert.InRange(Statistics.Rms(fits.Select(mantle => (mantle.VsKmS.Value - 4.6) / mantle.VsKmS.StandardError!.Value)), 0.6, 1.4);
    }

    [Fact]
    public void With_no_starting_model_the_errors_hold_the_true_crust()
    {
        var truth = Reference("crust30");
        double MeanVs(ShearLayer layer) =>
            Interpolation.Spaced(layer.TopKm.Value, layer.TopKm.Value + layer.ThicknessKm.Value, 50).Average(z => z < 15 ? 3.5 : z < 30 ? 3.85 : 4.6);

        var layers = Enumerable.Range(0, 10).SelectMany(seed => ShearInversion.Invert(Noisy(truth, Periods, 0.005, seed)).Layers).ToList();

        Assert.True(layers.Count(layer => Math.Abs(layer.VsKmS.Value - MeanVs(layer)) < 2 * layer.VsKmS.StandardError) > 0.93 * layers.Count);
        Assert.InRange(Statistics.Rms(layers.Select(layer => layer.VsKmS.Value - MeanVs(layer))), 0, 0.12);
    }

    [Fact]
    public void Vs30_of_a_soil_is_recovered()
    {
        LayeredModel1D soil = new([Layer(0.005, 0.28, 0.16, 1.7), Layer(0.015, 0.44, 0.25, 1.8), Layer(0, 0.7, 0.4, 1.9)]);

        var result = ShearInversion.Invert(Noisy(soil, Array.ConvertAll(Periods, period => period / 200), 0.01, 1));

        Assert.Equal(0.03 / (0.005 / 0.16 + 0.015 / 0.25 + 0.01 / 0.4), result.Vs30KmS!.Value.Value, 0.008);
    }

    [Fact]
    public void The_misfit_map_finds_Swinburns_crust_and_its_trade_off()
    {
        LayeredModel1D truth = new([Layer(30.4, 6, 3.46, 2.8), Layer(0, 8.05, 4.55, 3.3)]);
        CrustSearchOptions options = new() { ThicknessesKm = Interpolation.Spaced(20, 44, 13), MantleVsKmS = Interpolation.Spaced(4.2, 4.9, 15) };

        var result = CrustSearch.Search(Noisy(truth, Periods[7..], 0.003, 1), options);
        var blind = CrustSearch.Search(Noisy(truth, [6, 7, 8], 0.003, 1), options);

        Assert.Equal(30.4, result.ThicknessKm.Value, 2.5 * result.ThicknessKm.StandardError!.Value);
        Assert.Equal(4.55, result.MantleVsKmS.Value, 2.5 * result.MantleVsKmS.StandardError!.Value);
        Assert.True(result.Correlation > 0.5 && result.ThicknessKm.StandardError < 1);
        Assert.Empty(result.Warnings);
        Assert.Contains(blind.Warnings, warning => warning.Code == "at-edge");
    }

    [Fact]
    public void The_result_is_an_ordinary_model_that_predicts_the_curves()
    {
        using var scratch = new Scratch();
        MohoRun.Json("shear", Repository.Example("surface-waves/curves.csv"), "--out", scratch.Folder);

        var predicted = MohoRun.Json("dispersion", scratch["model.csv"], "--periods", "20").Items("points")[0];

        var truth = Dispersion.Compute(Model1DFiles.Read(Repository.Example("surface-waves/crust.csv")), [20]).Points[0];
        Assert.Equal(truth.PhaseKmS, predicted.Number("phase_km_s"), 0.03);
    }

    [Fact]
    public void Curves_survive_a_round_trip_and_damaged_ones_are_refused_cleanly()
    {
        using var scratch = new Scratch();
        CurvePoint[] points =
            [new(1.0 / 3, VelocityKind.Group, new(2.5, 0.1)) { Wave = SurfaceWave.Love, Mode = 2 }, new(7, VelocityKind.Phase, new(Math.PI, null))];

        CurveFiles.Write(points, scratch["curve.csv"]);

        Assert.Equal(points, CurveFiles.Read(scratch["curve.csv"]));
        Damage.NeverCrashes(File.ReadAllBytes(scratch["curve.csv"]), bytes => CurveFiles.Read(scratch.Write("damaged.csv", bytes)));
    }

    private static List<CurvePoint> Noisy(LayeredModel1D model, double[] periods, double relativeError, int seed)
    {
        var random = new SeededRandom(seed);
        return [.. Dispersion.Compute(model, periods)
            .Points.Select(p => new CurvePoint(p.PeriodS, VelocityKind.Phase, new(p.PhaseKmS * (1 + relativeError * random.Normal()), p.PhaseKmS * relativeError)))];
    }
}
