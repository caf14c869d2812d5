using System.Runtime.InteropServices;
using Moho.Formats.Files;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>Writes big-endian SEG-Y or little-endian SU, as IEEE floats. SEG-Y is revision 1 unless a length or interval needs revision 2.</summary>
internal sealed class SegyWriter(Stream stream, string path, bool isSu)
{
    private readonly SegyNames names = new();
    private byte[] record = [];
    private Trace? first;
    private int count;
    private bool isUneven;

    public static IReadOnlyList<Warning> Write(IEnumerable<Trace> traces, string path, bool isSu)
    {
        var warnings = new List<Warning>();
        AtomicFile.Write(path, stream =>
        {
            var writer = new SegyWriter(stream, path, isSu);
            stream.Position = isSu ? 0 : SegyLayout.FileHeaderBytes;
            foreach (var trace in traces)
            {
                writer.Add(trace);
            }

            warnings.AddRange(writer.Finish());
        });
        return warnings;
    }

    /// <summary>The interval for a 16-bit field; 0 where it does not fit.</summary>
    private static int Micros(Trace trace) => Math.Round(trace.IntervalS * 1e6) is <= ushort.MaxValue and var micros ? (int)micros : 0;

    private static bool FitsOldFields(Trace trace) => trace.Samples.Length <= ushort.MaxValue && Math.Abs(Micros(trace) - trace.IntervalS * 1e6) <= 0.1 * trace.IntervalS;

    /// <summary>Stores lengths at the finest scale that holds them all, and returns the scalar that says so.</summary>
    private static int PutScaled(FieldWriter header, params ReadOnlySpan<(int At, double Value)> values)
    {
        var factor = 10_000;
        foreach (var (_, value) in values)
        {
            while (factor > 1 && Math.Abs(value) * factor >= int.MaxValue)
            {
                factor /= 10;
            }
        }

        foreach (var (at, value) in values)
        {
            header.Int32(at, (int)Math.Round(value * factor));
        }

        return factor == 1 ? 1 : -factor;
    }

    private static void PutGeometry(FieldWriter header, Trace trace)
    {
        var offsetM = 1000 * trace.OffsetKm ?? 0;
        header.Int32(37, (int)Math.Round(offsetM));
        header.Int16(237, (int)Math.Round(1e4 * (offsetM - Math.Round(offsetM))));
        Site shot = trace.ShotSite ?? new("", SiteKind.Shot), station = trace.StationSite ?? new("", SiteKind.Station);
        header.Int16(69, PutScaled(
            header, (41, -1000 * station.DepthKm), (45, 1000 * shot.ElevationKm ?? 0), (49, 1000 * shot.ShotDepthKm ?? 0), (61, 1000 * shot.WaterDepthKm ?? 0), (65, 1000 * station.WaterDepthKm ?? 0)));

        var (units, factor, shotX, shotY, x, y) =
            (shot.Latitude ?? station.Latitude) is not null ? (2, 3600, shot.Longitude, shot.Latitude, station.Longitude, station.Latitude)
            : (shot.EastingKm ?? station.EastingKm) is not null ? (1, 1000, shot.EastingKm, shot.NorthingKm, station.EastingKm, station.NorthingKm)
            : (1, 1000, trace.ShotXKm ?? trace.StationXKm - trace.OffsetKm, 0, trace.StationXKm ?? trace.ShotXKm + trace.OffsetKm, 0);

        // With a scalar but no coordinates, a zero offset is still told from an unknown one.
        header.Int16(71, PutScaled(header, (73, factor * shotX ?? 0), (77, factor * shotY ?? 0), (81, factor * x ?? 0), (85, factor * y ?? 0)));
        header.Int16(89, (shotX ?? x) is null && trace.OffsetKm is not 0 ? 0 : units);
    }

    private static void PutTimes(FieldWriter header, Trace trace)
    {
        var delayMs = 1000 * trace.FirstSampleS;
        var scalar = Math.Abs(delayMs) switch { < 32_767 => 1, < 327_670 => 10, < 3_276_700 => 100, _ => 1000 };
        var stored = Math.Round(delayMs / scalar);
        header.Int16(109, (int)stored);
        header.Int16(215, scalar);
        header.Int32(233, (int)Math.Round(1e6 * (delayMs - stored * scalar)));
        if (Clock.Add(trace.StartTime, 5e-5 - trace.FirstSampleS) is { } shot)
        {
            int[] parts = [shot.Year, shot.DayOfYear, shot.Hour, shot.Minute, shot.Second, 4];
            for (var i = 0; i < parts.Length; i++)
            {
                header.Int16(157 + 2 * i, parts[i]);
            }

            header.Int16(239, (int)(shot.Ticks % TimeSpan.TicksPerSecond / 1000));
        }
    }

    private void Add(Trace trace)
    {
        first ??= trace;
        Check(trace, first);
        isUneven |= trace.Samples.Length != first.Samples.Length;
        var length = SegyLayout.TraceHeaderBytes + 4 * trace.Samples.Length;
        record = record.Length < length ? new byte[length] : record;
        Array.Clear(record, 0, SegyLayout.TraceHeaderBytes);
        var header = new FieldWriter(record, !isSu, 1);
        header.Int32(1, ++count);
        header.Int32(5, count);
        header.Int32(9, names.NumberOf(trace.Shot));
        header.Int32(13, names.NumberOf(trace.Station));
        header.Int16(29, isSu ? 1 : trace.Channel?.ToUpperInvariant() switch { [.., 'P' or 'H'] => 11, [.., 'Z'] => 12, [.., 'T' or 'E' or '2'] => 13, [.., 'R' or 'N' or '1'] => 14, _ => 1 });
        header.Int16(115, trace.Samples.Length <= ushort.MaxValue ? trace.Samples.Length : 0);
        header.Int16(117, Micros(trace));
        header.Int16(213, TraceHeader.Signature);
        PutGeometry(header, trace);
        PutTimes(header, trace);
        if (!isSu && trace.Scale is not (0 or 1))
        {
            var exponent = (int)Math.Floor(Math.Log10(Math.Abs(trace.Scale))) - 8;
            header.Int32(205, (int)Math.Round(trace.Scale / Math.Pow(10, exponent)));
            header.Int16(209, exponent);
        }

        if (isSu)
        {
            header.Single(181, trace.IntervalS);
            header.Single(185, trace.FirstSampleS);
            header.Text(217, 8, trace.Shot is { Length: <= 8 } ? trace.Shot : "");
            header.Text(225, 8, trace.Station is { Length: <= 8 } ? trace.Station : "");
        }

        var words = MemoryMarshal.Cast<byte, int>(record.AsSpan(SegyLayout.TraceHeaderBytes..length));
        SampleCoding.CopyWords(MemoryMarshal.Cast<float, int>(trace.Samples), words, !isSu);
        stream.Write(record, 0, length);
    }

    private void Check(Trace trace, Trace model)
    {
        var isAlike = trace.Samples.Length == model.Samples.Length && trace.IntervalS == model.IntervalS;
        var problem = trace.Samples.Length is 0 or > SegyLayout.MaxSamples ? $"has {trace.Samples.Length:N0} samples, and 1 to {SegyLayout.MaxSamples:N0} can be written."
            : isSu && trace.Samples.Length > ushort.MaxValue ? $"has {trace.Samples.Length:N0} samples, and SU holds 65,535. Write SEG-Y or SAC."
            : Math.Abs(trace.FirstSampleS) >= 32_767 ? "starts over nine hours from its shot, which the header cannot hold. Write SAC."
            : !isSu && !isAlike && !(FitsOldFields(trace) && FitsOldFields(model)) && (trace.IntervalS != model.IntervalS || Math.Max(trace.Samples.Length, model.Samples.Length) > ushort.MaxValue)
                ? "differs from the first in length or interval, which SEG-Y allows only for short traces sampled at whole microseconds. Write SAC, or cut them to one window."
            : null;
        if (problem is not null)
        {
            throw new InputException($"trace {count + 1} {problem}", path);
        }
    }

    private IEnumerable<Warning> Finish()
    {
        if (first is null)
        {
            throw new InputException("there are no traces to write.", path);
        }

        if (!isSu)
        {
            WriteFileHeaders(first);
        }

        if (isSu && names.Names.Where(name => name.Length > 8).ToList() is [_, ..] lost)
        {
            yield return new("names-numbered", $"SU holds names of eight letters, so {Prose.List(lost, 3)} became numbers. SEG-Y keeps them.");
        }

        if (isUneven)
        {
            yield return new("uneven-traces", $"The traces in {Path.GetFileName(path)} differ in length, which some programs refuse. Cut them to one window if that matters.");
        }
    }

    private void WriteFileHeaders(Trace model)
    {
        var revision = FitsOldFields(model) ? 1 : 2;
        string[] lines =
        [
            "WRITTEN BY MOHO. IEEE FLOATS. LENGTHS IN METRES, OR SECONDS OF ARC (89-90).",
            "SHOT 9-12, STATION 13-16, OFFSET 37-40, FIRST SAMPLE AFTER THE SHOT 109-110",
            "WITH ITS SCALAR 215-216. THE CLOCK TIME 157-166 IS THE SHOT'S. LAYOUT 1:",
            "REMAINDERS OF DELAY 233-236 (NS), OFFSET 237-238 (0.1 MM), TIME 239 (0.1 MS)",
            .. names.Lines(),
        ];
        var cards = Enumerable.Range(0, 38).Select(i => $"C{i + 1,2} {lines.ElementAtOrDefault(i)}").Concat([revision == 1 ? "C39 SEG Y REV1" : "C39 SEG-Y_REV2.0", "C40 END TEXTUAL HEADER"]);
        var overflow = lines.Skip(38).Select(line => $"    {line}").Chunk(40).ToList();
        MakeRoom(overflow.Count * SegyLayout.TextBytes);

        var binary = new byte[SegyLayout.FileHeaderBytes - SegyLayout.TextBytes];
        var header = new FieldWriter(binary, true, SegyLayout.TextBytes + 1);
        header.Int16(3213, count <= short.MaxValue ? count : 0);
        header.Int16(3217, Micros(model));
        header.Int16(3221, model.Samples.Length <= ushort.MaxValue ? model.Samples.Length : 0);
        header.Int16(3225, 5);
        header.Int16(3255, 1);
        header.Int16(3501, revision << 8);
        header.Int16(3503, isUneven ? 0 : 1);
        header.Int16(3505, overflow.Count);
        if (revision == 2)
        {
            header.Int32(3269, model.Samples.Length);
            header.Double(3273, model.IntervalS * 1e6);
            header.Int32(3297, 0x01020304);
        }

        stream.Position = 0;
        WriteText(cards);
        stream.Write(binary);
        overflow.ForEach(WriteText);
    }

    private void WriteText(IEnumerable<string> cards) =>
        stream.Write(SegyLayout.Ebcdic.GetBytes(string.Concat(cards.Select(card => card.PadRight(80))).PadRight(SegyLayout.TextBytes)));

    /// <summary>Moves the traces up, last first, for the rare list of names that needs extended textual headers.</summary>
    private void MakeRoom(int bytes)
    {
        var block = new byte[bytes > 0 ? 1 << 20 : 0];
        for (var end = stream.Length; bytes > 0 && end > SegyLayout.FileHeaderBytes; end -= block.Length)
        {
            var start = Math.Max(end - block.Length, SegyLayout.FileHeaderBytes);
            stream.Position = start;
            stream.ReadExactly(block, 0, (int)(end - start));
            stream.Position = start + bytes;
            stream.Write(block, 0, (int)(end - start));
        }
    }
}
