using Moho.Rays.Flat;
using Moho.Reflection;
using Moho.Tests.Rays.Flat;

namespace Moho.Tests.Reflection;

public class CriticalDistanceTests
{
    [Theory]
    [InlineData(7.99, 5.57, 65, 26.89, 6.16)]
    [InlineData(7.93, 4.80, 75, 26.72, 6.459)]
    [InlineData(7.89, 4.82, 70, 25.80, 6.351)]
    public void Holders_and_Smiths_examples_hold(double mantle, double intercept, double distance, double thicknessKm, double meanKmS)
    {
        var result = MohoRun.Json("critical", "--velocity", $"{mantle}", "--intercept", $"{intercept}", "--critical-distance", $"{distance},5");
        Assert.Equal(thicknessKm, result.Number("thickness_km"), 0.005);
        Assert.Equal(meanKmS, result.Number("mean_velocity_km_s"), 0.005);
        Assert.Equal(thicknessKm * 2.5 / distance, result.Number("thickness_se_km"), 0.001);
    }

    [Fact]
    public void Holders_gradient_and_cusps_hold()
    {
        var gradient = Assert.Single(MohoRun.Json("critical", "--velocity", "8.07", "--thickness", "27", "--critical-distance", "65", "--pg", "5.85", "--grazing", "148")
            .Items("gradients"));
        Assert.Equal(0.0643, gradient.Number("gradient_per_s"), 0.00005);
        Assert.Equal(10.84, gradient.Number("top_km"), 0.005);

        // His published cusps are those of the rounded model, 0.065 /s below 11 km.
        var branches = MohoRun.Json("times", Repository.Example("models/holder.csv")).Items("branches").ToDictionary(branch => branch.Text("code")!);
        Assert.Equal(64.9, branches["P2P"].Number("critical_km"), 0.05);
        Assert.Equal(147.4, branches["P2P"].Number("to_km"), 0.05);
        Assert.Equal(125.9, branches["P2"].Items("cusps_km")[0].GetDouble(), 0.05);
    }

    [Fact]
    public void The_bounds_hold_a_layered_crust_and_the_second_order_terms_improve_on_it()
    {
        var head = new FlatRays(FlatRaysTests.Model((15, 6, 6), (15, 6.6, 6.6), (0, 8, 8))).Branches("Pn")[0];
        var crust = new CriticalDistance(new(8, null), new(head.InterceptS!.Value, null), new(head.NearestKm, null));
        var (least, greatest) = crust.Bounds(new(6, null));
        Assert.InRange(30, least.Value, greatest.Value);
        Assert.InRange(crust.ThicknessKm.Value, 30.2, 30.4);
        var corrected = crust with { VelocityVariance = Math.Pow(0.3 / 6.3, 2) };
        Assert.Equal(30, corrected.ThicknessKm.Value, 0.02);
        Assert.Equal(6.3, corrected.MeanVelocityKmS.Value, 0.002);
        Assert.Equal(6.6, corrected.LowerCrustKmS([(15, 6)]).Value, 0.005);
    }

    [Fact]
    public void Smiths_base_of_crust_velocity_holds() => Assert.Equal(6.98, MohoRun.Json(
        "critical", "--velocity", "7.99", "--thickness", "26.2", "--critical-distance", "70.11", "--known", "2.7@5.0", "--known", "6.3@6.1", "--lower-top", "6.48")
            .Number("base_velocity_km_s"), 0.005);

    [Fact]
    public void A_thickness_that_rests_on_the_critical_distance_moves_with_it()
    {
        var crust = new CriticalDistance(new(8.07, null), new(5.559, null), new(65, 2));
        double TopError(Estimate? thickness) => crust.Gradient(new(5.85, null), new(148, null), thickness).Crusts[0].UniformKm.StandardError!.Value;
        Assert.Equal(2, TopError(new(27, null)), 0.3);
        Assert.InRange(TopError(null), 0.2, 1);
    }

    [Fact]
    public void No_root_is_reported()
    {
        var run = MohoRun.Of("critical", "--velocity", "8.07", "--thickness", "27", "--critical-distance", "100", "--pg", "5.85", "--grazing", "148");
        Assert.Equal(3, run.ExitCode);
        Assert.Contains("no root", run.Errors, StringComparison.Ordinal);
    }
}
