using CsCheck;
using Moho.Models;
using Moho.Numerics;
using Moho.Refraction;

namespace Moho.Tests.Refraction;

public class LayerTests
{
    [Theory]
    [InlineData(2.5, 4.96, 2.26, 3.3, 0.05)]
    [InlineData(2.5, 4.40, 0.79, 1.2, 0.05)]
    [InlineData(5.0, 5.91, 0.16, 0.75, 0.01)]
    public void Thicknesses_match_Smith(double cover, double refractor, double interceptS, double publishedKm, double tolerance) =>
        Assert.Equal(publishedKm, InterceptLayers.FromIntercepts(Exact(cover, refractor), Exact(interceptS)).Layers[1].TopKm.Value, tolerance);

    [Fact]
    public void Known_layers_are_stripped_as_in_Smiths_line_D()
    {
        var solution = InterceptLayers.FromIntercepts(Exact(1.5, 5, 6.1, 6.48, 7.99), Exact(2 * 2.59), new() { KnownThicknessesKm = Exact(0.1, 2.7, 6.3) });

        Assert.Equal(25.0, solution.Layers[^1].TopKm.Value, 0.15);
    }

    [Fact]
    public void The_error_of_one_layer_is_Holders_formula()
    {
        var depth = InterceptLayers.FromIntercepts([new(5.85, 0.05), new(8.07, 0.04)], [new(5.6, 0.2)]).Layers[1].TopKm;

        double contrast = 8.07 * 8.07 - 5.85 * 5.85, top = 8.07 * 8.07 * 0.05 / (5.85 * contrast), bottom = 5.85 * 5.85 * 0.04 / (8.07 * contrast);
        Assert.Equal(Math.Sqrt(Math.Pow(0.2 / 5.6, 2) + top * top + bottom * bottom), depth.StandardError!.Value / depth.Value, 1e-7);
    }

    [Fact]
    public void Intercepts_and_crossovers_both_return_the_model_that_made_them() =>
        Gen.Select(Gen.Double[0.01, 10].Array[4], Gen.Double[0.1, 2].Array[5]).Sample((thicknesses, rises) =>
        {
            double[] v = [.. rises.Select((_, k) => rises[..(k + 1)].Sum())];
            double[] t = [.. v.Select((refractor, k) => thicknesses.Take(k).Select((h, i) => 2 * h * Math.Cos(Math.Asin(v[i] / refractor)) / v[i]).Sum())];
            double[] crossovers = [.. Enumerable.Range(1, 4).Select(k => (t[k] - t[k - 1]) / (1 / v[k - 1] - 1 / v[k]))];
            foreach (var solution in new[] { InterceptLayers.FromIntercepts(Exact(v), Exact(t[1..])), InterceptLayers.FromCrossovers(Exact(v), Exact(crossovers)) })
            {
                Assert.All(thicknesses.Zip(solution.ToModel().Layers), pair => Assert.Equal(pair.First, pair.Second.ThicknessKm, 1e-7));
            }
        }, iter: 40, seed: "0000000000a1");

    [Fact]
    public void Errors_from_lines_match_the_scatter_of_repeated_surveys()
    {
        var random = new SeededRandom(3);
        LineFit Line(double from, double interceptS, double velocity) => LineFit.Of([.. Enumerable.Range(0, 15).Select(i => from + 6.0 * i).Select(x => (x, interceptS + x / velocity + 0.1 * random.Normal()))]);
        var depths = Enumerable.Range(0, 600).Select(_ => InterceptLayers.FromLines([Line(10, 0, 6), Line(150, 6, 8)]).Layers[1].TopKm).ToList();

        Assert.Equal(1, Statistics.Rms(depths.Select(depth => depth.StandardError!.Value)) / Statistics.StandardDeviation([.. depths.Select(depth => depth.Value)]), 0.08);
    }

    [Fact]
    public void An_unseen_layer_gives_a_least_thickness_and_Holders_option_a_shallower_depth()
    {
        var least = MohoRun.Json("layers", "--velocities", "6", "--unseen", "8", "--last-range", "120");
        var holder = MohoRun.Json("layers", "--velocities", "6,8", "--intercepts", "0.5,5.5", "--subtract-first");

        Assert.Equal(60 * Math.Sqrt(2.0 / 14), least.Number("minimum_thickness_km"), 1e-9);
        Assert.Equal(5.0 * 6 * 8 / (2 * Math.Sqrt(28)), holder.Items("layers")[1].Number("top_km"), 1e-9);
    }

    [Fact]
    public void Impossible_layers_are_refused()
    {
        Assert.Throws<InputException>(() => InterceptLayers.FromIntercepts(Exact(6, 5), Exact(1)));
        Assert.Equal("negative-thickness", Assert.Throws<UndeterminedException>(() => InterceptLayers.FromIntercepts(Exact(3, 6, 8), Exact(2, 1))).Code);
    }

    [Theory]
    [InlineData(6.16, 1.43)]
    [InlineData(7.97, 1.44)]
    public void The_water_multiple_lags_as_Smith_found(double refractor, double publishedS)
    {
        Assert.Equal(publishedS, LaterArrivals.MultipleLagS(new(1.1, null), new(1.5, null), new(refractor, null)).Value, 0.01);
        Assert.Equal(publishedS, Assert.Single(LaterArrivals.Of(new([new(1.1, 1.5), new(0, refractor)]))).LagS, 0.01);
    }

    [Fact]
    public void Lags_through_a_gradient_are_those_of_many_thin_layers()
    {
        var lags = LaterArrivals.Of(new([new Layer1D(2, 3) { VpBottomKmS = 5, VsKmS = 1.5 }, new(0, 6)]));

        var slices = Enumerable.Range(0, 400).Select(i => 3 + 2 * (i + 0.5) / 400).ToList();
        Assert.Equal(slices.Sum(v => LaterArrivals.MultipleLagS(new(0.005, null), new(v, null), new(6, null)).Value), lags[0].LagS, 1e-5);
        Assert.Equal(slices.Sum(v => LaterArrivals.ConversionLagS(new(0.005, null), new(v, null), new(v / 2, null), new(6, null)).Value), lags[1].LagS, 1e-5);
        Assert.Equal((15, 4, -5), LaterArrivals.ThroughBlocks([(60, 6), (20, 4)]));
    }

    private static Estimate[] Exact(params double[] values) => [.. values.Select(value => new Estimate(value, null))];
}
