namespace Moho.Waveforms;

/// <summary>Evenly spaced samples from one sensor, with their timing and geometry.</summary>
public sealed record Trace(float[] Samples, double IntervalS)
{
    /// <summary>Time of the first sample after the shot; negative when recording began before it.</summary>
    public double FirstSampleS { get; init; }

    /// <summary>Clock time of the first sample, in UTC.</summary>
    public DateTime? StartTime { get; init; }

    public string? Shot { get; init; }

    public string? Station { get; init; }

    /// <summary>The component or channel code, such as Z or BHZ.</summary>
    public string? Channel { get; init; }

    /// <summary>Distance from shot to station, negative when the station lies at the smaller position.</summary>
    public double? OffsetKm { get; init; }

    public double? ShotXKm { get; init; }

    public double? StationXKm { get; init; }

    /// <summary>Time of a sample after the shot.</summary>
    public double TimeOf(double sample) => FirstSampleS + sample * IntervalS;
}
