using Moho.Geodesy;
using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Arrays;

/// <summary>Slowness and back azimuth from the waveforms that an array recorded.</summary>
public static class Beams
{
    private const int MostNodesEachWay = 300;
    private const double MostOperations = 2e11;
    private const double MostSamples = 5e7;

    /// <summary>Finds the most coherent wave in a window. Traces are matched to sensors by station name, or else by their number from 1.</summary>
    public static BeamResult Analyse(
        IReadOnlyList<Sensor> sensors, Gather gather, BeamOptions options, IProgress<WorkProgress>? progress = null, CancellationToken cancellation = default)
    {
        var warnings = new List<Warning>();
        var records = SensorRecords.Match(sensors, gather, options, warnings);
        Check(options, records);
        var shape = new ArrayShape([.. records.Select(record => record.Sensor)]);
        var sourceAzimuth = options.SourcePosition is { } source ? Angles.Azimuth(source.EastKm, source.NorthKm) : (double?)null;
        var held = options.BackAzimuthDeg ?? (shape.IsLine ? sourceAzimuth ?? throw ArrayShape.LineProblem() : null);
        var (array, axis) = Prepare(records, shape, options, warnings);

        var search = new SlownessSearch(array, axis);
        var map = search.Map(progress, cancellation);
        var peaks = held is { } azimuth ? search.PeaksTowards(azimuth) : search.Peaks(map);
        var peak = peaks[0].At;
        var alignment = new Alignment(array, peak);
        CheckSignal(alignment.PairCorrelation, records.Count, options, warnings);
        CheckDirection(peak, held, axis);

        var response = new ArrayResponse(array.Sensors, alignment.Beam, array.IntervalS, options.LowHz, options.HighHz);
        var halfWidth = response.HalfWidthSKm(peak.BackAzimuthDeg, 4 * axis[^1]);
        warnings.AddRange(PeakWarnings(peaks, halfWidth, axis));
        return new(peak, peaks[0].Coherence, halfWidth, FitOnsets(alignment, array, options, warnings), warnings)
        {
            IsDirectionHeld = held is not null,
            Map = map,
            Response = response.Map(axis),
            VelocityAgainstTime = search.AgainstTime(peak, alignment.Gains, options.SmoothingS ?? 1 / options.CentreHz),
            Aligned = alignment.Traces,
            Beam = alignment.BeamTrace,
        };
    }

    private static void Check(BeamOptions options, List<SensorRecord> records)
    {
        var nyquistHz = records.Min(record => 0.5 / record.Trace.IntervalS);
        if (!(options.LowHz > 0 && options.HighHz > options.LowHz && options.HighHz <= nyquistHz * (1 + 1e-6)))
        {
            throw new InputException($"The band must rise from above 0 to at most {nyquistHz:G4} Hz, which is half the sampling rate.");
        }

        if (!(options.LengthS * options.HighHz >= 0.999))
        {
            throw new InputException($"The window must hold a whole cycle: at least {1 / options.HighHz:G3} s for this band.");
        }
    }

    private static (SteeredArray Array, double[] AxisSKm) Prepare(List<SensorRecord> records, ArrayShape shape, BeamOptions options, List<Warning> warnings)
    {
        if (shape.ApertureKm == 0)
        {
            throw new InputException("The sensors all have the same position. Check their coordinates.");
        }

        var limit = 1 / options.SlowestKmS ?? Math.Clamp(Math.Min(1 / shape.SpacingKm, 10 / shape.ApertureKm) / options.CentreHz, 0.4, 12);

        // From one node to the next, the delay across the array changes by a third of the shortest period.
        var needed = Math.Ceiling(3 * limit * shape.ApertureKm * options.HighHz);
        var nodes = Math.Max(40, needed);
        var front = new Wavefront(options.RangeKm ?? options.SourcePosition?.DistanceKm(default), options.Onsets.CoverVelocityKmS);
        var greatestDelayS = records.Max(r =>
            1.7 * limit * r.Sensor.Position.DistanceKm(default) + Math.Abs(r.Sensor.DelayS) + Math.Abs(r.Sensor.HeightKm / front.CoverVelocityKmS ?? 0));
        var perSecond = records.Count / SteeredArray.IntervalFor(options);
        if (nodes > MostNodesEachWay || 4 * nodes * nodes * perSecond * options.LengthS > MostOperations
            || perSecond * (options.LengthS + 2 * greatestDelayS + 8 / options.LowHz) > MostSamples)
        {
            throw new InputException(
                $"The search is too large for an array {shape.ApertureKm:G3} km across. "
                    + $"Shorten the window, narrow or lower the band, or raise the slowest velocity from {1 / limit:G3} km/s.");
        }

        var arms = options.Method == BeamMethod.Correlator ? Arms([.. records.Select(record => record.Sensor)], shape, warnings) : null;
        return (new(records, options, front, greatestDelayS, arms), Interpolation.Spaced(-limit, limit, 2 * (int)nodes + 1));
    }

    // Unless arms are named, they are the half of the sensors nearest the long axis and the rest, or alternate sensors of a line.
    private static bool[] Arms(List<Sensor> sensors, ArrayShape shape, List<Warning> warnings)
    {
        if (sensors.DistinctBy(sensor => sensor.Arm).Count() == 2)
        {
            return [.. sensors.Select(sensor => sensor.Arm == sensors[0].Arm)];
        }

        var across = Slowness.Towards(shape.AxisAzimuthDeg + 90, 1);
        double OffAxis(Sensor s) => Math.Abs((s.EastKm - shape.Centre.EastKm) * across.EastSKm + (s.NorthKm - shape.Centre.NorthKm) * across.NorthSKm);
        var first = (shape.IsLine ? sensors.Where((_, i) => i % 2 == 0) : sensors.OrderBy(OffAxis).Take(sensors.Count / 2)).ToHashSet();
        warnings.Add(new("assumed-arms", $"The sensors do not name two arms, "
            + $"so {Prose.List(sensors.Where(first.Contains).Select(s => s.Id), 12)} were taken as one. Add a column 'arm' to choose."));
        return [.. sensors.Select(first.Contains)];
    }

    // Among so many trial slownesses, noise alone reaches several times the standard deviation of a mean correlation.
    private static void CheckSignal(double correlation, int sensors, BeamOptions options, List<Warning> warnings)
    {
        var cycles = Math.Max(1, (options.HighHz - options.LowHz) * options.LengthS);
        var chance = 5.5 / Math.Sqrt(sensors * (sensors - 1.0) * cycles);
        if (!(correlation >= Math.Min(0.6, chance)))
        {
            throw new UndeterminedException("no-signal", $"No wave crosses the array in this window: "
                + $"the traces correlate by {correlation:F2} at best, as noise would. Check the start, the band and the positions.");
        }

        if ((options.HighHz - options.LowHz) * options.LengthS < 1)
        {
            warnings.Add(new("narrow-band",
                "The band is so narrow that the filter rings for longer than the window, and lets in waves from outside it. Widen the band or the window."));
        }

        if (correlation < Math.Clamp(chance, 0.4, 0.9))
        {
            warnings.Add(new("weak-signal",
                $"The traces correlate by only {correlation:F2}, so this peak may be noise or a mixture of waves. Try another band or window."));
        }
    }

    private static void CheckDirection(Slowness peak, double? held, double[] axis)
    {
        if (held is { } azimuth && (Math.Abs(Angles.Difference(peak.BackAzimuthDeg, azimuth)) > 90 || peak.SizeSKm < 1e-3 * (axis[1] - axis[0])))
        {
            throw new UndeterminedException("no-moveout", $"No wave travels away from {azimuth:0.#}°. A back azimuth points towards the source: check it.");
        }
    }

    private static IEnumerable<Warning> PeakWarnings(List<(Slowness At, double Coherence)> peaks, double halfWidth, double[] axis)
    {
        var (peak, coherence) = peaks[0];
        if (Math.Max(Math.Abs(peak.EastSKm), Math.Abs(peak.NorthSKm)) > axis[^2])
        {
            yield return new("at-edge",
                $"The peak lies at the edge of the search, so the wave may be slower than {1 / peak.SizeSKm:G3} km/s. Lower the slowest velocity.");
        }

        if (halfWidth > peak.SizeSKm / 2)
        {
            var faster = halfWidth < peak.SizeSKm ? $"{1 / (peak.SizeSKm - halfWidth):G3} km/s" : "infinity";
            yield return new("wide-beam",
                $"In this band the array passes everything from {1 / (peak.SizeSKm + halfWidth):G3} km/s to {faster}, "
                    + $"so overlapping waves would give one false velocity. Use higher frequencies or a wider array.");
        }

        foreach (var (rival, _) in peaks.Where(p =>
            p.Coherence > 0.9 * coherence && double.Hypot(p.At.EastSKm - peak.EastSKm, p.At.NorthSKm - peak.NorthSKm) > 2 * (axis[1] - axis[0])).Take(1))
        {
            yield return new("ambiguous", $"A wave of {1 / rival.SizeSKm:G3} km/s from {rival.BackAzimuthDeg:0}° fits almost as well: "
                + $"an alias, or a second arrival. Widen the band, or raise the slowest velocity.");
        }
    }

    private static OnsetAnalysis? FitOnsets(Alignment alignment, SteeredArray array, BeamOptions options, List<Warning> warnings)
    {
        var onsets = alignment.Onsets(0.4 / options.CentreHz);
        if (onsets.Count < array.Sensors.Count)
        {
            var unlike = array.Sensors.Except(onsets.Select(onset => onset.Sensor)).Select(sensor => sensor.Id);
            warnings.Add(new("unlike-trace", $"No onset for {Prose.List(unlike)}, unlike the other traces. Check polarity, timing and position."));
        }

        try
        {
            ArrayEvent arrival =
                new("window", onsets) { BackAzimuthDeg = options.BackAzimuthDeg, RangeKm = options.RangeKm, SourcePosition = options.SourcePosition };
            var analysis = onsets.Count >= 2
                ? ArrayOnsets.Analyse([arrival], options.Onsets)
                : throw new UndeterminedException("no-errors", "Too few traces are alike.");
            warnings.AddRange(analysis.Warnings);
            return analysis;
        }
        catch (UndeterminedException error)
        {
            warnings.Add(new("no-errors", $"The onsets give no error for the slowness. {error.Message}"));
            return null;
        }
    }
}
