using Moho.Formats.Models;
using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves;
using Moho.SurfaceWaves.Modes;

namespace Moho.Tests.SurfaceWaves;

public class DispersionTests
{
    internal static Layer1D Layer(double thicknessKm, double vp, double vs, double density) => new(thicknessKm, vp) { VsKmS = vs, DensityGCm3 = density };

    internal static LayeredModel1D Reference(string name) => Model1DFiles.Read(Repository.Data($"dispersion/{name}.model.csv"));

    [Theory]
    [InlineData("crust30")]
    [InlineData("low_velocity_zone")]
    [InlineData("water_layer")]
    [InlineData("soft_sediment")]
    public void Every_reference_point_matches_and_there_are_no_others(string name)
    {
        var rows = Repository.Rows(Repository.Data($"dispersion/{name}.csv"));
        foreach (var wave in Enum.GetValues<SurfaceWave>())
        {
            var expected = rows.FindAll(row => row["wave"].Equals($"{wave}", StringComparison.OrdinalIgnoreCase));

            var points = Dispersion.Compute(Reference(name), rows.Select(row => row.Number("period_s")), new() { Wave = wave, Modes = 3 }).Points;

            Assert.Equal(expected.Select(row => ((int)row.Number("mode"), row.Number("period_s"))), points.Select(point => (point.Mode, point.PeriodS)));
            foreach (var (row, point) in expected.Zip(points))
            {
                Assert.Equal(1, point.PhaseKmS / row.Number("phase_km_s"), 5e-7);
                Assert.Equal(1, point.GroupKmS / row.Number("group_km_s"), 1e-5);
            }
        }
    }

    [Fact]
    public void A_Poisson_half_space_has_Rayleighs_wave_and_no_Love_wave()
    {
        LayeredModel1D model = new([Layer(0, Math.Sqrt(3), 1, 2)]);

        var point = Assert.Single(Dispersion.Compute(model, [3], new() { Modes = 4 }).Points);
        var love = Dispersion.Compute(model, [3], new() { Wave = SurfaceWave.Love });

        Assert.Equal(Math.Sqrt(2 - 2 / Math.Sqrt(3)), point.PhaseKmS, 1e-10);
        Assert.Equal(point.PhaseKmS, point.GroupKmS, 1e-10);
        Assert.Empty(love.Points);
        Assert.Equal("no-mode", Assert.Single(love.Warnings).Code);
    }

    [Fact]
    public void Hundreds_of_Love_modes_of_one_layer_satisfy_the_closed_form()
    {
        const double Omega = 2 * Math.PI / 0.05;
        var points = Dispersion.Compute(new([Layer(30, 6, 3.5, 2.7), Layer(0, 8, 4.5, 3.3)]), [0.05], new() { Wave = SurfaceWave.Love, Modes = 1000 }).Points;

        Assert.Equal(1 + (int)(Omega * 30 * Math.Sqrt(1 / 12.25 - 1 / 20.25) / Math.PI), points.Count);
        Assert.All(points, point =>
        {
            double inLayer = Math.Sqrt(1 / 12.25 - Math.Pow(point.PhaseKmS, -2)), below = Math.Sqrt(Math.Pow(point.PhaseKmS, -2) - 1 / 20.25);
            Assert.Equal(Math.Atan2(3.3 * 20.25 * below, 2.7 * 12.25 * inLayer) + point.Mode * Math.PI, Omega * 30 * inLayer, 1e-5);
        });
    }

    [Fact]
    public void Modes_of_random_models_with_buried_slow_layers_agree_with_an_independent_dense_search()
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var (model, period) = RandomCase(seed, slowest: seed % 2 == 0 ? 1.5 : 0.5);
            var roots = Dispersion.Compute(model, [period], new() { Modes = 6 }).Points.Select(point => point.PhaseKmS).ToList();
            double Stress(double velocity) => DenseSearch.Stress(model, 2 * Math.PI / period, velocity);

            var dense = Roots.All(Stress, 0.7 * model.Layers.Min(layer => layer.VsKmS!.Value), roots.Count == 6 ? roots[^1] * 1.000001 : 4.6 - 1e-9, 1500, 1e-9);

            Assert.Equal(dense, roots, (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void The_quick_search_finds_what_the_exhaustive_one_proves_even_where_curves_fold_back()
    {
        var folded = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var (model, period) = RandomCase(seed, slowest: 0.2, hasFluid: seed % 5 == 0);

            var quick = Dispersion.Compute(model, [period], new() { Modes = 8 }).Points;
            var proved = Dispersion.Compute(model, [period], new() { Modes = 8, IsExhaustive = true }).Points;

            Assert.Equal(proved.Select(point => point.PhaseKmS), quick.Select(point => point.PhaseKmS), (a, b) => Math.Abs(a - b) < 1e-7);
            folded += proved.Any(point => point.GroupKmS < 0) ? 1 : 0;
        }

        Assert.True(folded > 0);
    }

    [Fact]
    public void The_quick_search_sees_folds_at_the_very_periods_where_they_begin()
    {
        var backward = 0;
        for (var seed = 720; seed < 750; seed++)
        {
            var (model, verticalTimeS) = ExtremeCase(seed);
            var sweep = Dispersion.Compute(model, Enumerable.Range(0, 400).Select(i => verticalTimeS * 0.4 * Math.Pow(12, i / 400.0)), new() { Modes = 6 }).Points;
            double[] periods = sweep.Where(point => point.GroupKmS < 0).MaxBy(point => point.PeriodS) is { } fold
                ? [.. Enumerable.Range(-10, 21).Select(i => fold.PeriodS * (1 + 0.0007 * i))]
                : [sweep.MinBy(point => point.GroupKmS / point.PhaseKmS)!.PeriodS];

            var quick = Dispersion.Compute(model, periods, new() { Modes = 6 }).Points;
            var proved = Dispersion.Compute(model, periods, new() { Modes = 6, IsExhaustive = true }).Points;

            Assert.Equal(proved.Select(point => point.PhaseKmS), quick.Select(point => point.PhaseKmS), (a, b) => Math.Abs(a - b) < 1e-7);
            backward += proved.Count(point => point.GroupKmS < 0);
        }

        TestContext.Current.SendDiagnosticMessage($"{backward} backward roots");
        Assert.True(backward > 20);
    }

    [Fact]
    public void The_count_changes_exactly_where_the_secular_function_changes_sign_with_fluids_at_any_depth()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var (model, period) = RandomCase(seed, slowest: 1.5, hasFluid: true);
            var guide = new Waveguide(model, SurfaceWave.Rayleigh);
            var roots = Dispersion.Compute(model, [period], new() { Modes = 1000 }).Points.Select(point => point.PhaseKmS);

            var dense = Roots.All(velocity => guide.At(2 * Math.PI / period, velocity).Stress.Value, 0.05, guide.CutOffKmS, 10_000);

            Assert.Equal(dense, roots, (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void Twin_channels_give_every_mode_twice()
    {
        Layer1D slow = Layer(2, 4, 2, 2.4), fast = Layer(30, 8, 4.6, 3.3), halfSpace = fast with { ThicknessKm = 0 };
        foreach (var wave in Enum.GetValues<SurfaceWave>())
        {
            var single = Dispersion.Compute(new([fast, slow, halfSpace]), [0.3], new() { Wave = wave, Modes = 3 }).Points;

            var twin = Dispersion.Compute(new([fast, slow, fast, slow, halfSpace]), [0.3], new() { Wave = wave, Modes = 6 }).Points;

            Assert.Equal(6, twin.Count);
            Assert.All(twin, point => Assert.Equal(single[point.Mode / 2].PhaseKmS, point.PhaseKmS, 1e-7));
            Assert.All(twin, point => Assert.Equal(single[point.Mode / 2].GroupKmS, point.GroupKmS, 1e-4));
        }
    }

    [Theory]
    [InlineData(SurfaceWave.Rayleigh)]
    [InlineData(SurfaceWave.Love)]
    public void Derivatives_match_differences(SurfaceWave wave)
    {
        var model = Reference("water_layer");
        DispersionOptions options = new() { Wave = wave, Modes = 2 };
        (Func<Layer1D, double, Layer1D> Change, Func<LayerDerivatives, double> Derivative)[] properties =
        [
            ((l, by) => l with { VsKmS = l.IsFluid ? 0 : l.VsKmS + by }, d => d.ByVs),
            ((l, by) => l with { VpKmS = l.VpKmS + by }, d => d.ByVp),
            ((l, by) => l with { DensityGCm3 = l.DensityGCm3 + by }, d => d.ByDensity),
            ((l, by) => l with { ThicknessKm = l.ThicknessKm == 0 ? 0 : l.ThicknessKm + by }, d => d.ByThickness),
        ];
        var point = Dispersion.Compute(model, [2], options with { WithDerivatives = true }).Points[1];
        foreach (var (change, derivative) in properties)
        {
            for (var index = 0; index < model.Layers.Count; index++)
            {
                ModePoint Shifted(double by) =>
                    Dispersion.Compute(new(model.Layers.Select((layer, i) => i == index ? change(layer, by) : layer)), [2], options).Points[1];
                Assert.Equal((Shifted(1e-4).PhaseKmS - Shifted(-1e-4).PhaseKmS) / 2e-4, derivative(point.PhaseDerivatives![index]), 1e-4);
                Assert.Equal((Shifted(1e-4).GroupKmS - Shifted(-1e-4).GroupKmS) / 2e-4, derivative(point.GroupDerivatives![index]), 1e-3);
            }
        }
    }

    [Fact]
    public void A_gradient_matches_the_same_gradient_in_thousands_of_layers()
    {
        var mantle = Layer(0, 8.1, 4.6, 3.3);
        var steps = Enumerable.Range(0, 3000).Select(i => 1 + 0.4 * (i + 0.5) / 3000).Select(factor => Layer(0.01, 5 * factor, 2.9 * factor, 2.8));

        var smooth = Dispersion.Compute(new([Layer(30, 5, 2.9, 2.8) with { VpBottomKmS = 7 }, mantle]), [1, 5, 20], new() { Modes = 2 }).Points;
        var stepped = Dispersion.Compute(new(steps.Append(mantle)), [1, 5, 20], new() { Modes = 2 }).Points;

        Assert.Equal(stepped, smooth, (a, b) => Math.Abs(a.PhaseKmS / b.PhaseKmS - 1) < 5e-5);
    }

    // Velocities, Poisson's ratios and densities vary independently, far beyond what rocks allow.
    private static (LayeredModel1D Model, double VerticalTimeS) ExtremeCase(int seed)
    {
        var random = new SeededRandom(seed, 5);
        var layers = Enumerable.Range(0, 1 + random.Index(4))
            .Select(_ => 0.2 * Math.Pow(20, random.Uniform()))
            .Select(vs => Layer(
                random.Uniform(0.2, 3), Math.Min(9, vs * 1.42 * Math.Pow(6, random.Uniform() * random.Uniform())), vs, random.Uniform(0.9, 3.4))).ToList();
        if (seed % 6 == 0)
        {
            layers.Insert(random.Index(layers.Count), Layer(random.Uniform(0.2, 3), 1.5, 0, 1.03));
        }

        return OverMantle(layers);
    }

    private static (LayeredModel1D Model, double VerticalTimeS) OverMantle(List<Layer1D> layers) =>
        (new([.. layers, Layer(0, 8.1, 4.6, 3.3)]), layers.Sum(layer => layer.ThicknessKm / (layer.IsFluid ? 1.5 : layer.VsKmS!.Value)));

    private static (LayeredModel1D Model, double PeriodS) RandomCase(int seed, double slowest, bool hasFluid = false)
    {
        var random = new SeededRandom(seed);
        var layers = Enumerable.Range(0, 2 + random.Index(5))
            .Select(_ => slowest * Math.Pow(4.4 / slowest, random.Uniform()))
            .Select(vs => Layer(random.Uniform(0.5, 6), vs * random.Uniform(1.5, vs < 1.5 ? 5 : 2), vs, random.Uniform(1.8, 3.1))).ToList();
        if (hasFluid)
        {
            layers[random.Index(layers.Count)] = Layer(random.Uniform(0.5, 4), 1.5, 0, 1.03);
        }

        var (model, verticalTimeS) = OverMantle(layers);
        return (model, verticalTimeS * random.Uniform(0.3, 2.5));
    }
}
