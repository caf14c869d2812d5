using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Flat;

namespace Moho.Tests.Rays.Flat;

public class FlatRaysTests
{
    private static readonly LayeredModel1D Marine = Model((3, 1.5, 1.5), (1, 2.5, 2.5), (8, 6.2, 6.2), (0, 8, 8));

    internal static LayeredModel1D Model(params (double Km, double Top, double Bottom)[] layers) =>
        new(layers.Select(l => new Layer1D(l.Km, l.Top) { VpBottomKmS = l.Bottom }));

    internal static LayeredModel1D Smith(bool hasGradient) => Model((2.7, 5, 5), (6.3, 6.1, 6.1), hasGradient ? (17.2, 6.48, 7.01) : (16, 6.48, 6.48), (0, 7.99, 7.99));

    [Fact]
    public void Times_match_the_closed_forms_within_a_microsecond()
    {
        var rays = new FlatRays(Model((2, 4, 5), (13, 5.9, 6.3), (17, 6.6, 7.1), (0, 8, 8)));
        string[] phases = ["P1", "P1P", "P2", "PcP", "P*", "PmP", "Pn"];
        foreach (var row in Repository.Rows(Repository.Data("flat/exact.csv")))
        {
            Assert.Equal(row.Number("time_s"), Assert.Single(rays.Arrivals([row.Number("offset_km")], phases[(int)row.Number("phase") - 1])).TimeS, 1e-6);
        }
    }

    [Fact]
    public void Smiths_model_times_and_limits_are_reproduced()
    {
        FlatRays uniform = new(Smith(false)), gradient = new(Smith(true));
        foreach (var row in Repository.Rows(Repository.Data("flat/nasp-model-times.csv")))
        {
            Assert.Equal(row.Number("uniform_s"), Time(uniform, row["phase"], row.Number("range_km")), 0.001);
            Assert.Equal(row.Number("gradient_s"), Time(gradient, row["phase"], row.Number("range_km")), 0.001);
        }

        Assert.Equal(5.065, uniform.Branches("Pn")[0].InterceptS!.Value, 0.001);
        Assert.Equal(63.59, uniform.Branches("Pn")[0].NearestKm, 0.01);
        Assert.Equal(73.77, gradient.Branches("PmP")[0].CriticalKm!.Value, 0.01);
        Assert.Equal(201.3, gradient.Branches("PmP")[0].FarthestKm, 0.05);
    }

    [Theory]
    [InlineData("north_sea", new[] { 15.907, 21.222, 26.874, 24.650, 30.874 })]
    [InlineData("irish_sea", new[] { 15.199, 20.777, 26.570, 24.100, 30.332 })]
    public void Lewiss_models_give_the_reference_times(string name, double[] expected)
    {
        var nodes = Repository.Rows(Repository.Data("flat/cssp-models.csv")).Where(row => row["model"] == name)
            .Select(row => (Z: row.Number("depth_km"), V: row.Number("vp_km_s"))).ToList();
        var rays = new FlatRays(Model([.. nodes.Zip(nodes.Skip(1), (a, b) => (b.Z - a.Z, a.V, b.V)).Where(layer => layer.Item1 > 0), (0, nodes[^1].V, nodes[^1].V)]));
        double[] found = [Time(rays, "PmP", 80), Time(rays, "PmP", 120), Time(rays, "PmP", 160), Time(rays, "Pn", 150), Time(rays, "Pn", 200)];
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 0.002));
    }

    [Fact]
    public void Apparent_velocities_match_the_Eskdalemuir_model()
    {
        var rays = new FlatRays(Model((12, 5.7, 5.94), (15, 6.5, 6.8), (0, 8, 8)));
        Assert.All(Repository.Rows(Repository.Data("flat/eskdalemuir-pm.csv")), row =>
            Assert.Equal(row.Number("model_v_km_s"), 1 / rays.Arrivals([row.Number("range_km")], "Pm")[0].SlownessSKm, 0.001));
    }

    [Fact]
    public void Holders_gradient_crust_has_three_cusps_and_a_triplication()
    {
        var rays = new FlatRays(Model((10.84, 5.85, 5.85), (16.16, 5.85, 5.85 + 0.0643 * 16.16), (0, 8.07, 8.07)));
        Assert.Equal(64.9, rays.Branches("PmP")[0].CriticalKm!.Value, 0.15);
        Assert.Equal(148, rays.Branches("PmP")[0].FarthestKm, 0.15);
        Assert.Equal(4 * Math.Sqrt(10.84 * 5.85 / 0.0643), Assert.Single(rays.Branches("P2")[0].CuspsKm), 1e-6);
        Assert.Equal(2, rays.Arrivals([135], "P2").Count);
    }

    [Fact]
    public void Multiples_and_conversions_lag_by_their_vertical_slownesses()
    {
        var rays = new FlatRays(Marine, new() { ReceiverDepthKm = 3 });
        double Lag(string phase) => Time(rays, phase, 150) - Time(rays, "Pn", 150);
        Assert.Equal(6 * VerticalSlowness.Of(1.5, 8), Lag("Pn+w"), 1e-9);
        Assert.Equal(2 * VerticalSlowness.Of(2.5, 8), Lag("Pn+2"), 1e-9);
        Assert.Equal(VerticalSlowness.Of(2.5 / Math.Sqrt(3), 8) - VerticalSlowness.Of(2.5, 8), Lag("Pn+s2"), 1e-9);
        Assert.Equal(Lag("PnPn"), Lag("Pn+m"), 1e-9);
        Assert.Equal(double.Hypot(4, 3) / 1.5, Time(rays, "Pw", 4), 1e-9);
        Assert.Equal(double.Hypot(4, 9) / 1.5, Time(rays, "Pw2", 4), 1e-9);
    }

    [Fact]
    public void Shear_waves_and_surface_multiples_scale_from_the_primary()
    {
        var rays = new FlatRays(Smith(true));
        Assert.Equal(Math.Sqrt(3) * Time(rays, "PmP", 90), Time(rays, "SmS", 90), 1e-9);
        Assert.Equal(2 * Time(rays, "PmP", 90), Time(rays, "PmP2", 180), 1e-9);
        Assert.Equal(2 * Time(rays, "P*", 90), Time(rays, "P*x2", 180), 1e-9);
        Assert.Equal(Time(rays, "SmP", 70), Time(rays, "PmS", 70), 1e-9);
        Assert.Equal((1 + Math.Sqrt(3)) / 2 * FlatRays.TwoWayTimesS(Smith(true))[^1], Time(rays, "PmS", 0), 1e-9);
    }

    [Fact]
    public void A_low_velocity_layer_has_no_refraction_and_casts_a_shadow()
    {
        var rays = new FlatRays(Model((5, 5.5, 6.2), (5, 5.6, 5.6), (0, 6, 6)));
        Assert.Equal(["P1", "P1P", "P2P"], rays.Branches().Select(branch => branch.Code));
        Assert.Null(rays.FirstArrival(100));
    }

    [Fact]
    public void A_buried_source_in_a_gradient_follows_the_closed_form()
    {
        var rays = new FlatRays(Model((100, 5, 15), (0, 15, 15)), new() { SourceDepthKm = 8 });
        Assert.All(new[] { 0, 5, 29, 30, 90 }, x => Assert.Equal(Math.Acosh(1 + 0.01 * (x * x + 64) / (2 * 5 * 5.8)) / 0.1, rays.FirstArrival(x)!.TimeS, 1e-9));
    }

    [Fact]
    public void A_uniform_sphere_gives_the_chord()
    {
        var rays = new FlatRays(Model((0, 8, 8)), new() { IsSpherical = true });
        Assert.All(new[] { 100, 1000, 2000 }, x => Assert.Equal(2 * 6371 * Math.Sin(x / 2.0 / 6371) / 8, rays.FirstArrival(x)!.TimeS, 3e-4));
    }

    [Fact]
    public void Times_are_reciprocal_and_unchanged_by_splitting_a_layer()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new SeededRandom(seed);
            var layers = Enumerable.Range(0, 4)
                .Select(i => (Km: random.Uniform(1, 9), Top: random.Uniform(3 + i, 5 + i), Rise: random.Index(2) * random.Uniform(-0.2, 1))).ToList();
            var whole = Model([.. layers.Select(l => (l.Km, l.Top, l.Top + l.Rise)), (0, 9.5, 9.5)]);
            var split = Model([.. layers.SelectMany(l =>
                new[] { (l.Km / 2, l.Top, l.Top + l.Rise / 2), (l.Km / 2, l.Top + l.Rise / 2, l.Top + l.Rise) }), (0, 9.5, 9.5)]);
            double a = random.Uniform(0, 6), b = random.Uniform(0, 6), x = random.Uniform(0, 150);
            var there = new FlatRays(whole, new() { SourceDepthKm = a, ReceiverDepthKm = b }).Arrivals([x]);
            var back = new FlatRays(split, new() { SourceDepthKm = b, ReceiverDepthKm = a }).Arrivals([x]);
            Assert.Equal(there.Count, back.Count);
            Assert.All(there.Zip(back), pair => Assert.Equal(pair.First.TimeS, pair.Second.TimeS, 1e-8));
        }
    }

    private static double Time(FlatRays rays, string phase, double offsetKm) => rays.Arrivals([offsetKm], phase)[0].TimeS;
}
