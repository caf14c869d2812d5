using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Arrays;

/// <summary>The traces delayed to one slowness, and the onsets that correlating each with the rest gives.</summary>
internal sealed class Alignment
{
    private const double LeastCorrelation = 0.4;

    private readonly SteeredArray array;
    private readonly double[] delaysS;
    private readonly double[][] windows;

    public Alignment(SteeredArray array, Slowness slowness)
    {
        this.array = array;
        delaysS = [.. array.Sensors.Select(sensor => array.Front.DelayS(sensor, slowness))];
        windows = Array.ConvertAll(delaysS, _ => new double[array.Length]);
        Gains = [.. windows.Select((window, i) => array.Read(i, delaysS[i], window))];
        Beam = new double[array.Length];
        for (var i = 0; i < windows.Length; i++)
        {
            Vectors.AddScaled(Beam, Gains[i] / windows.Length, windows[i]);
        }
    }

    public double[] Gains { get; }

    public double[] Beam { get; }

    /// <summary>The mean correlation between one trace and another.</summary>
    public double PairCorrelation => (windows.Length * Vectors.Dot(Beam, Beam) - 1) / (windows.Length - 1);

    public Trace BeamTrace => ToTrace(Beam, 1, "beam");

    public List<Trace> Traces => [.. windows.Select((window, i) => ToTrace(window, Gains[i], array.Sensors[i].Id))];

    /// <summary>Times from the window's start. A sensor that does not resemble the others has none.</summary>
    public List<SensorOnset> Onsets(double reachS)
    {
        var onsets = new SensorOnset?[windows.Length];
        var reach = Math.Max(2, (int)(reachS / array.IntervalS));
        Threads.For(windows.Length, i =>
        {
            double[] others = [.. Beam], window = new double[array.Length];
            Vectors.AddScaled(others, -Gains[i] / windows.Length, windows[i]);
            double Correlation(double lag) =>
                array.Read(i, delaysS[i] + lag * array.IntervalS, window) * Vectors.Dot(window, others) / Math.Sqrt(Vectors.Dot(others, others));
            var nearest = Enumerable.Range(-reach, 2 * reach + 1).MaxBy(lag => Correlation(lag));
            var best = Roots.Minimum(lag => -Correlation(lag), nearest - 1, nearest + 1, 1e-4);

            // Against the others alone, a lateness shows n/(n - 1) times too large.
            var timeS = delaysS[i] + best * array.IntervalS * (windows.Length - 1) / windows.Length;
            onsets[i] = Math.Abs(nearest) < reach && Correlation(best) >= LeastCorrelation ? new(array.Sensors[i], timeS) : null;
        });
        return [.. onsets.OfType<SensorOnset>()];
    }

    private Trace ToTrace(double[] samples, double gain, string name) =>
        new(Array.ConvertAll(samples, sample => (float)(sample * gain * Math.Sqrt(samples.Length))), array.IntervalS) { Station = name };
}
