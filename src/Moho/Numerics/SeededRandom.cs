namespace Moho.Numerics;

/// <summary>
/// SplitMix64, whose sequence is the same on every machine and runtime. Parallel work gives each item its own stream,
/// so that results do not depend on the number of threads.
/// </summary>
internal sealed class SeededRandom(long seed, long stream = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong state = Mix(Mix((ulong)seed + Increment) + (ulong)stream);

    /// <summary>Uniform on [0, 1).</summary>
    public double Uniform() => (Mix(state += Increment) >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    /// <summary>An integer from 0 to count - 1.</summary>
    public int Index(int count) => (int)(Uniform() * count);

    /// <summary>Normal, with zero mean and unit variance.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
