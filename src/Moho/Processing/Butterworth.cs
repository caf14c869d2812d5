using System.Runtime.CompilerServices;

namespace Moho.Processing;

/// <summary>A Butterworth low cut and high cut as second-order sections, by the bilinear transform with prewarped corners.</summary>
internal sealed class Butterworth
{
    private readonly Section[] sections;

    /// <summary>A corner at zero, or at or above Nyquist, is left out.</summary>
    public Butterworth(double lowHz, double highHz, int order, double intervalS)
    {
        Section[] all = [.. Design(lowHz * intervalS, order, isLowCut: true), .. Design(highHz * intervalS, order, isLowCut: false)];
        sections = all.Length % 2 == 0 ? all : [.. all, new(1, 0, 0, 0, 0)];
        HasLowCut = lowHz > 0;
    }

    private bool HasLowCut { get; }

    /// <summary>Zero phase runs the filter both ways, which squares its response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Apply(ReadOnlySpan<float> samples, bool isZeroPhase = false)
    {
        // The filter starts at rest on the trace's opening level, so that an offset does not ring like an arrival.
        var level = Waveforms.Signal.Mean(samples[..Math.Min(samples.Length, 8)]);
        var rented = System.Buffers.ArrayPool<double>.Shared.Rent(samples.Length);
        var work = rented.AsSpan(0, samples.Length);
        for (var i = 0; i < work.Length; i++)
        {
            work[i] = samples[i] - level;
        }

        Run(work);
        var end = isZeroPhase && !work.IsEmpty && !HasLowCut ? work[^1] : 0;
        if (isZeroPhase)
        {
            work.Reverse();
            Add(work, -end);
            Run(work);
            work.Reverse();
        }

        Add(work, HasLowCut ? 0 : level + end);
        var result = Waveforms.Signal.ToFloats(work);
        System.Buffers.ArrayPool<double>.Shared.Return(rented);
        return result;
    }

    private static void Add(Span<double> values, double constant)
    {
        for (var i = 0; constant != 0 && i < values.Length; i++)
        {
            values[i] += constant;
        }
    }

    private static IEnumerable<Section> Design(double cyclesPerSample, int order, bool isLowCut)
    {
        if (cyclesPerSample is not (> 0 and < 0.5))
        {
            yield break;
        }

        var k = Math.Tan(Math.PI * cyclesPerSample);
        for (var pair = 0; pair < order / 2; pair++)
        {
            var damping = 2 * Math.Sin(Math.PI * (2 * pair + 1) / (2 * order));
            var norm = 1 / (1 + damping * k + k * k);
            var gain = isLowCut ? norm : k * k * norm;
            yield return new(gain, isLowCut ? -2 * gain : 2 * gain, gain, 2 * (k * k - 1) * norm, (1 - damping * k + k * k) * norm);
        }

        if (order % 2 == 1)
        {
            var gain = (isLowCut ? 1 : k) / (1 + k);
            yield return new(gain, isLowCut ? -gain : gain, 0, (k - 1) / (k + 1), 0);
        }
    }

    // Each output waits on the last, so two sections share a loop to overlap their waits. The tiny constant keeps
    // a dying tail out of the denormal range, where arithmetic is a hundred times slower.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Span<double> values)
    {
        for (var s = 0; s < sections.Length; s += 2)
        {
            var (p, q) = (sections[s], sections[s + 1]);
            double p1 = 0, p2 = 0, q1 = 0, q2 = 0;
            foreach (ref var value in values)
            {
                var middle = p.B0 * value + p1;
                p1 = p.B1 * value + p2 - p.A1 * middle;
                p2 = p.B2 * value + 1e-200 - p.A2 * middle;
                var output = q.B0 * middle + q1;
                q1 = q.B1 * middle + q2 - q.A1 * output;
                q2 = q.B2 * middle + 1e-200 - q.A2 * output;
                value = output;
            }
        }
    }

    private readonly record struct Section(double B0, double B1, double B2, double A1, double A2);
}
