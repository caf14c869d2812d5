using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using static Moho.Cli.Hosting.MohoCommand;

namespace Moho.Cli.Commands.Waveforms;

/// <summary>Options that override a waveform file's headers.</summary>
internal sealed class HeaderOptions : IOptionSet
{
    private readonly Option<double?> firstSample = Number("--first-sample", "S", "Time of the first sample after the shot, in place of the header's.", -1e6, 1e6);
    private readonly Option<double?> reduced = Number("--reduced", "V", "The file's times are already reduced at this velocity, km/s.", 0.01, 100);
    private readonly Option<double?> interval = Number("--dt", "S", "Sample interval, in place of the header's.", 1e-9, 1e5);
    private readonly Option<double?> shotX = Number("--shot-x", "KM", "The shot's position along the line, in place of the header's.", -1e5, 1e5);
    private readonly Option<double[]?> spread = Numbers("--spread", "FIRST,STEP", "The first trace's station position and the step to the next, km.", 2, -1e5, 1e5);
    private readonly Option<RawLayout?> raw = Parsed<RawLayout?>(
        "--raw", "CHANNELS,RATE", "Read bare multiplexed integers. Add any of ,bits=16 ,skip=BYTES ,big (byte order) ,skewed (channels sampled in turn).", ParseRaw);

    public WaveformOptions? Read(CommandRun run)
    {
        var options = new WaveformOptions
        {
            FirstSampleS = run.Get(firstSample),
            ReducedAtKmS = run.Get(reduced),
            IntervalS = run.Get(interval),
            ShotXKm = run.Get(shotX),
            Spread = run.Get(spread) is [var first, var step] ? (first, step) : null,
            Raw = run.Get(raw),
        };
        return options == new WaveformOptions() ? null : options;
    }

    private static RawLayout ParseRaw(string text) => text.Split(',') is [var channels, var rate, .. var more]
        ? more.Aggregate(new RawLayout((int)ParseNumber(channels, 1, 1e5), ParseNumber(rate, 1e-6, 1e9)), (layout, word) => word.Split('=') switch
        {
            ["bits", var bits] => layout with { Bits = (int)ParseNumber(bits, 8, 32) },
            ["skip", var bytes] => layout with { HeaderBytes = (int)ParseNumber(bytes, 0, 1e9) },
            ["big"] => layout with { IsBigEndian = true },
            ["skewed"] => layout with { IsSkewed = true },
            _ => throw new InputException($"'{word}' is none of bits=N, skip=BYTES, big and skewed."),
        })
        : throw new InputException("give the number of channels and the samples a second, as in 8,64.");
}
