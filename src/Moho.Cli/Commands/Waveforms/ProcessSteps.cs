using Moho.Cli.Hosting;
using Moho.Processing;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>One step of a chain. It changes each trace alone, or needs every gather.</summary>
internal sealed record ProcessStep(Func<Trace, Trace>? OnTrace = null, Func<IReadOnlyList<Gather>, IReadOnlyList<Gather>>? OnAll = null, Warning? Caution = null);

/// <summary>Turns NAME=VALUES into calls to the library.</summary>
/// <param name="reduceKmS">Windows are in time reduced at this; 0 for none.</param>
internal sealed class ProcessSteps(ProcessReports reports, double reduceKmS, CancellationToken cancellation)
{
    public const string Help = """
        Steps, with times in s and frequencies in Hz:
          demean                           remove each trace's mean
          bandpass=LO,HI[,POLES]           causal Butterworth; 0 for no corner
          zerophase=LO,HI[,POLES]          the same, forwards and backwards
          cosine=F1,F2,F3,F4               zero-phase, with cosine flanks
          window=FROM,TO                   keep these times (reduced, with --reduce)
          shift=S                          add to every time
          equalise                         divide by the peak
          agc=WINDOW                       automatic gain control
          scale=FACTOR                     multiply
          geostore=AMPLIFIER,DIGITISER     undo these gain settings
          range-gain[=POWER]               undo the recorder's gain; times range^POWER
          time-gain=POWER                  times time^POWER
          flutter=TRACE[,FACTOR]           subtract this trace of each shot's record from the rest
          predictive=GAP,LENGTH[,WHITENING[,FROM,TO]]  deconvolve, designing on each trace
          burg=...                         the same by Burg's recursion
          predictive-near=...              the same, one filter from the five nearest traces
          shape=WAVELET[,LENGTH]           Wiener shaping to zero phase, from near first breaks
          spike=WAVELET[,LENGTH]           the same, to a spike
          polarise=WINDOW                  vertical times mean of vertical times horizontal
          stack[=NEIGHBOURS]               correlation stack along the first breaks
        These measure, and change nothing:
          spectrum[=FROM,TO]               mean amplitude spectrum
          periods[=KG,DEPTH_M]             strongest repeat; expected bubble and reverberation
          semblance=VMIN,VMAX[,N[,NFAR]]   apparent velocities of groups of N traces, km/s
        """;

    private static readonly Warning Rings = new("zero-phase", "A zero-phase filter rings ahead of an onset and can invent an earlier arrival. Pick on unfiltered or causally filtered traces.");
    private static readonly Warning Shadows = new("agc", "Automatic gain control destroys amplitudes, and can hide a weak arrival just ahead of a strong one.");
    private static readonly Warning Erases = new("deconvolution", "Predictive deconvolution erases any real phase that follows another by about the gap, and amplifies noise. Compare with the input.");
    private static readonly Warning Moves = new("shaping", "After shaping, an arrival's time is its central peak, and the side lobes ahead of it are not arrivals.");
    private static readonly Warning Distorts = new("polarisation", "The polarisation filter cubes amplitudes and suppresses real arrivals that are not linear. It cannot recover a buried onset.");
    private static readonly Warning Invents = new("stack", "A correlation stack makes convincing arrivals out of noise wherever the picks are wrong. Check it against unstacked traces.");

    public ProcessStep Parse(string text)
    {
        var parts = text.Split(['=', ' ', '\t'], 2, StringSplitOptions.TrimEntries);
        var name = parts[0].ToLowerInvariant();
        var words = parts.Skip(1).SelectMany(rest => rest.TrimStart('=').Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        double[] values = [.. words.Select(word => MohoCommand.ParseNumber(word))];
        var usage = Help.Split('\n').Select(line => line.Trim().Split("  ")[0]).FirstOrDefault(line => line.Split('=', '[')[0] == name);
        return OnTraces(name, values) ?? OnGathers(name, values)
            ?? throw new InputException(usage is null ? $"there is no step '{parts[0]}'. 'moho process --help' lists them." : $"'{text}' has the wrong values. Write {usage}.");
    }

    private static ProcessStep Each(Func<Gather, Gather> change, Warning caution) => new(OnAll: gathers => [.. gathers.Select(change)], Caution: caution);

    private static ProcessStep Measure(Action<IReadOnlyList<Gather>> report) => new(OnAll: gathers =>
    {
        report(gathers);
        return gathers;
    });

    private static PredictionOptions Prediction(string name, double[] values) => new(values[0], values[1]) { Prewhitening = values.Length > 2 ? values[2] : 0.001, IsBurg = name == "burg" };

    private ProcessStep? OnTraces(string name, double[] values) => (name, values) switch
    {
        ("demean", []) => new(Filters.Demean),
        ("bandpass" or "zerophase", [var low, var high, ..]) when values.Length <= 3 =>
            new(trace => Filters.BandPass(trace, low, high, name == "zerophase", values.Length > 2 ? (int)values[2] : 4), Caution: name == "zerophase" ? Rings : null),
        ("cosine", [var f1, var f2, var f3, var f4]) => new(trace => Filters.CosineBandPass(trace, f1, f2, f3, f4), Caution: Rings),
        ("window", [var from, var to]) when to > from => new(trace => Window(trace, values)),
        ("shift", [var seconds]) => new(trace => trace.StartingAt(trace.FirstSampleS + seconds)),
        ("equalise", []) => new(Gains.Equalise),
        ("agc", [> 0 and var window]) => new(trace => Gains.Agc(trace, window), Caution: Shadows),
        ("scale", [var factor]) => new(trace => Gains.Multiply(trace, factor)),
        ("geostore", [var amplifier, var digitiser]) => new(trace => Gains.Multiply(trace, Gains.GeostoreFactor((int)amplifier, (int)digitiser))),
        ("range-gain", [] or [>= -4 and <= 4]) => new(trace => Gains.TrueAmplitude(trace, values.FirstOrDefault(1))),
        ("time-gain", [>= -4 and <= 4 and var power]) => new(trace => Gains.TimePower(trace, power)),
        ("predictive" or "burg", [_, _] or [_, _, >= 0] or [_, _, >= 0, _, _]) =>
            new(trace => Deconvolution.Predictive([Filters.Demean(Window(trace, values[Math.Min(3, values.Length)..]))], Prediction(name, values)).Apply(trace), Caution: Erases),
        _ => null,
    };

    private ProcessStep? OnGathers(string name, double[] values) => (name, values) switch
    {
        ("predictive-near", [_, _] or [_, _, >= 0] or [_, _, >= 0, _, _]) => Each(gather =>
        {
            var near = gather.Traces.OrderBy(trace => Math.Abs(trace.OffsetKm ?? 0)).Take(5).Select(trace => Filters.Demean(Window(trace, values[Math.Min(3, values.Length)..])));
            return gather.Map(Deconvolution.Predictive([.. near], Prediction(name, values)).Apply);
        }, Erases),
        ("shape" or "spike", [_] or [_, _]) => Each(gather =>
        {
            var clearest = FirstBreaks(gather).OrderByDescending(pick => pick.SignalToNoise).Take(5).ToList();
            return gather.Map(Deconvolution.Shaping(Deconvolution.Wavelet(clearest, values[0]), values.Length > 1 ? values[1] : 2 * values[0], name == "spike").Apply);
        }, Moves),
        ("stack", [] or [>= 1 and <= 100]) => Each(gather => Enhancement.CorrelationStack(gather, FirstBreaks(gather), (int)values.FirstOrDefault(2)), Invents),
        ("polarise", [> 0 and var window]) => new(OnAll: gathers => TracePairs.Polarise(gathers, window), Caution: Distorts),
        ("flutter", [_] or [_, _]) => new(OnAll: gathers => TracePairs.SubtractFlutter(gathers, (int)values[0], values.Length > 1 ? values[1] : null)),
        ("spectrum", [] or [_, _]) => Measure(gathers => reports.Spectrum([.. gathers.SelectMany(gather => gather.Traces).Select(trace => Window(trace, values))])),
        ("periods", [] or [> 0, > 0]) => Measure(gathers => reports.Periods([.. gathers.SelectMany(gather => gather.Traces)], values is [var kg, var metres] ? (kg, metres / 1000) : null)),
        ("semblance", [var slowest, var fastest, ..]) when values.Length <= 4 => Measure(gathers => reports.Semblance(
            gathers, new(slowest, fastest) { Traces = values.Length > 2 ? (int)values[2] : 7, FarTraces = values.Length > 3 ? (int)values[3] : null }, reduceKmS)),
        _ => null,
    };

    private IReadOnlyList<TracePick> FirstBreaks(Gather gather) => Picker.FirstBreaks(gather, null, cancellation).Picks is { Count: > 0 } picks ? picks
        : throw new UndeterminedException("no-picks", $"This step works from first breaks, and none can be seen in {gather.Name ?? "the gather"}. Choose another with --shot or --station.");

    /// <summary>The whole trace when no times are given.</summary>
    private Trace Window(Trace trace, double[] times)
    {
        var shiftS = reduceKmS > 0 ? Math.Abs(trace.OffsetKm ?? throw new InputException("--reduce needs offsets, and the headers give none.", trace.File)) / reduceKmS : 0;
        return times is [var from, var to] ? trace.Window(from + shiftS, to + shiftS) : trace;
    }
}
