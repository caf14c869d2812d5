using System.Numerics;
using Moho.Models;
using Moho.Synthetics.Wavenumber;
using Moho.Waveforms;

namespace Moho.Synthetics;

/// <summary>Seismograms of an explosion in flat layers, by the reflectivity method with a discrete wavenumber sum.</summary>
public static class Reflectivity
{
    // Offsets are taken in batches whose Bessel weights fit in 512 MB.
    private const int MaxWeights = 1 << 25;

    /// <summary>One trace for each component and offset, in that order, with the shot at x = 0.</summary>
    public static Gather Compute(
        LayeredModel1D model, IReadOnlyList<double> offsetsKm, ReflectivityOptions? options = null,
            IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var plan = new ReflectivityPlan(model, offsetsKm, options);
        var (recording, series) = (plan.Recording, plan.Series);
        var wavenumbers = (int)plan.Range.End(series.Omega(series.Count - 1).Real) + Vector<double>.Count;
        var batch = Math.Max(1, MaxWeights / Math.Max(wavenumbers, series.Count * options.Components.Count));
        var traces = new Trace[options.Components.Count * offsetsKm.Count];
        for (var first = 0; first < offsetsKm.Count; first += batch)
        {
            var weights = new (double[], double[])[Math.Min(batch, offsetsKm.Count - first)];
            Threads.For(weights.Length, i => weights[i] = HankelWeights.For(Math.Abs(offsetsKm[first + i]), plan.Range.Step, wavenumbers), cancellation);
            var spectra = Spectra(plan, options, weights, done =>
                progress?.Report(new("Summing wavenumbers", (first + done * weights.Length) / offsetsKm.Count)), cancellation);
            Threads.For(options.Components.Count * weights.Length, i =>
            {
                var (component, station) = (i / weights.Length, first + i % weights.Length);
                var samples = series.Evaluate(n => spectra[n][i], recording.FirstSampleS(offsetsKm[station]));
                traces[component * offsetsKm.Count + station] = recording.TraceOf(samples, options.Components[component], 0, offsetsKm[station], station);
            }, cancellation);
        }

        Warning cut = new("false-arrivals",
            "Cutting the direct wave at the chosen phase velocities leaves slow, smooth false arrivals with those velocities. A reflecting zone avoids them.");
        return recording.GatherOf(traces, options is { PhaseVelocitiesKmS: not null, ZoneTopKm: null } ? [cut] : []);
    }

    /// <summary>Compiling the vector kernel takes as long as a small job, so a fresh process has a spare core do it while the model is read.</summary>
    internal static void WarmUp()
    {
        if (Threads.Limit > 1)
        {
            Task.Run(() =>
                Compute(new([new(1, 4), new(0, 6)]), [1.0], new() { Wavelet = Wavelet.Ricker(0.01), IntervalS = 50, Samples = 1, PhaseVelocitiesKmS = (5, 6) }));
        }
    }

    private static Complex[][] Spectra(
        ReflectivityPlan plan, ReflectivityOptions options, (double[], double[])[] weights, Action<double> report, CancellationToken cancellation)
    {
        var spectra = new Complex[plan.Series.Count][];
        Threads.For(spectra.Length, () => new WavenumberSum(plan.NewKernel(), plan.Range, options.Components, weights), (n, sum) =>
        {
            var omega = plan.Series.Omega(n);
            var moment = plan.Recording.RateSpectrum(omega) / (Complex.ImaginaryOne * omega);
            var values = spectra[n] = sum.At(omega, options.ReferenceFrequencyHz);
            for (var i = 0; i < values.Length; i++)
            {
                values[i] *= moment * plan.Recording.Sensor(options.Components[i / weights.Length], omega);
            }

            // Work grows with frequency.
            report(Math.Pow((n + 1.0) / spectra.Length, 2));
        }, cancellation);
        return spectra;
    }
}
