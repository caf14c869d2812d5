using Moho.Formats.Files;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>Bare multiplexed integers, as digitised from analogue tape.</summary>
internal static class RawFile
{
    public static WaveformSource Read(string path, RawLayout layout)
    {
        if (layout.Channels is < 1 or > 100_000 || layout.RateHz is not (>= 1e-6 and <= 1e9) || layout.Bits is not (8 or 16 or 24 or 32) || layout.HeaderBytes < 0)
        {
            throw new InputException("a raw layout needs 1 to 100,000 channels, a rate above zero, and 8, 16, 24 or 32 bits.", path);
        }

        var bytes = InputFile.ReadBytes(path, WaveformFiles.MaxWholeFileBytes);
        var coding = new SampleCoding(SampleKind.Signed, layout.Bits / 8, layout.IsBigEndian);
        var data = bytes.AsSpan(Math.Min(layout.HeaderBytes, bytes.Length));
        var (length, spare) = Math.DivRem(data.Length, coding.Size * layout.Channels);
        var words = coding.Decode(data[..^spare]);
        var traces = new List<Trace>();
        for (var channel = 0; channel < layout.Channels && length > 0; channel++)
        {
            var samples = new float[length];
            for (var i = 0; i < length; i++)
            {
                samples[i] = words[i * layout.Channels + channel];
            }

            var lateS = layout.IsSkewed ? channel / (layout.Channels * layout.RateHz) : 0;
            traces.Add(new(samples, 1 / layout.RateHz) { Station = $"{channel + 1}", FirstSampleS = lateS });
        }

        return new("raw", traces.Count, traces) { Storage = coding.ToString(), Noticed = spare > 0 ? [WaveformSource.Truncated(path, traces.Count, spare)] : [] };
    }
}
