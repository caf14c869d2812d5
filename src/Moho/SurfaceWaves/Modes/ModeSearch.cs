using Moho.Numerics;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// Finds the slowest roots at one frequency after another. The mode count rises by one at every root with a positive group
/// velocity, so bisecting on it isolates them all, however close. It falls by one at a Rayleigh root with a negative group
/// velocity, so such a root and its partner can hide between two equal counts. A scan looks for the dip that the pair makes
/// in the secular function, and a search that provably misses nothing takes over when it sees one.
/// </summary>
internal sealed class ModeSearch
{
    // Backward waves need a strong reflector. In random models none was slower than 2.18 times the loaded velocity.
    private const double ScanFrom = 1.9;
    private const int ScanSteps = 10;
    private const double Tolerance = 1e-9;

    // The exhaustive search can miss only a backward and a forward root that are closer than this fraction.
    private const double FinestInterval = 1e-5;

    private readonly Waveguide guide;
    private readonly int wanted;
    private readonly Func<double, double> scaledStress;
    private readonly List<double> roots = [];
    private readonly List<Sample> scan = [];
    private (double From, double To) suspect;
    private double omega;
    private int referenceExponent;

    public ModeSearch(Waveguide guide, int wanted)
    {
        (this.guide, this.wanted) = (guide, wanted);
        scaledStress = velocity => Scaled(SampleAt(velocity, int.MaxValue));
    }

    /// <summary>Phase velocities in rising order; the list is reused by the next call.</summary>
    /// <param name="hints">Rising velocities that probably bracket the roots. They affect only the speed.</param>
    public List<double> Find(double angularFrequency, ReadOnlySpan<double> hints = default, bool isExhaustive = false)
    {
        omega = angularFrequency;
        suspect = default;
        if (guide.Wave == SurfaceWave.Love)
        {
            March(hints);
        }
        else if (isExhaustive || !MarchFindsNoDip(hints))
        {
            roots.Clear();
            Exhaust(Floor(0.6 * guide.LoadedKmS).Velocity, guide.CutOffKmS);
        }

        if (roots.Count > wanted)
        {
            roots.RemoveRange(wanted, roots.Count - wanted);
        }

        return roots;
    }

    // Most dips come from a curve that is steep but does not fold, and vanish on a closer look.
    private bool MarchFindsNoDip(ReadOnlySpan<double> hints)
    {
        March(hints);
        suspect = Dips();
        if (suspect.To > 0)
        {
            March(hints);
            suspect = Dips();
        }

        return suspect.To == 0;
    }

    // Steps up through the hints and the scan's nodes, resolving the roots between each sample and the next.
    private void March(ReadOnlySpan<double> hints)
    {
        roots.Clear();
        scan.Clear();
        var cutOff = guide.CutOffKmS;
        var scanStart = guide.Wave == SurfaceWave.Rayleigh && ScanFrom * guide.LoadedKmS < cutOff ? ScanFrom * guide.LoadedKmS : double.PositiveInfinity;
        var node = scanStart;
        var low = Floor(Math.Min(hints.IsEmpty ? 0.85 * guide.SlowestKmS : hints[0], Math.Min(scanStart, cutOff * 0.9999)));
        var hint = 0;
        while (low.Velocity < cutOff && roots.Count < wanted)
        {
            while (hint < hints.Length && hints[hint] <= low.Velocity)
            {
                hint++;
            }

            var next = Math.Min(Math.Min(node, cutOff), hint < hints.Length ? hints[hint] : cutOff);
            var high = next == low.Velocity ? low : SampleAt(next);
            Resolve(low, high);
            if (high.Velocity == node)
            {
                scan.Add(high);
                node = NextNode(node);
            }

            low = high;
        }

        // A dip shows only between its neighbours, so the scan runs on a little.
        for (var extra = 0; extra < 2 && scan.Count > 0 && scan[^1].Velocity < cutOff && scan[^1].Secular.Count <= wanted; extra++)
        {
            scan.Add(SampleAt(node));
            node = NextNode(node);
        }
    }

    // Even steps of slowness, shortened where they would be a large part of it.
    private double NextNode(double velocity)
    {
        var fineness = velocity >= suspect.From && velocity < suspect.To ? 5 : 1;
        var step = Math.Min(1 / (ScanSteps * ScanFrom * guide.LoadedKmS), 0.12 / velocity) / fineness;
        var slowness = 1 / velocity - step;
        return slowness - 0.3 * step > 1 / guide.CutOffKmS ? 1 / slowness : guide.CutOffKmS;
    }

    // With the known roots divided out, two more between neighbouring nodes pull the logarithm at least ln 3 below its chord.
    private (double From, double To) Dips()
    {
        (double From, double To) span = default;
        double slowness0 = 0, slowness1 = 0, size0 = double.NaN, size1 = double.NaN;
        foreach (var sample in scan)
        {
            var slowness = 1 / sample.Velocity;
            var size = sample.Secular.Exponent * Math.Log(2) + sample.Secular.Growth;
            var deflated = sample.Secular.Stress.Value;
            foreach (var root in roots)
            {
                deflated /= slowness * root - 1;
                if (Math.Abs(deflated) is < 1e-200 or > 1e200)
                {
                    (size, deflated) = (size + Math.Log(Math.Abs(deflated)), 1);
                }
            }

            // A root beyond those wanted is not divided out, but shows in the count.
            size = sample.Secular.Count > wanted ? double.NaN : size + Math.Log(Math.Abs(deflated));
            if (double.Lerp(size0, size, (slowness1 - slowness0) / (slowness - slowness0)) - size1 > 0.5)
            {
                span = (span.To > 0 ? span.From : (1 - 1e-9) / slowness0, sample.Velocity);
            }

            (slowness0, size0, slowness1, size1) = (slowness1, size1, slowness, size);
        }

        return span;
    }

    // No mode's frequency changes with wavenumber faster than the fastest body wave. So if none is near this frequency at the
    // middle of an interval, none reaches it anywhere in the interval.
    private void Exhaust(double from, double to)
    {
        if (roots.Count >= wanted)
        {
            return;
        }

        double middle = 2 / (1 / from + 1 / to), reach = guide.FastestKmS * (1 / from - 1 / to) / 2;
        if (reach < 0.9 && middle * (1 + reach) < guide.CutOffKmS)
        {
            var above = guide.At(omega * (1 + reach), middle * (1 + reach), CountLimit);
            if (!double.IsNaN(above.Stress.Value) && above.Count == guide.At(omega * (1 - reach), middle * (1 - reach), CountLimit).Count)
            {
                return;
            }
        }

        if (to - from < FinestInterval * to)
        {
            Resolve(SampleAt(from), SampleAt(to));
            return;
        }

        Exhaust(from, middle);
        Exhaust(middle, to);
    }

    private void Resolve(Sample low, Sample high)
    {
        var change = Math.Abs(high.Secular.Count - low.Secular.Count);
        if (change == 0 || roots.Count >= wanted)
        {
            return;
        }

        referenceExponent = low.Secular.Exponent;
        double atLow = Scaled(low), atHigh = Scaled(high), middle = (low.Velocity + high.Velocity) / 2;
        if (change == 1 && Math.Sign(double.IsNaN(atLow + atHigh) ? 0 : atLow) * atHigh < 0)
        {
            var tolerance = Math.Min(Tolerance * middle, 1e-5 * (high.Velocity - low.Velocity));
            roots.Add(Roots.Bracketed(scaledStress, low.Velocity, atLow, high.Velocity, atHigh, tolerance));
        }
        else if (high.Velocity - low.Velocity < 1e-14 * middle)
        {
            // Like waveguides far apart have roots that coincide to the last digit.
            roots.AddRange(Enumerable.Repeat(middle, Math.Min(change, wanted)));
        }
        else
        {
            var sample = SampleAt(middle);
            Resolve(low, sample);
            Resolve(sample, high);
        }
    }

    // A velocity with no mode below it. Waves on a floating plate can be far slower than any body wave.
    private Sample Floor(double velocity)
    {
        var sample = SampleAt(velocity);
        for (var factor = 0.97; sample.Secular.Count > 0; factor = Math.Max(0.5, factor * factor * factor))
        {
            if (sample.Velocity < 4e-3 * guide.SlowestKmS)
            {
                throw new UndeterminedException("too-slow",
                    $"At {2 * Math.PI / omega:G4} s the slowest wave is under 0.5 % of any body wave's speed, too slow to compute accurately. Use shorter periods.");
            }

            sample = SampleAt(sample.Velocity * factor);
        }

        return sample;
    }

    private int CountLimit => wanted + 2;

    private Sample SampleAt(double velocity) => SampleAt(velocity, CountLimit);

    private Sample SampleAt(double velocity, int countLimit) => new(velocity, guide.At(omega, velocity, countLimit));

    private double Scaled(Sample sample) => sample.Secular.Exponent == referenceExponent
        ? sample.Secular.Stress.Value
        : Math.ScaleB(sample.Secular.Stress.Value, Math.Clamp(sample.Secular.Exponent - referenceExponent, -600, 600));

    private readonly record struct Sample(double Velocity, Secular<Real> Secular);
}
