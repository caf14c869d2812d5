using Moho.Formats;
using Moho.Interpretation;
using Moho.Inversion;
using Moho.Models;
using Moho.Numerics;
using Moho.PotentialFields;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Tests.Rays.Layered;

public class LayeredInversionTests
{
    [Theory]
    [InlineData("floating-reflectors")]
    [InlineData("marine-multiples-converted")]
    [InlineData("pinchout-lvz")]
    public void Derivatives_match_finite_differences(string name)
    {
        var project = RayinvrFiles.Read(Repository.Data($"rays/{name}"));
        var model = project.Model!.WithFree(depths: true, velocities: true, reflectors: true);
        var parameters = new ModelParameters(model, freesPoissonRatios: true);
        var problem = new LayeredProblem(new(project.Survey.With(picks: project.Survey.Picks.Where((_, i) => i % 7 == 0)), model, project.Phases), parameters, new());
        var start = parameters.ValuesIn(model);
        var jacobian = problem.Predict(start, default).Jacobian;
        foreach (var line in parameters.Owners.Index().GroupBy(owner => owner.Item.Line))
        {
            var (random, step, predicted) = (new SeededRandom(1), new double[start.Length], new double[jacobian.Rows]);
            foreach (var (column, _) in line)
            {
                step[column] = random.Uniform(0.003, 0.01) * problem.ParameterScales[column];
            }

            double[] Times(int sign) => problem.Predict([.. start.Select((value, i) => value + sign * step[i])], default).TimesS;
            jacobian.Multiply(step, predicted);
            var errors = Times(1).Zip(Times(-1), predicted).Select(row => Math.Abs((row.First - row.Second) / 2 - row.Third));
            Assert.True(Statistics.Quantile(errors, 0.97) <= 0.02 * predicted.Max(Math.Abs) + 1e-5, $"{line.Key.Kind} {line.Key.Index}: {Statistics.Quantile(errors, 0.97)} of {predicted.Max(Math.Abs)}");
        }
    }

    [Fact]
    public void Floating_reflectors_are_recovered_within_their_errors()
    {
        using var scratch = new Scratch();
        foreach (var (from, to) in new[] { ("v.start.in", "v.in"), ("f.start.in", "f.in"), ("tx.noisy.in", "tx.in"), ("r.in", "r.in"), ("d.in", "d.in") })
        {
            File.Copy(Repository.Data($"rays/floating-reflectors/{from}"), scratch[to]);
        }

        var json = MohoRun.Json("invert", scratch.Folder, "--out", scratch["out"]);
        Assert.InRange(json.Number("chi2"), 0.9, 1.1);
        Assert.All(json.Items("iterations"), step => Assert.Equal(json.Number("picks"), step.Number("traced")));
        var truth = RayinvrFiles.ReadModel(Repository.Data("rays/floating-reflectors/v.in"));
        var values = new ModelParameters(truth, false).ValuesIn(truth);
        Assert.InRange(Statistics.Rms(json.Items("nodes").Select((node, i) => (node.Number("value") - values[i]) / node.Number("se"))), 0.4, 1.6);
        Assert.Equal(json.Number("chi2"), MohoRun.Json("trace", scratch.Folder, "--model", scratch["out/v.in"]).Number("chi2"), 0.01);
    }

    [Fact]
    public void Poisson_ratios_come_from_converted_waves()
    {
        var project = RayinvrFiles.Read(Repository.Data("rays/marine-multiples-converted"));
        var start = project.Model!.WithFree(false, false, false);
        start = start with { Layers = [.. start.Layers.Select((layer, i) => i is 1 or 3 ? layer with { PoissonRatio = layer.PoissonRatio - 0.03 } : layer)] };
        var survey = project.Survey.With(picks: project.Survey.Picks.Where((_, i) => i % 9 == 0));
        var result = LayeredInversion.Run(survey, start, new() { Phases = project.Phases, FreesPoissonRatios = true });
        Assert.All([1, 2, 3], layer => Assert.Equal(project.Model!.Layers[layer].PoissonRatio, result.Model.Layers[layer].PoissonRatio, 0.002));
        Assert.Null(result.Nodes[^1].Value.StandardError);
    }

    [Fact]
    public void Flags_are_respected_and_boundaries_never_cross()
    {
        static NodeLine Line(double value, NodeFreedom freedom) => new([new(0, value, freedom), new(50, value, freedom), new(100, value, freedom)]);
        Layer2D[] layers =
        [
            new(Line(0, NodeFreedom.Fixed), Line(3, NodeFreedom.Fixed)),
            new(Line(1, NodeFreedom.Free), Line(5.8, NodeFreedom.Free), Line(6.1, NodeFreedom.Follows)),
            new(Line(21, NodeFreedom.Follows), Line(8, NodeFreedom.Fixed)),
        ];

        // The picks come earlier than even bare basement allows.
        var sites = Enumerable.Range(0, 11).Select(i => new Site($"{i}", SiteKind.Station) { XKm = 10 * i }).ToList();
        var picks = from a in sites from b in sites where b.XKm - a.XKm >= 20 let range = b.XKm!.Value - a.XKm!.Value select new Pick(a.Id, b.Id, range / 6 - 0.1, range) { Phase = "P2" };
        var model = LayeredInversion.Run(new(sites, picks), new(0, 100, layers, NodeLine.Constant(40))).Model;
        Assert.All([0, 50, 100], x =>
        {
            Assert.InRange(model.Boundary(1).At(x), -1e-9, 0.05);
            Assert.Equal(20, model.Boundary(2).At(x) - model.Boundary(1).At(x), 1e-9);
            Assert.Equal(0.3, model.BottomVelocityOf(1).At(x) - model.TopVelocityOf(1).At(x), 1e-9);
            Assert.Equal(3, model.TopVelocityOf(0).At(x));
        });
    }

    [Fact]
    public void Gravity_places_the_Moho_where_no_ray_goes()
    {
        static LayeredModel2D Model(double eastKm) => new(0, 300,
        [
            new(NodeLine.Constant(0, NodeFreedom.Fixed), NodeLine.Constant(6.3, NodeFreedom.Fixed)),
            new(new([new(0, 30), new(150, 30), new(220, eastKm), new(300, eastKm)]), NodeLine.Constant(8, NodeFreedom.Fixed)),
        ], NodeLine.Constant(60));
        var points = Interpolation.Spaced(0, 300, 31).Select(x => new FieldPoint(x)).ToList();
        var gravity = new GravityProfile([.. points.Zip(Gravity.Anomaly(Model(25), points), (point, value) => new GravityReading(point, value, 1))]);
        var sites = Enumerable.Range(0, 8).Select(i => new Site($"{i}", SiteKind.Station) { XKm = 20 * i }).ToList();
        var picks = from a in sites from b in sites where b.XKm > a.XKm let range = b.XKm!.Value - a.XKm!.Value select new Pick(a.Id, b.Id, double.Hypot(range, 60) / 6.3, range) { Phase = "PmP" };
        var result = LayeredInversion.Run(new(sites, picks), Model(30), new() { OtherData = [new GravityData(gravity)] });
        Assert.Equal(25, result.Model.Boundary(1).At(260), 0.2);
        Assert.Equal(StopReason.Fitted, result.Stop);
        Assert.Equal(28, result.Iterations[^1].Traced);
    }

    [Fact]
    public void Results_do_not_depend_on_threads()
    {
        string Run(string threads) => MohoRun.Json("invert", Repository.Example("rayinvr-basin"), "--iterations", "2", "--threads", threads).ToString();
        Assert.Equal(Run("1"), Run("3"));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void Refinement_finds_the_Moho_despite_blunders_and_is_honest_about_it(int seed, bool isMarine)
    {
        var truth = SyntheticCrust.Model(seed, isMarine);
        var findings = Interpreter.Run(SyntheticCrust.Survey(truth, seed, gathers: 8, spacingKm: 5), new() { IsQuick = true });
        var refined = RefinementStage.Run(findings.Sections[0], findings, new(), null, default)!;
        var places = Interpolation.Spaced(30, 270, 49);
        double Miss(double x) => refined.Moho!.DepthKm.At(x) - truth.Layers[^1].Top.At(x);
        Assert.InRange(refined.After.Fit.Chi2, 0.7, Math.Min(1.3, refined.Before.Chi2));
        Assert.InRange(Statistics.Rms(places.Select(Miss)), 0, 0.6);
        Assert.InRange(Statistics.Rms(places.Select(x => Miss(x) / refined.Moho!.ErrorKm.At(x))), 0.25, 1.5);
    }
}
