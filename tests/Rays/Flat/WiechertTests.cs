using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Surveys;

namespace Moho.Tests.Rays.Flat;

public class WiechertTests
{
    [Fact]
    public void A_linear_gradient_is_recovered_from_its_apparent_velocities()
    {
        var curve = Interpolation.Spaced(0, 60, 601).Select(x => new ApparentVelocity(x, 5 * Math.Sqrt(1 + Math.Pow(0.01 * x, 2))));
        Assert.Equal(8.3095, Wiechert.Invert(curve).Nodes[^1].DepthKm, 1e-3);
    }

    [Fact]
    public void Swinburns_straight_line_gives_the_reference_depth() =>
        Assert.Equal(4.825, Wiechert.Invert([new ApparentVelocity(0, 5.35), new(70, 5.35 + 0.00414 * 70)]).Nodes[^1].DepthKm, 1e-3);

    [Fact]
    public void A_step_is_a_plane_layer() =>
        Assert.Equal(60 * Math.Sqrt(2.0 / 14), Wiechert.Invert([new ApparentVelocity(0, 6), new(120, 6), new(120, 8), new(200, 8)]).Nodes[^1].DepthKm, 1e-9);

    [Fact]
    public void Exact_times_give_the_gradient() =>
        Assert.All(Wiechert.Invert(Gradient(0, 0)).Nodes, node => Assert.Equal(5 + 0.1 * node.DepthKm, node.VelocityKmS, 0.005));

    [Fact]
    public void The_envelope_holds_the_truth()
    {
        var nodes = Enumerable.Range(1, 20).SelectMany(seed => Wiechert.Invert(Gradient(0.03, seed), new() { Trials = 100 }).Nodes).ToList();
        Assert.InRange(nodes.Count(node => 5 + 0.1 * node.DepthKm is var truth && truth >= node.LowKmS && truth <= node.HighKmS) / (double)nodes.Count, 0.9, 1);
        Assert.InRange(Statistics.Median(nodes.Select(node => node.HighKmS!.Value - node.LowKmS!.Value)), 0.02, 0.3);
    }

    [Fact]
    public void Falling_curves_are_refused()
    {
        Assert.Equal("falling-velocity", Assert.Throws<UndeterminedException>(() => Wiechert.Invert([new ApparentVelocity(0, 5), new(10, 6), new(20, 5.8)])).Code);
        Assert.Equal("falling-velocity", Assert.Throws<UndeterminedException>(() => Wiechert.Invert(Picks(x => x < 30 ? x / 6 : 5 + (x - 30) / 5))).Code);
    }

    [Fact]
    public void A_crossover_is_pointed_out() =>
        Assert.Contains(Wiechert.Invert(Picks(x => Math.Min(x / 4, 2.5 + x / 6))).Warnings, warning => warning.Code == "velocity-jump");

    [Fact]
    public void A_slower_surface_is_made_up_for_in_a_thinner_cover()
    {
        var picks = Gradient(0, 0).Where(pick => pick.RangeKm >= 20).ToList();
        var result = Wiechert.Invert(picks, new() { SurfaceVelocitiesKmS = [4] });
        Assert.Equal(4, result.Nodes[0].VelocityKmS, 1e-9);
        Assert.Equal(picks[^1].TimeS, new FlatRays(result.Model).FirstArrival(60)!.TimeS, 0.02);
    }

    [Fact]
    public void Site_delays_cancel_in_a_shot_pair()
    {
        var picks = Enumerable.Range(1, 9).SelectMany(i =>
            new[] { new Pick("A", $"{i}", 0.3 + 10 * i / 6.0 + 0.1 * (i % 3), 10 * i), new("B", $"{i}", (100 - 10 * i) / 6.0 + 0.1 * (i % 3), 100 - 10 * i) });
        Assert.All(Wiechert.FromShotPair(picks, "A", "B"), point => Assert.Equal((50, 6), (point.RangeKm, Math.Round(point.VelocityKmS, 9))));
    }

    private static List<Pick> Picks(Func<double, double> time) => [.. Enumerable.Range(1, 60).Select(x => new Pick("A", $"{x}", time(x), x))];

    private static List<Pick> Gradient(double noiseS, int seed)
    {
        var random = new SeededRandom(seed);
        return Picks(x => 20 * Math.Asinh(0.01 * x) + noiseS * random.Normal());
    }
}
