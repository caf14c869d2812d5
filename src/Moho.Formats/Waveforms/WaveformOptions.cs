using Moho.Waveforms;

namespace Moho.Formats;

/// <summary>The layout of a file of bare multiplexed integers, in which word k belongs to channel k mod Channels.</summary>
public sealed record RawLayout(int Channels, double RateHz)
{
    /// <summary>8, 16, 24 or 32.</summary>
    public int Bits { get; init; } = 16;

    public bool IsBigEndian { get; init; }

    /// <summary>Bytes to skip at the start.</summary>
    public int HeaderBytes { get; init; }

    /// <summary>One converter served the channels in turn, so channel i of N is sampled (i - 1)/N of an interval late.</summary>
    public bool IsSkewed { get; init; }
}

/// <summary>What to believe in place of a waveform file's headers.</summary>
public sealed record WaveformOptions
{
    /// <summary>Time of the first sample after the shot; a reduced time if <see cref="ReducedAtKmS"/> is set.</summary>
    public double? FirstSampleS { get; init; }

    /// <summary>The file's times are already reduced at this velocity, and are turned back into travel times.</summary>
    public double? ReducedAtKmS { get; init; }

    public double? IntervalS { get; init; }

    /// <summary>The shot's position along the line.</summary>
    public double? ShotXKm { get; init; }

    /// <summary>The position of the first trace's station, and the step to each next one.</summary>
    public (double FirstKm, double StepKm)? Spread { get; init; }

    /// <summary>Reads the file as bare integers, which cannot be recognised by content.</summary>
    public RawLayout? Raw { get; init; }

    internal Trace Apply(Trace trace)
    {
        if (ShotXKm is not null || Spread is not null)
        {
            var shotX = ShotXKm ?? trace.ShotXKm;
            var stationX = Spread is var (first, step) ? Math.Round(first + step * (trace.Number - 1), 9) : trace.StationXKm ?? shotX + trace.OffsetKm;
            trace = trace with { ShotSite = OnLine(trace.ShotSite, shotX), StationSite = OnLine(trace.StationSite, stationX), ShotXKm = shotX, StationXKm = stationX, OffsetKm = null };
        }

        var firstSampleS = FirstSampleS ?? trace.FirstSampleS;
        if (ReducedAtKmS is > 0 and var velocity)
        {
            firstSampleS += Math.Abs(trace.OffsetKm ?? throw new InputException("reduced times cannot be restored, since the headers give no offsets. Give the geometry too.", trace.File)) / velocity;
        }

        return trace.StartingAt(firstSampleS) with { IntervalS = IntervalS ?? trace.IntervalS };
    }

    private static Moho.Surveys.Site? OnLine(Moho.Surveys.Site? site, double? xKm) =>
        site is null ? null : site with { XKm = xKm, EastingKm = null, NorthingKm = null, Latitude = null, Longitude = null };
}
