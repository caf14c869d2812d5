using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Tomography;
using Moho.Tomography.Forward;

namespace Moho.Tests.Tomography;

public class GridTimeTests
{
    private static readonly double[] X = Interpolation.Spaced(0, 200, 201);

    [Fact]
    public void The_field_of_a_fine_gradient_is_within_a_tenth_of_a_millisecond()
    {
        var x = Interpolation.Spaced(0, 200, 1001);
        var model = GridModel.Sample(x, new double[1001], Interpolation.Spaced(0, 50, 251), Gradient);
        var field = new TimeField();
        field.Radiate(Medium.Of(model), new(100, 0));
        var worst = x.Index().Max(column => model.BelowSurfaceKm.Index().Max(row => Math.Abs(field.TimeAtNode(column.Index, row.Index) - Exact(new(100, 0), new(column.Item, row.Item)))));
        Assert.InRange(worst, 0, 1e-4);
    }

    [Fact]
    public void Rays_in_a_coarse_gradient_are_within_half_a_millisecond()
    {
        RayRequest[] rays = [.. Interpolation.Spaced(10.3, 190.3, 10).SelectMany(source => Interpolation.Spaced(1, 199, 100).Select(x => new RayRequest(new(source, 0), new(x, 0))))];
        AssertTimes(Grid(_ => 0, 50, Gradient), rays, ray => Exact(ray.Source, ray.Receiver), 5e-4);
    }

    [Theory]
    [InlineData(0.2, 190)]
    [InlineData(0.3, 50)]
    [InlineData(0.1, 300)]
    public void Soil_that_stiffens_within_one_flat_cell_is_timed_from_any_source(double surfaceKmS, double gradient)
    {
        var x = Interpolation.Spaced(0, 0.225, 151);
        var model = GridModel.Sample(x, new double[151], Array.ConvertAll(Interpolation.Spaced(0, 1, 44), t => 0.04 * t * (0.4 + 0.6 * t)), (_, z) => surfaceKmS + gradient * z);
        RayRequest[] rays = [.. Interpolation.Spaced(0.099, 0.1005, 7).SelectMany(source => new[] { 0.0007, -0.0025, 0.0075, -0.02, 0.06 }.Select(range => new RayRequest(new(source, 0), new(source + range, 0))))];
        AssertTimes(model, rays, ray => 2 / gradient * Math.Asinh(gradient * Math.Abs(ray.Receiver.X - ray.Source.X) / (2 * surfaceKmS)), 1.5e-4);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(-0.6)]
    public void A_steep_slope_does_not_bias_the_solver(double slope)
    {
        // The gradient is square to the slope, so the closed form holds in turned axes.
        var stretch = Math.Sqrt(1 + slope * slope);
        var model = Grid(x => slope * x, 60, (x, z) => Gradient(0, (z - slope * x) / stretch));
        RayRequest[] rays = [.. Interpolation.Spaced(40, 160, 31).Select(x => new RayRequest(new(100.4, slope * 100.4), new(x, slope * x)))];
        AssertTimes(model, rays, ray => Exact(default, new(stretch * (ray.Receiver.X - 100.4), 0)), 1e-3);
    }

    [Fact]
    public void Buried_sources_and_receivers_under_hills_get_the_exact_time()
    {
        var random = new SeededRandom(2);
        Place Anywhere() => new(random.Uniform(60, 140), random.Uniform(3, 20));
        AssertTimes(Grid(x => 2 * Math.Sin(x / 5), 50, Gradient), [.. Enumerable.Range(0, 20).Select(_ => new RayRequest(Anywhere(), Anywhere()))], ray => Exact(ray.Source, ray.Receiver), 1e-3);
    }

    [Theory]
    [InlineData(3, 3, 0)]
    [InlineData(3, 0, 3)]
    [InlineData(3, 0, 0)]
    [InlineData(0.1, 0, 0.1)]
    [InlineData(0.6, 0, 0)]
    public void Water_gives_the_direct_wave_and_then_the_head_wave(double waterKm, double sourceKm, double receiverKm)
    {
        var crossed = 2 * waterKm - sourceKm - receiverKm;
        double Earliest(double range) => Math.Min(
            double.Hypot(range, sourceKm - receiverKm) / 1.5,
            range < crossed * VerticalSlowness.Offset(1.5, 5) ? double.PositiveInfinity : range / 5 + crossed * VerticalSlowness.Of(1.5, 5));
        RayRequest[] rays = [.. new[] { 0.2, 2, 5, 9, 30, -60 }.Select(range => new RayRequest(new(100.3, sourceKm), new(100.3 + range, receiverKm)))];
        AssertTimes(Grid(_ => waterKm, 20, (_, _) => 5), rays, ray => Earliest(Math.Abs(ray.Receiver.X - 100.3)), 3e-3);
    }

    [Fact]
    public void Each_of_two_dipping_reflectors_is_a_mirror_even_over_fast_rock()
    {
        (double Depth, double Dip)[] planes = [(12, -0.03), (20, 0.08)];
        var model = Grid(_ => 0, 50, (x, z) => z > 20 + 0.08 * x ? 8 : 6) with
        {
            Reflectors = [.. planes.Select(plane => new GridReflector("", new([new(0, plane.Depth), new(200, plane.Depth + 200 * plane.Dip)])))],
        };
        double Mirrored(RayRequest ray)
        {
            var (depth, dip) = planes[ray.Reflector];
            var twice = 2 * (depth + dip * ray.Source.X) / (1 + dip * dip);
            return ray.Receiver.DistanceTo(ray.Source.X - dip * twice, twice) / 6;
        }

        RayRequest[] rays = [.. Enumerable.Range(0, 2).SelectMany(reflector => Interpolation.Spaced(10, 190, 19).Select(x => new RayRequest(new(60, 0), new(x, 0), reflector)))];
        AssertTimes(model, rays, Mirrored, 6e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void In_rough_ground_every_ray_arrives_and_times_are_reciprocal(int seed)
    {
        var random = new SeededRandom(seed);
        double Surface(double x) => 1 + 2 * Math.Sin(x / 9 + seed);
        var model = Grid(Surface, 40, (x, z) => (3.5 + 0.12 * (z - Surface(x))) * (1 + 0.2 * Math.Sin(x / 6 + seed) * Math.Sin(z / 3))) with
        {
            Reflectors = [new("", new(X.Select(x => new Node(x, 25 + 3 * Math.Sin(x / 15)))))],
        };
        Place Site() => random.Uniform(5, 195) is var x && random.Uniform() < 0.5 ? new(x, model.SurfaceAt(x)) : new(x, Math.Min(0, model.SurfaceAt(x)));
        RayRequest[] rays = [.. Enumerable.Range(0, 16).Select(i => new RayRequest(Site(), Site(), i % 2 - 1))];
        var back = new GridTracer([.. rays.Select(ray => new RayRequest(ray.Receiver, ray.Source, ray.Reflector))]).Trace(model);
        Assert.All(rays.Zip(back, new GridTracer(rays).Trace(model)), ray => Assert.Equal(ray.Second, ray.Third, 0.002 * ray.Second));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Under_patchy_soil_no_ray_wanders(int seed)
    {
        var random = new SeededRandom(seed);
        var x = Interpolation.Spaced(0, 0.2, 135);
        double Surface(double at) => -0.1 + 0.002 * Math.Sin(at / 0.01 + seed);
        double Velocity(double at, double z) => (1 + 0.3 * Math.Sin(at / 0.004) * Math.Cos(z / 0.002)) * (z - Surface(at) > 0.005 + 0.003 * Math.Sin(at / 0.007) ? 2.8 : 0.2 + 120 * (z - Surface(at)));
        var model = GridModel.Sample(x, Array.ConvertAll(x, Surface), Interpolation.Spaced(0, 0.03, 60), Velocity);
        var sites = Enumerable.Range(0, 24).Select(_ => random.Uniform(0, 0.2)).Select(at => new Place(at, model.SurfaceAt(at))).ToList();
        var times = new GridTracer([.. sites.SelectMany(from => sites.Select(to => new RayRequest(from, to)))]).Trace(model);
        var differences = times.Select((time, i) => Math.Abs(time - times[i % 24 * 24 + i / 24])).ToList();
        Assert.InRange(Statistics.Rms(differences), 0, 2e-4);
        Assert.InRange(differences.Max(), 0, 1.5e-3);
    }

    [Fact]
    public void Times_agree_with_tomo2d_and_are_hardly_ever_later()
    {
        var model = GridFiles.ReadMesh(Joint("true.smesh")) with { Reflectors = [new("PmP", GridFiles.ReadReflector(Joint("true.refl")))] };
        var picks = TravelTimeTomography.Predict(model, PickFiles.Read(Joint("times_true.dat")));
        Assert.InRange(Statistics.Rms(picks.Select(pick => pick.ResidualS)), 0, 0.01);
        Assert.InRange(picks.Min(pick => pick.ResidualS), -0.003, 0);

        // tomo2d is 70 ms later here. 15.2464 s is the least time found by a general minimiser over a nine-parameter family of paths.
        Assert.Equal(15.2464, picks.Single(pick => pick is { ShotXKm: 10.3, StationXKm: 81, Pick.Phase: "PmP" }).ComputedS, 1e-3);
    }

    internal static string Joint(string name) => Repository.Data($"Tomography/joint-inversion/{name}");

    private static double Gradient(double x, double z) => 4 + 0.05 * z;

    private static double Exact(Place a, Place b) => Math.Acosh(1 + 0.0025 * Math.Pow(a.DistanceTo(b.X, b.Z), 2) / (2 * Gradient(0, a.Z) * Gradient(0, b.Z))) / 0.05;

    private static GridModel Grid(Func<double, double> surface, double depthKm, Func<double, double, double> velocity) =>
        GridModel.Sample(X, Array.ConvertAll(X, x => surface(x)), Interpolation.Spaced(0, depthKm, 101), velocity) with { WaterVelocityKmS = Math.Abs(surface(200)) < 10 ? 1.5 : null };

    private static void AssertTimes(GridModel model, RayRequest[] rays, Func<RayRequest, double> exact, double toleranceS) =>
        Assert.All(rays.Zip(new GridTracer(rays).Trace(model)), pair => Assert.Equal(exact(pair.First), pair.Second, toleranceS));
}
