using Moho.Formats;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Surveys;

namespace Moho.Tests.Rays.Layered;

public class LayeredTracerTests
{
    private static readonly LayeredModel2D Crust = new(0, 300, [new(NodeLine.Constant(0), NodeLine.Constant(6)), new(NodeLine.Constant(30), NodeLine.Constant(8))], NodeLine.Constant(60));

    [Theory]
    [InlineData("flat-exact")]
    [InlineData("floating-reflectors")]
    [InlineData("marine-multiples-converted")]
    [InlineData("pinchout-lvz")]
    public void Times_match_a_strict_run_of_RAYINVR(string name)
    {
        var project = RayinvrFiles.Read(Repository.Data($"rays/{name}"));
        var result = new LayeredTracer(project.Model!).Trace(project.Survey, project.Phases);
        Assert.Equal(0, result.Fit.Lost);
        Assert.True(result.Fit.TrueRays >= 0.995 * result.Fit.Picks);
        Assert.True(result.Picks.Count(pick => Math.Abs(pick.ResidualS) <= 0.003) >= 0.99 * result.Fit.Picks);
        Assert.DoesNotContain(result.Picks, pick => pick.ResidualS < -0.003);
    }

    [Fact]
    public void Flat_gradients_match_the_closed_form()
    {
        var project = RayinvrFiles.Read(Repository.Data("rays/flat-exact"));
        foreach (var phase in Repository.Rows(Repository.Data("rays/flat-exact/exact.csv")).GroupBy(row => (int)row.Number("phase")))
        {
            var arrivals = new LayeredTracer(project.Model!).Trace(new(10, 0), [.. phase.Select(row => new ProfilePoint(10 + row.Number("offset_km"), 0))], project.Phases.Single(own => own.Code == phase.Key));
            Assert.All(phase.Zip(arrivals), pair => Assert.Equal(pair.First.Number("time_s"), pair.Second.TimeS, 1e-4));
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void A_ray_is_the_same_alone_as_in_a_volley(int seed, bool isMarine)
    {
        var mesh = new Mesh(SyntheticCrust.Model(seed, isMarine));
        var fan = new Fan(mesh, new(mesh, new(PathKind.Turning, 0), new(0, double.NaN, Upward: true)), mesh.Place(new(120, 0))!.Value);
        var angles = Interpolation.Spaced(-1.5, 1.5, 301);

        var together = fan.Shoot(angles);

        Assert.Contains(together, ray => ray.Arrived);
        Assert.Equal(angles.Select(angle => fan.Shoot(angle)).Select(ray => (ray.X, ray.TimeS, ray.Rank)), together.Select(ray => (ray.X, ray.TimeS, ray.Rank)));
    }

    [Fact]
    public void Real_marine_profile_agrees_with_RAYINVR_and_loses_no_pick()
    {
        var folder = Repository.ThirdParty("real-obs-61-stations");
        var project = RayinvrFiles.Read(folder);
        var result = new LayeredTracer(project.Model!).Trace(project.Survey, project.Phases);
        var theirs = Formats.Rayinvr.TimeFile.Read(Path.Combine(folder, "reference", "tx.out"), []).ToLookup(row => (row.ShotKm, row.XKm, row.Code), row => row.TimeS);
        var differences = project.Rows!.Zip(result.Picks).SelectMany(pair => theirs[(pair.First.ShotKm, pair.First.XKm, pair.First.Code)].Select(time => Math.Abs(time - pair.Second.Arrival.TimeS)));
        Assert.Equal(39_888, result.Fit.Traced);
        Assert.True(result.Fit.TrueRays > 37_345);
        Assert.InRange(Statistics.Median(differences), 0, 0.001);
    }

    [Fact]
    public void Source_and_receiver_may_change_places_at_any_depth()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var (model, random) = (SyntheticCrust.Model(seed, isMarine: seed % 3 == 0), new SeededRandom(seed));
            ProfilePoint Somewhere(double from, double to) => random.Uniform(from, to) is var x ? new(x, model.Boundary(0).At(x) + (random.Index(2) == 0 ? 0 : random.Uniform(0, 6))) : default;
            var (a, b, tracer) = (Somewhere(0, 120), Somewhere(150, 300), new LayeredTracer(model));
            foreach (var phase in new[] { "first", "PmP", "Pn" }.Select(name => LayeredPhases.Find(model, name)))
            {
                var (there, back) = (tracer.Trace(a, [b], phase)[0], tracer.Trace(b, [a], phase)[0]);
                Assert.True(Math.Abs(there.TimeS - back.TimeS) < (there.Status == ArrivalStatus.Ray && back.Status == ArrivalStatus.Ray ? 1e-4 * there.TimeS : 0.02), $"Seed {seed}, {phase.Name}: {there}, {back}");
            }
        }
    }

    [Fact]
    public void Buried_sites_match_the_closed_form_for_a_gradient()
    {
        var model = new LayeredModel2D(0, 100, [new(NodeLine.Constant(0), NodeLine.Constant(4), NodeLine.Constant(9))], NodeLine.Constant(50));
        ProfilePoint[] receivers = [new(20, 0), new(20, 12), new(21, 2), new(25, 5), new(60, 1), new(90, 14), new(0, 0)];
        foreach (var (receiver, arrival) in receivers.Zip(new LayeredTracer(model).Trace(new(20, 5), receivers, LayeredPhases.Find(model, null))))
        {
            var squared = Math.Pow(receiver.XKm - 20, 2) + Math.Pow(receiver.DepthKm - 5, 2);
            Assert.Equal(Math.Acosh(1 + 0.01 * squared / (2 * 4.5 * (4 + 0.1 * receiver.DepthKm))) / 0.1, arrival.TimeS, 1e-4);
            Assert.Equal(ArrivalStatus.Ray, arrival.Status);
        }
    }

    [Fact]
    public void Dipping_head_wave_matches_the_closed_form_both_ways()
    {
        var model = Crust with { Layers = [Crust.Layers[0], Crust.Layers[1] with { Top = new([new(0, 20), new(300, 41)]) }] };
        var (dip, critical) = (Math.Atan(0.07), Math.Asin(0.75));
        var expected = 250 * Math.Cos(dip) / 8 + (20.7 + 38.2) * Math.Cos(dip) * Math.Cos(critical) / 6;
        var (tracer, phase) = (new LayeredTracer(model), LayeredPhases.Find(model, "P2h"));
        Assert.All([tracer.Trace(new(10, 0), [new(260, 0)], phase)[0], tracer.Trace(new(260, 0), [new(10, 0)], phase)[0]], arrival => Assert.Equal(expected, arrival.TimeS, 1e-4));
    }

    [Fact]
    public void A_shadow_gets_the_time_round_the_obstacle()
    {
        // A slow basin lies between the sites, and the quickest path wraps round its deepest corner.
        var model = new LayeredModel2D(0, 100, [new(NodeLine.Constant(0), NodeLine.Constant(1)), new(new([new(40, 0), new(50, 10), new(60, 0)]), NodeLine.Constant(6))], NodeLine.Constant(30));
        var arrival = new LayeredTracer(model).Trace(new(10, 0), [new(80, 0)], LayeredPhases.Find(model, "P2"))[0];
        Assert.Equal(ArrivalStatus.Diffracted, arrival.Status);
        Assert.Equal((double.Hypot(40, 10) + double.Hypot(30, 10)) / 6, arrival.TimeS, 0.01);
    }

    [Fact]
    public void A_tight_syncline_gives_three_branches()
    {
        var bowl = new NodeLine(Interpolation.Spaced(0, 100, 1001).Select(x => new Node(x, 20 + 6 * Math.Exp(-Math.Pow((x - 50) / 10, 2)))));
        var model = Crust with { XMaxKm = 100, Layers = [Crust.Layers[0], Crust.Layers[1] with { Top = bowl }] };
        var branches = new LayeredTracer(model).TraceBranches(new(49, 0), [new(52, 0)], LayeredPhases.Find(model, "PmP"))[0];
        Assert.Equal(3, branches.DistinctBy(branch => Math.Round(branch.TimeS / 0.05)).Count());
        Assert.Equal(Math.Sqrt(9 + 52 * 52) / 6, branches[^1].TimeS, 0.02);
    }

    [Fact]
    public void Spreading_of_a_flat_reflection_is_its_path_length()
    {
        var arrival = new LayeredTracer(Crust).Trace(new(10, 0), [new(90, 0)], LayeredPhases.Find(Crust, "PmP"), new() { Spreading = true })[0];
        Assert.Equal(100, arrival.Spreading!.WidthPerRadianKm, 0.1);
        Assert.Equal(0, arrival.Spreading.Caustics);
        Assert.Equal(600, arrival.VelocityIntegralKm2S, 0.5);
        Assert.Equal(Math.Atan2(4, 3), arrival.Path!.Events.Single().IncidenceRad, 1e-3);
        Assert.Equal(100.0 / 6, arrival.Path.TimeInLayerS(0), 0.01);
    }

    [Theory]
    [InlineData(201)]
    [InlineData(230)]
    public void A_crooked_line_keeps_true_ranges(double rangeKm)
    {
        Site[] sites = [new("A", SiteKind.Shot) { XKm = 10 }, new("B", SiteKind.Station) { XKm = 210 }];
        var traced = new LayeredTracer(Crust).Trace(new Survey(sites, [new("A", "B", 0, rangeKm) { Phase = "Pn" }, new("A", "B", 0, rangeKm) { Phase = "PmP" }])).Picks;
        Assert.Equal(rangeKm / 8 + 60 * Math.Sqrt(1.0 / 36 - 1.0 / 64), traced[0].Arrival.TimeS, 2e-4);
        Assert.Equal(double.Hypot(rangeKm, 60) / 6, traced[1].Arrival.TimeS, 2e-4);
    }

    [Fact]
    public void Picks_that_cannot_be_traced_say_why()
    {
        Site[] sites = [new("A", SiteKind.Shot) { XKm = 10 }, new("B", SiteKind.Station) { XKm = 900 }, new("C", SiteKind.Station) { XKm = 50 }];
        var result = new LayeredTracer(Crust).Trace(new Survey(sites, [new("A", "B", 1, 890), new("A", "C", 1, 40) { Phase = "Lg" }, new("A", "D", 1, 40), new("A", "C", 7, 40)]));
        Assert.Equal(3, result.Picks.Select(pick => pick.Arrival.Reason).OfType<string>().Distinct().Count());
        Assert.Equal((40.0 / 6, ArrivalStatus.Ray), (Math.Round(result.Picks[3].Arrival.TimeS * 6, 6) / 6, result.Picks[3].Arrival.Status));
    }

    [Fact]
    public void Crossing_boundaries_are_refused_with_their_position()
    {
        var crossed = Crust with { Layers = [Crust.Layers[0], Crust.Layers[1] with { Top = new([new(0, 5), new(120, -1), new(300, 5)]) }] };
        Assert.Contains("Boundaries 1 and 2 cross at x = 120 km", Assert.Throws<InputException>(() => new LayeredTracer(crossed)).Message, StringComparison.Ordinal);
    }
}
