using Moho.Numerics;
using Moho.Processing;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

public class ProcessingTests
{
    private const double IntervalS = 0.01;

    [Theory]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public void Butterworth_matches_its_closed_form(int poles, bool isZeroPhase)
    {
        var response = Filters.BandPass(Spikes(4096, (2000, 1)), 2, 12, isZeroPhase, poles).Samples;
        static double Warped(double hz) => Math.Tan(Math.PI * hz * IntervalS);
        Assert.All([0.5, 2, 5, 12, 30], hz =>
        {
            var power = 1 / (1 + Math.Pow(Warped(2) / Warped(hz), 2 * poles)) / (1 + Math.Pow(Warped(hz) / Warped(12), 2 * poles));
            Assert.Equal(isZeroPhase ? power : Math.Sqrt(power), Gain(response, hz), 1e-6);
        });
        Assert.Equal(isZeroPhase ? response[2005] : 0, response[1995], 1e-7);
    }

    [Fact]
    public void The_cosine_band_has_its_flanks_at_the_right_frequencies()
    {
        var response = Filters.CosineBandPass(Spikes(4096, (2000, 1)), 2, 4, 13, 17).Samples;
        Assert.All(new[] { (1.0, 0), (2.5, 0.5 - Math.Sqrt(0.125)), (3, 0.5), (8, 1), (15, 0.5), (20, 0) }, point => Assert.Equal(point.Item2, Gain(response, point.Item1), 1e-3));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Prediction_leaves_under_a_thousandth_of_a_bubble_train(bool isBurg)
    {
        // A minimum-delay pulse, repeated every 0.31 s as in Lewis's shots.
        Trace Pulses(int count) => Of(1200, t => Enumerable.Range(0, count).Sum(n => t - 1 - 0.31 * n is > -1e-9 and var age ? Math.Pow(0.6, n) * Math.Exp(-25 * age) * Math.Cos(50 * age) : 0));
        var (train, primary) = (Pulses(30), Pulses(1));
        var cleaned = Deconvolution.Predictive([train], new(0.25, 0.4) { IsBurg = isBurg }).Apply(train);
        double Energy(Trace trace) => trace.Samples.Zip(primary.Samples, (a, b) => Math.Pow(a - b, 2)).Sum();
        TestContext.Current.TestOutputHelper!.WriteLine($"left: {Energy(cleaned) / Energy(train):P4}");
        Assert.InRange(Energy(cleaned) / Energy(train), 0, 0.001);
    }

    [Fact]
    public void Levinson_agrees_with_Cholesky()
    {
        var random = new SeededRandom(3);
        var r = Toeplitz.Autocorrelation([.. Enumerable.Range(0, 60).Select(_ => random.Normal())], 12);
        double[] right = [.. r.Select(_ => random.Normal())];
        var expected = new Cholesky([.. r.Select((_, i) => r.Select((_, j) => r[Math.Abs(i - j)]).ToArray())]).Solve(right);
        Assert.All(expected.Zip(Toeplitz.Solve(r, right)), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }

    [Fact]
    public void Shaping_makes_a_mixed_phase_wavelet_symmetric_about_its_onset_and_keeps_its_energy()
    {
        var trace = Of(600, _ => 0);
        SyntheticShots.AddWavelet(trace, 3, 1, 8);
        var shaped = Deconvolution.Shaping(trace.Between(3, 3.8), 1.5).Apply(trace).Samples;
        Assert.Equal(300, Array.IndexOf(shaped, shaped.Max()));
        Assert.All(Enumerable.Range(1, 30), lag => Assert.Equal(shaped[300 - lag], shaped[300 + lag], 0.03 * shaped[300]));
        Assert.Equal(1, Signal.Rms(shaped) / Signal.Rms(trace.Samples), 0.03);
    }

    [Fact]
    public void Spectra_and_repeats_are_found()
    {
        Assert.Equal(7, Spectra.Mean([Of(1000, t => 5 + Math.Sin(2 * Math.PI * 7 * t))]).PeakHz, 0.1);
        var ringing = Of(1000, _ => 0);
        Enumerable.Range(0, 8).ToList().ForEach(n => SyntheticShots.AddWavelet(ringing, 1 + 0.4 * n, Math.Pow(-0.6, n), 12));
        var echo = Spectra.StrongestEcho([ringing])!;
        Assert.Equal(0.4, echo.LagS, 0.005);
        Assert.Equal(-0.6, echo.Correlation, 0.03);
        Assert.Null(Spectra.StrongestEcho([Filters.BandPass(SyntheticShots.Record(new(1), IntervalS, 0, 4000, 6, [], 0), 2, 0)]));

        // Lewis (1986) gives 90 m as the best depth for 150 kg.
        Assert.Equal(0.090, Spectra.BestShotDepthKm(150), 0.001);
    }

    [Fact]
    public void Flutter_goes_and_only_linear_motion_passes_the_polarisation_filter()
    {
        Trace sine = Of(1000, t => Math.Sin(2 * Math.PI * 5 * t)), cosine = Of(1000, t => Math.Cos(2 * Math.PI * 5 * t)), flutter = Of(1000, t => Math.Sin(2 * Math.PI * 1.3 * t));
        var cleaned = Enhancement.SubtractFlutter(Of(1000, t => sine.ValueAt(t) + 0.4 * flutter.ValueAt(t)), flutter);
        Assert.All(cleaned.Samples.Zip(sine.Samples), pair => Assert.Equal(pair.Second, pair.First, 1e-5));
        Assert.Equal(0.5, Signal.Peak(Enhancement.Polarise(sine, sine, 0.2).Between(1, 9).Samples), 1e-4);
        Assert.Equal(0, Signal.Peak(Enhancement.Polarise(sine, cosine, 0.2).Between(1, 9).Samples), 1e-4);
    }

    [Fact]
    public void Gains_do_what_they_say()
    {
        var trace = Of(1000, t => Math.Exp(t) * Math.Sin(2 * Math.PI * 5 * t)) with { OffsetKm = -20, Scale = 0.5 };
        Assert.Equal(1, Signal.Rms(Gains.Agc(trace, 0.2).Between(2, 8).Samples), 0.02);
        Assert.Equal(10, Gains.TrueAmplitude(trace).Samples[505] / trace.Samples[505], 1e-4);
        Assert.Equal(1, Signal.Peak(Gains.Equalise(Gains.Multiply(trace, -1)).Samples), 1e-6);
        Assert.Equal(25 * 0.5, Gains.GeostoreFactor(4, 3));
    }

    [Fact]
    public void Stacking_five_traces_cuts_noise_by_root_five_and_semblance_finds_their_velocity()
    {
        var traces = Enumerable.Range(0, 15).Select(i => SyntheticShots.Record(new(i), IntervalS, 0, 1500, 6, [(3 + 0.5 * i / 6.2, 12)], 0) with { OffsetKm = 30 + 0.5 * i }).ToList();
        var gather = Filters.BandPass(new Gather(traces), 2, 0);
        var stacked = Enhancement.CorrelationStack(gather, gather.Traces.Select((trace, i) => new TracePick(trace, 3 + 0.5 * i / 6.2, 0.01)));
        double Noise(Gather of) => Statistics.Rms(of.Traces.Skip(2).SkipLast(2).Select(trace => Signal.Rms(trace.Between(8, 14).Samples)));
        Assert.Equal(Math.Sqrt(5), Noise(gather) / Noise(stacked), 0.3);

        var best = Semblance.Scan(gather, new(4, 9) { Traces = 15 }).MaxBy(arrival => arrival.Semblance)!;
        Assert.Equal(6.2, best.VelocityKmS, 0.1);
        Assert.InRange(best.TimeS, 3 + 3.5 / 6.2, 3.3 + 3.5 / 6.2);
    }

    [Fact]
    public void Amplitudes_lose_gain_and_response_and_show_their_peak()
    {
        // At its natural frequency a sensor's response is 1 / (2 × damping).
        var response = new InstrumentResponse(4, 0.27);
        static double True(double km) => 1 + 9 * Math.Exp(-Math.Pow((km - 80) / 25, 2));
        var ranges = Enumerable.Range(0, 25).Select(i => 30.0 + 5 * i).ToList();
        var traces = ranges.Select(km => Of(1000, t => (t > 5 ? True(km) : t > 2 ? 0.5 : 0) / 0.54 * 100 * Math.Sin(2 * Math.PI * 4 * t)) with { Shot = $"{km}", Station = "A", Scale = 0.01 });
        var sizes = ArrivalSizes.Measure(traces, ranges.SelectMany(km => new Pick[] { new($"{km}", "A", 2, km) { Phase = "Pg" }, new($"{km}", "A", 5, km) { Phase = "PmP" } }), response);
        var reflections = sizes.Where(size => size.Pick.Phase == "PmP").ToList();
        Assert.All(reflections, size => Assert.Equal(1, size.Amplitude / (2 * True(size.Pick.RangeKm)), 0.01));
        Assert.All(ArrivalSizes.Ratios(sizes, "PmP", "Pg"), ratio => Assert.Equal(1, ratio.Amplitude / (2 * True(ratio.Pick.RangeKm)), 0.01));
        Assert.Equal(80, ArrivalSizes.PeakRangeKm(reflections)!.Value.Value);
        Assert.Null(ArrivalSizes.PeakRangeKm(reflections.Where(size => size.Pick.RangeKm > 80)));
    }

    [Theory]
    [InlineData("geostore", 64)]
    [InlineData("durham", 50)]
    [InlineData("msf", 50)]
    [InlineData("broadcast", 100)]
    public void Time_codes_are_read_through_flutter_and_across_midnight(string name, double rateHz)
    {
        var layout = name switch { "geostore" => TimeCodeLayout.Geostore, "durham" => TimeCodeLayout.Durham, "msf" => TimeCodeLayout.Msf, _ => TimeCodeLayout.MsfBroadcast };
        var start = new DateTime(1979, 10, 31, 23, 57, 41, 300, DateTimeKind.Utc);
        var code = TimeCode.Decode(SyntheticTape.Code(name, start, rateHz, 270), layout, new(1979, 11, 5));
        Assert.Equal((4, 0), (code.Frames, code.Warnings.Count));
        Assert.All([500, 4321, 12_000], sample => Assert.Equal(sample, code.SampleAt(start.AddSeconds(SyntheticTape.SecondsAt(sample, rateHz))), 0.6));
        Assert.Throws<UndeterminedException>(() => TimeCode.Decode(SyntheticShots.Record(new(1), 0.02, 0, 10_000, 5, [], 0), layout, start));
    }

    private static Trace Of(int count, Func<double, double> value) => new([.. Enumerable.Range(0, count).Select(i => (float)value(i * IntervalS))], IntervalS);

    private static Trace Spikes(int count, (int At, double Size) spike) => Of(count, t => Math.Round(t / IntervalS) == spike.At ? spike.Size : 0);

    private static double Gain(float[] response, double hz) => TraceSpectra.At([.. response.Select(sample => (double)sample)], 2 * Math.PI * hz * IntervalS).Magnitude;
}
