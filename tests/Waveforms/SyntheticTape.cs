using Moho.Numerics;
using Moho.Waveforms;

namespace Moho.Tests.Waveforms;

/// <summary>Time codes written out second by second from their descriptions in Summers (1982), apart from the decoder's own tables.</summary>
internal static class SyntheticTape
{
    /// <summary>True seconds since the start at a sample, on a tape that runs 0.3 % fast and flutters.</summary>
    public static double SecondsAt(int sample, double rateHz) => sample / rateHz * 0.997 + 0.01 * Math.Sin(sample / rateHz / 3);

    public static Trace Code(string layout, DateTime start, double rateHz, double lengthS)
    {
        var random = new SeededRandom(1982);
        var samples = new float[(int)(lengthS * rateHz)];
        for (var i = 0; i < samples.Length; i++)
        {
            var time = start.AddSeconds(SecondsAt(i, rateHz));
            var isOn = time.Millisecond / 1000.0 < WidthS(layout, time);
            var isSpike = i % 997 == 500 && time.Millisecond > 880 && time.Millisecond < 950;
            samples[i] = (float)Math.Round(3000 + (isOn != isSpike == (layout == "geostore") ? 1000 : -1000) + 40 * random.Normal());
        }

        return new(samples, 1 / rateHz);
    }

    private static double WidthS(string layout, DateTime time)
    {
        static string Bcd(int value, int bits) => Convert.ToString(value / 10 * 16 + value % 10, 2).PadLeft(8, '0')[^bits..];
        var next = time.AddMinutes(1);
        var frame = layout switch
        {
            "geostore" => $"M00000000M{Bcd(time.Day, 8)}0M{Bcd(time.Hour, 8)}0M{Bcd(time.Minute, 8)}0M000000000M000000000M",
            "durham" => $"M{Bcd(time.Minute, 8)}00{Bcd(time.Hour, 8)}00{Bcd(time.Day, 8)}",
            _ => $"{"M",-30}{Bcd(next.Day, 6)}011{Bcd(next.Hour, 6)}{Bcd(next.Minute, 7)}01111110",
        };
        double[] widths = layout switch { "geostore" => [0.2, 0.5, 0.8], "durham" => [0.1, 0.4, 0.8], "msf" => [0.2, 0.4, 0.6], _ => [0.1, 0.2, 0.5] };
        return widths[frame.PadRight(60)[time.Second] switch { 'M' => 2, '1' => 1, _ => 0 }];
    }
}
