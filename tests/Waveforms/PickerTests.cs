using System.Globalization;
using Moho.Formats;
using Moho.Numerics;
using Moho.Processing;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

public class PickerTests
{
    private static readonly SyntheticGather Land = SyntheticShots.Crustal(11, 3, 4);

    [Theory]
    [InlineData(2, 3, false)]
    [InlineData(3, 3, true)]
    [InlineData(4, 6, false)]
    public void Weak_Pn_is_followed_ahead_of_strong_PmP(double spacingKm, double pnToNoise, bool isMarine)
    {
        var truth = SyntheticShots.Crustal(21, spacingKm, pnToNoise, isMarine);
        var picks = Picker.FirstBreaks(truth.Gather).Picks;
        var errors = picks.Select(pick => pick.TimeS - truth.FirstS(pick.Trace)).ToList();
        bool IsPn(Trace trace) => truth.Times[trace].GetValueOrDefault("Pn") == truth.FirstS(trace);
        var (found, present) = (picks.Count(pick => IsPn(pick.Trace)), truth.Gather.Traces.Count(IsPn));
        var ratio = Statistics.Rms(errors.Zip(picks, (error, pick) => error / pick.UncertaintyS));
        Report($"{picks.Count}/{truth.Gather.Traces.Count} picked, Pn {found}/{present}, rms {1000 * Statistics.Rms(errors):0} ms, error/uncertainty {ratio:0.0}");
        Assert.InRange(found, 0.6 * present, present);
        Assert.All(errors, error => Assert.InRange(error, -0.25, 0.25));
        Assert.InRange(Statistics.Rms(errors), 0, 0.035);
        Assert.InRange(ratio, 1 / 3.0, 2);
        Assert.Equal(isMarine, picks.Any(pick => pick.Phase == "Pw"));
    }

    [Fact]
    public void Noise_gets_no_picks_and_neither_does_PmP_where_the_first_arrival_has_faded()
    {
        Assert.Empty(Picker.FirstBreaks(SyntheticShots.Crustal(22, 4, 0).Gather).Picks);
        var faint = SyntheticShots.Crustal(23, 3, 1.5, isMarine: true);
        Assert.All(Picker.FirstBreaks(faint.Gather).Picks, pick => Assert.Equal(faint.FirstS(pick.Trace), pick.TimeS, 0.25));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void A_false_early_arrival_on_a_few_traces_does_not_hide_the_rest(int traces)
    {
        var struck = Land.Gather.Traces.Where(trace => trace.OffsetKm > 40).Take(traces).ToList();
        var gather = Land.Gather.Map(trace =>
        {
            var burstS = struck.Contains(trace) ? trace.OffsetKm!.Value / 9 : double.PositiveInfinity;
            return trace with { Samples = [.. trace.Samples.Select((sample, i) => trace.TimeOf(i) - burstS is > 0 and < 0.33 and var lagS ? sample + (float)(60 * Math.Sin(38 * lagS)) : sample)] };
        });
        var clean = Picker.FirstBreaks(Land.Gather).Picks.Count(pick => pick.Trace.OffsetKm > 60);

        var beyond = Picker.FirstBreaks(gather).Picks.Where(pick => pick.Trace.OffsetKm > 60).ToList();

        Assert.InRange(beyond.Count, 0.9 * clean, int.MaxValue);
        Assert.All(beyond, pick => Assert.Equal(Land.FirstS(Land.Gather.Traces.Single(trace => trace.Station == pick.Trace.Station)), pick.TimeS, 0.25));
    }

    [Fact]
    public void Picks_scale_with_the_survey_and_ignore_gain_and_polarity()
    {
        var truth = SyntheticShots.Hammer(2, 11);
        var picks = Picker.FirstBreaks(truth.Gather).Picks;
        Assert.Equal(24, picks.Count);

        // The last trace on the left is just past its crossover, with no neighbour beyond to bear out the weak head wave.
        Assert.All(picks.Where(pick => pick.Trace.Station != "1"), pick => Assert.Equal(truth.FirstS(pick.Trace), pick.TimeS, 0.0006));

        var larger = truth.Gather.Map(trace => new(Signal.Scaled(trace.Samples, -1e-9), 4 * trace.IntervalS) { FirstSampleS = 4 * trace.FirstSampleS, OffsetKm = 4 * trace.OffsetKm });
        Assert.All(picks.Zip(Picker.FirstBreaks(larger).Picks), pair => Assert.Equal(pair.First.TimeS, pair.Second.TimeS / 4, 0.0003));
    }

    [Fact]
    public void PmP_is_picked_along_a_wrong_prediction_and_not_where_it_is_absent()
    {
        var first = Picker.FirstBreaks(Land.Gather);
        var picks = Picker.Along(Land.Gather, "PmP", trace => trace.OffsetKm > 70 ? double.Hypot(trace.OffsetKm.Value, 68) / 6.33 : null, firstBreaks: first).Picks;
        var errors = picks.Select(pick => pick.TimeS - Land.Times[pick.Trace]["PmP"]).ToList();
        Report($"{picks.Count}/{Land.Gather.Traces.Count(trace => trace.OffsetKm > 70)} picked, rms {1000 * Statistics.Rms(errors):0} ms");
        Assert.InRange(picks.Count, 50, 70);
        Assert.InRange(Statistics.Rms(errors), 0, 0.035);
        Assert.Empty(Picker.Along(Land.Gather, "PxP", trace => trace.OffsetKm > 70 ? trace.OffsetKm / 8 + 2 : null, firstBreaks: first).Picks);
    }

    [Fact]
    public void A_rough_click_snaps_to_the_onset_and_the_phase_is_tracked_from_it()
    {
        var start = Land.Gather.Traces.First(trace => trace.OffsetKm > 135);
        var trueS = Land.Times[start]["PmP"];
        var onset = Picker.Snap(start, trueS + 0.08);
        Assert.Equal(trueS, onset.TimeS, 0.02);
        Assert.Equal(trueS + 0.27 / 6, Picker.Snap(start, trueS + 0.02, SnapTo.Peak).TimeS, 0.012);

        var picks = Picker.Track(Land.Gather, start, onset.TimeS, "PmP").Picks;
        Report($"{picks.Count} tracked, from {picks[0].Trace.OffsetKm:0} to {picks[^1].Trace.OffsetKm:0} km");
        Assert.InRange(picks.Count, 50, 80);
        Assert.All(picks, pick => Assert.Equal(Land.Times[pick.Trace]["PmP"], pick.TimeS, 0.06));
    }

    [Fact]
    public void Tracking_does_not_follow_a_ringing_wave_onto_its_next_cycle()
    {
        // Beyond the tenth trace everything is one period earlier, so the nearest match is the second cycle.
        double TrueS(int i) => 3 + 0.02 * i - (i >= 10 ? 0.2 : 0);
        float[] Ringing(int i) => [.. Enumerable.Range(0, 800).Select(k => 0.01 * k - TrueS(i) is > 0 and var age ? (float)(Math.Exp(-2 * age) * Math.Sin(10 * Math.PI * age)) : 0)];
        var gather = new Gather([.. Enumerable.Range(0, 20).Select(i => new Trace(Ringing(i), 0.01) { OffsetKm = 10 + 0.1 * i, Number = i })]);
        var result = Picker.Track(gather, gather.Traces[2], TrueS(2), options: new() { FrequencyHz = 5 });
        Assert.All(result.Picks, pick => Assert.Equal(TrueS(pick.Trace.Number), pick.TimeS, 0.02));
        Assert.Equal((10, "cycle-skip"), (result.Picks.Count, Assert.Single(result.Warnings).Code));
    }

    [Fact]
    public void Four_in_five_of_the_Refrapy_authors_picks_are_matched_within_3_ms()
    {
        var folder = Repository.ThirdParty("recordings/land_refrapy");
        var lines = File.ReadLines(Path.Combine(folder, "field_example_02.sgt")).Where(line => !line.Contains('#', StringComparison.Ordinal))
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray()).ToList();
        var ours = Picker.FirstBreaks(RecordingFiles.Read(folder)).SelectMany(result => result.Picks)
            .ToDictionary(pick => (Math.Round(1000 * pick.Trace.ShotXKm!.Value, 2), Math.Round(1000 * pick.Trace.StationXKm!.Value, 2)));
        var pairs = lines.Where(line => line.Length == 3).Select(line => (Theirs: line[2], Ours: ours.GetValueOrDefault((lines[(int)line[0] - 1][0], lines[(int)line[1] - 1][0])))).ToList();
        var matched = pairs.Count(pair => Math.Abs(pair.Ours?.TimeS - pair.Theirs ?? 1) <= 0.003);
        Report($"{matched} of {pairs.Count} within 3 ms; {pairs.Count(pair => Math.Abs(pair.Ours?.TimeS - pair.Theirs ?? 1) <= 2 * pair.Ours?.UncertaintyS)} within two uncertainties");
        Assert.InRange(matched, 0.8 * 207, 207);
    }

    [Fact]
    public void The_Gulf_of_California_gather_is_picked_continuously()
    {
        var gather = Assert.Single(RecordingFiles.Read(Repository.ThirdParty("recordings/obs_gulf_of_california/ew0210_o30.segy")).Gathers);
        var result = Picker.FirstBreaks(gather);
        static bool IsWanted(Trace trace) => trace.OffsetKm is > -45.5 and < 35.5;
        var picks = result.Picks.Where(pick => IsWanted(pick.Trace)).OrderBy(pick => pick.Trace.OffsetKm).ToList();
        var steps = picks.Zip(picks.Skip(1), (a, b) => (Km: b.Trace.OffsetKm - a.Trace.OffsetKm, S: Math.Abs(b.TimeS - a.TimeS))).ToList();
        Report($"{picks.Count} of {gather.Traces.Count(IsWanted)}, widest gap {steps.Max(step => step.Km):0.0} km, largest step {steps.Max(step => step.S):0.00} s");
        Assert.InRange(picks.Count, 0.95 * gather.Traces.Count(IsWanted), 916);
        Assert.All(steps, step => Assert.True(step is { Km: < 1, S: < 0.3 }));
        Assert.Equal("times-too-early", Assert.Single(result.Warnings).Code);
    }

    [Fact]
    public void The_flat_artefact_at_the_start_of_the_Hikurangi_gather_is_passed_over()
    {
        var picks = Picker.FirstBreaks(RecordingFiles.Read(Repository.ThirdParty("recordings/obs_hikurangi/Z.segy")).Gathers[0]).Picks;
        Assert.InRange(picks.Count, 165, 176);
        Assert.All(picks, pick => Assert.InRange(pick.TimeS, 0.7, 3.3));
    }

    private static void Report(string text) => TestContext.Current.TestOutputHelper!.WriteLine(text);
}
