using System.Numerics;
using Moho.Numerics;

namespace Moho.Synthetics.Wavenumber;

/// <summary>
/// A Fourier series at the complex frequencies nΔω - iσ. Damping keeps poles off the path of the wavenumber sum and weakens what
/// wraps round. Bluestein's chirp evaluates it, so the period need not be a power of two samples, which saves up to half the work.
/// </summary>
internal sealed class DampedSeries
{
    private readonly double periodS;
    private readonly double intervalS;
    private readonly int samples;
    private readonly double damping;
    private readonly Complex[] chirpSpectrum;

    /// <param name="decay">What wraps round is weakened by exp(-decay).</param>
    public DampedSeries(double periodS, double decay, Recording recording)
    {
        (this.periodS, intervalS, samples, damping) = (periodS, recording.IntervalS, recording.Samples, decay / periodS);
        Count = (int)(recording.TopHz * periodS) + 1;
        chirpSpectrum = new Complex[Fourier.Length(Count + samples)];
        for (var n = 1 - Count; n < samples; n++)
        {
            chirpSpectrum[n & (chirpSpectrum.Length - 1)] = Complex.Conjugate(Chirp(n));
        }

        Fourier.Forward(chirpSpectrum);
    }

    public int Count { get; }

    public Complex Omega(int index) => new(2 * Math.PI * index / periodS, -damping);

    public float[] Evaluate(Func<int, Complex> spectrum, double firstSampleS)
    {
        var work = new Complex[chirpSpectrum.Length];
        for (var n = 0; n < Count; n++)
        {
            work[n] = spectrum(n) * Chirp(n) * Complex.FromPolarCoordinates((n == 0 ? 1 : 2) / periodS, Omega(n).Real * firstSampleS);
        }

        Fourier.Forward(work);
        for (var n = 0; n < work.Length; n++)
        {
            work[n] *= chirpSpectrum[n];
        }

        Fourier.Inverse(work);
        var trace = new float[samples];
        for (var n = 0; n < samples; n++)
        {
            trace[n] = (float)((work[n] * Chirp(n)).Real * Math.Exp(damping * (firstSampleS + n * intervalS)));
        }

        return trace;
    }

    private Complex Chirp(double n) => Complex.FromPolarCoordinates(1, Math.PI * n * n * intervalS / periodS);
}
