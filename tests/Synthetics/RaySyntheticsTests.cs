using Moho.Formats.Models;
using Moho.Models;
using Moho.Numerics;
using Moho.Rays.Layered;
using Moho.Synthetics;
using Moho.Synthetics.RayTheory;
using Moho.Waveforms;
using static Moho.Tests.Synthetics.ReflectivityTests;

namespace Moho.Tests.Synthetics;

public class RaySyntheticsTests
{
    private static readonly Layer1D[] Crust = [new(2, 4.5) { Qp = 100, Qs = 50 }, new(28, 6.3) { Qp = 600, Qs = 300 }, new(0, 8)];
    private static readonly Layer1D[] Sea = [new(3, 1.5), new(1, 2.5), new(12, 6.5), new(0, 8)];

    [Fact]
    public void Coefficients_conserve_energy_and_are_the_impedance_ratio_at_normal_incidence()
    {
        var random = new SeededRandom(5);
        Material Any(double fluidOdds) =>
            random.Uniform(1.5, 8) is var vp ? new(vp, random.Uniform() < fluidOdds ? 0 : vp * random.Uniform(0.2, 0.65), random.Uniform(1, 3.3)) : null!;
        for (var trial = 0; trial < 300; trial++)
        {
            var (near, far) = (Any(0.3), trial % 5 == 0 ? null : Any(0.3));
            var isS = !near.IsFluid && trial % 2 == 0;
            var boundary = new Zoeppritz(near, far, random.Uniform(-1, 1) / near.VelocityOf(isS));
            var energy = new[] { false, true }.Sum(leavesAsS =>
                Math.Pow(boundary.Reflection(isS, leavesAsS).Magnitude, 2) + (far is null ? 0 : Math.Pow(boundary.Transmission(isS, leavesAsS).Magnitude, 2)));
            Assert.Equal(1, energy, 1e-6);
        }

        Assert.Equal((26.4 - 16.2) / (26.4 + 16.2), new Zoeppritz(new(6, 3.5, 2.7), new(8, 4.6, 3.3), 0).Reflection(false, false).Real, 1e-9);
        Assert.Equal(2, new Zoeppritz(new(6, 3.5, 2.7), null, 0).Motion(false).Across.Real, 1e-9);
    }

    [Theory]
    [InlineData(false, SensorComponent.Vertical, new double[] { 5, 30, 50, 130, 160, 200 })]
    [InlineData(false, SensorComponent.Radial, new double[] { -30, 130, -160 })]
    [InlineData(true, SensorComponent.Pressure, new double[] { 4, 15, 90 })]
    public void PmP_agrees_with_reflectivity_away_from_the_critical_point(bool isMarine, SensorComponent component, double[] offsetsKm)
    {
        var model = new LayeredModel1D(isMarine ? Sea : Crust);
        var ratios = Compare(model, offsetsKm, "PmP", model.TopDepthsKm[^1], component);
        Assert.All(ratios, ratio => Assert.True(ratio is { Amplitude: > 0.9 and < 1.1, Misfit: < 0.3 }, $"{ratio}"));
    }

    [Fact]
    public void A_head_wave_agrees_with_reflectivity() =>
        Assert.All(Compare(new(Crust), [150, 200, 250], "Pn", 30, SensorComponent.Vertical), ratio =>
            Assert.True(ratio is { Amplitude: > 0.85 and < 1.15, Misfit: < 0.3 }, $"{ratio}"));

    [Fact]
    public void A_diving_wave_agrees_with_reflectivity() => Assert.All(
        Compare(new([new(2, 4), new(30, 5.5) { VpBottomKmS = 7.3 }, new(0, 7.3)]), [70, 90], "P2", 2, SensorComponent.Vertical, 4),
        ratio => Assert.True(ratio is { Amplitude: > 0.8 and < 1.2 }, $"{ratio}"));

    [Fact]
    public void With_its_ghost_PmP_is_that_of_the_full_wavefield()
    {
        var model = new LayeredModel1D([new(30, 6.3), new(0, 8)]);
        var rays = RaySynthetics.Compute(
            model, [40], Window(new RaySyntheticOptions { HasSourceGhost = true, Phases = [LayeredPhases.Find(RaySynthetics.SectionOf(model, [40]), "PmP")] }));
        var full = Reflectivity.Compute(model, [40], Window(new ReflectivityOptions { PhaseVelocitiesKmS = (8.5, 20) }));
        var zone = Reflectivity.Compute(model, [40], Window(new ReflectivityOptions { ZoneTopKm = 30, HasSourceGhost = true }));
        Assert.InRange(Misfit(rays.Gather.Traces[0], full.Traces[0]), 0, 0.1);
        Assert.InRange(Misfit(zone.Traces[0], full.Traces[0]), 0, 0.05);

        static T Window<T>(T options)
            where T : SyntheticOptions => options with { SourceDepthKm = 0.4, StartS = 11, IntervalS = 0.02, Samples = 50 };
    }

    [Fact]
    public void A_converted_wave_has_the_sign_and_size_of_the_full_wavefield()
    {
        var model = new LayeredModel1D([new(30, 6.3), new(0, 8)]);
        var pms = new PhaseDefinition("PmS", [new(PathKind.Reflected, 0) { Conversions = [1] }]);
        var rays = RaySynthetics.Compute(model, [25, -25], new() { Phases = [pms], SourceDepthKm = 8, Components = [SensorComponent.Radial], IntervalS = 0.02 });
        var timeS = rays.Arrivals[0].TimeS;
        var full = Reflectivity.Compute(
            model, [25], new() { PhaseVelocitiesKmS = (8, 30), SourceDepthKm = 8, Components = [SensorComponent.Radial], IntervalS = 0.02, Samples = 750 }).Traces[0];
        Assert.All(rays.Gather.Traces, trace => Assert.InRange(Misfit(trace.Between(timeS - 0.3, timeS + 0.3), full.Between(timeS - 0.3, timeS + 0.3)), 0, 0.15));
    }

    [Fact]
    public void The_water_wave_is_the_closed_form_and_starts_on_the_ray_time()
    {
        var options = new RaySyntheticOptions { Wavelet = Wavelet.Berlage(8), SourceDepthKm = 0.5, ReceiverDepthKm = 2, IntervalS = 0.002 };
        var trace = RaySynthetics.Compute(new LayeredModel1D([new(30, 1.5), new(0, 8)]), [2], options).Gather.Traces[0].Between(0, 3);
        var shape = Enumerable.Range(0, 6000).Select(i => i / 1000.0 * Math.Exp(-2.5 * i / 1000.0) * Math.Sin(2 * Math.PI * i / 1000.0)).ToList();
        var peakMoment = shape.Take(500).Sum() / 8000;
        double Expected(double timeS) => timeS < 2.5 / 1.5
            ? 0
            : -0.6 * 1e12 * shape.ElementAtOrDefault((int)Math.Round(8000 * (timeS - 2.5 / 1.5))) / peakMoment / (4 * Math.PI * 1030 * Math.Pow(1500, 3) * 2500);
        Assert.InRange(Misfit(trace.Samples, trace.Samples.Select((_, i) => Expected(trace.TimeOf(i)))), 0, 0.02);
    }

    [Fact]
    public void A_surface_multiple_of_a_diving_wave_has_touched_a_caustic()
    {
        var model = new LayeredModel1D([new(40, 4) { VpBottomKmS = 12, VsKmS = 0 }, new(0, 12) { VsKmS = 0 }]);
        var multiple = new PhaseDefinition("PP", [new(PathKind.Turning, 0) { Bounces = [-1] }]);
        T Place<T>(T options)
            where T : SyntheticOptions => options with { Wavelet = Wavelet.Ricker(2), SourceDepthKm = 0.001, ReceiverDepthKm = 0, IntervalS = 0.04, Samples = 450 };
        var rays = RaySynthetics.Compute(model, [70], Place(new RaySyntheticOptions { Phases = [multiple], HasSourceGhost = true }));
        var full = Reflectivity.Compute(model, [70], Place(new ReflectivityOptions())).Traces[0];
        var timeS = rays.Arrivals[^1].TimeS;
        Assert.InRange(Misfit(rays.Gather.Traces[0].Between(timeS - 0.4, timeS + 0.4), full.Between(timeS - 0.4, timeS + 0.4)), 0, 0.25);
    }

    [Fact]
    public void Pressure_through_a_varying_margin_is_reciprocal()
    {
        var model = Model2DFiles.Read(Repository.Example("gravity/margin.json"));
        ProfilePoint a = new(135, 1), b = new(205, 2);
        var options = new RaySyntheticOptions
        {
            Components = [SensorComponent.Pressure],
            HasSourceGhost = true,
            Phases = [LayeredPhases.Find(model, "PmP"), LayeredPhases.Find(model, "Pg")],
            IntervalS = 0.02,
            Samples = 1000
        };
        var traces = RaySynthetics.Compute(model, [(a, b), (b, a)], options).Gather.Traces;
        Assert.InRange(Misfit(traces[0], traces[1]), 0, 0.03);
    }

    [Fact]
    public void The_North_Sea_PmP_peaks_where_Lewis_saw_it()
    {
        var peak = Amplitudes.FindPmpPeak(Model1DFiles.Read(Repository.Example("synthetics/north-sea.csv")));
        Assert.Equal(79.7, peak.CriticalKm, 0.1);
        Assert.InRange(peak.PeakKm, 95, 105);
    }

    [Fact]
    public void Slow_cover_at_the_receivers_delays_PmP_as_rays_say()
    {
        LayeredModel1D bare = new([new(30, 6.3), new(0, 8)]), covered = new([new(3, 3.5), new(0, 6.3)]);
        var trace = Reflectivity.Compute(bare, [0], new() { ZoneTopKm = 10, ReceiverCover = covered, IntervalS = 0.01, StartS = 9, Samples = 200 }).Traces[0];
        Assert.Equal(57 / 6.3 + 3 / 3.5, trace.TimeOf(Array.IndexOf(trace.Samples, trace.Samples.Max())), 0.011);
    }

    private static List<(double OffsetKm, double Amplitude, double Misfit)> Compare(
        LayeredModel1D model, double[] offsetsKm, string phase, double zoneKm, SensorComponent component, double frequencyHz = 6)
    {
        var wavelet = Wavelet.Ricker(frequencyHz);
        T Shared<T>(T options)
            where T : SyntheticOptions =>
                options with { Wavelet = wavelet, Components = [component], IntervalS = 0.02, ReductionKmS = 7, StartS = 0, Samples = 600 };
        var rays = RaySynthetics.Compute(
            model, offsetsKm, Shared(new RaySyntheticOptions { Phases = [LayeredPhases.Find(RaySynthetics.SectionOf(model, offsetsKm), phase)] }));
        var waves = Reflectivity.Compute(model, offsetsKm, Shared(new ReflectivityOptions { ZoneTopKm = zoneKm }));
        var results = offsetsKm.Select((offset, i) =>
        {
            var timeS = rays.Arrivals.First(arrival => arrival.Receiver == i).TimeS;
            double Size(Trace trace) => Amplitudes.Measure(new([trace]), phase, _ => timeS, wavelet)[0].Amplitude;
            Trace ray = rays.Gather.Traces[i], wave = waves.Traces[i];
            return (offset, Size(ray) / Size(wave), Misfit(ray.Between(timeS - 0.2, timeS + 0.2), wave.Between(timeS - 0.2, timeS + 0.2)));
        }).ToList();
        TestContext.Current.TestOutputHelper!.WriteLine(string.Join("; ", results.Select(result => $"{result.offset} km: {result.Item2:F3} {result.Item3:F2}")));
        return results;
    }
}
