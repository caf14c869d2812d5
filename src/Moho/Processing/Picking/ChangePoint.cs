using System.Runtime.CompilerServices;
using Moho.Waveforms;

namespace Moho.Processing.Picking;

/// <summary>Where noise gives way to signal in a window that ends in signal, by Akaike's criterion for a change of variance (Maeda 1985).</summary>
internal sealed class ChangePoint
{
    private readonly double[] costs;
    private readonly double startS, stepS;

    /// <param name="values">At <see cref="OnsetTimer.Points"/> to a period.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ChangePoint(ReadOnlySpan<double> values, double startS, double periodS)
    {
        (this.startS, stepS) = (startS, periodS / OnsetTimer.Points);
        var n = values.Length;
        var squares = new double[n + 1];
        for (var i = 0; i < n; i++)
        {
            squares[i + 1] = squares[i] + values[i] * values[i];
        }

        // Swings under a fixed share of the signal count as noise, so that an emergent wave is not read earlier merely because it is louder.
        var floor = Math.Pow(0.02, 2) * (squares[n] - squares[Math.Max(n - OnsetTimer.Points, 0)]) / OnsetTimer.Points + 1e-300;
        costs = new double[n - 2];
        for (var k = 1; k <= costs.Length; k++)
        {
            var after = (squares[n] - squares[k]) / (n - k);

            // The few points at the very start say little about the noise, so they are pooled with a share of the signal.
            var before = (squares[k] + 0.01 * after * Math.Exp(-k / 3.0)) / k;
            costs[k - 1] = k * Math.Log(before + floor) + (n - k) * Math.Log(Math.Max(after, before) + floor);
        }
    }

    /// <summary>Of the trace from some periods before a time to some after it, as far as it was recorded.</summary>
    public static ChangePoint Near(PickTrace trace, double timeS, double before, double after)
    {
        before = Math.Clamp((timeS - trace.Wide.FirstSampleS) / trace.PeriodS, 0.25, before);
        return new(OnsetTimer.Window(trace.Wide, timeS, trace.PeriodS, -before, after), timeS - before * trace.PeriodS, trace.PeriodS);
    }

    /// <summary>Twice the negative log-likelihood of an onset at this time, counting each point as independent.</summary>
    public double CostAt(double timeS) => costs[Index(timeS)];

    /// <summary>The likeliest onset between two times.</summary>
    public double Best(double fromS = double.NegativeInfinity, double toS = double.PositiveInfinity)
    {
        var best = Index(fromS);
        for (var k = best + 1; k <= Index(toS); k++)
        {
            best = costs[k] < costs[best] ? k : best;
        }

        return startS + stepS * (best + (best > 0 && best < costs.Length - 1 ? Signal.PeakShift(costs[best - 1], costs[best], costs[best + 1]) : 0));
    }

    private int Index(double timeS) => (int)Math.Clamp(Math.Round((timeS - startS) / stepS), 0, costs.Length - 1);
}
