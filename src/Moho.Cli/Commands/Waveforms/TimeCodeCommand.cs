using System.CommandLine;
using Moho.Cli.Commands.Arrays;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Waveforms;

internal sealed class TimeCodeCommand() : MohoCommand(
    CommandGroup.Recordings, "Date a digitised tape from its time-code channel.", "examples/tape/tape.raw --raw 3,50 --clock 2 --layout durham --date 1979-11-01 --out result/tape.sgy")
{
    private readonly Argument<string> input = Input("FILE", "A recording with a time code on one channel.");
    private readonly Option<int?> clock = Required(Integer("--clock", "N", "The channel with the time code, from 1.", 1));
    private readonly Option<Layout?> layout = Required(Choice<Layout>("--layout", "The code."));
    private readonly Option<DateTime?> date = Required(Parsed<DateTime?>("--date", "DATE", "A date within two weeks, since the codes give only the day of the month.", text => ClockOption.Parse(text)));
    private readonly Option<double[]?> widths = Numbers("--widths", "ONE,MARKER", "The least widths of a 1 and of a marker, s, in place of the layout's.", 2, 0.01, 1);
    private readonly Option<string?> at = Text("--at", "TIME", "Give the sample at which this time falls.");
    private readonly Option<int?> otherClock = Integer("--other-clock", "N", "A second time channel, such as radio time, to measure the first one's error against.", 1);
    private readonly Option<Layout?> otherLayout = Choice<Layout>("--other-layout", "Its code (default msf).");
    private readonly Option<string?> output = CommonOptions.OutFile("every channel, dated and resampled evenly (.sgy, .su or .sac)");
    private readonly HeaderOptions headers = new();

    private enum Layout
    {
        Geostore,
        Durham,
        Msf,
        MsfBroadcast,
    }

    protected override void Run(CommandRun run)
    {
        OutputGuard.Check([run.Get(output)], run.Get(input));
        var gather = WaveformFiles.Read(run.Get(input), headers.Read(run));
        TimeCode Decode(int channel, TimeCodeLayout code) => TimeCode.Decode(
            gather.Traces.ElementAtOrDefault(channel - 1) ?? throw new InputException($"there is no channel {channel}; the file has {gather.Traces.Count}."), code, run.Get(date)!.Value);

        var chosen = LayoutOf(run.Get(layout));
        var time = Decode(run.Get(clock)!.Value, run.Get(widths) is [var one, var marker] ? chosen with { OneFromS = one, MarkerFromS = marker } : chosen);
        var other = run.Get(otherClock) is { } channel ? Decode(channel, LayoutOf(run.Get(otherLayout))) : null;
        var sample = run.Get(at) is { } text ? time.SampleAt(ClockOption.Parse(text, time.Start)) : (double?)null;
        var errorS = other is null ? (double?)null : Enumerable.Range(1, 49).Select(i => i * gather.Traces[0].Samples.Length / 50.0).Average(index => (time.TimeAt(index) - other.TimeAt(index)).TotalSeconds);
        run.Line($"{Clock.Text(time.Start)} to {Clock.Text(time.End)}, from {Prose.Count(time.Frames, "whole minute")} of code, at {time.MeanRateHz:0.0000} samples a second");
        foreach (var line in new[] { sample is null ? null : $"{run.Get(at)} is at sample {sample:0.00}, counting from 0", errorS is null ? null : $"This clock less the other: {errorS:0.000} s" }.OfType<string>())
        {
            run.Line(line);
        }

        run.Json(new { start_time = Clock.Text(time.Start), end_time = Clock.Text(time.End), frames = time.Frames, rate_hz = time.MeanRateHz, sample, clock_error_s = errorS });
        run.Warn([.. gather.Warnings, .. time.Warnings, .. other?.Warnings ?? []]);
        if (run.Get(output) is { } path)
        {
            run.Warn(WaveformFiles.Write(gather.Map(time.Retime), path));
            run.Note($"Wrote {path}");
        }
    }

    private static TimeCodeLayout LayoutOf(Layout? name) => name switch
    {
        Layout.Geostore => TimeCodeLayout.Geostore,
        Layout.Durham => TimeCodeLayout.Durham,
        Layout.MsfBroadcast => TimeCodeLayout.MsfBroadcast,
        _ => TimeCodeLayout.Msf,
    };
}
