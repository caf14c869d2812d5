using Moho.Refraction;

namespace Moho.Tests.Refraction;

public class TermDepthsTests
{
    // Smith's (1974) worked examples.
    [Theory]
    [InlineData("5.0,6.1,6.48,7.99", "0.49,0.66,2.74", "", new[] { 4.3, 6.3, 26.9 })]
    [InlineData("5.0,6.1,6.48,7.99", "0.68,1.22,2.91", "1.4@2.7", new[] { 3.3, 12.5, 25.2 })]
    [InlineData("6.1,6.48,7.99", "0.10,2.38", "", new[] { 1.8, 26.1 })]
    [InlineData("5.0,6.48,7.99", "1.09,3.06", "2@3.0", new[] { 5.9, 26.2 })]
    [InlineData("5.0,6.1,6.48", "0.31,0.69", "", new[] { 2.7, 9.0 })]
    [InlineData("6.48,7.99", "2.59", "0.1@1.5 2.7@5.0 6.3@6.1", new[] { 25.0 })]
    [InlineData("6.1,7.99", "3.13", "", new[] { 29.5 })]
    [InlineData("6.4,7.99", "3.37", "", new[] { 36.0 })]
    [InlineData("4.9,5.98", "0.51", "", new[] { 4.4 })]
    [InlineData("5.98,8.24", "3.64", "0.15@1.5 4@4.9", new[] { 29.1 })]
    public void Published_depths(string velocities, string terms, string known, double[] expectedKm)
    {
        var layers = known.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(layer => new[] { "--known", layer });

        var depths = MohoRun.Json(["depths", "--velocities", velocities, "--terms", terms, .. layers]).Items("depths");

        Assert.Equal(expectedKm, depths.Select(depth => depth.Number("depth_km")), (a, b) => Math.Abs(a - b) < 0.15);
    }

    [Fact]
    public void Swinburns_cover_correction_and_Moho()
    {
        Assert.Equal(-0.59, TermDepths.CoverCorrected(new(0, null), new(1, null), 3.7, 5.88, 8.05).Value, 0.005);
        Assert.All(Repository.Rows(Repository.Data("time-terms/nerl_moho.csv")), row =>
        {
            var corrected = TermDepths.CoverCorrected(new(row.Number("pn_term_s"), 0.1), new(row.Number("pg_term_s"), null), 3.7, 5.88, 8.05);
            var moho = TermDepths.Solve([new(6.6, null), new(8.05, null)], [corrected], [(12, 5.88)])[0].DepthKm;
            Assert.Equal(row.Number("moho_km"), moho.Value, 0.02);
            Assert.Equal(1.153, moho.StandardError!.Value, 0.001);
        });
    }

    [Fact]
    public void A_gradient_equals_many_thin_layers()
    {
        var termS = Enumerable.Range(0, 3000).Sum(i => 0.01 * Math.Sqrt(Math.Pow(5.8 + 0.04 * (i + 0.5) * 0.01, -2) - 1 / 64.0));

        Assert.Equal(30, TermDepths.ThroughGradient(new(termS, null), 5.8, 0.04, new(8, null)).Value, 1e-4);
    }

    [Fact]
    public void Migration_is_the_critical_rays_offset_and_a_term_too_small_is_reported()
    {
        Assert.Equal(10 * Math.Tan(Math.Asin(0.6)), TermDepths.Solve([new(3, null), new(5, null)], [new(10 * 4 / 15.0, null)])[0].OffsetKm, 1e-9);
        Assert.Contains("inconsistent-terms", MohoRun.Json("depths", "--velocities", "3,6,8", "--terms", "1,0.5").WarningCodes());
    }
}
