using System.Numerics;
using Moho.Formats.Models;
using Moho.Models;
using Moho.Numerics;
using Moho.SurfaceWaves;
using Moho.Synthetics;
using Moho.Waveforms;

namespace Moho.Tests.SurfaceWaves;

public class MeasurementTests
{
    private static readonly LayeredModel1D Crust = Model1DFiles.Read(Repository.Example("surface-waves/crust.csv"));
    private static readonly double[] Periods = [4, 5, 6, 7, 8.5, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 40];

    // Whole wavefields, by a method that knows nothing of modes.
    private static readonly Lazy<Trace[]> Line = new(() => [.. Reflectivity.Compute(
        Crust, [.. Enumerable.Range(0, 61).Select(i => 700.0 + 10 * i)],
            new() { Wavelet = Wavelet.Gaussian(1, 0), SourceDepthKm = 0.5, IntervalS = 0.5, Samples = 2048, StartS = -20 }).Traces]);

    [Theory]
    [InlineData(CurveMethod.Group)]
    [InlineData(CurveMethod.PairGroup)]
    [InlineData(CurveMethod.Spectra)]
    [InlineData(CurveMethod.Cross)]
    [InlineData(CurveMethod.Image)]
    public void Dispersion_of_reflectivity_synthetics_agrees_with_the_solver_within_one_per_cent(CurveMethod method)
    {
        Trace[] traces = method switch { CurveMethod.Image => Line.Value, CurveMethod.Group => [Line.Value[^1]], _ => [Line.Value[0], Line.Value[^1]] };

        var curve = CurveMeasurement.Measure(traces, new() { Method = method, PeriodsS = Periods });

        Assert.Equal(Periods, curve.Points.Select(point => point.PeriodS));
        Assert.InRange(WorstMiss(curve), 0, 0.01);
    }

    [Fact]
    public void Inverting_the_measured_curves_recovers_the_crust()
    {
        var points = new[] { CurveMethod.Image, CurveMethod.Group }.SelectMany(method =>
            CurveMeasurement.Measure(Line.Value, new() { Method = method, PeriodsS = Periods }).Points);

        var layers = ShearInversion.Invert(
            [.. points], new() { Start = Model1DFiles.Read(Repository.Example("surface-waves/start.csv")), FreesThickness = true }).Layers;

        TestContext.Current.SendDiagnosticMessage(string.Join("; ", layers));
        Assert.Equal(14, layers[1].TopKm.Value, 1.0);
        Assert.Equal(32, layers[2].TopKm.Value, 1.0);
        Assert.Equal([3.4, 3.85, 4.6], layers.Select(layer => layer.VsKmS.Value), (a, b) => Math.Abs(a - b) < 0.06);
    }

    [Theory]
    [InlineData(CurveMethod.Group)]
    [InlineData(CurveMethod.Cross)]
    [InlineData(CurveMethod.Image)]
    public void Errors_cover_the_misses_that_noise_causes(CurveMethod method)
    {
        var random = new SeededRandom(3);
        var misses = Enumerable.Range(0, 6).SelectMany(_ =>
        {
            Trace[] traces = method switch { CurveMethod.Image => Line.Value[..30], CurveMethod.Group => [Line.Value[^1]], _ => [Line.Value[0], Line.Value[30]] };
            var level = 0.01 * traces[0].Samples.Max();
            var curve = CurveMeasurement.Measure([.. traces.Select(t => t with { Samples = [.. t.Samples.Select(s => (float)(s + level * random.Normal()))] })],
                new() { Method = method, PeriodsS = Periods });
            return curve.Points.Select(point => (point.VelocityKmS.Value - Truth(point)) / point.VelocityKmS.StandardError!.Value);
        }).ToList();

        Assert.True(misses.Count > 40);
        Assert.InRange(Statistics.Rms(misses), 0.25, 1.3);
    }

    [Theory]
    [InlineData(CurveMethod.Group)]
    [InlineData(CurveMethod.Spectra)]
    [InlineData(CurveMethod.Image)]
    public void Noise_alone_gives_no_curve(CurveMethod method)
    {
        var random = new SeededRandom(4);
        var traces = Line.Value[..(method switch { CurveMethod.Image => 24, CurveMethod.Group => 1, _ => 2 })];

        Assert.Throws<UndeterminedException>(() =>
            CurveMeasurement.Measure([.. traces.Select(t => t with { Samples = [.. t.Samples.Select(_ => (float)random.Normal())] })], new() { Method = method }));
    }

    [Fact]
    public void Stations_may_differ_in_start_sampling_and_seismometer()
    {
        var near = Line.Value[0].Between(100, 600);
        var buffer = new double[4098];
        Array.Copy(Line.Value[40].Samples, buffer, 2048);
        var spectrum = Fourier.ForwardReal(buffer);
        for (var k = 0; k < spectrum.Length; k++)
        {
            Complex s = new(0, 2 * Math.PI * k / 2048), free = 2 * Math.PI / 15;
            spectrum[k] *= s * s / (s * s + 2 * 0.6 * free * s + free * free);
        }

        var far = Line.Value[40] with { Station = "far", IntervalS = 1, Samples = [.. Signal.ToFloats(Fourier.InverseReal(spectrum)).Where((_, i) => i % 2 == 0)] };
        CurveOptions options = new() { Method = CurveMethod.Cross, PeriodsS = Periods[1..^2] };

        Assert.InRange(WorstMiss(CurveMeasurement.Measure([near, far], options with { Seismometers = [new("far", 15, 0.6)] })), 0, 0.01);
        Assert.True(WorstMiss(CurveMeasurement.Measure([near, far], options)) > 0.02);
    }

    [Fact]
    public void Short_periods_alone_leave_the_cycle_count_in_doubt()
    {
        var curve = CurveMeasurement.Measure([Line.Value[0], Line.Value[^1]], new() { Method = CurveMethod.Spectra, PeriodsS = [4, 5, 6] });

        Assert.Contains(curve.Warnings, warning => warning.Code == "cycle-ambiguity");
    }

    [Fact]
    public void Sledgehammer_shots_give_their_authors_curve()
    {
        var folder = Repository.ThirdParty("recordings/surface_wave_masw");
        var published = File.ReadLines($"{folder}/nz_wghs_rayleigh_0.txt")
            .Select(line => Array.ConvertAll(line.Split('\t'), cell => double.Parse(cell, null))).ToList();

        var points = MohoRun.Json(["curve", .. Directory.GetFiles(folder, "*.dat"), "--frequencies", "10:45:1"]).Items("points");

        Assert.Equal(36, points.Count);
        Assert.All(points, point =>
            Assert.Equal(1, 1000 * point.Number("phase_km_s") * Interpolation.Linear(
                published.ConvertAll(row => row[0]), published.ConvertAll(row => row[1]), 1 / point.Number("period_s")), 0.05));
    }

    [Fact]
    public void The_Korean_records_give_a_smooth_group_velocity_curve()
    {
        var points = MohoRun.Json(["curve", .. Directory.GetFiles(Repository.ThirdParty("recordings/surface_wave_korea"), "*.Sac")]).Items("points");

        var velocities = points.ConvertAll(point => point.Number("group_km_s"));
        Assert.True(points[0].Number("period_s") < 25 && points[^1].Number("period_s") > 100 && points.Count >= 28);
        Assert.All(velocities.Zip(velocities.Skip(1)), pair => Assert.Equal(1, pair.Second / pair.First, 0.03));
    }

    private static double Truth(CurvePoint point) =>
        Dispersion.Compute(Crust, [point.PeriodS]).Points[0] is var mode && point.Kind == VelocityKind.Phase ? mode.PhaseKmS : mode.GroupKmS;

    private static double WorstMiss(MeasuredCurve curve)
    {
        var worst = curve.Points.Max(point => Math.Abs(point.VelocityKmS.Value / Truth(point) - 1));
        TestContext.Current.SendDiagnosticMessage($"{curve.Method}: at most {worst:P2} from the solver");
        return worst;
    }
}
