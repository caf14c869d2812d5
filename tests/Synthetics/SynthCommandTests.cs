using Moho.Formats;
using Moho.Formats.Synthetics;
using Moho.Numerics;
using Moho.Synthetics;

namespace Moho.Tests.Synthetics;

public sealed class SynthCommandTests : IDisposable
{
    private static readonly string Crust = Repository.Data("reflectivity/one_layer.model.csv");
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_table_has_the_layout_and_values_of_the_reference()
    {
        const string Settings = "--offsets 40,60 --source-depth 1 --moment 1e15 --gaussian 0.125,0.5 --dt 0.0625 --samples 200 --reduce 8 --start -2";
        MohoRun.Json(["synth", Crust, .. Settings.Split(' '), "--out", scratch["out.csv"]]);
        Assert.Equal("reduced_time_s,z_40,z_60,r_40,r_60", File.ReadLines(scratch["out.csv"]).First());
        var (made, reference) = (Repository.Rows(scratch["out.csv"]), Repository.Rows(Repository.Data("reflectivity/one_layer.csv")));
        Assert.Equal(200, made.Count);
        Assert.All(made[0].Keys, column =>
            Assert.InRange(ReflectivityTests.Misfit(made.Select(row => (float)row.Number(column)), reference.Select(row => row.Number(column))), 0, 0.01));
    }

    [Fact]
    public void A_saved_gather_comes_back_as_the_observed_one_with_the_same_amplitudes()
    {
        var margin = Repository.Example("gravity/margin.json");
        MohoRun.Json("synth", margin, "--shot-x", "120", "--offsets", "-100:-60:10", "--reduce", "6", "--out", scratch["shot.sgy"]);
        Assert.Equal([20, 30, 40, 50, 60], WaveformFiles.Read(scratch["shot.sgy"]).Traces.Select(trace => trace.StationXKm!.Value));

        var result = MohoRun.Json(
            "synth", margin, "--observed", scratch["shot.sgy"], "--reduce", "6", "--amplitudes", scratch["a.csv"], "--figure", scratch["both.svg"]);
        var pmp = result.Items("amplitudes").Where(point => point.Text("phase") == "PmP").ToLookup(point => point.Text("kind"), point => point.Number("amplitude"));
        Assert.Equal(5, pmp["observed"].Count());
        Assert.Equal(pmp["synthetic"], pmp["observed"], (a, b) => Math.Abs(a / b - 1) < 1e-3);
        Assert.Contains("Observed", File.ReadAllText(scratch["both.svg"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_wavelet_from_a_file_gives_the_traces_of_the_named_one()
    {
        var rows = Interpolation.Spaced(-0.75, 0.75, 76)
            .Select(t => $"{1000 * t:F0};{7 * (1 - 2 * Math.Pow(2 * Math.PI * t, 2)) * Math.Exp(-Math.Pow(2 * Math.PI * t, 2)):F6}".Replace('.', ','));
        var own = scratch.Write("pulse.csv", $"Time (ms);Amplitude\n{string.Join('\n', rows)}");
        double Peak(params string[] wavelet) =>
            MohoRun.Json(["synth", Crust, "--offsets", "30", "--dt", "0.04", "--samples", "300", .. wavelet]).Items("peaks")[0].Number("peak");
        Assert.Equal(1, Peak("--wavelet", own) / Peak("--frequency", "2"), 0.01);
        Damage.NeverCrashes(File.ReadAllBytes(own), bytes => SyntheticFiles.ReadWavelet(scratch.Write("damaged.csv", bytes)), 60);
    }

    [Fact]
    public void A_tone_burst_has_its_envelope_measured_between_samples()
    {
        var samples = Enumerable.Range(0, 200)
            .Select(i => (float)(3 * Math.Exp(-Math.Pow((0.05 * i - 5.02) / 0.4, 2)) * Math.Sin(8 * Math.PI * (0.05 * i - 5.02)))).ToArray();
        Assert.Equal(3, Amplitudes.Measure(new([new(samples, 0.05) { OffsetKm = 1 }]), "P", _ => 5, Wavelet.Ricker(4))[0].Amplitude, 0.005);
    }

    [Theory]
    [InlineData("", "--offsets")]
    [InlineData("--offsets 0,10", "on the source")]
    [InlineData("--offsets 10 --components p", "under water")]
    [InlineData("--offsets 10 --zone 50", "Nothing reflects")]
    [InlineData("--offsets 10 --phase-velocities 8,6", "lower and a higher")]
    [InlineData("--offsets 2000 --frequency 5000", "limit")]
    [InlineData("--offsets 10 --wavelet rocker", "ricker")]
    [InlineData("--offsets 10 --phase Px", "no phase")]
    [InlineData("--offsets 10 --rays --zone 5", "reflectivity")]
    [InlineData("--offsets 10 --gaussian 0,1", "width")]
    public void Bad_settings_are_explained(string arguments, string expected)
    {
        var run = MohoRun.Of(["synth", Crust, .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(expected, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void The_model_is_never_overwritten_and_a_crust_with_no_Moho_has_no_peak()
    {
        var model = scratch.Write("model.csv", "thickness_km,vp_km_s\n2,4\n0,6\n");
        Assert.Equal(2, MohoRun.Of("synth", model, "--offsets", "10", "--out", model).ExitCode);
        Assert.Equal(3, MohoRun.Of("synth", model, "--pmp-peak").ExitCode);
    }
}
