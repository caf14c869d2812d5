using System.Runtime.InteropServices;
using Moho.Formats;
using Moho.Numerics;

namespace Moho.Tests.Waveforms;

/// <summary>The examples are what their generators make. MOHO_WRITE_EXAMPLES=1 writes them afresh.</summary>
public class WaveformExampleTests
{
    private static readonly bool Rewrites = Environment.GetEnvironmentVariable("MOHO_WRITE_EXAMPLES") == "1";

    [Fact]
    public void The_hammer_shots_are_those_of_the_generator()
    {
        foreach (var (index, shotM) in SyntheticShots.HammerShotsM.Index())
        {
            var path = Repository.Example($"hammer-shots/shot-{index + 1}.sgy");
            var gather = SyntheticShots.Hammer(index + 1, shotM).Gather;
            if (Rewrites)
            {
                WaveformFiles.Write(gather, path);
            }

            Assert.All(gather.Traces.Zip(WaveformFiles.Read(path).Traces), pair => Assert.True(pair.First.Samples.Zip(pair.Second.Samples).All(two => Math.Abs(two.First - two.Second) < 0.01)));
        }
    }

    [Fact]
    public void The_tape_is_that_of_the_generator()
    {
        var start = new DateTime(1979, 11, 4, 13, 58, 50, 300, DateTimeKind.Utc);
        var ground = SyntheticShots.Record(new SeededRandom(1979), 0.02, 0, 10_000, 5, [(95, 30), (97, 60)], burstChance: 0);
        float[][] channels = [ground.Samples, SyntheticTape.Code("durham", start.AddSeconds(0.24), 50, 200).Samples, SyntheticTape.Code("msf", start, 50, 200).Samples];
        var words = Enumerable.Range(0, 30_000).Select(k => (short)Math.Round(channels[k % 3][k / 3] * (k % 3 == 0 ? 100 : 1))).ToArray();
        var path = Repository.Example("tape/tape.raw");
        if (Rewrites)
        {
            File.WriteAllBytes(path, MemoryMarshal.AsBytes(words.AsSpan()));
        }

        Assert.True(words.Zip(MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(path)).ToArray()).All(pair => Math.Abs(pair.First - pair.Second) <= 1));
        var result = MohoRun.Json("timecode", path, "--raw", "3,50", "--clock", "2", "--layout", "durham", "--date", "1979-11-01", "--other-clock", "3");
        Assert.Equal(0.24, result.Number("clock_error_s"), 0.01);
    }
}
