using System.Numerics;
using Moho.Numerics;

namespace Moho.Synthetics.RayTheory;

/// <summary>Adds delayed, phase-shifted and attenuated copies of the wavelet into traces.</summary>
internal sealed class PulseSum
{
    private readonly Recording recording;
    private readonly int length;
    private readonly double marginS;
    private readonly double omegaStep;
    private readonly Complex[] wavelet;
    private readonly Complex[] attenuation;

    // An integral that leaks, so that a wavelet with a net area leaves no lasting step to wrap round.
    private readonly Complex[] integral;

    public PulseSum(Recording recording, double referenceHz)
    {
        this.recording = recording;
        var dominantHz = recording.Wavelet.DominantHz;
        marginS = Math.Max(-recording.Wavelet.StartS, 0) + Math.Max(recording.Wavelet.EndS, 0) + 12 / dominantHz;
        var samples = recording.Samples + 2 * marginS / recording.IntervalS;
        length = samples <= 4 * Recording.MaxSamples
            ? Fourier.Length((int)samples)
            : throw new InputException("The wavelet is too long for so short an interval. Lengthen the interval.");
        omegaStep = 2 * Math.PI / (length * recording.IntervalS);
        var omegas = Enumerable.Range(0, Math.Min(length / 2, (int)(2 * Math.PI * recording.TopHz / omegaStep) + 1))
            .Select(n => new Complex(Math.Max(n, 1e-9) * omegaStep, 0)).ToArray();
        wavelet = Array.ConvertAll(omegas, omega => recording.RateSpectrum(omega) / recording.IntervalS);
        attenuation = Array.ConvertAll(omegas, omega => Complex.ImaginaryOne * omega * Material.Dispersion(omega, referenceHz));
        integral = Array.ConvertAll(omegas, omega => 1 / (Complex.ImaginaryOne * omega + 0.2 * Math.PI * dominantHz));
    }

    public float[] Samples(IEnumerable<Pulse> pulses, SensorComponent component, double offsetKm)
    {
        var firstS = recording.FirstSampleS(offsetKm);
        var spectrum = new Complex[length / 2 + 1];
        foreach (var pulse in pulses.Where(pulse => pulse.TimeS > firstS - marginS && pulse.TimeS < firstS + recording.Samples * recording.IntervalS + marginS))
        {
            var size = component switch { SensorComponent.Vertical => pulse.Up, SensorComponent.Radial => offsetKm < 0 ? -pulse.Right : pulse.Right, _ => pulse.Pressure };
            var turn = Complex.FromPolarCoordinates(1, -omegaStep * (pulse.TimeS - firstS));
            for (var n = 0; n < wavelet.Length; n++, size *= turn)
            {
                var term = pulse.TStarS > 0 ? size * Complex.Exp(pulse.TStarS * attenuation[n]) : size;
                spectrum[n] += pulse.IsIntegrated ? term * integral[n] : term;
            }
        }

        for (var n = 0; n < wavelet.Length; n++)
        {
            spectrum[n] *= wavelet[n] * (component == SensorComponent.Pressure ? new(0, n * omegaStep) : recording.Sensor(component, n * omegaStep));
        }

        spectrum[0] = spectrum[0].Real;
        return Waveforms.Signal.ToFloats(Fourier.InverseReal(spectrum)[..recording.Samples]);
    }
}
