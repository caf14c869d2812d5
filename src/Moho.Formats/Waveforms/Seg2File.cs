using System.Globalization;
using System.Text;
using Moho.Formats.Files;
using Moho.Formats.Tables;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>SEG-2, the format of engineering seismographs (Pullan 1990): binary blocks that carry free-form keywords.</summary>
internal static class Seg2File
{
    private const int BlockBytes = 32, TraceMark = 0x4422, TwentyBit = 3;

    public static bool Matches(byte[] head) =>
        head.Length >= BlockBytes && head is [0x55, 0x3A, <= 9, 0, ..] or [0x3A, 0x55, 0, <= 9, ..] && head[8] is 1 or 2 && new Fields(head, head[0] == 0x3A).UInt16(6) > 0;

    public static WaveformSource Read(string path)
    {
        var bytes = InputFile.ReadBytes(path, WaveformFiles.MaxWholeFileBytes);
        var isBig = bytes[0] == 0x3A;
        var file = new Fields(bytes, isBig);
        var declared = file.UInt16(6);
        var pointers = new List<int>();
        for (var i = 0; i < declared && BlockBytes + 4 * i + 4 <= bytes.Length; i++)
        {
            pointers.Add(file.Int32(BlockBytes + 4 * i));
        }

        var shared = Keywords(bytes, isBig, BlockBytes + file.UInt16(4), Math.Min(pointers.FirstOrDefault(), bytes.Length));
        var traces = new List<Trace>();
        var (storage, firstSum, unread) = ("", (double?)null, (long)bytes.Length);
        foreach (var at in pointers)
        {
            if (at < BlockBytes || at > bytes.Length - BlockBytes || file.UInt16(at) != TraceMark || file.Byte(at + 12) is < 1 or > 5)
            {
                continue;
            }

            var (code, count, start) = (file.Byte(at + 12), (uint)file.Int32(at + 8), at + file.UInt16(at + 2));
            var coding = new SampleCoding(code < 4 ? SampleKind.Signed : SampleKind.Ieee, code switch { 1 => 2, 5 => 8, _ => 4 }, isBig);
            var length = code == TwentyBit ? (count + 3L) / 4 * 10 : count * coding.Size;

            // Damaged pointers could name the same bytes again and again, so no more is read than the file holds.
            if (count == 0 || start + length > bytes.Length || (unread -= length + start - at) < 0)
            {
                continue;
            }

            var data = bytes.AsSpan(start, (int)length);
            if (traces.Count == 0)
            {
                (storage, firstSum) = code == TwentyBit ? ("20-bit floats", (double?)null) : (coding.ToString(), coding.Sum(data));
            }

            var samples = code == TwentyBit ? DecodeTwentyBit(new(data, isBig), (int)count) : coding.Decode(data);
            traces.Add(Describe(samples, Keywords(bytes, isBig, at + BlockBytes, start), shared));
        }

        return new("SEG-2", traces.Count, traces)
        {
            Storage = storage,
            FirstSum = firstSum,
            StoresShotTime = true,
            Text = string.Join('\n', shared.Select(pair => $"{pair.Key} {pair.Value}")),
            Noticed = traces.Count < declared ? [new("truncated-file", $"{Path.GetFileName(path)} is cut short or damaged: {traces.Count} of its {declared} traces could be read.")] : [],
        };
    }

    /// <summary>Each group of four has a word of exponents, then four mantissas in ones' complement.</summary>
    private static float[] DecodeTwentyBit(Fields data, int count)
    {
        var samples = new float[count];
        for (var i = 0; i < count; i++)
        {
            var group = i / 4 * 10;
            var mantissa = data.Int16(group + 2 + 2 * (i % 4));
            samples[i] = (mantissa < 0 ? mantissa + 1 : mantissa) * (1 << (data.UInt16(group) >> 4 * (i % 4) & 15));
        }

        return samples;
    }

    private static Dictionary<string, string> Keywords(byte[] bytes, bool isBig, int at, int end)
    {
        var keywords = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while (at + 2L <= end && new Fields(bytes, isBig).UInt16(at) is > 2 and var length && at + length <= end)
        {
            var text = Encoding.Latin1.GetString(bytes, at + 2, length - 2).Split('\0', (char)bytes[9])[0];
            if (text.Trim().Split([' ', '\t', '\n', '\r'], 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                keywords.TryAdd(key, value);
            }

            at += length;
        }

        return keywords;
    }

    private static Trace Describe(float[] samples, Dictionary<string, string> own, Dictionary<string, string> shared)
    {
        string? Text(string key) => own.GetValueOrDefault(key) ?? shared.GetValueOrDefault(key);
        double[] Numbers(string key) => [.. (Text(key) ?? "").Replace(',', '.').Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => NumberText.TryPlain(word, out var value) ? value : double.NaN).TakeWhile(value => Math.Abs(value) < 1e8)];

        var unitKm = Text("UNITS")?.ToUpperInvariant() switch { "FEET" => 0.0003048, "INCHES" => 0.0000254, "CENTIMETERS" => 1e-5, _ => 0.001 };
        double[] Km(string key) => [.. Numbers(key).Select(value => Math.Round(value * unitKm, 10))];
        double[] source = Km("SOURCE_LOCATION"), receiver = Km("RECEIVER_LOCATION");
        var isMap = source.ElementAtOrDefault(1) != 0 || receiver.ElementAtOrDefault(1) != 0;
        Site Placed(Site site, double[] place) => place.Length == 0 ? site
            : (isMap ? site with { EastingKm = place[0], NorthingKm = place.ElementAtOrDefault(1) } : site with { XKm = place[0] })
                with
            { ElevationKm = place is [_, _, > -12 and < 9 and var height, ..] ? height : null };

        var delayS = Numbers("DELAY").FirstOrDefault();
        return new(samples, Numbers("SAMPLE_INTERVAL").FirstOrDefault())
        {
            FirstSampleS = delayS,
            StartTime = Clock.Add(ClockTime(Text("ACQUISITION_DATE"), Text("ACQUISITION_TIME")), delayS),
            ShotSite = Placed(new(Text("SHOT_SEQUENCE_NUMBER") ?? Text("SOURCE_STATION_NUMBER") ?? "", SiteKind.Shot), source),
            StationSite = Placed(new(Text("RECEIVER_STATION_NUMBER") ?? Text("CHANNEL_NUMBER") ?? "", SiteKind.Station), receiver),
            OffsetKm = isMap && source.Length > 0 && receiver.Length > 0 ? double.Hypot(receiver[0] - source[0], receiver.ElementAtOrDefault(1) - source.ElementAtOrDefault(1)) : null,
            Channel = Text("REGISTRATION_DIRECTION"),
            Scale = Numbers("DESCALING_FACTOR") is [not 0 and var factor, ..] ? factor / Math.Max(Numbers("STACK").FirstOrDefault(), 1) : 1,
        };
    }

    /// <summary>The format names no time zone, so the result has none.</summary>
    private static DateTime? ClockTime(string? date, string? time) =>
        DateTime.TryParseExact(date?.Replace('-', '/').Replace('.', '/').Replace(' ', '/'), ["d/MMM/yyyy", "d/MMM/yy", "d/M/yyyy", "yyyy/M/d", "M/d/yyyy"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
        && TimeSpan.TryParse(time, CultureInfo.InvariantCulture, out var since)
            ? Clock.Add(day, since.TotalSeconds)
            : null;
}
