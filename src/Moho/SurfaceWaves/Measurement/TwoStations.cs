using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.SurfaceWaves.Measurement;

/// <summary>Velocity between two stations in line with a source, whose phase and origin time cancel.</summary>
internal static class TwoStations
{
    public static (double[][] Image, List<Estimate?[]> Records) Measure(List<Trace> traces, CurveJob job)
    {
        var pairs = traces.GroupBy(trace => trace.Shot).Select(shot => shot.OrderBy(trace => Math.Abs(trace.OffsetKm!.Value)).ToList()).ToList();
        if (pairs.Find(pair => pair.Count != 2 || Math.Abs(pair[0].OffsetKm!.Value) == Math.Abs(pair[1].OffsetKm!.Value)) is { } wrong)
        {
            var names = Prose.List(wrong.Select(trace => $"{trace.Station ?? "one"} at {trace.OffsetKm:G5} km"), 12);
            throw new InputException($"This method needs two stations at different distances for each event, and one has {names}. Choose two.");
        }

        if (pairs.Exists(pair => pair[0].OffsetKm * pair[1].OffsetKm < 0))
        {
            job.Warnings.Add(new("not-in-line", "The stations lie on opposite sides of the source, so the result is not the velocity between them."));
        }

        var results = job.Map(pairs, pair => new StationPair(new(pair[0], job), new(pair[1], job), job).Measure());
        job.Warnings.AddRange(results.Select(result => result.Warning).OfType<Warning>());
        return ([.. CurveJob.Mean([.. results.Select(result => result.Image)]).Select(CurveJob.Normalised)], [.. results.Select(result => result.Velocities)]);
    }

    private sealed class StationPair(Seismogram near, Seismogram far, CurveJob job)
    {
        // Phase velocity usually exceeds group velocity by between 3 and 23 per cent.
        private const double UsualRatio = 1.13;
        private const double WindowPeriods = 4.5;

        private readonly double apartKm = far.DistanceKm - near.DistanceKm;

        public (double[][] Image, Estimate?[] Velocities, Warning? Warning) Measure()
        {
            // A guess is of the velocity being measured, which says little of the group velocity from the source.
            var ridge = ImageRidge.Follow(
                CurveJob.Mean([MultipleFilter.Image(near, job), MultipleFilter.Image(far, job)]), job with { Options = job.Options with { Guess = null } });
            GroupArrival?[] atNear = MultipleFilter.Arrivals(near, ridge, job), atFar = MultipleFilter.Arrivals(far, ridge, job);
            var isSeen = atNear.Zip(atFar, (a, b) => b?.TimeS > a?.TimeS ? default(Estimate) : (Estimate?)null).ToArray();
            var lags = ImageRidge.WithoutStrays(isSeen).Select(i => Compare(i, atNear[i]!.Value, atFar[i]!.Value)).ToList();
            var image = Array.ConvertAll(job.PeriodsS, _ => new double[job.VelocitiesKmS.Length]);
            var velocities = new Estimate?[job.PeriodsS.Length];
            var isGroup = job.Options.Method == CurveMethod.PairGroup;
            var warning = isGroup || lags.Count == 0 ? null : CountCycles(ref lags);
            foreach (var lag in lags)
            {
                var velocity = isGroup ? MultipleFilter.Velocity(apartKm, lag.GroupS, lag.GroupErrorS)
                    : MultipleFilter.Velocity(apartKm, lag.Phase / lag.Omega, lag.PhaseError / lag.Omega);
                velocities[lag.Index] = velocity?.Value >= job.VelocitiesKmS[0] && velocity.Value.Value <= job.VelocitiesKmS[^1] ? velocity : null;
                image[lag.Index] = isGroup ? GroupColumn(lag, atNear[lag.Index]!.Value.TimeS)
                    : Array.ConvertAll(job.VelocitiesKmS, c => Math.Max(0, Math.Cos(lag.Phase - lag.Omega * apartKm / c)));
            }

            return (image, velocities, warning);
        }

        private double[] GroupColumn(Lag lag, double nearArrivalS)
        {
            var band = far.Filter(lag.Omega, job.Options.Sharpness);
            return CurveJob.Normalised(Array.ConvertAll(job.VelocitiesKmS, velocity => band.EnvelopeAt(nearArrivalS + apartKm / velocity)));
        }

        private Lag Compare(int index, GroupArrival atNear, GroupArrival atFar)
        {
            double periodS = job.PeriodsS[index], omega = 2 * Math.PI / periodS;
            NarrowBand nearBand = near.Filter(omega, job.Options.Sharpness / 4), farBand = far.Filter(omega, job.Options.Sharpness / 4);

            // The steady level of the product of two narrow-band records is the cosine of this difference, less the trial delay's phase.
            double Phase(double nearWindowS, double farWindowS) =>
                (nearBand.Transform(omega, time =>
                    Window(time - atNear.TimeS, nearWindowS)) / farBand.Transform(omega, time => Window(time - atFar.TimeS, farWindowS))).Phase;
            var windowed = Phase(WindowPeriods * periodS, WindowPeriods * periodS);
            var whole = Phase(TrainS(near, periodS), TrainS(far, periodS));
            var error = double.Hypot(double.Hypot(atNear.NoiseRatio, atFar.NoiseRatio), Math.IEEERemainder(windowed - whole, 2 * Math.PI));
            var phase = job.Options.Method == CurveMethod.Cross ? windowed : whole;
            return new(index, omega, phase, error, atFar.TimeS - atNear.TimeS, double.Hypot(atNear.ErrorS, atFar.ErrorS));
        }

        // Long enough to hold the whole dispersed train of a band, so that the phase is that of the plain spectrum.
        private double TrainS(Seismogram record, double periodS) => 12 * periodS + 0.4 * record.DistanceKm / job.VelocityAt(job.VelocitiesKmS.Length / 2.0);

        // Flat over the middle half, with cosine ends.
        private static double Window(double fromCentreS, double lengthS) => Taper.Rise(2 - 4 * Math.Abs(fromCentreS / lengthS));

        // The group delay is the slope of phase against frequency, so it says how many turns lie between one period and the next.
        private Warning? CountCycles(ref List<Lag> lags)
        {
            for (var i = 1; i < lags.Count; i++)
            {
                var expected = lags[i - 1].Phase + (lags[i].Omega - lags[i - 1].Omega) * (lags[i].GroupS + lags[i - 1].GroupS) / 2;
                lags[i] = lags[i] with { Phase = expected + Math.IEEERemainder(lags[i].Phase - expected, 2 * Math.PI) };
            }

            var guess = job.Options.Guess;
            List<Lag> anchors = guess is { } known
                ? [lags.MinBy(lag => Math.Abs(Math.Log(lag.Omega * known.PeriodS / (2 * Math.PI))))]
                : [.. lags.TakeLast(Math.Max(3, lags.Count / 4))];

            // Over several periods the slope of the phase gives the group delay more closely than the envelopes do.
            var groupS = anchors.Count > 1 ? (anchors[0].Phase - anchors[^1].Phase) / (anchors[0].Omega - anchors[^1].Omega) : anchors[0].GroupS;
            double Expected(Lag lag) => lag.Omega * (apartKm / guess?.VelocityKmS ?? groupS / UsualRatio);
            var turns = Statistics.Median(anchors.Select(lag => (Expected(lag) - lag.Phase) / (2 * Math.PI)));
            lags = lags.ConvertAll(lag => lag with { Phase = lag.Phase + 2 * Math.PI * Math.Round(turns) });

            // The ratio is good to about a tenth, and a guess to a twentieth.
            var doubt = (guess is null ? 0.1 : 0.05) * anchors.Average(Expected) / (2 * Math.PI);
            return 1 - Math.Abs(turns - Math.Round(turns)) > 1.5 * doubt && Math.Abs(turns - Math.Round(turns)) < 0.15 + 1.5 * doubt ? null : new("cycle-ambiguity",
                "The number of whole cycles between the stations is in doubt, so a neighbouring ridge may be the true one. "
                    + "Include longer periods, check polarities, or give a known velocity as the guess.");
        }

        private readonly record struct Lag(int Index, double Omega, double Phase, double PhaseError, double GroupS, double GroupErrorS);
    }
}
