using System.Numerics;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Arrays;

/// <summary>The power that an array passes when it is steered wrongly by some slowness, for a wave with a given spectrum.</summary>
internal sealed class ArrayResponse
{
    private const int Frequencies = 16;

    private readonly IReadOnlyList<Sensor> sensors;
    private readonly double[] omegas;
    private readonly double[] weights;

    public ArrayResponse(IReadOnlyList<Sensor> sensors, double[] signal, double intervalS, double lowHz, double highHz)
    {
        this.sensors = sensors;
        omegas = Interpolation.Spaced(2 * Math.PI * lowHz, 2 * Math.PI * highHz, Frequencies);

        // Several samples of the spectrum stand behind each weight, since it is rough.
        var step = omegas[1] - omegas[0];
        var powers = Array.ConvertAll(omegas, omega =>
            Enumerable.Range(-2, 5).Sum(k => Math.Pow(TraceSpectra.At(signal, (omega + k * step / 5) * intervalS).Magnitude, 2)));
        var total = powers.Sum();
        weights = Array.ConvertAll(powers, power => power / total);
    }

    public double At(Slowness error)
    {
        Span<Complex> sums = stackalloc Complex[Frequencies];
        foreach (var sensor in sensors)
        {
            var delayS = sensor.EastKm * error.EastSKm + sensor.NorthKm * error.NorthSKm;
            Complex phasor = Complex.FromPolarCoordinates(1.0 / sensors.Count, omegas[0] * delayS),
                turn = Complex.FromPolarCoordinates(1, (omegas[1] - omegas[0]) * delayS);
            for (var k = 0; k < Frequencies; k++, phasor *= turn)
            {
                sums[k] += phasor;
            }
        }

        var power = 0.0;
        for (var k = 0; k < Frequencies; k++)
        {
            power += weights[k] * (sums[k] * Complex.Conjugate(sums[k])).Real;
        }

        return power;
    }

    /// <summary>The error of slowness in this direction that first halves the power; infinite if none up to the limit does.</summary>
    public double HalfWidthSKm(double azimuthDeg, double limitSKm) =>
        Roots.All(size => At(Slowness.Towards(azimuthDeg, size)) - 0.5, 0, limitSKm, 800, 1e-7).FirstOrDefault(double.PositiveInfinity);

    public SlownessMap Map(double[] axisSKm) => new(axisSKm, Array.ConvertAll(axisSKm, north => Array.ConvertAll(axisSKm, east => At(new(east, north)))));
}
