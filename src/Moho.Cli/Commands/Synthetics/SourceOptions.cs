using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats.Synthetics;
using Moho.Synthetics;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Synthetics;

/// <summary>The explosion, the sensors and the sampling.</summary>
internal sealed class SourceOptions : IOptionSet
{
    private readonly Option<double?> sourceDepth = Number(
        "--source-depth", "KM", "Below the top of the model (default: on the ground, or 10 m down at sea).", 0, 6400);
    private readonly Option<double?> receiverDepth = Number("--receiver-depth", "KM", "Below the top of the model (default: on the ground or sea bed).", 0, 6400);
    private readonly Option<double?> moment = Positive("--moment", "NM", "Peak moment of the explosion, N m (default 1e12).");
    private readonly Option<double[]?> gaussian = Numbers(
        "--gaussian", "WIDTH,CENTRE", "The moment is exp(-((t - CENTRE) / WIDTH)²), in s.", count: 2, min: -1e4, max: 1e4);
    private readonly Option<string?> wavelet = Text(
        "--wavelet", "NAME|FILE", "The far-field pulse: ricker (default), gabor, kuepper, berlage, or a file of your own.");
    private readonly Option<double?> frequency = Number("--frequency", "HZ", "Of a named wavelet (default 4; 15 for a line under 10 km, 50 under 1 km).", 1e-3, 1e5);
    private readonly Option<SensorComponent[]?> components = Parsed<SensorComponent[]?>(
        "--components", "z,r,p", "Vertical, radial or pressure (default z, or z,r in a .csv).", text =>
        Array.ConvertAll(text.ToLowerInvariant().Split(','), name => name.Trim() switch
        {
            "z" or "vertical" => SensorComponent.Vertical,
            "r" or "radial" => SensorComponent.Radial,
            "p" or "pressure" => SensorComponent.Pressure,
            _ => throw new InputException($"'{name}' is not z, r or p."),
        }));
    private readonly Option<bool> velocity = Flag("--geophone", "Record ground velocity (m/s), not displacement (m).");
    private readonly Option<bool> ghost = Flag("--ghost", "With rays or --zone, add the reflection from above the source.");
    private readonly Option<double?> interval = Positive("--dt", "S", "Sample interval (default: to suit the wavelet).", 1e4);
    private readonly Option<int?> samples = Integer("--samples", "N", "Samples in a trace (default: enough for the main arrivals).", 1, Recording.MaxSamples);
    private readonly Option<double?> reduce = CommonOptions.Reduce();
    private readonly Option<double?> start = Number("--start", "S", "Reduced time of the first sample.", -1e5, 1e5);
    private readonly Option<double?> maxFrequency = Positive("--max-frequency", "HZ", "Compute nothing above this.", 1e6);
    private readonly Option<double?> reference = Positive("--q-frequency", "HZ", "Where attenuating layers have their stated velocities (default 1).", 1e6);

    public string? WaveletPath(CommandRun run) => run.Get(wavelet);

    /// <summary>Fills in the options that all methods share.</summary>
    public T Apply<T>(CommandRun run, T options, double lengthKm, bool isTable)
        where T : SyntheticOptions => options with
        {
            Wavelet = ChooseWavelet(run, lengthKm),
            MomentNm = run.Get(moment) ?? options.MomentNm,
            SourceDepthKm = run.Get(sourceDepth),
            ReceiverDepthKm = run.Get(receiverDepth),
            HasSourceGhost = run.Get(ghost),
            Components = run.Get(components) ?? (isTable ? [SensorComponent.Vertical, SensorComponent.Radial] : options.Components),
            RecordsVelocity = run.Get(velocity),
            IntervalS = run.Get(interval),
            Samples = run.Get(samples),
            ReductionKmS = run.Get(reduce) ?? options.ReductionKmS,
            StartS = run.Get(start),
            MaxFrequencyHz = run.Get(maxFrequency),
            ReferenceFrequencyHz = run.Get(reference) ?? options.ReferenceFrequencyHz,
        };

    private Wavelet ChooseWavelet(CommandRun run, double lengthKm)
    {
        var (name, hz) = (run.Get(wavelet), run.Get(frequency) ?? Recording.DefaultFrequencyHz(lengthKm));
        if (run.Get(gaussian) is [var width, var centre])
        {
            return name is null && run.Get(frequency) is null
                ? Wavelet.Gaussian(width, centre)
                : throw new InputException("--gaussian is a wavelet in itself, so leave out --wavelet and --frequency.");
        }

        return name?.ToLowerInvariant() switch
        {
            null or "ricker" => Wavelet.Ricker(hz),
            "gabor" => Wavelet.Gabor(hz),
            "kuepper" or "kupper" => Wavelet.Kuepper(hz),
            "berlage" => Wavelet.Berlage(hz),
            _ when !File.Exists(name) => throw new InputException(
                $"'{name}' is neither a file nor a wavelet. Choose ricker, gabor, kuepper or berlage, or give a table of time_s and amplitude."),
            _ when run.Get(frequency) is not null => throw new InputException("A wavelet from a file has its own frequency, so leave out --frequency."),
            _ => SyntheticFiles.ReadWavelet(name),
        };
    }
}
