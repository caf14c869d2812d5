using Moho.Surveys;

namespace Moho.Waveforms;

/// <summary>
/// Evenly spaced samples from one sensor, with their timing and geometry. Names, positions along the line and the offset
/// follow from <see cref="ShotSite"/> and <see cref="StationSite"/> unless they are set.
/// </summary>
public sealed record Trace(float[] Samples, double IntervalS)
{
    /// <summary>Time of the first sample after the shot; negative when recording began before it.</summary>
    public double FirstSampleS { get; init; }

    /// <summary>Clock time of the first sample, in UTC.</summary>
    public DateTime? StartTime { get; init; }

    public string? Shot { get => field ?? NameOf(ShotSite); init; }

    public string? Station { get => field ?? NameOf(StationSite); init; }

    /// <summary>The component or channel code, such as Z or BHZ.</summary>
    public string? Channel { get; init; }

    /// <summary>Distance from shot to station, negative when the station lies at the smaller position.</summary>
    public double? OffsetKm { get => field ?? (StationXKm - ShotXKm is { } km ? Math.Round(km, 10) : null); init; }

    public double? ShotXKm { get => field ?? ShotSite?.XKm; init; }

    public double? StationXKm { get => field ?? StationSite?.XKm; init; }

    /// <summary>The shot's position, elevation and depths, as far as they are known.</summary>
    public Site? ShotSite { get; init; }

    /// <summary>The sensor's position, elevation and water depth, as far as they are known.</summary>
    public Site? StationSite { get; init; }

    /// <summary>Multiplies the samples to undo the recorder's gain.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The file that the trace was read from.</summary>
    public string? File { get; init; }

    /// <summary>The trace's place in that file, from 1; 0 when it was not read from one.</summary>
    public int Number { get; init; }

    /// <summary>Time of the last sample after the shot.</summary>
    public double LastSampleS => TimeOf(Samples.Length - 1);

    /// <summary>The interval, for work that cannot go on without one.</summary>
    internal double KnownIntervalS => IntervalS > 0 ? IntervalS : throw new InputException("the headers give no sample interval. Supply it with --dt.", File);

    /// <summary>Time of a sample after the shot.</summary>
    public double TimeOf(double sample) => FirstSampleS + sample * IntervalS;

    /// <summary>The fractional index of a time after the shot.</summary>
    public double SampleAt(double timeS) => (timeS - FirstSampleS) / IntervalS;

    /// <summary>The value at a time after the shot, by a four-point cubic; zero outside the recording.</summary>
    public double ValueAt(double timeS) => Signal.Cubic(Samples, SampleAt(timeS));

    /// <summary>The same samples, declared to begin at another time after the shot. The shot's clock time is kept.</summary>
    public Trace StartingAt(double firstSampleS) => this with { FirstSampleS = firstSampleS, StartTime = Clock.Add(StartTime, firstSampleS - FirstSampleS) };

    /// <summary>The samples between two times after the shot; none if the recording misses them.</summary>
    public Trace Between(double fromS, double toS)
    {
        var first = (int)Math.Clamp(Math.Ceiling(SampleAt(fromS) - 1e-6), 0, Samples.Length);
        var end = (int)Math.Clamp(Math.Floor(SampleAt(toS) + 1e-6) + 1, first, Samples.Length);
        return StartingAt(TimeOf(first)) with { Samples = Samples[first..end] };
    }

    /// <summary>The same, but with a number of samples that does not depend on where they fall, so that cut traces are of one length.</summary>
    internal Trace Window(double fromS, double toS) => Between(fromS, fromS + (Math.Floor((toS - fromS) / KnownIntervalS + 1e-4) + 1 - 2e-6) * IntervalS);

    private static string? NameOf(Site? site) => site is { Id.Length: > 0 } ? site.Id : null;
}
