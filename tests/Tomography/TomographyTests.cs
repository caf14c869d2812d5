using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;
using Moho.Tomography;
using static Moho.Tests.Tomography.GridTimeTests;

namespace Moho.Tests.Tomography;

public class TomographyTests
{
    private static readonly Lazy<Tomogram> Hammer = new(() => TravelTimeTomography.Invert(PickFiles.Read(Repository.Example("hammer-line"))));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_joint_inversion_is_at_least_as_good_as_tomo2d(bool isGivenStart)
    {
        var options = isGivenStart ? new TomographyOptions { Start = GridFiles.ReadMesh(Joint("start.smesh")), Reflectors = [new("", GridFiles.ReadReflector(Joint("start.refl")))] } : new();
        var result = TravelTimeTomography.Invert(PickFiles.Read(Joint("picks.dat")), options);
        var truth = GridFiles.ReadMesh(Joint("true.smesh"));
        var velocityErrors = Enumerable.Range(20, 161).SelectMany(x => Enumerable.Range(0, 16).Select(z => result.Model.VpAt(x, z) - truth.VpAt(x, z)));
        var depthErrors = GridFiles.ReadReflector(Joint("true.refl")).Nodes.Where(node => node.XKm is >= 40 and <= 160).Select(node => result.Model.Reflectors[0].Depth.At(node.XKm) - node.Value);
        Assert.InRange(result.Chi2, 0.85, 1.1);
        Assert.InRange(Statistics.Rms(velocityErrors), 0, 0.057);
        Assert.InRange(Statistics.Rms(depthErrors), 0, 0.24);
    }

    [Fact]
    public void The_buried_channel_is_found_and_the_corners_are_not_claimed()
    {
        var (model, depths) = (Hammer.Value.Model, Hammer.Value.Model.ContourDepthsKm(1.5));
        var errors = model.XKm.Select((x, i) => 1000 * (depths[i] - model.SurfaceKm[i]) - (4 + 4 * Math.Exp(-Math.Pow((1000 * x - 55) / 14, 2))));
        Assert.InRange(Statistics.Rms(errors), 0, 0.7);
        Assert.InRange(Hammer.Value.Chi2, 0.75, 1.1);
        Assert.False(Hammer.Value.Coverage.Covers(model.Rows - 1));
    }

    [Fact]
    public void A_coarse_checkerboard_comes_back_and_a_fine_one_does_not()
    {
        Assert.InRange(Checkerboard.Test(Hammer.Value, 0.032, 0.016).Correlation, 0.7, 1);
        Assert.InRange(Checkerboard.Test(Hammer.Value, 0.003, 0.002).Correlation, -0.3, 0.3);
    }

    [Fact]
    public void Blunders_are_named_and_leave_the_model_alone()
    {
        var survey = Hammer.Value.Survey;
        var result = TravelTimeTomography.Invert(survey.With(picks: survey.Picks.Select((pick, i) => i % 25 == 7 ? pick with { TimeS = pick.TimeS + 0.015 } : pick)));
        Assert.All(result.Picks.Index(), pick => Assert.Equal(pick.Index % 25 == 7, pick.Item.IsOutlier));
        Assert.InRange(Statistics.Rms(result.Picks.Zip(Hammer.Value.Picks, (a, b) => a.ComputedS - b.ComputedS)), 0, 2.5e-4);
    }

    [Fact]
    public void Derivatives_match_differences_and_the_transpose_matches_them()
    {
        var problem = new TomographyProblem(Marine(Crust(3)), new() { LayeredStart = Crust(0) });
        var random = new SeededRandom(4);
        var (change, weights) = (Enumerable.Range(0, problem.Space.Parameters).Select(_ => 0.03 * random.Normal()).ToArray(), Array.ConvertAll(problem.ObservedS, _ => random.Normal()));
        var jacobian = problem.Predict(new double[change.Length], default).Jacobian;
        var (linear, back) = (new double[weights.Length], new double[change.Length]);
        jacobian.Multiply(change, linear);
        jacobian.MultiplyTransposed(weights, back);
        Assert.Equal(Vectors.Dot(weights, linear), Vectors.Dot(back, change), 1e-10);

        var differences = problem.Predict(change, default).TimesS.Zip(problem.Predict(Array.ConvertAll(change, value => -value), default).TimesS, (a, b) => (a - b) / 2);
        Assert.InRange(Statistics.Rms(differences.Zip(linear, (a, b) => a - b)), 0, 0.12 * Statistics.Rms(linear));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_marine_Moho_is_found_from_another_tracers_times(bool isGivenLayers)
    {
        var result = TravelTimeTomography.Invert(Marine(Crust(3)), new() { LayeredStart = isGivenLayers ? Crust(0) : null });
        Assert.InRange(result.Chi2, 0.6, 1.2);
        Assert.All(Interpolation.Spaced(40, 120, 9), x => Assert.Equal(Crust(3).Boundary(2).At(x), result.Model.Reflectors[0].Depth.At(x), 0.8));
    }

    [Fact]
    public void A_contour_becomes_a_boundary_that_rays_can_be_traced_through()
    {
        var layers = Crust(3).ToGrid().ToLayers([7.4]);
        Assert.All(Interpolation.Spaced(0, 160, 9), x => Assert.Equal(Crust(3).Boundary(2).At(x), layers.Boundary(2).At(x), 0.3));
        Assert.InRange(new LayeredTracer(layers).Trace(Marine(Crust(3))).Fit.RmsS, 0, 0.08);
        Assert.Throws<UndeterminedException>(() => Crust(3).ToGrid().ToLayers([9.0]));
    }

    [Fact]
    public void Too_few_picks_cells_in_metres_and_a_model_of_somewhere_else_are_refused()
    {
        var survey = Hammer.Value.Survey;
        Assert.Equal("too-few-picks", Assert.Throws<UndeterminedException>(() => TravelTimeTomography.Invert(survey.With(picks: survey.Picks.Take(5)))).Code);
        Assert.Contains("in km", Assert.Throws<InputException>(() => TravelTimeTomography.Invert(survey, new() { CellKm = (2, 1) })).Message);
        Assert.Contains("outside the model", Assert.Throws<InputException>(() => TravelTimeTomography.Invert(PickFiles.Read(Joint("picks.dat")), new() { Start = Hammer.Value.Model })).Message);
    }

    [Fact]
    public void Real_ocean_bottom_picks_start_as_in_tomo2d_and_end_better()
    {
        string Real(string name) => Repository.ThirdParty($"tomo2d-real-obs/{name}");
        var result = MohoRun.Json("tomo", Real("data.dat"), "--start", Real("mesh.dat"), "--reflector", Real("refl.dat"), "--iterations", "4");
        Assert.Equal(0.874, result.Items("iterations")[0].Number("rms_s"), 0.01);
        Assert.InRange(result.Number("rms_s"), 0, 0.123);
    }

    [Theory]
    [InlineData("field_example_01.sgt", 120)]
    [InlineData("field_example_02.sgt", 207)]
    public void Real_hammer_lines_invert_with_no_options(string name, int picks)
    {
        var result = TravelTimeTomography.Invert(PickFiles.Read(Repository.ThirdParty($"sgt-refrapy/{name}")));
        Assert.Equal(picks, result.Traced);
        Assert.InRange(result.RmsS, 0, 0.0015);
        Assert.All(result.Model.VelocitiesKmS.Where((_, node) => result.Coverage.Covers(node)), velocity => Assert.InRange(velocity, 0.1, 6));
    }

    /// <summary>Two km of water over a crust whose Moho dips by twice the given amount from end to end.</summary>
    internal static LayeredModel2D Crust(double reliefKm) => new(0, 160,
    [
        new(NodeLine.Constant(0, NodeFreedom.Fixed), NodeLine.Constant(1.5, NodeFreedom.Fixed)) { PoissonRatio = 0.5 },
        new(NodeLine.Constant(2, NodeFreedom.Fixed), NodeLine.Constant(5.5), NodeLine.Constant(6.9)),
        new(new(Interpolation.Spaced(0, 160, 5).Select(x => new Node(x, 20 + reliefKm * (x / 80 - 1)))), NodeLine.Constant(8), NodeLine.Constant(8.2)),
    ], NodeLine.Constant(36, NodeFreedom.Fixed));

    internal static Survey Marine(LayeredModel2D model)
    {
        var shots = Interpolation.Spaced(2, 158, 40).Select(x => new Site($"S{x}", SiteKind.Shot) { XKm = x, WaterDepthKm = 2, ShotDepthKm = 0.01 }).ToList();
        var stations = Interpolation.Spaced(11, 151, 6).Select(x => new Site($"R{x}", SiteKind.Station) { XKm = x, WaterDepthKm = 2 }).ToList();
        var wanted = stations.SelectMany(station => shots.Select(shot => new Pick(shot.Id, station.Id, 0, Math.Abs(shot.XKm!.Value - station.XKm!.Value)) { UncertaintyS = 0.04 }))
            .Where(pick => pick.RangeKm > 4).SelectMany(pick => pick.RangeKm is > 20 and < 80 ? new[] { pick, pick with { Phase = "PmP" } } : [pick]);
        var (survey, random) = (new Survey([.. shots, .. stations], wanted), new SeededRandom(9));
        return survey.With(picks: new LayeredTracer(model).Trace(survey).Picks.Select(traced => traced.Pick with { TimeS = traced.Arrival.TimeS + 0.04 * random.Normal() }));
    }
}
