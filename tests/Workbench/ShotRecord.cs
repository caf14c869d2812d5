using Moho.Formats;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Tests.Workbench;

/// <summary>A synthetic shot into 24 geophones 5 m apart, with one arrival whose onset is known.</summary>
internal static class ShotRecord
{
    public const double IntervalS = 0.00025, PeriodS = 0.016;

    public static double OnsetS(double offsetKm) => 0.01 + Math.Abs(offsetKm) / 1.5;

    public static string Write(string path, double shotXKm = 0)
    {
        var random = new SeededRandom(1);
        float Sample(double afterS) =>
            (float)(0.01 * (random.Uniform() - 0.5) + (afterS > 0 ? Math.Sin(2 * Math.PI * afterS / PeriodS) * Math.Exp(-afterS / PeriodS) : 0));
        var traces = Enumerable.Range(1, 24)
            .Select(i => new Trace([.. Enumerable.Range(0, 800).Select(n => Sample(n * IntervalS - OnsetS(0.005 * i - shotXKm)))], IntervalS)
            {
                ShotXKm = shotXKm,
                StationXKm = 0.005 * i,
            });
        WaveformFiles.Write(traces, path);
        return path;
    }
}
