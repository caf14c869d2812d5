using System.Globalization;
using Moho.Formats.Files;
using Moho.Formats.Tables;
using Moho.Synthetics;
using Moho.Waveforms;

namespace Moho.Formats.Synthetics;

/// <summary>Wavelets and seismograms as tables.</summary>
public static class SyntheticFiles
{
    private static readonly Column Time = new("time_s", Units.Time, "t") { IsRequired = true };
    private static readonly Column Amplitude = new("amplitude", null, "value amp wavelet sample") { IsRequired = true };

    /// <summary>Reads a table of time_s and amplitude at even steps, or the first trace of a recording.</summary>
    public static Wavelet ReadWavelet(string path)
    {
        try
        {
            return WaveformFiles.TryOpen(path)?.Traces.First() is { } trace
                ? Wavelet.FromSamples(Array.ConvertAll(trace.Samples, sample => (double)sample), trace.IntervalS, trace.FirstSampleS)
                : FromTable(Table.Read(path, Time, Amplitude));
        }
        catch (InputException error) when (error.File is null)
        {
            throw new InputException(error.Problem, path);
        }
    }

    /// <summary>Writes reduced_time_s and a column for each trace, headed by its channel and offset, as in z_20. The traces must share their sampling.</summary>
    public static void WriteTable(Gather gather, double reductionKmS, string path) => AtomicFile.WriteText(path, writer =>
    {
        var first = gather.Traces[0];
        var startS = first.FirstSampleS - (reductionKmS > 0 ? Math.Abs(first.OffsetKm ?? 0) / reductionKmS : 0);
        var headings = gather.Traces.Select(trace =>
            string.Create(CultureInfo.InvariantCulture, $"{trace.Channel?.ToLowerInvariant()}_{Math.Round(trace.OffsetKm ?? 0, 9) + 0.0}"));
        writer.WriteLine(string.Join(',', headings.Prepend("reduced_time_s")));
        Span<char> text = stackalloc char[32];
        for (var sample = 0; sample < first.Samples.Length; sample++)
        {
            writer.Write((Math.Round(startS + sample * first.IntervalS, 10) + 0.0).ToString(CultureInfo.InvariantCulture));
            foreach (var trace in gather.Traces)
            {
                trace.Samples[sample].TryFormat(text, out var length, "0.000000e+00", CultureInfo.InvariantCulture);
                writer.Write(',');
                writer.Write(text[..length]);
            }

            writer.WriteLine();
        }
    });

    private static Wavelet FromTable(Table table)
    {
        if (table.RowCount is < 3 or > Wavelet.MaxSamples)
        {
            throw new InputException($"a wavelet needs from 3 to {Wavelet.MaxSamples:N0} rows under its header.");
        }

        var rows = Enumerable.Range(0, table.RowCount).ToList();
        var times = rows.ConvertAll(row => table.RequiredNumber(row, Time));
        var intervalS = (times[^1] - times[0]) / (times.Count - 1);
        var uneven = rows.FindIndex(row => row > 0 && !(Math.Abs(times[row] - times[row - 1] - intervalS) < 0.2 * intervalS));
        return uneven >= 0
            ? throw table.Error(uneven, "the times must rise in even steps. Resample the wavelet.")
            : Wavelet.FromSamples(rows.ConvertAll(row => table.RequiredNumber(row, Amplitude)), intervalS, times[0]);
    }
}
