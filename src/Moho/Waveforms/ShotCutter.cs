using Moho.Numerics;

namespace Moho.Waveforms;

/// <summary>A comparison of a recorder's clock with true time.</summary>
/// <param name="Station">Null for every station.</param>
/// <param name="ErrorS">The recorder's clock less true time.</param>
public sealed record ClockCheck(string? Station, DateTime Time, double ErrorS);

/// <summary>Cuts continuous recordings into one trace for each shot.</summary>
public static class ShotCutter
{
    /// <summary>Clock error is linear between checks and constant beyond them. A gap within a window is filled with the mean.</summary>
    /// <param name="window">The first and last time after the shot that is wanted, for a trace that has its names but is not yet cut.</param>
    public static Gather Cut(Gather continuous, IReadOnlyList<(string Shot, DateTime Time)> shots, Func<Trace, (double FromS, double ToS)> window, IReadOnlyList<ClockCheck>? clocks = null)
    {
        if (continuous.Traces.FirstOrDefault(trace => trace.StartTime is null) is { } undated)
        {
            throw new InputException("this recording has no clock time, so it cannot be cut at shot times. 'moho timecode' can date it from a time channel.", undated.File);
        }

        var cut = new List<Trace>();
        var incomplete = 0;
        foreach (var pieces in continuous.Traces.GroupBy(trace => (trace.Station, trace.Channel, trace.KnownIntervalS)))
        {
            var checks = (clocks ?? []).Where(check => Covers(check, pieces.Key.Station)).OrderBy(check => check.Time).ToList();
            foreach (var (shot, time) in shots)
            {
                var errorS = checks.Count == 0 ? 0 : Interpolation.Linear(checks.ConvertAll(check => (check.Time - time).TotalSeconds), checks.ConvertAll(check => check.ErrorS), 0);
                Trace Timed(Trace piece)
                {
                    var firstSampleS = (piece.StartTime!.Value - time).TotalSeconds - errorS;
                    return piece with { Shot = shot, ShotSite = null, ShotXKm = null, OffsetKm = null, FirstSampleS = firstSampleS, StartTime = Clock.Add(time, firstSampleS) };
                }

                var (fromS, toS) = window(Timed(pieces.First()));
                var parts = pieces.Select(piece => Timed(piece).Window(fromS, toS)).Where(part => part.Samples.Length > 0).OrderBy(part => part.FirstSampleS).ToList();
                if (parts.Count > 0)
                {
                    cut.Add(Join(parts) with { Number = cut.Count + 1 });
                    incomplete += parts.Sum(part => part.Samples.Length) < (toS - fromS) / parts[0].IntervalS - 1.5 ? 1 : 0;
                }
            }
        }

        if (cut.Count == 0)
        {
            var first = continuous.Traces.Min(trace => trace.StartTime) ?? default;
            throw new InputException($"no shot falls within the recordings, which start at {Clock.Text(first)}. Check the shot times, which must be in UTC.");
        }

        var drifting = continuous.Traces.Select(trace => trace.Station).Distinct().Where(station => clocks?.Any(check => Covers(check, station)) == false).ToList();
        Warning?[] noticed =
        [
            incomplete > 0 ? new("incomplete-windows", $"{Prose.Count(incomplete, "trace")} met a gap or an end of the recording. Gaps hold the mean level.") : null,
            drifting.Count > 0 ? new("clock-unchecked", $"The clock table has no row for station {Prose.List(drifting.Select(name => name ?? "(unnamed)"))}, so no drift was removed there.") : null,
        ];
        return new(cut) { Warnings = [.. continuous.Warnings, .. noticed.OfType<Warning>()] };
    }

    // A spreadsheet may save station 7 as 7.0.
    private static bool Covers(ClockCheck check, string? station) =>
        check.Station is null || string.Equals(check.Station, station, StringComparison.OrdinalIgnoreCase) || check.Station == $"{station}.0";

    private static Trace Join(List<Trace> parts)
    {
        var first = parts[0];
        var samples = new float[parts.Max(part => (int)Math.Round(first.SampleAt(part.FirstSampleS)) + part.Samples.Length)];
        Array.Fill(samples, (float)Signal.Mean(first.Samples));
        parts.ForEach(part => part.Samples.CopyTo(samples, (int)Math.Round(first.SampleAt(part.FirstSampleS))));
        return first with { Samples = samples };
    }
}
