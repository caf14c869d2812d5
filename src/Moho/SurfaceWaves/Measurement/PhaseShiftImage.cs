using System.Numerics;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.SurfaceWaves.Measurement;

/// <summary>
/// Phase velocity along a line of sensors: each trace's phase is turned back by a trial velocity, and the traces are summed (Park,
/// Miller and Xia, 1998).
/// </summary>
internal static class PhaseShiftImage
{
    public static (double[][] Image, List<Estimate?[]> Records) Measure(List<Trace> traces, CurveJob job)
    {
        // The two sides of a split spread cross different ground.
        var sides = traces.GroupBy(trace => (trace.Shot, trace.OffsetKm > 0)).Select(side => side.ToList())
            .Where(side => side.DistinctBy(trace => trace.OffsetKm).Count() >= 4).ToList();
        if (sides.Count == 0)
        {
            throw new UndeterminedException(
                "too-few-sensors", "An image needs at least four sensors on one side of a shot, and a dozen are better. With two, use a two-station method.");
        }

        var spreads = job.Map(sides, side => new Spread(side, job));
        var mean = CurveJob.Mean([.. spreads.Select(spread => spread.Image)]);
        var ridge = ImageRidge.Follow(mean, job);
        var summits = ridge.Select((start, i) => ImageRidge.Summit(mean[i], start) is { } at && Math.Abs(at - start) * job.VelocityStep < 0.1 ? at : (double?)null).ToList();
        var records = spreads.Select(spread => summits.Select((summit, i) => summit is { } at ? spread.VelocityNear(i, at, spreads.Length) : null).ToArray());
        return (mean, [.. records]);
    }

    private sealed class Spread
    {
        private readonly CurveJob job;
        private readonly double[] offsetsKm;
        private readonly double spacingKm;

        public Spread(List<Trace> traces, CurveJob job)
        {
            this.job = job;
            offsetsKm = [.. traces.Select(trace => Math.Abs(trace.OffsetKm!.Value))];
            double[] sorted = [.. offsetsKm.Distinct().Order()];
            spacingKm = Statistics.Median(sorted.Zip(sorted.Skip(1), (a, b) => b - a));
            var windows = traces.ConvertAll(Window);
            Image = Array.ConvertAll(job.PeriodsS, period =>
            {
                job.Cancellation.ThrowIfCancellationRequested();
                var omega = 2 * Math.PI / period;
                var phases = windows.Select((w, i) => TraceSpectra.At(w.Samples, omega * traces[i].IntervalS).Phase - omega * w.StartS).ToArray();
                return Array.ConvertAll(job.VelocitiesKmS, velocity => velocity * period > spacingKm ? Coherence(phases, omega / velocity) : 0);
            });
        }

        /// <summary>Blank where the wavelength is shorter than the spacing, since longer waves alias there.</summary>
        public double[][] Image { get; }

        public Estimate? VelocityNear(int period, double index, int spreads)
        {
            if (ImageRidge.Summit(Image[period], (int)Math.Round(index)) is not { } summit)
            {
                return null;
            }

            double velocity = job.VelocityAt(summit), coherence = Image[period][(int)Math.Round(summit)];
            double wavelengthKm = velocity * job.PeriodsS[period], lengthKm = offsetsKm.Max() - offsetsKm.Min();

            // The peak is a wavelength/length wide. Random phases reach about 2/√n somewhere, less when several spreads must agree.
            var isSamePeak = Math.Abs(summit - index) * job.VelocityStep < 0.5 * wavelengthKm / lengthKm;
            var chance = (spreads > 2 ? 2.2 : 2.7) / Math.Sqrt(offsetsKm.Length);
            if (!isSamePeak || wavelengthKm > lengthKm || coherence < Math.Clamp(chance, 0.4, 0.95))
            {
                return null;
            }

            // The error of the slope of phase against offset. Neighbouring sensors err alike, so few of them count as independent.
            var scatter = Math.Sqrt(-2 * Math.Log(Math.Min(coherence, 1)));
            var wavenumberError = scatter / (Statistics.StandardDeviation(offsetsKm) * Math.Sqrt(Math.Min(offsetsKm.Length - 2, 2 + 2 * lengthKm / wavelengthKm)));
            return new(velocity, velocity * double.Hypot(wavenumberError * wavelengthKm / (2 * Math.PI), CurveJob.LeastError));
        }

        // A wave from a point is cylindrical: its phase is kr - π/4 - 1/(8kr), which matters near the source.
        private double Coherence(double[] phases, double wavenumber)
        {
            Complex sum = 0;
            for (var i = 0; i < phases.Length; i++)
            {
                var travelled = wavenumber * offsetsKm[i];
                sum += Complex.FromPolarCoordinates(1, phases[i] + travelled - 1 / (8 * travelled + 2));
            }

            return sum.Magnitude / phases.Length;
        }

        // From before the shot until the slowest wave has passed, with tapered ends.
        private (double[] Samples, double StartS) Window(Trace trace)
        {
            int IndexAt(double timeS) => (int)Math.Clamp((timeS - trace.FirstSampleS) / trace.IntervalS, 0, trace.Samples.Length);
            int from = IndexAt(-job.PeriodsS[^1] / 2), to = IndexAt(offsetsKm.Max() / job.VelocitiesKmS[0] + 2 * job.PeriodsS[^1]);
            var samples = Array.ConvertAll(trace.Samples[from..to], sample => (double)sample);
            double mean = samples.DefaultIfEmpty().Average(), taper = samples.Length / 10.0;
            for (var i = 0; i < samples.Length; i++)
            {
                samples[i] = (samples[i] - mean) * Taper.Rise((samples.Length - i) / taper);
            }

            return (samples, trace.TimeOf(from));
        }
    }
}
