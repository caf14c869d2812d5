using System.Runtime.InteropServices;
using Moho.Formats.Files;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>Binary SAC, versions 6 and 7, in either byte order. The constants are byte offsets, named as in the SAC manual.</summary>
internal static class SacFile
{
    private const int Delta = 0, DepMin = 4, DepMax = 8, ScaleFactor = 12, B = 20, E = 24, O = 28, Resp = 84, Stla = 124, Stlo = 128, Stel = 132, Evla = 140, Evlo = 144, Evel = 148, Evdp = 152;
    private const int User = 160, Dist = 200, NzYear = 280, NvHdr = 304, Npts = 316, IfType = 340, IzType = 348, Leven = 420, KStnm = 440, KEvnm = 448, KUser0 = 576, KCmpnm = 600;
    private const int HeaderBytes = 632, Unset = -12345;

    /// <summary>Says that USER0 to 6 hold line geometry, for which SAC has no fields, and RESP0 to 6 what single precision rounds off them.</summary>
    private const string Signature = "MOHO 1";

    public static bool Matches(byte[] head) => IsBigEndian(head) is not null;

    public static WaveformSource Read(string path)
    {
        var bytes = InputFile.ReadBytes(path, WaveformFiles.MaxWholeFileBytes);
        var coding = new SampleCoding(SampleKind.Ieee, 4, IsBigEndian(bytes) == true);
        var header = new Fields(bytes, coding.IsBigEndian);
        if (header.Int32(Leven) == 0 || header.Int32(IfType) is 2 or 3 or 51)
        {
            throw new InputException("this SAC file holds a spectrum, a grid or unevenly spaced samples. Convert it to an even time series.", path);
        }

        var declared = header.Int32(Npts);
        var count = Math.Min(declared, (bytes.Length - HeaderBytes) / 4);
        var footer = HeaderBytes + 4 * count;
        var hasFooter = header.Int32(NvHdr) == 7 && bytes.Length >= footer + 22 * 8;

        // Version 7 repeats times and coordinates in double precision after the samples.
        double? Value(int at, int footerIndex = -1)
        {
            var fields = new Fields(bytes, coding.IsBigEndian);
            var value = hasFooter && footerIndex >= 0 ? fields.Double(footer + 8 * footerIndex) : fields.Single(at);
            return value != Unset && Math.Abs(value) < 1e12 ? value : null;
        }

        var begin = Value(B, 1) ?? 0;
        var reference = Clock.FromDayOfYear(header.Int32(NzYear), header.Int32(NzYear + 4), header.Int32(NzYear + 8), header.Int32(NzYear + 12), header.Int32(NzYear + 16) + header.Int32(NzYear + 20) / 1e3);
        var trace = new Trace(coding.Decode(bytes.AsSpan(HeaderBytes, 4 * count)), Value(Delta, 0) ?? 0)
        {
            FirstSampleS = begin - (Value(O, 3) ?? 0),
            StartTime = Clock.Add(reference, begin),
            Channel = Name(header, KCmpnm, 8),
            OffsetKm = Value(Dist),
            Scale = Value(ScaleFactor) is { } scale and not 0 ? scale : 1,
            ShotSite = Located(new(Name(header, KEvnm, 16) ?? "", SiteKind.Shot) { ShotDepthKm = Value(Evdp) }, Value(Evla, 17), Value(Evlo, 16), Value(Evel)),
            StationSite = Located(new(Name(header, KStnm, 8) ?? "", SiteKind.Station), Value(Stla, 19), Value(Stlo, 18), Value(Stel)),
        };
        if (header.Text(KUser0, 8) == Signature)
        {
            trace = WithLine(trace, [.. Enumerable.Range(0, 7).Select(i => Value(User + 4 * i) + Value(Resp + 4 * i) is { } sum ? Math.Round(sum, 9) : (double?)null)]);
        }

        return new("SAC", count > 0 ? 1 : 0, [trace])
        {
            Storage = coding.ToString(),
            Noticed = count < declared ? [new("truncated-file", $"{Path.GetFileName(path)} is cut short: {count:N0} of its {declared:N0} samples are there.")] : [],
        };
    }

    public static IReadOnlyList<Warning> Write(IEnumerable<Trace> traces, string path)
    {
        string Numbered(int number) => Path.ChangeExtension(path, $"{number:0000}{Path.GetExtension(path)}");
        Trace? previous = null;
        var count = 0;
        var isCut = false;
        foreach (var trace in traces)
        {
            // Each trace waits for the next, since a lone one takes the plain name.
            if (previous is not null)
            {
                AtomicFile.WriteBytes(Numbered(count), Encode(previous));
            }

            isCut |= trace.Station?.Length > 8 || trace.Shot?.Length > 16;
            (previous, count) = (trace, count + 1);
        }

        AtomicFile.WriteBytes(count == 1 ? path : Numbered(count), Encode(previous ?? throw new InputException("there are no traces to write.", path)));
        return isCut ? [new("names-cut", "SAC holds station names of 8 letters and shot names of 16, so longer ones were cut.")] : [];
    }

    private static bool? IsBigEndian(byte[] head)
    {
        foreach (var isBig in head.Length >= HeaderBytes ? [false, true] : Array.Empty<bool>())
        {
            var header = new Fields(head, isBig);
            if (header.Int32(NvHdr) is 6 or 7 && header.Int32(Npts) > 0 && header.Int32(Leven) is 0 or 1 or Unset && header.Int32(IfType) is (>= 1 and <= 4) or 51 or Unset)
            {
                return isBig;
            }
        }

        return null;
    }

    private static string? Name(Fields header, int at, int length) => header.Text(at, length) is { } text && !text.StartsWith("-12345", StringComparison.Ordinal) ? text : null;

    private static Site Located(Site site, double? latitude, double? longitude, double? elevationM) =>
        (latitude is >= -90 and <= 90 && longitude is >= -360 and <= 360 ? site with { Latitude = latitude, Longitude = longitude } : site) with { ElevationKm = elevationM / 1000 };

    private static double?[] LineOf(Trace trace) =>
    [
        trace.ShotSite?.EastingKm ?? trace.ShotXKm, trace.ShotSite?.NorthingKm, trace.ShotSite?.WaterDepthKm,
        trace.StationSite?.EastingKm ?? trace.StationXKm, trace.StationSite?.NorthingKm, trace.StationSite?.WaterDepthKm, trace.OffsetKm,
    ];

    private static Trace WithLine(Trace trace, double?[] line)
    {
        Site Placed(Site site, int at) => (line[at + 1] is null ? site with { XKm = line[at] } : site with { EastingKm = line[at], NorthingKm = line[at + 1] }) with { WaterDepthKm = line[at + 2] };
        return trace with { ShotSite = Placed(trace.ShotSite!, 0), StationSite = Placed(trace.StationSite!, 3), OffsetKm = line[6] };
    }

    private static byte[] Encode(Trace trace)
    {
        var bytes = new byte[HeaderBytes + 4 * trace.Samples.Length];
        var header = new FieldWriter(bytes, isBigEndian: false);
        PutUnset(header);

        // The reference time is the shot's, to the millisecond; O holds the rest.
        var shotTime = Clock.Add(trace.StartTime, -trace.FirstSampleS);
        var originS = shotTime?.Ticks % TimeSpan.TicksPerMillisecond / 1e7 ?? 0;
        var line = LineOf(trace);
        (int At, double? Value)[] floats =
        [
            (Delta, trace.IntervalS), (DepMin, trace.Samples.DefaultIfEmpty().Min()), (DepMax, trace.Samples.DefaultIfEmpty().Max()), (ScaleFactor, trace.Scale),
            (B, originS + trace.FirstSampleS), (E, originS + trace.LastSampleS), (O, originS), (Dist, trace.OffsetKm is { } offset ? Math.Abs(offset) : null),
            (Stla, trace.StationSite?.Latitude), (Stlo, trace.StationSite?.Longitude), (Stel, 1000 * trace.StationSite?.ElevationKm),
            (Evla, trace.ShotSite?.Latitude), (Evlo, trace.ShotSite?.Longitude), (Evel, 1000 * trace.ShotSite?.ElevationKm), (Evdp, trace.ShotSite?.ShotDepthKm),
            .. line.Select((value, i) => (User + 4 * i, value)), .. line.Select((value, i) => (Resp + 4 * i, value - (float?)value)),
        ];
        foreach (var (at, value) in floats)
        {
            header.Single(at, value ?? Unset);
        }

        int[] clock = shotTime is { } time ? [time.Year, time.DayOfYear, time.Hour, time.Minute, time.Second, time.Millisecond] : [];
        (int At, int Value)[] integers =
        [
            (NvHdr, 6), (Npts, trace.Samples.Length), (IfType, 1), (IzType, 11), (Leven, 1), (Leven + 4, 0), (Leven + 8, 1), (Leven + 12, 0),
            .. clock.Select((part, i) => (NzYear + 4 * i, part)),
        ];
        foreach (var (at, value) in integers)
        {
            header.Int32(at, value);
        }

        header.Text(KStnm, 8, trace.Station ?? "-12345");
        header.Text(KEvnm, 16, trace.Shot ?? "-12345");
        header.Text(KCmpnm, 8, trace.Channel ?? "-12345");
        header.Text(KUser0, 8, Signature);
        SampleCoding.CopyWords(MemoryMarshal.Cast<float, int>(trace.Samples), MemoryMarshal.Cast<byte, int>(bytes.AsSpan(HeaderBytes)), isBigEndian: false);
        return bytes;
    }

    private static void PutUnset(FieldWriter header)
    {
        for (var at = 0; at < KStnm; at += 4)
        {
            header.Int32(at, at < NzYear ? BitConverter.SingleToInt32Bits(Unset) : Unset);
        }

        for (var at = KStnm; at < HeaderBytes; at += 8)
        {
            header.Text(at, 8, "-12345");
        }
    }
}
