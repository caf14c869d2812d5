using Moho.Formats.PotentialFields;
using Moho.Models;
using Moho.Numerics;
using Moho.PotentialFields;
using static Moho.Tests.PotentialFields.Shapes;

namespace Moho.Tests.PotentialFields;

public class GravityTests
{
    private static readonly NodeLine Level = NodeLine.Constant(0);

    [Theory]
    [InlineData("basin", "gz_mgal_at_z0", 0)]
    [InlineData("basin", "gz_mgal_1km_up", 1)]
    [InlineData("margin", "gz_mgal_at_z0", 0)]
    [InlineData("margin", "gz_mgal_1km_up", 1)]
    public void Polygons_match_GMT(string name, string column, double heightKm)
    {
        var rows = Repository.Rows(Repository.Data($"gravity/{name}.csv"));
        var anomaly = Gravity.Anomaly(DensityModel.Of(PolygonFiles.Read(Repository.Data($"gravity/{name}.polygons.txt"))),
            [.. rows.Select(row => new FieldPoint(row.Number("x_km"), heightKm))]);
        var worst = rows.Select((row, i) => Math.Abs(row.Number(column) - anomaly[i])).Max();
        TestContext.Current.TestOutputHelper!.WriteLine($"{name} {column}: {worst:G2} mGal");
        Assert.InRange(worst, 0, 1e-6);
    }

    [Fact]
    public void A_vertex_at_the_origin_and_under_the_observer_gives_the_closed_form()
    {
        var anomaly = Gravity.Anomaly(DensityModel.Of([Box(0, 5, 0, 2) with { DensityContrastGCm3 = 0.3 }]), [new(0), new(5), new(0, -2)]);
        var expected = 2 * G * 0.3 * (2.5 * Math.Log(29.0 / 25) + 2 * Math.Atan(2.5));
        Assert.Equal([expected, expected, -expected], anomaly, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void Finite_strike_runs_from_a_point_mass_to_the_endless_body()
    {
        var cube = Box(-0.1, 0.1, 4.9, 5.1) with { DensityContrastGCm3 = 1, Strike = (2.9, 3.1) };
        Assert.Equal(1, Gravity.Anomaly(DensityModel.Of([cube]), [new(4)])[0] / (G * 0.008 * 5 / Math.Pow(50, 1.5)), 1e-5);

        var body = new Body([(0, 0), (6, 1), (3, 4)]) { DensityContrastGCm3 = -0.4 };
        var points = Points(-6, 9, 6);
        Assert.Equal(Gravity.Anomaly(DensityModel.Of([body]), points), Gravity.Anomaly(DensityModel.Of([body with { Strike = (0, 1e5) }]), points)
            .Select(g => 2 * g), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void The_order_of_vertices_and_cuts_through_a_body_change_nothing()
    {
        var random = new SeededRandom(3);
        for (var trial = 0; trial < 50; trial++)
        {
            (double, double)[] corners = [.. Enumerable.Range(0, 6)
                .Select(i => random.Uniform(2, 3) is var r ? (r * Math.Cos(i * 1.04), 1 + r * Math.Sin(i * 1.04)) : default)];
            (double, double)? strike = trial % 2 == 0 ? null : (random.Uniform(-5, 1), random.Uniform(2, 9));
            FieldPoint[] points = [new(random.Uniform(-9, 9), random.Uniform(-2, 2)), new(corners[0].Item1, -corners[0].Item2)];
            double[] Of(params (double, double)[][] shapes) =>
                Gravity.Anomaly(DensityModel.Of(shapes.Select(shape => new Body(shape) { DensityContrastGCm3 = 1, Strike = strike })), points);
            Assert.Equal(Of(corners), Of([.. Enumerable.Reverse(corners[..4])], [.. corners[3..], corners[0]]), (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void A_step_in_the_Moho_tends_to_the_slab_and_is_half_of_it_overhead()
    {
        var model = new LayeredModel2D(-50, 50, [Layer(Level, 6, 2.8), Layer(Line((-1e-6, 30), (1e-6, 25)), 8, 3.3)], Line((-50, 40), (50, 60)));
        var slab = 2 * Math.PI * G * 0.5 * 5;
        Assert.Equal([0, slab / 2, slab], Gravity.Anomaly(model, [new(-1e7), new(0), new(1e7)]), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void Gradients_in_layers_and_in_a_grid_match_quadrature()
    {
        var model = new LayeredModel2D(
            0, 60, [new(Level, Line((0, 4), (30, 3), (60, 4)), NodeLine.Constant(5)), Layer(Line((0, 2), (30, 5), (60, 2)), 6)], NodeLine.Constant(8));
        var grid = GridModel.Sample(Interpolation.Spaced(0, 60, 241), new double[241], Interpolation.Spaced(0, 8, 321), model.VpAt);
        var points = Points(10, 30, 3, heightKm: 0.5);
        double Quadrature(FieldPoint point) => Enumerable.Range(0, 600 * 400).Sum(cell =>
        {
            double x = 0.05 + 0.1 * (cell % 600), z = 0.01 + 0.02 * (cell / 600);
            var contrast = RockProperties.NafeDrakeDensity(model.VpAt(x, z)) - RockProperties.NafeDrakeDensity(model.VpAt(0, z));
            return 2 * G * contrast * (z + 0.5) / (Math.Pow(x - point.XKm, 2) + Math.Pow(z + 0.5, 2)) * 0.002;
        });

        var expected = Array.ConvertAll(points, Quadrature);
        Assert.Equal(expected, Gravity.Anomaly(model, points), (a, b) => Math.Abs(a - b) < 0.1);
        Assert.Equal(expected, Gravity.Anomaly(DensityModel.Of(grid), points), (a, b) => Math.Abs(a - b) < 0.15);
    }

    [Fact]
    public void Uniform_rock_under_land_and_sea_has_no_Bouguer_anomaly()
    {
        var ground = Line((0, -1), (30, 0.5), (60, 3));
        var withWater = new LayeredModel2D(0, 60, [Layer(Line((0, -1), (20, 0), (60, 0)), 1.5), Layer(ground, 6, 2.67)], NodeLine.Constant(10));
        foreach (var model in new[] { withWater, withWater with { Layers = [withWater.Layers[1]] } })
        {
            Assert.All(Gravity.Anomaly(model, Points(0, 60, 7), new() { BouguerDensityGCm3 = 2.67 }), g => Assert.Equal(0, g, 1e-6));
            Assert.InRange(Gravity.Anomaly(model, [new(60)])[0], -2 * Math.PI * G * (2.67 + 3 * 1.64), -250);
        }
    }

    [Fact]
    public void Fitted_densities_are_right_within_honest_errors()
    {
        Body[] bodies = [Box(-20, 5, 0, 3) with { DensityContrastGCm3 = -0.4 }, Box(10, 20, 2, 8) with { DensityContrastGCm3 = 0.25 }];
        var points = Points(-60, 60, 61);
        var truth = Gravity.Anomaly(DensityModel.Of(bodies), points);
        var start = DensityModel.Of(bodies.Select(body => body with { DensityContrastGCm3 = 0.1 }));
        var random = new SeededRandom(1);
        var scores = Enumerable.Range(0, 100).SelectMany(_ =>
        {
            var fit = Gravity.Fit(start, Observed(points, truth.Select((g, i) => g + 12 + 0.1 * points[i].XKm + random.Normal())),
                new() { FitsAll = true, Background = GravityBackground.Linear });
            return new[] { fit.Densities[0].DensityGCm3, fit.Densities[1].DensityGCm3, fit.BackgroundMgal!.Value, fit.SlopeMgalPerKm!.Value }
                .Zip([-0.4, 0.25, 12, 0.1], (found, value) => (found.Value - value) / found.StandardError!.Value);
        });
        Assert.InRange(Statistics.Rms(scores), 0.8, 1.15);
    }

    [Fact]
    public void The_density_of_a_flat_layer_is_undetermined()
    {
        var model = DensityModel.Of(
            new LayeredModel2D(0, 50, [Layer(Level, 4), Layer(NodeLine.Constant(2), 6), Layer(Line((0, 30), (50, 25)), 8)], NodeLine.Constant(40)));
        var observed = Observed(Points(0, 50, 11), Enumerable.Range(0, 11).Select(i => 3.0 * i));
        Assert.Throws<UndeterminedException>(() => Gravity.Fit(model, observed, new() { FreeParts = [0] }));
        Assert.Equal([false, true, false], Gravity.Fit(model, observed, new() { FitsAll = true }).Densities.Select(density => density.IsFitted));
    }

    [Theory]
    [InlineData(0, 0.12)]
    [InlineData(0.5, 0.35)]
    public void A_basin_is_recovered_from_its_anomaly(double noiseMgal, double toleranceKm)
    {
        static double Floor(double x) => Math.Abs(x) < 20 ? 2 + 2 * Math.Cos(Math.PI * x / 20) : 0;
        var body = new Body([.. Interpolation.Spaced(-20, 20, 81).Select(x => (x, Floor(x)))]) { DensityContrastGCm3 = -0.3 };
        var points = Points(-80, 80, 81);
        var random = new SeededRandom(2);
        var values = Gravity.Anomaly(DensityModel.Of([body]), points).Select((g, i) => g + 20 - 0.1 * points[i].XKm + noiseMgal * random.Normal());
        var basin = Gravity.InvertBasin(Observed(points, values), new(-0.3));
        Assert.All(basin.Floor, node => Assert.Equal(Floor(node.XKm), node.ThicknessKm.Value, toleranceKm));
        Assert.Empty(basin.Warnings);
        Assert.Equal(Math.Sqrt(1 / 9.0 - 1 / 25.0), new BasinNode(0, new(1, null)).DelayS(3, 5).Value, 1e-12);
    }

    [Fact]
    public void An_Airy_root_balances_a_mountain_and_its_lack_does_not()
    {
        LayeredModel2D With(double rootKm) =>
            new(0, 100, [Layer(Line((0, 0), (50, -2), (100, 0)), 6, 2.8), Layer(Line((0, 30), (50, 30 + rootKm), (100, 30)), 8, 3.3)], NodeLine.Constant(60));
        Assert.Equal(0, Gravity.Isostasy(DensityModel.Of(With(2 * 2.8 / 0.5)), [0, 20, 50, 100]).RmsMpa, 1e-9);
        var unbalanced = Gravity.Isostasy(DensityModel.Of(With(0)), [0, 50]);
        Assert.False(unbalanced.IsBalanced);
        Assert.Equal(9.81 * 2.8 * 2, unbalanced.Columns[1].PressureMpa - unbalanced.Columns[0].PressureMpa, 1e-9);
    }
}
