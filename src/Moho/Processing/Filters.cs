using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Processing;

/// <summary>Frequency filters. Each returns a new trace.</summary>
public static class Filters
{
    /// <summary>
    /// A Butterworth band-pass. The causal form moves no energy ahead of an onset, and is the one to pick on. The zero-phase form keeps
    /// peaks in place but rings before them, and is down 6 dB at the corners, not 3.
    /// </summary>
    /// <param name="lowHz">0 for no low cut.</param>
    /// <param name="highHz">0, or Nyquist and above, for no high cut.</param>
    /// <param name="order">Poles on each flank.</param>
    public static Trace BandPass(Trace trace, double lowHz, double highHz, bool isZeroPhase = false, int order = 4)
    {
        if (!(lowHz >= 0 && (highHz == 0 || highHz > lowHz)) || order is < 1 or > 16)
        {
            throw new InputException("a band needs its low corner below its high one, and an order from 1 to 16.");
        }

        RequireBelowNyquist(trace, lowHz);
        return trace with { Samples = new Butterworth(lowHz, highHz, order, trace.IntervalS).Apply(trace.Samples, isZeroPhase) };
    }

    /// <inheritdoc cref="BandPass(Trace, double, double, bool, int)"/>
    public static Gather BandPass(Gather gather, double lowHz, double highHz, bool isZeroPhase = false, int order = 4) =>
        gather.Map(trace => BandPass(trace, lowHz, highHz, isZeroPhase, order));

    /// <summary>A zero-phase band that rises as a half cosine from the first corner to the second, and falls from the third to the fourth (Summers 1982).</summary>
    public static Trace CosineBandPass(Trace trace, double zeroBelowHz, double fullFromHz, double fullToHz, double zeroAboveHz)
    {
        if (!(zeroBelowHz >= 0 && zeroBelowHz <= fullFromHz && fullFromHz <= fullToHz && fullToHz <= zeroAboveHz && zeroBelowHz < zeroAboveHz))
        {
            throw new InputException("the four corners of a band must rise, as in 2,4,13,16.");
        }

        RequireBelowNyquist(trace, fullFromHz);
        var length = Fourier.Length(2 * trace.Samples.Length);
        var spectrum = Signal.Transform(trace.Samples, length, Signal.Mean(trace.Samples));
        for (var k = 0; k < spectrum.Length; k++)
        {
            var hz = k / (length * trace.IntervalS);
            spectrum[k] *= hz < zeroBelowHz || hz > zeroAboveHz ? 0
                : hz < fullFromHz ? Taper.Rise((hz - zeroBelowHz) / (fullFromHz - zeroBelowHz))
                : hz > fullToHz ? Taper.Rise((zeroAboveHz - hz) / (zeroAboveHz - fullToHz))
                : 1;
        }

        return trace with { Samples = Signal.ToFloats(Fourier.InverseReal(spectrum)[..trace.Samples.Length]) };
    }

    public static Trace Demean(Trace trace) => trace with { Samples = Signal.Scaled(trace.Samples, 1, Signal.Mean(trace.Samples)) };

    private static void RequireBelowNyquist(Trace trace, double hz)
    {
        if (hz >= 0.5 / trace.KnownIntervalS)
        {
            throw new InputException($"the band starts at {hz:G4} Hz, and these traces hold nothing above {0.5 / trace.IntervalS:G4} Hz. Lower it.", trace.File);
        }
    }
}
