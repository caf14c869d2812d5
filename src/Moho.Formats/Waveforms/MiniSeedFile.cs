using Moho.Formats.Files;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>miniSEED 2 and 3. A trace is a run of one channel's records that follow on within half a sample.</summary>
internal static class MiniSeedFile
{
    public static bool Matches(byte[] head) =>
        MiniSeedRecord.StartsNew(head) || MiniSeedRecord.StartsOld(head) || IsFullSeed(head);

    public static WaveformSource Read(string path)
    {
        var bytes = InputFile.ReadBytes(path, WaveformFiles.MaxWholeFileBytes);
        var (records, skipped) = Scan(bytes);
        var segments = new List<Segment>();
        var unread = new List<MiniSeedRecord>();
        var suspect = 0;

        // Records with no rate or no samples are logs.
        var series = records.Where(record => record is { Count: > 0, Coding: not 0, RateHz: > 1e-7 and < 1e12 });
        foreach (var record in series.OrderBy(record => record.Source, StringComparer.Ordinal).ThenBy(record => record.Start))
        {
            if (Decode(bytes.AsSpan(record.Payload), record, out var sum, out var isIntact) is not { } samples)
            {
                unread.Add(record);
                continue;
            }

            // Repeated or overlapping records interleave, so the last few segments stay open.
            var segment = segments.TakeLast(4).FirstOrDefault(open => open.IsContinuedBy(record));
            if (segment is null)
            {
                segments.Add(segment = new(record));
            }

            segment.Add(record, samples, sum);
            suspect += isIntact ? 0 : 1;
        }

        if (segments.Count == 0 && unread.Find(record => CodingName(record.Coding) is null) is { } unknown)
        {
            throw new InputException($"its samples are in miniSEED encoding {unknown.Coding}, which is not read. Repack them as Steim or plain numbers.", path);
        }

        var name = Path.GetFileName(path);
        Warning?[] warnings =
        [
            skipped > 0 ? new("truncated-file", $"{name} is cut short or damaged: {skipped:N0} bytes belong to no valid record and were skipped.") : null,
            unread.Count > 0 ? new("bad-records", $"{Prose.Count(unread.Count, "record")} of {name} could not be decoded, which leaves gaps.") : null,
            suspect > 0 ? new("bad-checksum", $"{Prose.Count(suspect, "record")} of {name} failed the Steim check, so some samples may be wrong.") : null,
        ];
        return new("miniSEED", segments.Count, segments.ConvertAll(segment => segment.ToTrace()))
        {
            Storage = segments.Count > 0 ? $"version {segments[0].First.Version}, {CodingName(segments[0].First.Coding)}" : "",
            FirstSum = segments.FirstOrDefault()?.Sum,
            Noticed = [.. warnings.OfType<Warning>()],
        };
    }

    /// <summary>A full SEED volume starts with control headers, which are passed over.</summary>
    private static bool IsFullSeed(byte[] head) => head.AsSpan().StartsWith("000001V 0"u8);

    private static (List<MiniSeedRecord> Records, int Skipped) Scan(byte[] bytes)
    {
        var records = new List<MiniSeedRecord>();
        var skipped = 0;
        for (var at = 0; at < bytes.Length;)
        {
            if (MiniSeedRecord.At(bytes, at) is { } record)
            {
                records.Add(record);
                at += record.Length;
            }
            else
            {
                skipped += bytes[at] is 0 or 32 || (records.Count == 0 && IsFullSeed(bytes)) ? 0 : 1;
                at++;
            }
        }

        return (records, skipped);
    }

    private static string? CodingName(int code) => code switch
    {
        1 or 32 => "16-bit integers",
        2 => "24-bit integers",
        3 => "32-bit integers",
        4 => "32-bit floats",
        5 => "64-bit floats",
        10 or 11 => $"Steim {code - 9}",
        _ => null,
    };

    private static float[]? Decode(ReadOnlySpan<byte> payload, MiniSeedRecord record, out double sum, out bool isIntact)
    {
        (sum, isIntact) = (0, true);
        if (record.Coding is 10 or 11)
        {
            var counts = Steim.Decode(payload, record.Count, record.Coding - 9, record.IsBigEndian, out isIntact);
            sum = counts?.Sum(count => (long)count) ?? 0;
            return counts is null ? null : Array.ConvertAll(counts, count => (float)count);
        }

        var coding = new SampleCoding(record.Coding is 4 or 5 ? SampleKind.Ieee : SampleKind.Signed, record.Coding switch { 1 or 32 => 2, 2 => 3, 5 => 8, _ => 4 }, record.IsBigEndian);
        if (CodingName(record.Coding) is null || (long)record.Count * coding.Size > payload.Length)
        {
            return null;
        }

        sum = coding.Sum(payload[..(record.Count * coding.Size)]);
        return coding.Decode(payload[..(record.Count * coding.Size)]);
    }

    private sealed class Segment(MiniSeedRecord first)
    {
        private readonly List<float> samples = [];
        private MiniSeedRecord? last;

        public MiniSeedRecord First => first;

        public double Sum { get; private set; }

        public bool IsContinuedBy(MiniSeedRecord next) =>
            last is not null && next.Source == first.Source && Math.Abs(next.RateHz / first.RateHz - 1) < 1e-4 && samples.Count < SegyLayout.MaxSamples
            && Math.Abs((next.Start - last.Start).TotalSeconds * last.RateHz - last.Count) <= 0.5;

        public void Add(MiniSeedRecord record, float[] more, double sum)
        {
            samples.AddRange(more);
            (last, Sum) = (record, Sum + sum);
        }

        public Trace ToTrace()
        {
            var parts = first.Source.Split('_');
            var channel = parts[^1];
            return new([.. samples], 1 / first.RateHz) { StartTime = first.Start, Station = parts[1].Length > 0 ? parts[1] : null, Channel = channel.Length > 0 ? channel : null };
        }
    }
}
