namespace Moho.Waveforms;

/// <summary>A run of binary-coded decimal bits, one a second, whose weights end 80, 40, 20, 10, 8, 4, 2, 1.</summary>
public readonly record struct TimeCodeField(int FirstSecond, int Bits);

/// <summary>A time code with one pulse a second, whose width means 0, 1 or a marker. The three of Summers (1982) are given.</summary>
/// <param name="OneFromS">The least width of a 1.</param>
/// <param name="MarkerFromS">The least width of a marker.</param>
public sealed record TimeCodeLayout(double OneFromS, double MarkerFromS, TimeCodeField Day, TimeCodeField Hour, TimeCodeField Minute)
{
    public static TimeCodeLayout Geostore { get; } = new(25.5 / 64, 45.5 / 64, new(10, 8), new(20, 8), new(30, 8)) { PulsesAreHigh = true, HasDoubleMarker = true };

    public static TimeCodeLayout Durham { get; } = new(9.5 / 50, 29.5 / 50, new(21, 8), new(11, 8), new(1, 8));

    /// <summary>MSF radio time, with the widths that Summers's receivers gave.</summary>
    public static TimeCodeLayout Msf { get; } = new(14.5 / 50, 24.5 / 50, new(30, 6), new(39, 6), new(45, 7)) { AnnouncesNextMinute = true };

    /// <summary>MSF as it is sent, with pulses of 0.1, 0.2 and 0.5 s.</summary>
    public static TimeCodeLayout MsfBroadcast { get; } = Msf with { OneFromS = 0.15, MarkerFromS = 0.4 };

    /// <summary>A second begins on a rising edge, not a falling one.</summary>
    public bool PulsesAreHigh { get; init; }

    /// <summary>Markers come every ten seconds, and the minute begins with the second of two in a row.</summary>
    public bool HasDoubleMarker { get; init; }

    public bool AnnouncesNextMinute { get; init; }
}
