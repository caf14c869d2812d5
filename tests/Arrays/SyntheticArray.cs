using Moho.Arrays;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Tests.Arrays;

/// <summary>Sensors and waves whose timing is worked out here, from plain geometry.</summary>
internal static class SyntheticArray
{
    /// <summary>The pits of the Rookhope array (Swinburn, 1975).</summary>
    public static Sensor[] Rookhope { get; } =
    [
        Pit("W1", -3.274, 0.153, 0.118), Pit("W2", -2.344, 0.079, 0.074), Pit("W3", -1.14, 0.158, 0.068), Pit("W4", 0, 0, 0), Pit("W5", 0.892, 0.021, 0.082),
        Pit("S1", -0.38, -3.152, 0.022), Pit("S2", 0.032, -1.811, -0.042), Pit("S3", -0.169, -0.956, -0.048), Pit("N1", -0.264, 0.781, 0.077),
    ];

    public static double DelayS(Sensor sensor, double velocityKmS, double backAzimuthDeg, double rangeKm = 1e6, double? coverKmS = null)
    {
        var (sin, cos) = double.SinCosPi(backAzimuthDeg / 180);
        var climbS = coverKmS is { } cover ? sensor.HeightKm * Math.Cos(Math.Asin(cover / velocityKmS)) / cover : 0;
        return (double.Hypot(rangeKm * sin - sensor.EastKm, rangeKm * cos - sensor.NorthKm) - rangeKm) / velocityKmS + climbS;
    }

    /// <summary>Five seconds at 100 Hz, of 6 Hz wavelets in white noise.</summary>
    public static Gather Record(IEnumerable<Sensor> sensors, double noise, int seed, params (double TimeS, double VelocityKmS, double BackAzimuthDeg)[] waves)
    {
        var random = new SeededRandom(seed);
        static double Wavelet(double timeS) => Math.Exp(-Math.Pow(timeS / 0.09, 2)) * double.SinPi(12 * timeS);
        float Sample(Sensor sensor, int i) =>
            (float)(waves.Sum(w => Wavelet(i * 0.01 - w.TimeS - DelayS(sensor, w.VelocityKmS, w.BackAzimuthDeg))) + noise * random.Normal());
        return new([.. sensors.Select(sensor => new Trace([.. Enumerable.Range(0, 500).Select(i => Sample(sensor, i))], 0.01) { Station = sensor.Id })]);
    }

    private static Sensor Pit(string id, double east, double north, double height) =>
        new(id, east, north) { HeightKm = height, Arm = id[0] == 'W' ? "west" : "south" };
}
