using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>A filter of finite length, for traces with the interval that it was designed at.</summary>
/// <param name="Advance">Samples by which the output is moved earlier, to undo the filter's delay.</param>
public sealed record TraceFilter(IReadOnlyList<double> Coefficients, int Advance, double IntervalS)
{
    public Trace Apply(Trace trace)
    {
        if (Math.Abs(trace.IntervalS / IntervalS - 1) > 1e-4)
        {
            throw new InputException("one filter cannot serve traces with different sample intervals. Process them apart.", trace.File);
        }

        var input = Array.ConvertAll(trace.Samples, sample => (double)sample);
        var output = new double[input.Length + Coefficients.Count + Advance];
        foreach (var (lag, coefficient) in Coefficients.Index().Where(term => term.Item != 0))
        {
            Vectors.AddScaled(output.AsSpan(lag, input.Length), coefficient, input);
        }

        return trace with { Samples = Signal.ToFloats(output.AsSpan(Advance, input.Length)) };
    }
}

/// <summary>Settings for predictive deconvolution.</summary>
/// <param name="GapS">How much of the wavelet to keep; a little under the bubble's period.</param>
/// <param name="LengthS">Of the filter, not counting the gap.</param>
public sealed record PredictionOptions(double GapS, double LengthS)
{
    /// <summary>The share of white noise that is added, to keep the filter tame.</summary>
    public double Prewhitening { get; init; } = 0.001;

    /// <summary>Uses Burg's recursion, which suits short windows.</summary>
    public bool IsBurg { get; init; }
}

/// <summary>Designs filters that shorten a source's wavelet (Summers 1982; Lewis 1986).</summary>
public static class Deconvolution
{
    private const int MostCoefficients = 4000;

    /// <summary>
    /// Removes whatever can be predicted from a gap earlier. That is a bubble train or reverberation if the wavelet is minimum-delay,
    /// but also any real phase that follows another at such a lag.
    /// </summary>
    /// <param name="design">The windows to learn from: the trace itself, or strong near traces for one filter that serves all.</param>
    public static TraceFilter Predictive(IReadOnlyList<Trace> design, PredictionOptions options)
    {
        var intervalS = design[0].KnownIntervalS;
        var (gap, length) = (Count(options.GapS, intervalS), Count(options.LengthS, intervalS));
        var r = new double[gap + length];
        foreach (var values in design.Select(trace => Array.ConvertAll(trace.Samples, sample => (double)sample)))
        {
            var own = options.IsBurg ? Toeplitz.BurgAutocorrelation(values, r.Length) : Toeplitz.Autocorrelation(values, r.Length);
            Vectors.AddScaled(r, own[0] > 0 ? 1 / own[0] : 0, own);
        }

        r[0] *= 1 + options.Prewhitening;
        return new([1, .. new double[gap - 1], .. Toeplitz.Solve(r, r.AsSpan(gap)).Select(coefficient => -coefficient)], 0, intervalS);
    }

    /// <summary>
    /// The Wiener filter, at its best delay, that turns a wavelet into its zero-phase equivalent or into a spike. The peak of the result
    /// falls where the wavelet began. The first leaves the noise as it is; the second amplifies it.
    /// </summary>
    public static TraceFilter Shaping(Trace wavelet, double lengthS, bool toSpike = false, double prewhitening = 0.001)
    {
        var length = Count(lengthS, wavelet.KnownIntervalS);
        var source = Array.ConvertAll(wavelet.Samples, sample => (double)sample);
        var r = Toeplitz.Autocorrelation(source, length);
        if (r[0] == 0 || source.Length > MostCoefficients)
        {
            throw new InputException($"the wavelet must have some signal, and at most {MostCoefficients:N0} samples.");
        }

        r[0] *= 1 + prewhitening;
        var cross = TargetAgainstSource(wavelet, toSpike, Math.Sqrt(r[0]), Fourier.Length(4 * (length + source.Length)));
        (double[] Filter, int Delay, double Explained) Design(int delay)
        {
            var right = Enumerable.Range(0, length).Select(i => cross[(i - delay + cross.Length) % cross.Length]).ToArray();
            var filter = Toeplitz.Solve(r, right);
            return (filter, delay, Vectors.Dot(filter, right));
        }

        // The target's energy is the same at every delay, so the least error is the most explained. Each trial costs length².
        var stride = Math.Max((length + source.Length) / 200, 1);
        var best = Enumerable.Range(0, (length + source.Length) / stride).Select(i => Design(i * stride)).MaxBy(trial => trial.Explained);
        return new(best.Filter, best.Delay, wavelet.IntervalS);
    }

    /// <summary>The mean of the windows that follow some picks, each scaled alike, with its end tapered.</summary>
    public static Trace Wavelet(IReadOnlyList<TracePick> picks, double lengthS)
    {
        var intervalS = picks[0].Trace.KnownIntervalS;
        var sum = new double[Count(lengthS, intervalS)];
        foreach (var pick in picks)
        {
            var centred = Filters.Demean(pick.Trace);
            var window = Enumerable.Range(0, sum.Length).Select(i => centred.ValueAt(pick.TimeS + i * intervalS) * Taper.Rise(5.0 * (sum.Length - i) / sum.Length)).ToArray();
            Vectors.AddScaled(sum, 1 / Math.Sqrt(Vectors.Dot(window, window) + 1e-300) / picks.Count, window);
        }

        return new(Signal.ToFloats(sum), intervalS);
    }

    /// <summary>Σ target[t] source[t - lag], for lags that wrap round.</summary>
    private static double[] TargetAgainstSource(Trace wavelet, bool toSpike, double spikeHeight, int length)
    {
        var spectrum = Signal.Transform(wavelet.Samples, length);
        foreach (ref var term in spectrum)
        {
            term = System.Numerics.Complex.Conjugate(term) * (toSpike ? spikeHeight : term.Magnitude);
        }

        return Fourier.InverseReal(spectrum).ToArray();
    }

    private static int Count(double seconds, double intervalS) => Math.Round(seconds / intervalS) is >= 1 and <= MostCoefficients and var count ? (int)count
        : throw new InputException($"{seconds:G4} s is {seconds / intervalS:N1} samples, and a gap or filter must have from 1 to {MostCoefficients:N0}. Give it in seconds.");
}
