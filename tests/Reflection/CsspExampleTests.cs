using Moho.Formats;
using Moho.Formats.Tables;
using Moho.Numerics;

namespace Moho.Tests.Reflection;

public class CsspExampleTests
{
    private static readonly SyntheticCrust Truth = new();
    private static readonly string Folder = Repository.Example("cssp-synthetic");

    /// <summary>With MOHO_REMAKE_EXAMPLES set, this writes the example afresh.</summary>
    [Fact]
    public void The_example_is_what_its_generator_makes()
    {
        var made = Truth.Make(seed: 1986);
        if (Environment.GetEnvironmentVariable("MOHO_REMAKE_EXAMPLES") is not null)
        {
            SurveyFiles.Write(made.With(settings: new()
            {
                Name = "Synthetic survey with the layout of the CSSP",
                Credit = "Synthetic: the times were computed from a known crust, with 0.1 s of noise."
            }), Folder);
            TableWriter.Write(Path.Combine(Folder, "truth.csv"), "x_km,basement_km,mid_crust_km,moho_km", Interpolation.Spaced(0, 390, 196)
                .Select(x => new object?[] { Math.Round(x), Math.Round(Truth.BasementKm(x), 3), Truth.BoundariesKm[0](x), Math.Round(Truth.MohoKm(x), 3) }));
        }

        var stored = SurveyFiles.Read(Folder);
        Assert.Equal(made.Picks.Count, stored.Picks.Count);
        Assert.All(made.Picks.Zip(stored.Picks), pair => Assert.Equal(pair.First.TimeS, pair.Second.TimeS, 0.0011));
    }

    [Fact]
    public void The_nonlinear_fit_recovers_the_Moho_and_its_errors_cover_the_truth()
    {
        var result = MohoRun.Json("reflections", Folder, "--phase", "PmP");
        var errors = Errors(result);
        Assert.True(errors.Count > 80);
        Assert.InRange(Statistics.Rms(errors.Select(error => error.Km)), 0, 0.5);
        Assert.All(errors, error => Assert.InRange(error.Km, -2 * error.SeKm, 2 * error.SeKm));
        Assert.All(errors, error => Assert.InRange(error.SeKm, 0.1, 0.6));
        Assert.Equal(6.42, result.Number("velocity_km_s"), 0.04);
    }

    [Fact]
    public void Hyperbolas_put_the_same_Moho_too_deep()
    {
        var result = MohoRun.Json("reflections", Folder, "--method", "midpoint", "--datum-depth", "6", "--window-width", "40");
        Assert.InRange(Errors(result).Average(error => error.Km), 0.6, 2.5);

        // A hyperbola's velocity lies between the mean below the datum and the fastest.
        Assert.All(result.Items("windows"), window => Assert.InRange(window.Number("velocity_km_s"), 6.47, 6.75));
    }

    [Fact]
    public void Reflections_make_the_interpreted_Moho_more_than_a_minimum()
    {
        var findings = Moho.Interpretation.Interpreter.Run(SurveyFiles.Read(Folder), new() { IsQuick = true });
        double Bias(IEnumerable<Moho.Interpretation.SiteCrust> sites) =>
            sites.Where(site => site.Moho is { IsInterpolated: false }).Average(site => site.Moho!.DepthKm.Value - Truth.MohoKm(site.Site.XKm!.Value));
        Assert.DoesNotContain(findings.Sites, site => site.MohoIsMinimum);
        Assert.InRange(Bias(findings.Reflections!.WithoutReflections), -4, -1.5);
        Assert.InRange(Bias(findings.Sites), -0.7, 0.7);
        Assert.Contains(new Moho.Figures.Reports.Report(findings).Figures, figure => figure.Name == "matrix-pmp");
    }

    private static List<(double Km, double SeKm)> Errors(System.Text.Json.JsonElement result) =>
        [.. result.Items("depths").Where(depth => depth.Number("fold") >= 3)
            .Select(depth => (depth.Number("depth_km") - Truth.MohoKm(depth.Number("x_km")), depth.Number("se_km")))];
}
